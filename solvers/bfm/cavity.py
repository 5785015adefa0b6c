"""The paper's own scheme for a cavity: constant densities on equal steps of the eccentric angle,
with collocation at the steps' middles (equations 9 to 15)."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from notchproof.meshes.geometry.curves import Arc, Array, inward, norm
from notchproof.meshes.geometry.outline import Segment
from notchproof.meshes.geometry.quadrature import gauss_rule
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.bfm.infinite import core_stress, far_field
from notchproof.solvers.bfm.kernels import (
    RINGS,
    RR,
    RT,
    RZ,
    TT,
    TZ,
    ZZ,
    image_signs,
    ring_stresses,
    with_images,
)
from notchproof.solvers.bfm.surface import on_surface, tractions
from notchproof.solvers.stress.tensors import Tensor, largest_principal


def _rule(count: int, power: int = 1) -> tuple[Array, Array]:
    """Gauss's on 0 to 1, crowded toward 0 by a power."""
    nodes, weights = gauss_rule(count)
    return nodes**power, weights * power * nodes ** (power - 1)


_PLAIN, _CROWDED = _rule(6), _rule(14, 3)


@dataclass(frozen=True)
class CavitySolution:
    """The tensor on the surface at one number of divisions."""

    middles: CubicSpline
    ends: dict[float, Array]  # by u, where the surface meets the plane y = 0
    core_stress: float  # NaN without a core

    def at(self, u: float) -> Array:
        return self.ends.get(u, self.middles(u))

    def kt(self, u: float) -> float:
        """In the plane of bending."""
        return float(largest_principal(Tensor(*self.at(u)[:3])))


@dataclass(frozen=True)
class Cavity:
    """The half of a cavity above the plane y = 0, in `divisions` steps."""

    model: SectionModel
    divisions: int

    @property
    def segment(self) -> int:
        return self.model.body.outline.notch_segments[0][0]

    @property
    def arc(self) -> Arc:
        curve = self.model.body.outline.segments[self.segment].curve
        assert isinstance(curve, Arc)
        return curve

    @property
    def middles(self) -> Array:
        return (np.arange(self.divisions) + 0.5) / self.divisions

    def solve(self) -> CavitySolution:
        """Collocation: the densities that cancel the far field's traction at each step's middle."""
        load, u = self.model.body.load, self.middles
        ends = np.array([end for end in (0.0, 1.0) if abs(self.arc.at(end)[1]) < 1e-12])
        u = np.append(u, ends)
        steps = np.append(np.arange(self.divisions), ends * (self.divisions - 1)).astype(int)
        influence, far = self._influence(u, steps), far_field(self.model.body, self.arc.at(u))
        fitted, normals = slice(self.divisions), inward(self.arc, self.middles)
        count = len(RINGS[load]) * self.divisions
        matrix = tractions(load, influence[:, fitted], normals).reshape(count, -1)
        densities = np.linalg.solve(matrix, -tractions(load, far[:, fitted], normals).ravel())
        stresses = far + influence.reshape(6, len(u), -1) @ densities
        surface = on_surface(Segment(self.arc), u, stresses)
        return CavitySolution(
            CubicSpline(u[fitted], surface[fitted]),
            dict(zip(ends.tolist(), surface[self.divisions :], strict=True)),
            self._core_stress(densities) if len(ends) == 2 else np.nan,
        )

    def _core_stress(self, densities: Array) -> float:
        def induced(points: Array) -> Array:
            return np.asarray(self._off_surface(points).reshape(6, len(points), -1) @ densities)

        # Panels start at the size of a step, so that their error goes as 1/N with the rest.
        first = float(norm(self.arc.velocity(0.0))) / self.divisions / 2
        return core_stress(self.model.body, induced, first)

    def _strengths(self, u: Array) -> Array:
        """Equation 9: each ring's force per radian and unit of u, at a density of 1."""
        body, t, velocity = self.model.body, self.arc.at(u)[..., 0], self.arc.velocity(u)
        # A density that follows the far field is nearly constant, which is why the weights work.
        lean = 1 if body.load == "tension" else t / (body.far_radius or 1)
        hoop = norm(velocity) if body.load == "bending" else velocity[..., 0] * lean
        weights = {"radial": velocity[..., 1], "axial": velocity[..., 0] * lean, "hoop": hoop}
        return np.array([t * weights[kind] for kind in RINGS[body.load]])

    def _off_surface(self, points: Array) -> Array:
        """[stress, point, ring, step], by plain quadrature."""
        u = ((np.arange(self.divisions)[:, None] + _PLAIN[0]) / self.divisions).ravel()
        load, nu = self.model.body.load, self.model.material.poisson
        stresses = with_images(load, nu, points, self.arc.at(u), 0.0)
        stresses *= self._strengths(u)[:, None, None]
        summed = (
            stresses.reshape(*stresses.shape[:3], self.divisions, -1) @ _PLAIN[1] / self.divisions
        )
        return np.asarray(summed.transpose(1, 2, 0, 3))

    def _influence(self, u: Array, steps: Array) -> Array:
        """[stress, point, ring, step] on the material's side of points that lie in `steps`."""
        load, nu, count = self.model.body.load, self.model.material.poisson, self.divisions
        points = self.arc.at(u)
        influence = self._off_surface(points)
        # On its own step, a rule that is symmetric about the point gives the principal value.
        # At an end the step's image supplies the other side.
        at_end = (u == 0) | (u == 1)
        reach = np.stack([steps / count - u, (steps + 1) / count - u], 1)[..., None]
        reach[at_end] = reach[at_end].sum(1, keepdims=True)
        sources = (u[:, None, None] + reach * _CROWDED[0]).reshape(len(u), -1)
        weights = (np.abs(reach) * _CROWDED[1] / (1 + at_end[:, None, None])).reshape(len(u), -1)
        rings, (r, z) = self.arc.at(sources), points.T[..., None]
        own = sum(
            sign * ring_stresses(load, nu, r, r - rings[..., 0], z - side * rings[..., 1])
            for side, sign in ((1, 1), (-1, image_signs(load)))
        )
        own = (own * (self._strengths(sources) * weights)[:, None]).sum(-1)
        influence[:, np.arange(len(u)), :, steps] = (own + self._half_jump(u)).transpose(2, 1, 0)
        return influence

    def _half_jump(self, u: Array) -> Array:
        """[ring, stress, point]. Across a layer of force f the traction jumps by −f, and both
        stresses in the surface by −ν/(1 − ν) times f's normal part (equation 15)."""
        load, nu = self.model.body.load, self.model.material.poisson
        nr, nz = inward(self.arc, u).T
        per_area = self._strengths(u) / (self.arc.at(u)[:, 0] * norm(self.arc.velocity(u)))
        jumps = np.zeros((len(per_area), 6, len(u)))
        for jump, kind, size in zip(jumps, RINGS[load], per_area, strict=True):
            fr, fz, ft = (size * (kind == each) for each in ("radial", "axial", "hoop"))
            normal = fr * nr + fz * nz
            within = nu / (1 - nu) * normal
            jump[RR] = 2 * fr * nr + within - (normal + within) * nr * nr
            jump[ZZ] = 2 * fz * nz + within - (normal + within) * nz * nz
            jump[RZ] = fr * nz + fz * nr - (normal + within) * nr * nz
            jump[TT], jump[RT], jump[TZ] = within, ft * nr, ft * nz
        return -jumps / 2
