"""A mesh of quadratic triangles or tetrahedra, with the node order of Abaqus and CalculiX."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from notchproof.meshes.geometry.cad_shape import ORDER, tetrahedron_weights
from notchproof.meshes.geometry.curves import Array, cross
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.meshing.curved_mesh import codes
from notchproof.meshes.meshing.mesh import Mesh

# The corners between which each mid-side node lies. A line has the first, and a triangle three.
EDGES = np.array([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)])
# A tetrahedron's faces as quadratic triangles, anticlockwise as seen from outside.
FACES = np.array([(0, 2, 1, 6, 5, 4), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (2, 0, 3, 6, 7, 9)])
# An element's least Jacobian, over that of the same element with straight edges. It is looked at
# between the centre and each corner, as far out as this, which is past the integration points.
LEAST_JACOBIAN, TOWARD_CORNER = 0.1, 0.75
STRAIGHTER, MOST_STRAIGHTENINGS = 0.7, 20


@dataclass(frozen=True, eq=False)
class QuadraticMesh:
    points: Array  # [node, axis]
    elements: Array  # [element, node]: the corners, and then the mid-side nodes
    # [facet, node] of the boundary, in that order too. A line has the material on its left, and a
    # triangle runs anticlockwise as seen from outside.
    facets: Array
    facet_regions: Array  # [facet]: the segment or the face that each lies on

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    def facets_of(self, *regions: int) -> Array:
        return np.asarray(self.facets[np.isin(self.facet_regions, regions)])

    def nodes_of(self, *regions: int) -> Array:
        return np.unique(self.facets_of(*regions))

    @functools.cached_property
    def surface_sizes(self) -> Array:
        """[node]: the mean length of the edges of the facets that hold it. 0 inside the body."""
        ends = self.points[self.facets[:, _edges(self.dimension - 1)]]
        lengths = np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=2).mean(1)
        nodes, count = self.facets.ravel(), len(self.points)
        sums = np.bincount(nodes, lengths.repeat(self.facets.shape[1]), count)
        return np.asarray(sums / np.bincount(nodes, minlength=count).clip(1))

    def jacobians(self, local: Array) -> Array:
        """[element, point], at local coordinates [point, axis]."""
        return np.asarray(np.linalg.det(shapes(local)[1] @ self.points[self.elements][:, None]))


def _edges(dimension: int) -> Array:
    return EDGES[: dimension * (dimension + 1) // 2]


def shapes(local: Array) -> tuple[Array, Array]:
    """The shape functions [point, node] of a line, a triangle or a tetrahedron, and their slopes
    [point, axis, node], at local coordinates [point, axis]."""
    dimension = local.shape[1]
    corners = np.column_stack([1 - local.sum(1), local])[:, None]
    rates = np.column_stack([-np.ones(dimension), np.eye(dimension)])
    a, b = _edges(dimension).T
    values = [corners * (2 * corners - 1), 4 * corners[..., a] * corners[..., b]]
    on_edges = 4 * (rates[:, a] * corners[..., b] + corners[..., a] * rates[:, b])
    slopes = np.concatenate([(4 * corners - 1) * rates, on_edges], 2)
    return np.concatenate(values, 2)[:, 0], slopes


def quadratic_triangles(mesh: Mesh, outline: Outline) -> QuadraticMesh:
    """The mid-side nodes of the boundary lie on the outline."""
    first, second, third = mesh.points[mesh.elements].swapaxes(0, 1)
    is_clockwise = cross(second - first, third - first)[:, None] < 0
    corners = np.where(is_clockwise, mesh.elements[:, ::-1], mesh.elements)
    ends = np.sort(corners[:, _edges(2)]).reshape(-1, 2)
    known, firsts, numbers = np.unique(codes(ends), return_index=True, return_inverse=True)
    middles = mesh.points[ends[firsts]].mean(1)
    on_facets = np.searchsorted(known, codes(np.sort(mesh.facets)))
    for index, segment in enumerate(outline.segments):
        own = mesh.facet_regions == index
        u = segment.curve.locate(mesh.points[mesh.facets[own]]).mean(1)
        middles[on_facets[own]] = segment.curve.at(u)
    count = len(mesh.points)
    elements = np.hstack([corners, count + numbers.reshape(-1, 3)])
    facets = np.column_stack([mesh.facets, count + on_facets])
    points = np.vstack([mesh.points, middles])
    return _not_inverted(QuadraticMesh(points, elements, facets, mesh.facet_regions))


def quadratic_tetrahedra(mesh: Mesh) -> QuadraticMesh:
    """From curved ones of the geometry's order, of whose nodes it keeps ten."""
    weights = tetrahedron_weights()
    middles = [np.flatnonzero((weights[:, edge] == ORDER // 2).all(1))[0] for edge in EDGES]
    used, numbers = np.unique(mesh.elements[:, [0, 1, 2, 3, *middles]], return_inverse=True)
    elements = numbers.reshape(-1, 10)
    faces = elements[:, FACES].reshape(-1, 6)
    keys = codes(np.sort(used[faces[:, :3]]))
    order = np.argsort(keys)
    facets = faces[order[np.searchsorted(keys[order], codes(np.sort(mesh.facets)))]]
    return _not_inverted(QuadraticMesh(mesh.points[used], elements, facets, mesh.facet_regions))


def _not_inverted(mesh: QuadraticMesh) -> QuadraticMesh:
    """An element that its curved edges all but invert gets straighter ones."""
    dimension = mesh.dimension
    corners = np.eye(dimension + 1)[:, 1:]
    local = corners.mean(0) + TOWARD_CORNER * (corners - corners.mean(0))
    vertices = mesh.points[mesh.elements[:, : dimension + 1]]
    straight = np.linalg.det(vertices[:, 1:] - vertices[:, :1])
    for _ in range(MOST_STRAIGHTENINGS):
        if not (is_poor := mesh.jacobians(local).min(1) <= LEAST_JACOBIAN * straight).any():
            return mesh
        points, middles = mesh.points.copy(), mesh.elements[is_poor, dimension + 1 :]
        on_chords = vertices[is_poor][:, _edges(dimension)].mean(2)
        points[middles] = on_chords + STRAIGHTER * (points[middles] - on_chords)
        mesh = replace(mesh, points=points)
    raise RuntimeError("a quadratic element of the mesh is inverted")
