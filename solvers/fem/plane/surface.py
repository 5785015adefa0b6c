"""The stress on a section's surface, recovered at each facet's Gauss points, where it is best."""

from dataclasses import dataclass, replace

import numpy as np

from notchproof.meshes.geometry.curves import Array, norm, turning
from notchproof.meshes.geometry.quadrature import gauss_rule
from notchproof.meshes.geometry.spline import Cubic, cubic_spline, densified, smoothed
from notchproof.solvers.fem.formulations import Formulation
from notchproof.solvers.fem.plane.field import SectionField
from notchproof.solvers.fem.plane.space import facet_functions
from notchproof.solvers.fem.space import from_first_vertex
from notchproof.solvers.stress.tensors import Tensor, in_frame, von_mises

SMOOTHING_WIDTH = 2.5  # points. The gradient ripples from facet to facet, and this spans one


@dataclass(frozen=True)
class SurfacePoints:
    """With what is known of the displacement there. All are [point, ...]."""

    formulation: Formulation
    tangent: Array
    over_r: Array  # 1/r, or 0 in a plane body
    displacements: Array
    along: Array  # their derivative along the surface

    @property
    def inward(self) -> Array:
        return np.asarray(self.tangent[:, ::-1] * [-1, 1])

    def stress(self, tractions: Array) -> tuple[Array, Array]:
        """And the displacement's derivative across the surface."""
        hoop = (self.displacements * self.over_r)[:, None]
        known = np.concatenate([self.tangent[..., None] * self.along[:, None], hoop], 1)
        return self.formulation.surface_stress(self.inward, known, tractions)

    def tensors(self, tractions: Array) -> Array:
        """That stress, as [point, component] of a Tensor."""
        return in_frame(self.stress(tractions)[0] @ self.formulation.whole, self.tangent)


def _gauss_points(field: SectionField, segment: int) -> tuple[Array, SurfacePoints, Array]:
    """Also gives their u, and the traction on them."""
    space, formulation = field.space, field.formulation
    facets = space.topology.facets_of(segment)
    (values, slopes) = facet_functions(space.order, field.order)
    u = space.topology.along_facets(facets, gauss_rule(field.order)[0]).ravel()
    nodes, own = (space.on_facets(each, facets) for each in (space.nodes, field.displacements))
    velocity = slopes @ from_first_vertex(nodes, 2)
    speed = norm(velocity)[..., None]
    over_r = 1 / (values @ nodes)[..., :1] if formulation.axisymmetric else 0 * speed
    parts = velocity / speed, over_r, values @ own, slopes @ from_first_vertex(own, 2) / speed
    points = SurfacePoints(formulation, *(each.reshape(len(u), -1) for each in parts))
    return u, points, field.model.body.outline.segments[segment].applied(u) @ formulation.loading


def _spline(field: SectionField, u: Array, values: Array) -> Cubic:
    """Through the Gauss points alone, a cubic would lose what an order above 4 has gained."""
    return cubic_spline(*densified(u, values) if field.space.order > 4 else (u, values))


def surface_stress(field: SectionField, segment: int) -> Cubic:
    u, points, tractions = _gauss_points(field, segment)
    return _spline(field, u, points.tensors(tractions))


def stress_slope(field: SectionField, segment: int) -> Cubic:
    """The stress's derivative along the inward normal, by the same recovery.

    Equilibrium gives the traction's derivative. Derivatives along and across the surface commute,
    which gives that of the strain in it.
    """
    curve, strains = field.model.body.outline.segments[segment].curve, field.formulation.strains
    u, points, tractions = _gauss_points(field, segment)
    stress, across = points.stress(tractions)
    speed = norm(curve.velocity(u))[:, None]
    stress_along, across_along = (
        _spline(field, u, each)(u, 1) / speed for each in (stress, across)
    )
    tractions = (stress_along[:, None] @ field.formulation.strains_along(points.tangent))[:, 0]
    tractions += stress @ (strains[..., 0] - strains[..., 2]) * points.over_r
    derivative = replace(
        points,
        displacements=across - points.inward[:, :1] * points.over_r * points.displacements,
        along=across_along + turning(curve, u)[:, None] * points.along,
    )
    return _spline(field, u, smoothed(u, derivative.tensors(tractions), SMOOTHING_WIDTH))


def dual_loads(field: SectionField, vertices: Array) -> Array:
    """[vertex, dof]: the forces on a facet's ends whose work is the change in its von Mises stress.

    They are that stress's derivatives, by central differences.
    """
    ends, own = field.mesh.points[vertices], field.displacements[vertices]
    chord, step = ends[1] - ends[0], 1e-4 * np.abs(own[1] - own[0]).max()
    nudges = step * np.eye(own.size).reshape(-1, *own.shape)
    first, last = (own + np.vstack([nudges, -nudges])).swapaxes(0, 1)
    over_r = 1 / ends[:, :1].mean(0) if field.formulation.axisymmetric else np.zeros(1)
    tangents, along = np.tile(chord / norm(chord), (len(first), 1)), (last - first) / norm(chord)
    points = SurfacePoints(field.formulation, tangents, over_r, (first + last) / 2, along)
    up, down = von_mises(Tensor(*points.tensors(0 * along).T)).reshape(2, -1)
    loads = np.zeros((len(field.space.topology.points), own.shape[1]))
    loads[vertices] = (up - down).reshape(own.shape) / (2 * step)
    return loads
