"""An outline's sharp re-entrant corners, and the fillets with which `sharp_corners` rounds them."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Arc, Array, as_point, inward, length, norm
from notchproof.meshes.geometry.outline import Joint, Segment
from notchproof.meshes.model.boundary_conditions import MIRRORS, Traction
from notchproof.meshes.specimens.drawing.entries import shown
from notchproof.meshes.specimens.drawing.pieces import Loop, Piece, with_neighbours

USED_UP = 1e-7  # of a piece. A fillet that leaves less takes all of it


@dataclass(frozen=True)
class Corner:
    joint: Joint
    before: Piece

    @property
    def place(self) -> str:
        return shown(self.joint.point.round(12))

    @property
    def angle(self) -> str:
        mirrored = ", with its mirror image" * self.joint.is_at_mirror
        return f"by {math.degrees(self.joint.reentrant_angle):.3g}°{mirrored}"


def sharp_corners(loops: Iterable[Sequence[Piece]]) -> list[Corner]:
    pairs = (pair for loop in loops for pair in with_neighbours(loop))
    corners = (Corner(Joint(before.segment, after.segment), before) for before, after in pairs)
    return [each for each in corners if each.joint.is_sharp]


def refusal(corners: list[Corner], has_crack: bool) -> BadInput:
    first, *rest = corners
    others = ", ".join(f"{each.place} {each.angle}" for each in rest)
    return first.before.fault(
        f"the corner at {first.place} is sharp and re-entrant ({first.angle}). Its stress is "
        f"infinite, so it has no K_t.{f' So are those at {others}.' * bool(rest)} Set "
        "`sharp_corners: exclude` to seek the peak away from such corners, or `sharp_corners: R` "
        "to round them all with the radius R."
        + " For K alone, ask for `quantities: [k1, k2]`, and no `fatigue`."
        * has_crack
    )


def rounded(loop: Loop, radius: float, shortest: float, numbers: Iterator[int]) -> Loop:
    """No fillet is shorter than `shortest`, so a very slight corner gets a greater radius. The
    end of a clamp stays as it is, since it is singular at any angle."""
    loop, fillets = [*loop], dict[int, Piece]()
    for place in range(len(loop)):
        before, after = loop[place - 1], loop[place]
        corner = Corner(joint := Joint(before.segment, after.segment), before)
        supports = [each for each in joint.constraints if each]
        if not joint.is_sharp or (supports and not joint.is_at_mirror) or len(supports) > 1:
            continue
        sweep = joint.reentrant_angle / (2 if joint.is_at_mirror else 1)
        used = max(radius, shortest / sweep)
        if not (found := _fillet(joint, used)):
            raise _no_room(corner, radius)
        arriving, arc, leaving = found
        loop[place - 1] = replace(before, segment=arriving)
        loop[place] = replace(loop[place], segment=leaving)
        notes = (
            f"The corner at {corner.place} is so slight that it is rounded with a radius of "
            f"{used:.3g}.",
        ) * (used > radius)
        segment = Segment(arc, traction=_carried_over(arriving, leaving))
        fillets[place] = Piece(segment, ("sharp_corners", next(numbers)), notes=notes)
    pieces = (each for n, piece in enumerate(loop) for each in (fillets.get(n), piece) if each)
    return [each for each in pieces if length(each.segment.curve) > USED_UP * shortest * 1e3]


def _no_room(corner: Corner, radius: float) -> BadInput:
    smaller = (float(f"{radius * 0.9**n:.2g}") for n in range(1, 100))
    fitting = next((each for each in smaller if _fillet(corner.joint, each)), None)
    advice = f"A radius of {fitting:g} fits there" if fitting else "Try a smaller radius"
    return BadInput(
        f"the corner at {corner.place} has no room for a fillet of radius {radius:g}, beside any "
        f"others. {advice}. Or set `sharp_corners: exclude`.",
        "sharp_corners",
    )


def _fillet(joint: Joint, radius: float) -> tuple[Segment, Arc, Segment] | None:
    """The arc that is tangent to both sides, and what is left of them. Its centre is where their
    offset curves cross. Beside a line of symmetry it lies on that line, which then grows."""
    sides = joint.before, joint.after

    def centre(side: Segment, u: float) -> Array:
        offset = 0.0 if side.constraint in MIRRORS else radius
        return np.asarray(side.curve.at(u) - offset * inward(side.curve, u))

    speeds = [
        float(norm(side.curve.velocity(end))) for side, end in zip(sides, (1, 0), strict=True)
    ]
    reach = radius * math.tan(joint.reentrant_angle / 2)

    def places(lengths: Array) -> tuple[float, float]:
        return 1 - lengths[0] * reach / speeds[0], lengths[1] * reach / speeds[1]

    def apart(lengths: Array) -> Array:
        first, last = places(lengths)
        return np.asarray((centre(sides[0], first) - centre(sides[1], last)) / radius)

    found = scipy.optimize.root(apart, np.ones(2), tol=1e-13)
    if not norm(found.fun) < 1e-9:
        return None
    u, hub = [*places(found.x)], centre(sides[0], places(found.x)[0])
    for n, side in enumerate(sides):
        if side.constraint in MIRRORS:
            u[n] = float(side.curve.locate(hub + radius * _unit(joint.point - hub)))
        elif not -USED_UP <= u[n] <= 1 + USED_UP or found.x[n] <= 0:
            return None
    start, end = (complex(*side.curve.at(at) - hub) for side, at in zip(sides, u, strict=True))
    first = cmath.phase(start)
    arc = Arc(as_point(hub), (radius, radius), first, first + cmath.phase(end / start))
    if arc.last >= arc.first:
        return None
    return sides[0].between(0, u[0]), arc, sides[1].between(u[1], 1)


def _unit(vector: Array) -> Array:
    return np.asarray(vector / norm(vector))


def _carried_over(arriving: Segment, leaving: Segment) -> Traction | None:
    """A pressure on both sides of a corner, or on one and its mirror image, acts on its fillet."""
    ends = ((arriving, 1), (leaving, 0))
    normals = [s.traction.normal[end] if s.traction else 0.0 for s, end in ends if not s.constraint]
    return Traction(normal=(normals[0], normals[-1])) if all(normals) else None
