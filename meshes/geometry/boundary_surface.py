"""A solid's surface as curved triangles. It tells where the faces lie, and how they meet."""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.linalg import norm

from notchproof.meshes.geometry.cad_shape import (
    ORDER,
    Shape,
    gmsh_elements,
    node_weights,
    nodes,
    on_shape,
)
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import lattice, triangle_rule
from notchproof.meshes.model.boundary_conditions import Vector

CORNERS = np.array([[0.0, 0], [1, 0], [0, 1]])
MIDDLES = (CORNERS + np.roll(CORNERS, -1, 0)) / 2  # of the side from each corner to the next
CENTRE = np.full((1, 2), 1 / 3)


@dataclass(frozen=True, eq=False)
class BoundarySurface:
    corners: Array  # [triangle, 3]: their numbers, which turn about the outward normal
    polynomials: Array  # [triangle, power, xyz]
    faces: Array  # [triangle]
    kinds: dict[int, str]  # for each face, as OpenCASCADE names it

    def at(self, local: Array, some: Any = slice(None)) -> tuple[Array, Array]:
        """Points and outward normals [triangle, point, xyz]. A normal's length is the Jacobian."""
        values, first, second = _powers(local)[:, None] @ self.polynomials[some]
        return values, np.cross(first, second)

    def normals(self, local: Array) -> Array:
        normals = self.at(local)[1]
        return np.asarray(normals / norm(normals, axis=2, keepdims=True).clip(1e-300))

    def quadrature(self, faces: Any) -> tuple[Array, Array, Array]:
        """Points, unit normals and areas, on those faces."""
        local, weights = triangle_rule(6)
        points, normals = self.at(local, np.isin(self.faces, faces))
        areas = norm(normals, axis=2)
        unit = normals / areas[..., None].clip(1e-300)
        return points.reshape(-1, 3), unit.reshape(-1, 3), (areas * weights).ravel()

    @functools.cached_property
    def box(self) -> Array:
        points = self.at(lattice(4)[0])[0]
        return np.array([points.min((0, 1)), points.max((0, 1))])

    @functools.cached_property
    def curvatures(self) -> Array:
        """[triangle]: about the greatest, from how the normal turns across it."""
        local = np.vstack([CORNERS, MIDDLES]) * 0.7 + 0.1
        points, normals = self.at(local)[0], self.normals(local)
        one, other = np.triu_indices(len(local), 1)
        turns, spans = (norm(each[:, one] - each[:, other], axis=2) for each in (normals, points))
        return np.asarray((turns * (turns > 1e-4) / spans.clip(1e-300)).max(1))

    @functools.cached_property
    def curved(self) -> set[int]:
        return set(self.faces[self.curvatures > 0].tolist())

    def distances(self, point: Vector) -> dict[int, float]:
        """From each face."""
        local, small = lattice(6)
        corners = (self.at(local)[0] - point)[:, small]
        sides = np.roll(corners, -1, 2) - corners
        along = (-(corners * sides).sum(3) / (sides**2).sum(3).clip(1e-300)).clip(0, 1)
        to_rims = norm(corners + along[..., None] * sides, axis=3).min(2)
        normals = np.cross(sides[:, :, 0], sides[:, :, 1])
        over = (np.einsum("tsck,tsk->tsc", np.cross(corners, sides), normals) > 0).all(2)
        heights = np.abs((corners[:, :, 0] * normals).sum(2)) / norm(normals, axis=2).clip(1e-300)
        least = np.where(over, heights, to_rims).min(1)
        return {face: float(least[self.faces == face].min()) for face in self.kinds}

    def middle_of(self, face: int) -> tuple[Array, Array]:
        """A point on it, far from its rim, and the normal there."""
        own = self.faces == face
        points, normals = (each.reshape(-1, 3) for each in self.at(lattice(3)[0] * 0.7 + 0.1, own))
        one, other = self.neighbours
        on_rim = np.zeros(self.corners.size, bool)
        on_rim[one] = on_rim[other] = self.faces[one // 3] != self.faces[other // 3]
        rim = self.at(MIDDLES)[0].reshape(-1, 3)[on_rim & np.repeat(own, 3)]
        step = len(points) // 1000 + 1
        best = step * int(norm(points[::step, None] - rim, axis=2).min(1, initial=1e300).argmax())
        return points[best], normals[best] / norm(normals[best])

    @property
    def shells(self) -> int:
        """How many separate surfaces it has: the outer one, and one for each cavity."""
        one, other = (each // 3 for each in self.neighbours)
        links = scipy.sparse.coo_matrix((np.ones(len(one)), (one, other)), (len(self.faces),) * 2)
        return int(scipy.sparse.csgraph.connected_components(links, directed=False)[0])

    @functools.cached_property
    def neighbours(self) -> tuple[Array, Array]:
        """For each side, its two places in the flattened [triangle, side]."""
        middles = self.at(MIDDLES)[0].reshape(-1, 3)
        ends = np.sort(np.stack([self.corners, np.roll(self.corners, -1, 1)], 2).reshape(-1, 2))
        # Two sides may join the same two corners, round either half of a circle.
        order = np.lexsort([middles @ [1, 0.618, 0.27], *ends.T])
        if len(order) % 2 or (ends[order[::2]] != ends[order[1::2]]).any():
            raise RuntimeError("its faces do not close round one volume")
        return order[::2], order[1::2]


@functools.lru_cache(maxsize=16)
def boundary_surface(shape: Shape) -> BoundarySurface:
    if shape.scale != 1:
        surface = boundary_surface(replace(shape, scale=1.0))
        return replace(surface, polynomials=surface.polynomials * shape.scale)
    points, triangles, faces, weights, kinds = on_shape(shape, _survey)
    polynomials = np.linalg.inv(_powers(weights[:, 1:] / ORDER)[0]) @ points[triangles]
    return BoundarySurface(triangles[:, :3], polynomials, faces, kinds)


def _survey(gmsh: Any, _: object) -> tuple[Array, Array, Array, Array, dict[int, str]]:
    span = float(norm(np.diff(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0)))
    options = {"FromCurvature": 12, "Max": span / 6, "Min": 1e-4 * span}
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.MeshSize{name}", value)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(ORDER)
    kinds = {tag: gmsh.model.getType(2, tag) for _, tag in gmsh.model.getEntities(2)}
    return nodes(gmsh), *gmsh_elements(gmsh, 2), node_weights(gmsh, 2), kinds


def _powers(local: Array) -> Array:
    """[value or slope, point, power]"""
    i, j = np.array([(i, j) for i in range(ORDER + 1) for j in range(ORDER + 1 - i)]).T
    a, b = local.T[..., None]
    return np.array([a**i * b**j, i * a ** (i - 1).clip(0) * b**j, j * a**i * b ** (j - 1).clip(0)])
