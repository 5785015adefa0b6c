"""The stress on a surface, from its load and the displacements within it alone.

That is far more accurate than a cell's own stress, most of all at each side's Gauss points.
"""

from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array, norm, turning
from notchproof.meshes.geometry.spline import Cubic, cubic_spline, densified, smoothed
from notchproof.solvers.fem.formulations import Formulation
from notchproof.solvers.fem.plane.field import Field
from notchproof.solvers.fem.plane.space import from_corner, gauss, side_functions
from notchproof.solvers.stress.samples import Surface
from notchproof.solvers.stress.tensors import in_frame

RIPPLE = 2.5  # the slope ripples from side to side, so it is smoothed over so many points


@dataclass(frozen=True)
class Skin:
    """Points of a surface, with what is known of the displacement there. All are [point, ...]."""

    formulation: Formulation
    tangent: Array
    over_r: Array  # 1/r, or 0 in a flat body
    moved: Array
    along: Array  # its change per length of the surface

    def strains_by(self, direction: Array) -> Array:
        """[point, strain, unknown]: those from a change of the displacement in a direction."""
        return np.tensordot(direction, self.formulation.strains[..., :2], (1, 2))

    @property
    def inward(self) -> Array:
        return np.asarray(self.tangent[:, ::-1] * [-1, 1])

    def stress(self, along: Array, moved: Array, pull: Array) -> tuple[Array, Array]:
        """With the change across the surface that gives it the traction `pull`, and that change."""
        stiffness, across = self.formulation.stiffness, self.strains_by(self.inward)
        known = self.strains_by(self.tangent) @ along[..., None]
        known += self.formulation.strains[..., 2] @ (moved * self.over_r)[..., None]
        traction = across.mT @ stiffness
        change = np.linalg.solve(traction @ across, -pull[..., None] - traction @ known)
        return (stiffness @ (known + across @ change))[..., 0], change[..., 0]

    def in_frame(self, stress: Array) -> Array:
        return in_frame(stress @ self.formulation.whole, self.tangent)


def _skin(field: Field, segment: int) -> tuple[Array, Skin, Array]:
    """Also gives the points' u, and the load on them."""
    space, formulation = field.space, field.formulation
    sides, (values, slopes) = space.sides_of(segment), side_functions(space.order, field.order)
    u = space.along_sides(sides, gauss(field.order)[0]).ravel()
    nodes, moved = (space.on_sides(each, sides) for each in (space.nodes, field.displacements))
    velocity = slopes @ from_corner(nodes, 2)
    speed = norm(velocity)[..., None]
    over_r = 1 / (values @ nodes)[..., :1] if formulation.revolved else 0 * speed
    parts = velocity / speed, over_r, values @ moved, slopes @ from_corner(moved, 2) / speed
    skin = Skin(formulation, *(each.reshape(len(u), -1) for each in parts))
    return u, skin, space.outline.segments[segment].applied(u) @ formulation.loading


def _spline(field: Field, u: Array, values: Array) -> Cubic:
    """Through the Gauss points alone, a cubic would lose what an order above 4 has gained."""
    return cubic_spline(*densified(u, values) if field.space.order > 4 else (u, values))


def surface_of(field: Field, segments: list[int]) -> Surface:
    found = {}
    for index in segments:
        u, skin, pull = _skin(field, index)
        found[index] = _spline(
            field, u, skin.in_frame(skin.stress(skin.along, skin.moved, pull)[0])
        )
    return found


def slopes_of(field: Field, segments: list[int]) -> Surface:
    """The change of the stress along the inward normal. Equilibrium gives that of the traction,
    and derivatives along and across the surface commute, which gives that of the strain in it."""
    found, strains = {}, field.formulation.strains
    for index in segments:
        curve, (u, skin, pull) = field.space.outline.segments[index].curve, _skin(field, index)
        stress, across = skin.stress(skin.along, skin.moved, pull)
        speed = norm(curve.velocity(u))[:, None]
        change, turned = (_spline(field, u, each)(u, 1) / speed for each in (stress, across))
        pull = (change[:, None] @ skin.strains_by(skin.tangent))[:, 0]
        pull += stress @ (strains[..., 0] - strains[..., 2]) * skin.over_r
        along = turned + turning(curve, u)[:, None] * skin.along
        moved = across - skin.inward[:, :1] * skin.over_r * skin.moved
        slopes = skin.in_frame(skin.stress(along, moved, pull)[0])
        found[index] = _spline(field, u, smoothed(u, slopes, RIPPLE))
    return found
