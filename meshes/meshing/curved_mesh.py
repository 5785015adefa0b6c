"""Curved tetrahedra as straight ones plus bulges, in which form they can be repaired.

Each edge and each face has three coefficients of a hierarchical basis. Where those of the inner
ones are 0, the boundary's curvature fades smoothly into the body (Szabó and Babuška's blending).
"""

import functools
import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.meshes.geometry.cad_shape import ORDER
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import Mesh

EDGES, FACES = ([*itertools.combinations(range(4), count)] for count in (2, 3))
_STEP = 1e-30  # of a complex step, whose imaginary part is a polynomial's slope


@dataclass(frozen=True, eq=False)
class RawMesh:
    """Straight tetrahedra, and the curved triangles that their boundary should become."""

    points: Array  # [vertex, xyz]
    elements: Array  # [element, 4], each of positive volume
    facets: Array  # [facet, 3]
    regions: Array  # [facet]: its face of the model
    facet_points: Array  # [facet, node, xyz]
    facet_weights: Array  # [node, corner]: a node's barycentric coordinates, times the order
    is_flat: Array  # [facet]: whether its face is a plane


def shapes(weights: Array) -> Array:
    """[..., function] of a triangle or a tetrahedron, at barycentric coordinates [..., corner]."""
    corners = np.moveaxis(weights, -1, 0)
    edges, faces = (itertools.combinations(corners, count) for count in (2, 3))
    on_edges = [4 * a * b * (b - a) ** power for a, b in edges for power in range(ORDER - 1)]
    on_faces = [27 * a * b * c * each for a, b, c in faces for each in (1, b - a, c - b)]
    return np.stack([*corners, *on_edges, *on_faces], -1)


@functools.cache
def lattice_slopes(steps: int) -> Array:
    """[local axis, point, function], at evenly spaced points of a tetrahedron."""
    places = [each for each in itertools.product(range(steps + 1), repeat=3) if sum(each) <= steps]
    local = np.divide(places, steps) + 1j * _STEP * np.eye(3)[:, None]
    weights = np.concatenate([1 - local.sum(2, keepdims=True), local], 2)
    return np.asarray(shapes(weights).imag / _STEP)


def volumes(points: Array, elements: Array) -> Array:
    """Six times each straight element's, with its sign."""
    return np.asarray(np.linalg.det(points[elements[:, 1:]] - points[elements[:, :1]]))


def edges_of(facets: Array) -> Array:
    """[edge, end], three for each facet, with their ends sorted."""
    return np.sort(facets[:, [(0, 1), (1, 2), (2, 0)]].reshape(-1, 2))


def codes(vertices: Array) -> Array:
    """One number for each edge or face [..., corner], whose corners are sorted."""
    return np.asarray(vertices @ (2**21) ** np.arange(vertices.shape[-1], dtype=np.int64))


class CurvedMesh:
    """`coefficients` is [function, xyz]: of the vertices, then the edges, then the faces."""

    def __init__(self, raw: RawMesh) -> None:
        self.raw, self.vertices = raw, np.sort(raw.elements)
        self.signs = np.sign(volumes(raw.points, self.vertices))
        facets, count = np.sort(raw.facets), len(raw.points)
        of_elements, of_facets = [self.vertices], [facets]
        for in_element, in_facet in ((EDGES, [(0, 1), (0, 2), (1, 2)]), (FACES, [(0, 1, 2)])):
            known, own = np.unique(codes(self.vertices[:, in_element]), return_inverse=True)
            on_facets = np.searchsorted(known, codes(facets[:, in_facet]))
            for found, numbers in ((of_elements, own), (of_facets, on_facets)):
                numbers = numbers.reshape(len(found[0]), -1, 1)
                found.append((count + 3 * numbers + np.arange(3)).reshape(len(numbers), -1))
            count += 3 * len(known)
        self.functions, self.facet_functions = np.hstack(of_elements), np.hstack(of_facets)
        self.coefficients = np.zeros((count, 3))
        self.coefficients[self.facet_functions] = _facet_coefficients(raw)
        self.coefficients[: len(raw.points)] = raw.points

    @functools.cached_property
    def edges(self) -> Array:
        """[edge, end]. The functions of each follow the vertices', in this order."""
        return np.column_stack(np.divmod(np.unique(codes(self.vertices[:, EDGES])), 2**21)[::-1])

    @property
    def bulges(self) -> Array:
        """[edge, power, xyz]: a view of their coefficients."""
        first = len(self.raw.points)
        return self.coefficients[first : first + 3 * len(self.edges)].reshape(-1, 3, 3)

    def edge_numbers(self, functions: Array) -> Array:
        """[..., edge] of elements' or facets' functions."""
        corners = 3 if functions.shape[-1] == self.facet_functions.shape[1] else 4
        firsts = functions[..., corners : corners + 3 * math.comb(corners, 2) : 3]
        return np.asarray((firsts - len(self.raw.points)) // 3)

    @property
    def points(self) -> Array:
        return self.coefficients[: len(self.raw.points)]

    @property
    def sizes(self) -> Array:
        """[element]: the mean length of its edges."""
        ends = self.points[self.vertices[:, EDGES]]
        return np.asarray(np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=2).mean(1))

    def scaled_jacobians(self, elements: Any = slice(None)) -> Array:
        """Each one's least Jacobian over its greatest. At 0 or less, it is inverted."""
        own = self.coefficients[self.functions[elements]].transpose(2, 1, 0)
        a, b, c = lattice_slopes(6)[:, None] @ np.ascontiguousarray(own)
        jacobians = (a * np.cross(b, c, axis=0)).sum(0) * self.signs[elements]
        return np.asarray(jacobians.min(0) / np.abs(jacobians).max(0).clip(1e-300))

    def to_mesh(self, weights: Array) -> Mesh:
        """With nodes at `weights` [node, corner], which are barycentric and add up to the order."""
        elements = self.raw.elements
        in_sorted = weights[:, np.argsort(elements)].swapaxes(0, 1)
        tags = np.random.default_rng(0).integers(2**63, size=len(self.points), dtype=np.uint64)
        keys = tags[elements] @ weights[4:].T.astype(np.uint64)
        _, first, numbers = np.unique(keys, return_index=True, return_inverse=True)
        element, node = np.divmod(first, keys.shape[1])
        values = shapes(in_sorted[element, 4 + node] / ORDER)
        others = np.einsum("nf,nfk->nk", values, self.coefficients[self.functions[element]])
        nodes = np.hstack([elements, len(self.points) + numbers.reshape(keys.shape)])
        return Mesh(np.vstack([self.points, others]), nodes, self.raw.facets, self.raw.regions)


def _facet_coefficients(raw: RawMesh) -> Array:
    """[facet, function, xyz], for its corners in rising order."""
    orders, which = np.unique(np.argsort(raw.facets), axis=0, return_inverse=True)
    inverses = np.linalg.inv(shapes(raw.facet_weights[:, orders].swapaxes(0, 1) / ORDER))
    return np.asarray(inverses[which.ravel()] @ (raw.facet_points - raw.facet_points[:, :1]))
