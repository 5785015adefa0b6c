"""A mesh's topology, and a hierarchical basis on it, for triangles and tetrahedra alike.

A *node* is one shape function, with a degree of freedom (dof) for each displacement component.
Only the vertices' coefficients are values at a point.
"""

import functools
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.model.model import Body
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.formulations import Formulation


class InvertedElement(ArithmeticError):
    """A curved facet bulges through its own element, so that the Jacobian changes its sign."""


class Topology:
    """How a mesh's elements join, as scikit-fem holds it. All orders share one."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.dimension = mesh, mesh.points.shape[1]
        # Neighbours' shape functions match only if each element's vertices are sorted.
        self.vertices = np.sort(mesh.elements[:, : self.dimension + 1])
        self.points = mesh.points[: self.vertices.max() + 1]
        kind = skfem.MeshTri if self.dimension == 2 else skfem.MeshTet
        self.skfem = kind(self.points.T.copy(), self.vertices.T.copy())
        digits = len(self.points) ** np.arange(self.dimension, dtype=np.int64)
        by_code = np.argsort(codes := digits @ self.skfem.facets)
        # For each facet of the boundary: scikit-fem's number for it, and its element.
        self.facets = by_code[np.searchsorted(codes[by_code], np.sort(mesh.facets) @ digits)]
        self.facet_elements = self.skfem.f2t[0, self.facets]
        corners = self.points[self.vertices]
        edges = np.diff(corners[:, [*itertools.combinations(range(self.dimension + 1), 2)]], axis=2)
        self.centres, self.sizes = corners.mean(1), np.linalg.norm(edges, axis=3).mean((1, 2))

    @functools.cached_property
    def facet_centres(self) -> Array:
        return np.asarray(self.points[self.mesh.facets].mean(1))

    @functools.cached_property
    def facet_sizes(self) -> Array:
        corners = self.points[self.mesh.facets]
        return np.asarray(np.linalg.norm(corners - np.roll(corners, 1, 1), axis=2).mean(1))

    def facets_of(self, *regions: int) -> Array:
        return np.flatnonzero((self.mesh.facet_regions[:, None] == regions).any(1))

    def touching(self, vertices: Any) -> Array:
        """[element]: whether it has one of those vertices."""
        is_marked = np.zeros(len(self.points), bool)
        is_marked[vertices] = True
        return np.asarray(is_marked[self.vertices].any(1))

    def around(self, elements: Any) -> Array:
        """[element]: whether it shares a vertex with one of those."""
        return self.touching(self.vertices[elements])


@dataclass(frozen=True, eq=False)
class Space:
    topology: Topology
    order: int
    element_nodes: Array  # [element, node]
    facet_nodes: Array  # [facet, node], for the facets of the boundary
    nodes: Array  # [node, axis]: the coefficients of the position (isoparametric mapping)

    @functools.cached_property
    def orders(self) -> Array:
        """[node]: the lowest order that has it."""
        orders = np.empty(len(self.nodes), int)
        orders[self.element_nodes] = reference_element(self.order, self.topology.dimension).orders
        return orders

    def constrained(self, body: Body, formulation: Formulation) -> Array:
        """[node, dof]: those that the boundary conditions set to zero (Dirichlet)."""
        constrained = np.zeros((len(self.nodes), formulation.dofs_per_node), bool)
        for condition in body.boundary_conditions:
            if condition.constrained:
                nodes = self.facet_nodes[self.topology.facets_of(condition.region)]
                constrained[nodes] |= [
                    each in condition.constrained for each in formulation.components
                ]
        return constrained


def from_first_vertex(coefficients: Array, vertices: int = 3) -> Array:
    """[element, node, ...], less the first vertex's value. A tiny element so keeps its digits."""
    relative = coefficients.copy()
    relative[:, :vertices] -= coefficients[:, :1]
    return relative
