"""Ever finer quadratic meshes of one body.

The error of a nodal stress goes as the square of the element size there, and that which the rest of
the mesh sends it as the fourth power. So the size falls as 1/fineness where a peak may lie, and as
its square root elsewhere. All errors then fall alike, and the differences between meshes show them.
"""

import abc
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import MeshTooLarge
from notchproof.meshes.meshing.quadratic_mesh import (
    QuadraticMesh,
    quadratic_tetrahedra,
    quadratic_triangles,
)
from notchproof.meshes.meshing.sizing import Fineness, first_sizing
from notchproof.meshes.meshing.solid_sizes import first_sizes
from notchproof.meshes.meshing.tetrahedra import tetrahedra
from notchproof.meshes.meshing.triangles import triangulate
from notchproof.meshes.model.model import Model
from notchproof.meshes.model.section import Section, SectionModel
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.interface.request import Limits

# So many quadratic elements count as one of `max_elements`, which is meant for FEM's high orders.
ELEMENTS_PER_LIMIT = 3
AT_PEAK = 0.5  # of the size that the geometry asks for, at a fineness of 1
# At that fineness a nodal stress was seen to be up to 5 % off. So any that is within this fraction
# of the greatest may be the true peak. The fraction falls as 1/fineness.
CANDIDATES = 0.15
SOLID_TURN, SOLID_GROWTH, SOLID_LARGEST = 0.5, 0.6, 0.5  # radians, and fractions, as in FEM's
SECTION = Fineness(turn=0.2, growth=0.5, across=0.3, toe=0.5, corner=0.5, tip=4.0, least_arc=0.5)
AT_CRACK_TIP = 0.05  # of its clearance


class MeshSequence(abc.ABC):
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.foci: list[tuple[Array, Array]] = []  # points, and the sizes that they ask for

    def refine_at(self, points: Array, fineness: float) -> None:
        """It lasts, so a place that once may have had the peak never gets coarser."""
        self.foci.append((points, AT_PEAK * self.first_sizes_at(points) / fineness))

    def mesh(self, fineness: float) -> QuadraticMesh:
        try:
            return self._mesh(fineness, ELEMENTS_PER_LIMIT * self.limits.max_elements)
        except MeshTooLarge:
            raise MeshTooLarge(self.limits.max_elements) from None

    @abc.abstractmethod
    def first_sizes_at(self, points: Array) -> Array:
        """Those that the geometry asks for, at a fineness of 1."""

    @abc.abstractmethod
    def _mesh(self, fineness: float, most: int) -> QuadraticMesh: ...


def mesh_sequence(model: Model[Any], limits: Limits, algorithm: str) -> MeshSequence:
    if isinstance(model.body, Section):
        return SectionMeshes(model, limits, algorithm)
    return SolidMeshes(model.body, limits)


class SectionMeshes(MeshSequence):
    def __init__(self, model: SectionModel, limits: Limits, algorithm: str) -> None:
        super().__init__(limits)
        self.outline, self.algorithm = model.body.outline, algorithm
        rules = replace(SECTION, maps=model.material.roots, squeeze=model.material.squeeze)
        self.first = first_sizing(self.outline, rules)
        for tip in model.body.crack_fronts:
            self.first = self.first.plus(tip.point, np.array(AT_CRACK_TIP * tip.clearance))
        tips = [tip.point for tip in model.body.crack_fronts]
        self.singular = np.reshape([*self.outline.singular_points, *tips], (-1, 2))

    def first_sizes_at(self, points: Array) -> Array:
        return self.first.at(points)

    def _mesh(self, fineness: float, most: int) -> QuadraticMesh:
        first, root = self.first, fineness**0.5
        sizing = replace(first, sizes=first.sizes / root, growth=first.growth / root)
        # The error that a singular point sends out goes only as the size there.
        sizing = sizing.plus(self.singular, first.at(self.singular) / fineness**2)
        for points, sizes in self.foci:
            sizing = sizing.plus(points, sizes)
        mesh = triangulate(self.outline, sizing, most, self.algorithm)
        return quadratic_triangles(mesh, self.outline)


class SolidMeshes(MeshSequence):
    def __init__(self, solid: Solid, limits: Limits) -> None:
        super().__init__(limits)
        first = first_sizes(solid, SOLID_TURN, SOLID_GROWTH)
        self.solid, self.first = solid, replace(first, largest=SOLID_LARGEST * first.largest)

    def first_sizes_at(self, points: Array) -> Array:
        return np.array([*map(self.first.at, points)])

    def _mesh(self, fineness: float, most: int) -> QuadraticMesh:
        root = fineness**0.5
        sizes = replace(self.first.finer(1 / root), growth=self.first.growth / root)
        for points, own in self.foci:
            sizes = sizes.plus(points, own)
        return quadratic_tetrahedra(tetrahedra(self.solid, sizes, most)[0])
