"""Boundary conditions: tractions (Neumann) and constraints (Dirichlet) on regions of a body."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeAlias, TypeVar

import numpy as np

from notchproof.meshes.geometry.curves import Array, Curve, Point, as_point, inward
from notchproof.meshes.geometry.quadrature import gauss_rule

Vector: TypeAlias = tuple[float, float, float]
ZERO: Vector = (0.0, 0.0, 0.0)
# For each load of a bar along y whose fibres at +x are stretched: whether its stress is symmetric
# (1) or antisymmetric (−1) about the planes x = 0, y = 0 and z = 0.
PARITY = {"tension": (1, 1, 1), "bending": (-1, 1, 1), "torsion": (-1, -1, -1)}


@dataclass(frozen=True)
class Constraint:
    """A plane of symmetry that is normal to `axis`. Without an axis, a clamp."""

    axis: int | None

    def components(self, parity: Sequence[int]) -> tuple[int, ...]:
        """The displacement components that are zero: the normal one on a plane of symmetry, and
        the two in the plane on one of antisymmetry. On a section, component 2 is round the axis."""
        if self.axis is None:
            return 0, 1, 2
        in_plane = tuple(each for each in range(3) if each != self.axis)
        return in_plane if parity[self.axis] < 0 else (self.axis,)


SYMMETRY_X = Constraint(0)
SYMMETRY_Y = Constraint(1)
CLAMP = Constraint(None)
MIRRORS = (SYMMETRY_X, SYMMETRY_Y)


@dataclass(frozen=True)
class Traction:
    """On a segment of an outline, in units of the nominal stress.

    `normal` pulls outward, and `twist` acts round the axis. Each runs linearly from its first
    value, at the segment's start, to its second. `vector` is a traction in the drawing's plane.
    `bearing` is a pin's: it presses with its part along the inward normal, where that is positive.
    On an axisymmetric body in bending, `twist` varies as sin θ, and the rest as cos θ.
    """

    normal: Point = (0.0, 0.0)
    twist: Point = (0.0, 0.0)
    vector: Point = (0.0, 0.0)
    bearing: Point = (0.0, 0.0)

    def on(self, curve: Curve, u: Array) -> Array:
        """[..., x, y or θ]"""
        normal = inward(curve, u)
        outward = np.interp(u, (0, 1), self.normal) - (normal @ self.bearing).clip(0)
        twist = np.interp(u, (0, 1), self.twist)[..., None]
        return np.concatenate([self.vector - outward[..., None] * normal, twist], axis=-1)

    def on_elements(self, curve: Curve, spans: Array, count: int) -> Array:
        """[element, Gauss point, x, y or θ]. `spans` has the u at which each starts and ends."""
        return self.on(curve, spans[:, :1] + np.diff(spans) * gauss_rule(count)[0])

    def part(self, first: float, last: float) -> "Traction":
        normal = as_point(np.interp([first, last], (0, 1), self.normal))
        twist = as_point(np.interp([first, last], (0, 1), self.twist))
        return replace(self, normal=normal, twist=twist)

    def across_shaft(self) -> "Traction":
        """In bending, a traction t along x is t·cos θ outward, and −t·sin θ round the axis."""
        return replace(self, twist=(-self.vector[0],) * 2)

    def reversed(self) -> "Traction":
        return replace(self, normal=self.normal[::-1], twist=self.twist[::-1])


@dataclass(frozen=True)
class FaceTraction:
    """On a face of a solid: `normal` along the outward normal, plus `vector`, plus `spin` × the
    lever from `centre`. `bearing` is a pin's, as on a segment."""

    normal: float = 0.0
    vector: Vector = ZERO
    spin: Vector = ZERO
    centre: Vector = ZERO
    bearing: Vector = ZERO

    def at(self, points: Array, normals: Array) -> Array:
        turning = np.cross(self.spin, points - self.centre)
        outward = self.normal + (normals @ self.bearing).clip(max=0)[..., None]
        return np.asarray(outward * normals + self.vector + turning)


Applied = TypeVar("Applied", Traction, FaceTraction)


@dataclass(frozen=True)
class BoundaryCondition(Generic[Applied]):
    """What acts on one region: a segment of an outline, or a face of a solid, by its number."""

    region: int
    traction: Applied | None = None
    constrained: tuple[int, ...] = ()  # the displacement components that are zero


FaceConditions: TypeAlias = Sequence[BoundaryCondition[FaceTraction]]


def face_tractions(
    conditions: FaceConditions, faces: Array, points: Array, normals: Array
) -> Array:
    """[..., xyz] at points of a solid's surface. `faces` runs along their first axis."""
    tractions = np.zeros(points.shape)
    for condition in conditions:
        if condition.traction:
            on = faces == condition.region
            tractions[on] = condition.traction.at(points[on], normals[on])
    return tractions
