"""Fills a solid with curved tetrahedra, graded away from its tight curves."""

import functools
import threading
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.boundary_surface import CENTRE, CORNERS
from notchproof.meshes.geometry.cad_shape import ORDER, Shape, gmsh_elements, on_shape
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.curving import evened
from notchproof.meshes.meshing.mesh import Mesh, MeshTooLarge
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.solid import Solid

REACH = 0.7  # of a size that is asked for at a point: about the element that holds the point
UNSEARCHED_TURN = 0.9  # radians, on a face where no stress is read, which need only be followed
LARGEST = 0.8  # of the part's middle dimension, so that an element still fits across it


@dataclass(frozen=True, eq=False)
class Sizes:
    """At each point the size holds out to its `reach`, and then grows with the distance."""

    points: Array
    sizes: Array
    reach: Array
    growth: float
    largest: float

    def plus(self, points: Array, sizes: Array) -> "Sizes":
        return replace(
            self,
            points=np.vstack([self.points, points]),
            sizes=np.append(self.sizes, sizes),
            reach=np.append(self.reach, REACH * sizes),
        )

    def at(self, point: Any) -> float:
        squares = self._squares + self._doubled @ point + np.dot(point, point)
        away = np.maximum(np.sqrt(np.abs(squares)) - self.reach, 0)
        return float((self.sizes + self.growth * away).min(initial=self.largest))

    @functools.cached_property
    def _squares(self) -> Array:
        return np.asarray((self.points**2).sum(1))

    @functools.cached_property
    def _doubled(self) -> Array:
        return np.asfortranarray(-2 * self.points)


def first_sizes(solid: Solid, turn: float, growth: float) -> Sizes:
    """An element on a searched face spans `turn` radians of it."""
    surface = solid.surface
    centres, bent = surface.at(CENTRE)[0], surface.curvatures > 0
    reach = norm(surface.at(CORNERS)[0] - centres, axis=2).min(1)
    is_searched = np.isin(surface.faces, solid.notches[WHOLE_PART].searched)
    turns = np.where(is_searched, turn, max(turn, UNSEARCHED_TURN))
    spans = np.sort(np.diff(surface.box, axis=0)[0])
    largest = max(LARGEST * spans[1], spans[2] / 20)
    sizes = turns[bent] / surface.curvatures[bent]
    found = Sizes(centres[bent, 0], sizes, reach[bent], growth, largest)
    points = solid.singular_points
    return found.plus(points, np.array([min(found.at(each), largest / 3) for each in points]))


def tetrahedra(shape: Shape, sizes: Sizes, most: int) -> Mesh:
    """gmsh's curved tetrahedra, renumbered so that their vertices come first."""
    try:
        found = on_shape(shape, functools.partial(_generate, sizes, shape.scale, most))
    except OSError:
        raise
    except Exception as error:  # gmsh raises nothing more specific
        raise RuntimeError(
            f"gmsh cannot mesh this part ({error}). Look for slivers and tiny edges in it"
        ) from None
    if found is None:
        raise MeshTooLarge(most)
    points, elements, facets, faces = found
    used = np.concatenate([np.unique(elements[:, :4]), np.unique(elements[:, 4:])])
    numbers = np.zeros(len(points), int)
    numbers[used] = np.arange(len(used))
    return Mesh(points[used] * shape.scale, numbers[elements], numbers[facets], faces)


def _generate(
    sizes: Sizes, scale: float, most: int, gmsh: Any, abandoned: threading.Event
) -> tuple[Array, ...] | None:
    def size(dimension: int, tag: int, x: float, y: float, z: float, *_: float) -> float:
        return 1e22 if abandoned.is_set() else sizes.at(np.array([x, y, z]) * scale) / scale

    mesh = gmsh.model.mesh
    mesh.setSizeCallback(size)
    for dimension, kind in ((2, 2), (3, 4)):
        mesh.generate(dimension)
        if len(mesh.getElementsByType(kind)[0]) > most:
            return None
    mesh.setOrder(ORDER)
    (facets, faces), (elements, _) = gmsh_elements(gmsh, 2), gmsh_elements(gmsh, 3)
    return evened(gmsh, elements, facets, faces), elements, facets[:, :3], faces
