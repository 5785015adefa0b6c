"""Fills a solid with curved tetrahedra, graded away from its tight curves."""

import functools
import threading
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.boundary_surface import CENTRE, CORNERS
from notchproof.meshes.geometry.cad_shape import ORDER, elements, node_weights, on_shape
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.curving import evened
from notchproof.meshes.meshing.triangles import MeshTooLarge
from notchproof.meshes.model.solid import Shape
from notchproof.meshes.model.solid_regions import Roles


@dataclass(frozen=True, eq=False)
class Tetrahedra:
    points: Array  # the cells' corners come first
    cells: Array  # [cell, node], in gmsh's order
    weights: Array  # [node, corner]: see `node_weights`
    sides: Array  # [side, 3]: the corners of the triangles on the surface
    side_faces: Array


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
            reach=np.append(self.reach, 0.7 * sizes),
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


def first_sizes(roles: Roles, turn: float, growth: float) -> Sizes:
    """A cell on a searched face spans `turn` radians of it."""
    skin = roles.skin
    centres, bent = skin.at(CENTRE)[0], skin.curvatures > 0
    reach = norm(skin.at(CORNERS)[0] - centres, axis=2).min(1)
    turns = np.where(np.isin(skin.faces, roles.searched), turn, max(turn, 0.9))
    spans = np.sort(np.diff(skin.box, axis=0)[0])
    largest = max(0.8 * spans[1], spans[2] / 20)
    sizes = turns[bent] / skin.curvatures[bent]
    found = Sizes(centres[bent, 0], sizes, reach[bent], growth, largest)
    points = roles.singular_points
    return found.plus(points, np.array([min(found.at(each), largest / 3) for each in points]))


def tetrahedra(shape: Shape, sizes: Sizes, most: int) -> Tetrahedra:
    try:
        found = on_shape(shape, functools.partial(_generate, sizes, shape.scale, most))
    except OSError:
        raise
    except Exception as error:  # gmsh raises nothing more specific
        raise RuntimeError(
            f"gmsh cannot mesh this part ({error}). Look for slivers and tiny edges in it"
        ) from None
    if found is None:
        raise MeshTooLarge(f"its mesh needs more than max_elements ({most}) tetrahedra")
    points, cells, weights, sides, faces = found
    used = np.concatenate([np.unique(cells[:, :4]), np.unique(cells[:, 4:])])
    numbers = np.zeros(len(points), int)
    numbers[used] = np.arange(len(used))
    return Tetrahedra(points[used] * shape.scale, numbers[cells], weights, numbers[sides], faces)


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
    (sides, faces), (cells, _) = elements(gmsh, 2), elements(gmsh, 3)
    return evened(gmsh, cells, sides, faces), cells, node_weights(gmsh, 3), sides[:, :3], faces
