"""How large elements may be, from the outline alone: small at notches, growing with distance."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from notchproof.meshes.geometry.curves import (
    Array,
    Curve,
    Line,
    cross,
    even_steps,
    inward,
    length,
    norm,
    tangent,
)
from notchproof.meshes.geometry.outline import NOTCH, Joint, Outline
from notchproof.meshes.model.boundary_conditions import MIRRORS
from notchproof.meshes.model.model import UNNAMED

AT_LOAD_END = 0.05  # of the size at a joint. Where a load ends, the stress can be singular
AT_PIN_END = 0.3  # the same where a pin's pressure ends. The peak often lies in the kink there
FINEST_CLAMP, COARSEST_CLAMP = 1e-4, 3e-3  # the range of `Fineness.clamp`, of three times accuracy
MOST_SLACK = 10  # what `Fineness.facing` may multiply a size by
# So many distances are worked out at once, and so many for one point. Past that, it is quicker to
# first drop the asked sizes that cannot count there.
MOST_DISTANCES, MOST_FOR_ONE_POINT = 200_000, 600


@dataclass(frozen=True)
class Sizing:
    """Sizes asked for at some points. Elsewhere they grow by `growth` times the distance.

    Sizes and distances are those of the plane of x + `squeeze`·y. So elements are drawn out in the
    direction that it shortens.
    """

    points: Array  # complex
    sizes: Array
    growth: float
    tip: float = 50.0  # no edge of a tip's elements may exceed its radius over this
    squeeze: complex = 1j
    layer: float = 0.0  # the depth of a row of nodes under the notches, over their facets' length

    def squeezed(self, points: Array) -> Array:
        return np.asarray(points[..., 0] + self.squeeze * points[..., 1])

    def unsqueezed(self, points: Array) -> Array:
        """From [point, xy] of that plane."""
        y = points[:, 1] / self.squeeze.imag
        return np.column_stack([points[:, 0] - self.squeeze.real * y, y])

    def at(self, points: Array) -> Array:
        """Infinite while no size has been asked for, as on a body with no arc."""
        return self._at(self.squeezed(points))

    def _at(self, z: Array) -> Array:
        if z.size > 16 and z.size * len(self.points) > MOST_DISTANCES:
            flat = z.ravel()
            order = np.argsort(flat.real if np.ptp(flat.real) > np.ptp(flat.imag) else flat.imag)
            near, sizes = (
                self._near(flat.mean(), np.abs(flat - flat.mean()).max()),
                np.empty(z.size),
            )
            for half in np.array_split(order, 2):
                sizes[half] = near._at(flat[half])
            return sizes.reshape(z.shape)
        distances = np.abs(z[..., None] - self.points)
        return np.asarray((self.sizes + self.growth * distances).min(-1, initial=math.inf))

    def _near(self, centre: complex, radius: float) -> "Sizing":
        """With only what can set a size within that circle."""
        there = self.sizes + self.growth * np.abs(self.points - centre)
        counts = there <= there.min() + 2 * self.growth * radius
        return replace(self, points=self.points[counts], sizes=self.sizes[counts])

    def pointwise(self, centre: complex, half: float) -> Callable[[complex], float]:
        """The same for one point at a time, within a square of the squeezed plane, by a quadtree
        that grows as it is asked."""
        points, sizes, growth = self.points, self.sizes, self.growth
        if len(points) <= MOST_FOR_ONE_POINT or half < sizes.min():
            return lambda z: float((sizes + growth * abs(points - z)).min())

        @functools.cache
        def quarter(is_right: bool, is_above: bool) -> Callable[[complex], float]:
            middle = centre + half * complex(is_right - 0.5, is_above - 0.5)
            return self._near(middle, half / math.sqrt(2)).pointwise(middle, half / 2)

        return lambda z: quarter(z.real > centre.real, z.imag > centre.imag)(z)

    def along(self, curve: Curve) -> Callable[[Array], Array]:
        """The true length of a side on the curve, against u."""
        return lambda u: self.at(curve.at(u)) / self._shortening(curve, u)

    def plus_along(self, curve: Curve, u: Array, lengths: Array) -> "Sizing":
        return self.plus(curve.at(u), lengths * self._shortening(curve, u))

    def _shortening(self, curve: Curve, u: Array) -> Array | float:
        return 1.0 if self.squeeze == 1j else np.abs(self.squeezed(tangent(curve, u)))

    def plus(self, points: Array, sizes: Array) -> "Sizing":
        return replace(
            self,
            points=np.append(self.points, self.squeezed(points)),
            sizes=np.append(self.sizes, sizes),
        )


@dataclass(frozen=True)
class Fineness:
    """The rules from which a first sizing is made."""

    turn: float  # radians that an element may span on an arc
    growth: float
    across: float  # an element on an arc, over the material's thickness there
    toe: float  # an element where the notch ends, over its neighbours on the notch
    corner: float = 1.0  # an element at a joint, over the shorter segment there
    clamp: float = 0.05  # an element where a clamp ends, over what it would be at another joint
    sharp: float = 0.05  # the same at a re-entrant corner of a right angle or more
    seam: float | None = None  # in place of `toe`, where the notch runs on with no kink
    tip: float = 50.0  # Nagamatsu and Masuhara's recipe for a plate
    tip_fraction: float = 0.6  # of that size, as elements grow from the tip and any edge counts
    root: float = 1.0  # as `toe`, where the notch meets a line of symmetry
    facing: float = 0.0  # how fast elements grow, up to tenfold, as the surface turns to the load
    follow: float = 0.3  # the most radians on an arc that is not searched
    least_arc: float = 1.0  # a shallower arc is divided as if it spanned so many radians
    # Each p maps the plane by x + p·y, as anisotropy does. `turn` and `across` hold there too.
    maps: tuple[complex, ...] = (1j,)
    squeeze: complex = 1j


def clamp_fraction(accuracy: float) -> float:
    """For `Fineness.clamp`. The error that a clamp's end sends out goes only as the size there."""
    return min(max(3 * accuracy, FINEST_CLAMP), COARSEST_CLAMP)


def sharp_fraction(joint: Joint, at_right_angle: float) -> float:
    """The error that a slight corner sends out goes as its angle squared, and as the size."""
    return float(min(at_right_angle * max(math.pi / 2 / joint.reentrant_angle, 1) ** 2, 0.5))


def first_sizing(outline: Outline, fineness: Fineness) -> Sizing:
    """A priori sizes, from the curvature, the thickness of material, and each kind of joint."""
    sizing = Sizing(
        np.empty(0, complex), np.empty(0), fineness.growth, fineness.tip, fineness.squeeze
    )
    parts = [sizing]
    # A convex curve that is searched only by default seldom has the peak, if there is a notch.
    has_notch = any(each.notch not in ("", UNNAMED) for each in outline.segments)
    minor = ("", UNNAMED) if has_notch else ("",)
    for segment in outline.segments:
        if not isinstance(curve := segment.curve, Line):
            # Other arcs need only be followed.
            rules = fineness
            if segment.notch in minor:
                rules = replace(fineness, turn=min(3 * fineness.turn, fineness.follow), facing=0.0)
            u, sizes = _follow(curve, _arc_rule(outline, curve, rules), 1.0)
            parts.append(sizing.plus_along(curve, u, sizes))
        elif segment.notch:
            u = np.linspace(0, 1, 9)
            parts.append(sizing.plus_along(curve, u, np.full(9, length(curve) / 8)))
    points, sizes = (
        np.concatenate(each) for each in zip(*((p.points, p.sizes) for p in parts), strict=True)
    )
    sizing = replace(sizing, points=points, sizes=sizes)
    for joint in outline.joints():
        labels = [joint.before.label, joint.after.label]
        size = fineness.corner * min(length(joint.before.curve), length(joint.after.curve))
        if joint.before.notch not in minor or joint.after.notch not in minor:
            # At a toe the curvature jumps, or the surface turns, and the stress has a kink.
            fraction = fineness.root if set(joint.constraints) & set(MIRRORS) else fineness.toe
            if (
                fineness.seam
                and {*labels} == {NOTCH}
                and abs(joint.turn) < 1e-3
                and not joint.kinks
            ):
                fraction = fineness.seam
            size = min(size, fraction * float(sizing.at(joint.point)))
        if joint.ends_clamp:
            size = fineness.clamp * min(size, float(sizing.at(joint.point)))
        elif joint.is_sharp:
            size = sharp_fraction(joint, fineness.sharp) * min(size, float(sizing.at(joint.point)))
        elif labels.count("loaded") == 1 and abs(joint.turn) < 0.5:
            size *= AT_LOAD_END
        elif joint.kinks and bool(joint.before.traction) != bool(joint.after.traction):
            size *= AT_PIN_END
        sizing = sizing.plus(joint.point, np.array(size))
    for tip in outline.tips:
        longest = np.linalg.norm(sizing.unsqueezed(np.eye(2)), 2)  # of a side of 1
        size = fineness.tip_fraction * tip.radius / fineness.tip / longest
        sizing = sizing.plus(np.array(tip.point), np.array(size))
    return sizing


def divide(curve: Curve, size: Callable[[Array], Array], least: int) -> Array:
    """The u of nodes that follow a size, which is given against u."""
    u, sizes = _follow(curve, size, 0.5)
    density = norm(curve.velocity(u)) / sizes
    passed = np.append(0, np.cumsum(np.diff(u) * (density[1:] + density[:-1]) / 2))
    count = max(least, math.ceil(passed[-1] - 1e-6))
    return np.asarray(np.interp(np.linspace(0, passed[-1], count + 1), passed, u))


def thickness_under(
    outline: Outline, curve: Curve, reach: float = math.inf
) -> Callable[[Array], Array]:
    """Against u, about how far a curve's inward normal runs before it meets another. Beyond
    `reach`, it may miss them."""
    near = outline.within(curve.at(0.5), reach + length(curve))
    chains = [outline.polylines[n] for n in near if outline.segments[n].curve is not curve]
    starts = np.concatenate([chain[:-1] for chain in chains])
    steps = np.concatenate([np.diff(chain, axis=0) for chain in chains])

    def thickness(u: Array) -> Array:
        u = u.clip(1e-3, 1 - 1e-3)  # at its very ends a normal may graze the next segment
        offsets, rays = starts - curve.at(u)[:, None], inward(curve, u)[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            depth = cross(offsets, steps) / cross(rays, steps)
            along = cross(offsets, rays) / cross(rays, steps)
        hits = (along >= 0) & (along <= 1) & (depth > 0)
        return np.asarray(np.where(hits, depth, np.inf).min(-1))

    return thickness


def _arc_rule(outline: Outline, arc: Curve, fineness: Fineness) -> Callable[[Array], Array]:
    longest = length(arc) * min(fineness.turn / fineness.least_arc, 0.5)
    least_mapped = min(p.imag / (1 + abs(p) ** 2) for p in fineness.maps)
    largest = longest * min(1 + fineness.facing, MOST_SLACK)
    thickness = thickness_under(outline, arc, largest / (fineness.across * least_mapped))

    def size(u: Array) -> Array:
        along = tangent(arc, u)
        mapped = [p.imag / np.abs(along @ [1, p]) ** 2 for p in fineness.maps]
        by_turn = fineness.turn / (arc.curvature(u) * np.max(mapped, 0).clip(1))
        slack = (1 + fineness.facing * along[:, 0] ** 4).clip(max=MOST_SLACK)
        by_turn = by_turn.clip(max=longest) * slack
        room = thickness(u) * np.min(mapped, 0).clip(max=1)
        by_room = np.maximum(fineness.across * room, longest / 300)
        return np.asarray(np.minimum(by_turn, by_room))

    return size


def _follow(curve: Curve, size: Callable[[Array], Array], fraction: float) -> tuple[Array, Array]:
    """Sample a size along a curve, at steps no longer than a fraction of it."""
    u = even_steps(curve, 32)
    while True:
        sizes, points = size(u), curve.at(u)
        excess = norm(points[1:] - points[:-1]) / (fraction * np.minimum(sizes[1:], sizes[:-1]))
        # Steps near the spacing of doubles cannot be divided.
        parts = np.where(u[1:] - u[:-1] > 1e-13, np.ceil(excess).clip(1, 16), 1)
        if parts.max() == 1:
            return u, sizes
        ends = np.append(0, np.cumsum(parts))
        u = np.interp(np.arange(ends[-1] + 1), ends, u)
