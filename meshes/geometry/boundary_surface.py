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
    WillNotMesh,
    node_weights,
    nodes,
    on_shape,
    triangles_of,
)
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import lattice, triangle_rule
from notchproof.meshes.meshing.gmsh_session import still_working, taking_long
from notchproof.meshes.model.boundary_conditions import Vector

CORNERS = np.array([[0.0, 0], [1, 0], [0, 1]])
MIDDLES = (CORNERS + np.roll(CORNERS, -1, 0)) / 2  # of the side from each corner to the next
CENTRE = np.full((1, 2), 1 / 3)
HEALING = 0.01  # of the mean wall thickness: how far a mesh may depart from the model


@dataclass(frozen=True, eq=False)
class BoundarySurface:
    corners: Array  # [triangle, 3]: their numbers, which turn about the outward normal
    polynomials: Array  # [triangle, power, xyz]
    faces: Array  # [triangle]
    kinds: dict[int, str]  # for each face, as OpenCASCADE names it
    exact_curvatures: Array  # [triangle]: the greatest at an inner node, by OpenCASCADE

    def at(self, local: Array, some: Any = slice(None)) -> tuple[Array, Array]:
        """Points and outward normals [triangle, point, xyz]. A normal's length is the Jacobian."""
        values, first, second = _powers(local)[:, None] @ self.polynomials[some]
        return values, np.cross(first, second)

    def normals(self, local: Array, some: Any = slice(None)) -> Array:
        """Of unit length. They stay outward where a triangle folds over itself, in a cusp."""
        normals = self.at(local, some)[1]
        a, b, c = self.at(CORNERS, some)[0].swapaxes(0, 1)
        is_folded = normals @ np.cross(b - a, c - a)[..., None] < 0
        lengths = norm(normals, axis=2, keepdims=True).clip(1e-300)
        return np.asarray(normals / np.where(is_folded, -lengths, lengths))

    def quadrature(self, faces: Any, count: int = 6) -> tuple[Array, Array, Array]:
        """Points, unit normals and areas, on those faces."""
        (local, weights), some = triangle_rule(count), np.isin(self.faces, faces)
        (points, jacobians), normals = self.at(local, some), self.normals(local, some)
        areas = (jacobians * normals).sum(2) * weights
        return points.reshape(-1, 3), normals.reshape(-1, 3), areas.ravel()

    @functools.cached_property
    def areas(self) -> Array:
        """[triangle]"""
        return np.asarray(self.quadrature([*self.kinds], 3)[2].reshape(-1, 9).sum(1))

    @functools.cached_property
    def tolerance(self) -> float:
        """The size of the slivers and tiny edges that a mesh may heal."""
        points, normals, areas = self.quadrature([*self.kinds], 3)
        volume = abs(areas @ ((points - points.mean(0)) * normals).sum(1)) / 3  # Gauss's theorem
        return float(HEALING * 2 * volume / areas.sum())

    @functools.cached_property
    def box(self) -> Array:
        points = self.at(lattice(4)[0])[0]
        return np.array([points.min((0, 1)), points.max((0, 1))])

    @functools.cached_property
    def _bending(self) -> tuple[Array, Array]:
        """[triangle, chord]: how fast the normal turns along it, and the normal curvature there,
        which is negative where the surface is hollow."""
        local = np.vstack([CORNERS, MIDDLES]) * 0.7 + 0.1
        one, other = np.triu_indices(len(local), 1)
        turns, spans = (
            each[:, one] - each[:, other] for each in (self.normals(local), self.at(local)[0])
        )
        angles, lengths = norm(turns, axis=2), norm(spans, axis=2).clip(1e-100)
        return angles * (angles > 1e-4) / lengths, (turns * spans).sum(2) / lengths**2

    @functools.cached_property
    def curvatures(self) -> Array:
        """[triangle]: about the greatest. A sliver's own normals are no guide to it, so it is
        kept within twice the exact one at a point."""
        return np.asarray(np.minimum(self._bending[0].max(1), 2 * self.exact_curvatures))

    @functools.cached_property
    def curved(self) -> set[int]:
        return set(self.faces[self.curvatures > 0].tolist())

    @functools.cached_property
    def hollow(self) -> set[int]:
        """The faces that are concave in some direction, over a tenth of their area or more."""
        is_hollow = (self.curvatures > 0) & (self._bending[1].min(1) < -0.05 * self.curvatures)
        excess = np.bincount(self.faces, self.areas * (is_hollow - 0.1))
        return set(np.flatnonzero(excess > 0).tolist())

    def along_sides(self, sides: Array, count: int) -> Array:
        """[side, point, xyz], from end to end of those places in the flattened [triangle, side]."""
        local = np.linspace(CORNERS, np.roll(CORNERS, -1, 0), count, axis=1).reshape(-1, 2)
        points = self.at(local, sides // 3)[0].reshape(len(sides), 3, count, 3)
        return np.asarray(points[np.arange(len(sides)), sides % 3])

    @functools.cached_property
    def rims(self) -> tuple[Array, Array]:
        """The `neighbours` that lie between two faces, each in both orders."""
        one, other = (np.concatenate(each) for each in (self.neighbours, self.neighbours[::-1]))
        apart = self.faces[one // 3] != self.faces[other // 3]
        return one[apart], other[apart]

    def width_of(self, face: int) -> float:
        """About the diameter of the largest circle that fits in it."""
        own, sides = self.faces == face, self.rims[0]
        area = self.areas[own].sum()
        if not len(rim := self.along_sides(sides[own[sides // 3]], 33)):
            return float(np.sqrt(area))
        inside = self.at(lattice(6)[0], own)[0].reshape(-1, 3)
        radius = scipy.spatial.KDTree(rim.reshape(-1, 3)).query(inside)[0].max()
        # The second holds for a face that is narrower than those points are far apart.
        return float(min(2 * radius, 4 * area / norm(np.diff(rim, axis=1), axis=2).sum()))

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
        rim = self.along_sides(self.rims[0][own[self.rims[0] // 3]], 3)[:, 1]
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
            _, first, counts = np.unique(ends, True, return_counts=True, axis=0)
            place = middles[first[(counts % 2).argmax()]]
            raise WillNotMesh("its faces do not close round one volume", place)
        return order[::2], order[1::2]


@functools.lru_cache(maxsize=16)
def boundary_surface(shape: Shape) -> BoundarySurface:
    if shape.scale != 1:
        surface = boundary_surface(replace(shape, scale=1.0))
        return replace(
            surface,
            polynomials=surface.polynomials * shape.scale,
            exact_curvatures=surface.exact_curvatures / shape.scale,
        )
    return on_shape(shape, _survey)


def _survey(gmsh: Any, _: object) -> BoundarySurface:
    span = float(norm(np.diff(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0)))
    options = {"FromCurvature": 12, "Max": span / 6, "Min": 1e-4 * span}
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.MeshSize{name}", value)
    gmsh.model.mesh.setSizeCallback(_size_as_it_is)
    gmsh.model.mesh.generate(2)
    with taking_long():
        gmsh.model.mesh.setOrder(ORDER)
    kinds = {tag: gmsh.model.getType(2, tag) for _, tag in gmsh.model.getEntities(2)}
    points, (triangles, faces), weights = nodes(gmsh), triangles_of(gmsh), node_weights(gmsh, 2)
    curvatures = np.zeros(len(faces))
    for face in (face for face, kind in kinds.items() if kind != "Plane"):
        inner = points[triangles[faces == face, -1]]
        parameters = gmsh.model.getParametrization(2, face, inner.ravel())
        principal = gmsh.model.getPrincipalCurvatures(face, parameters)[:2]
        curvatures[faces == face] = np.nan_to_num(np.abs(principal)).max(0)
        still_working()
    polynomials = np.linalg.inv(_powers(weights[:, 1:] / ORDER)[0]) @ points[triangles]
    return BoundarySurface(triangles[:, :3], polynomials, faces, kinds, curvatures)


def _size_as_it_is(*given: float) -> float:
    still_working()
    return given[-1]


def _powers(local: Array) -> Array:
    """[value or slope, point, power]"""
    i, j = np.array([(i, j) for i in range(ORDER + 1) for j in range(ORDER + 1 - i)]).T
    a, b = local.T[..., None]
    return np.array([a**i * b**j, i * a ** (i - 1).clip(0) * b**j, j * a**i * b ** (j - 1).clip(0)])
