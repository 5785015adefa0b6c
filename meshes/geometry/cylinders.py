"""Finds the cylinders among a solid's faces, whatever the file calls them and however it splits
them."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.boundary_surface import BoundarySurface
from notchproof.meshes.geometry.circles import OUT_OF_ROUND
from notchproof.meshes.geometry.curves import Array


@dataclass(frozen=True, eq=False)
class Cylinder:
    centre: Array  # a point of its axis
    axis: Array
    radius: float  # negative on a bore, whose outward normals point to the axis

    def holds(self, surface: BoundarySurface, faces: Collection[int]) -> bool:
        points, normals, _ = surface.quadrature([*faces], 2)
        levers = points - self.centre
        radial = levers - np.outer(levers @ self.axis, self.axis)
        is_round = np.abs(norm(radial, axis=1) / abs(self.radius) - 1) < OUT_OF_ROUND
        return bool((is_round & ((radial * normals).sum(1) / self.radius > 0.99)).all())


def cylinder_of(surface: BoundarySurface, faces: Collection[int]) -> Cylinder | None:
    """The one that those faces all lie on, by least squares."""
    if not surface.curved.issuperset(faces):
        return None
    points, normals, areas = surface.quadrature([*faces], 2)
    axis, *across = np.linalg.eigh((normals.T * areas) @ normals)[1].T
    middle = areas @ points / areas.sum()
    flat = (points - middle) @ np.transpose(across)
    terms = np.column_stack([2 * flat, np.ones(len(flat))])
    *offset, constant = np.linalg.lstsq(terms, (flat**2).sum(1))[0]
    radius = np.sqrt(constant + np.dot(offset, offset))
    centre = middle + np.dot(offset, across)
    is_bore = areas @ ((points - centre) * normals).sum(1) < 0
    found = Cylinder(centre, axis, float(-radius if is_bore else radius))
    return found if found.holds(surface, faces) else None


def all_round(surface: BoundarySurface, face: int) -> set[int]:
    """With the faces that go on from it on the same cylinder. Many programs split a bore in two."""
    found, waiting = {face}, [face]
    own, beside = surface.faces[np.array(surface.rims) // 3]
    cylinder = cylinder_of(surface, found)
    while cylinder and waiting:
        neighbours = {*beside[own == waiting.pop()].tolist()} - found
        waiting += [each for each in neighbours if cylinder.holds(surface, [each])]
        found.update(waiting)
    return found
