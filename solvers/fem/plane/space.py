"""Isoparametric triangles that follow the exact outline to the basis's own order."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem

from notchproof.meshes.geometry.curves import Array, Line
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.quadrature import gauss_rule
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.solvers.fem.dissection import dissect
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.space import InvertedElement, Space, Topology, from_first_vertex


class SectionTopology(Topology):
    def __init__(self, outline: Outline, mesh: Mesh) -> None:
        super().__init__(mesh)
        self.outline, self.patches = outline, dissect(self, np.ones(len(mesh.elements)))
        self.spans = np.empty(mesh.facets.shape)  # the u at which each facet starts and ends
        for index, segment in enumerate(outline.segments):
            on = mesh.facet_regions == index
            self.spans[on] = segment.curve.locate(mesh.points[mesh.facets[on]])

    def along_facets(self, facets: Array, fractions: Array) -> Array:
        """The u of points at the same fractions of each facet."""
        start, end = self.spans[facets].T[..., None]
        return np.asarray(start + fractions * (end - start))


@functools.cache
def quadrature(order: int) -> tuple[Array, Array]:
    """Orders up to 4 share one rule, so that their stresses can be compared point by point."""
    return skfem.quadrature.get_quadrature(skfem.refdom.RefTri, min(max(2 * order, 8), 19))  # type: ignore[no-any-return]


@functools.cache
def at_quadrature(order: int) -> tuple[Array, Array]:
    return reference_element(order).shapes(quadrature(order)[0])  # type: ignore[no-any-return]


@dataclass(frozen=True, eq=False)
class SectionSpace(Space):
    """A facet's nodes are its start and its end in the outline's direction, and then the rest."""

    topology: SectionTopology
    facet_signs: Array  # −1 where a function is odd, and scikit-fem's facet runs the other way

    @functools.cached_property
    def points(self) -> Array:
        """[xy, element, quadrature point]"""
        return np.asarray(self.nodes.T[:, self.element_nodes] @ at_quadrature(self.order)[0].T)

    @functools.cached_property
    def _mapping(self) -> tuple[Array, Array]:
        slopes, xy = at_quadrature(self.order)[1], from_first_vertex(self.nodes[self.element_nodes])
        (xa, ya), (xb, yb) = xy.transpose(2, 0, 1) @ slopes.mT[:, None]
        determinant = xa * yb - xb * ya
        if (determinant.min(1) * determinant.max(1) <= 0).any():
            raise InvertedElement("a curved element is inverted")
        areas = np.abs(determinant) * quadrature(self.order)[1]
        return np.array([[yb, -ya], [-xb, xa]]) / determinant, areas

    @property
    def to_slopes(self) -> Array:
        """[xy, local axis, element, quadrature point]: turns local slopes into those in x and y."""
        return self._mapping[0]

    def volumes(self, axisymmetric: bool = False) -> Array:
        """[element, quadrature point], per radian if `axisymmetric`."""
        return np.asarray(self._mapping[1] * self.points[0] if axisymmetric else self._mapping[1])

    def derivatives(
        self, coefficients: Array, axisymmetric: bool = False, elements: Any = slice(None)
    ) -> Array:
        """[element, quadrature point, operator, dof]: ∂/∂x, ∂/∂y and, if `axisymmetric`, 1/r."""
        (values, slopes) = at_quadrature(self.order)
        own = coefficients[self.element_nodes[elements]]
        first, second = slopes[:, None] @ from_first_vertex(own)
        found = [
            a[..., None] * first + b[..., None] * second for a, b in self.to_slopes[:, :, elements]
        ]
        return np.stack(
            found + ([values @ own / self.points[0, elements, :, None]] if axisymmetric else []), 2
        )

    def on_facets(self, coefficients: Array, facets: Array) -> Array:
        """[facet, node, ...], for `facet_functions`."""
        return np.asarray(
            coefficients[self.facet_nodes[facets]] * self.facet_signs[facets, :, None]
        )


def build_space(topology: SectionTopology, order: int) -> SectionSpace:
    """Numbers the nodes, and fits the geometry by the blending function method."""
    mesh, own = topology.mesh, reference_element(order)
    dofs: Any = skfem.assembly.Dofs(topology.skfem, own)
    element_nodes = dofs.element_dofs.T.astype(int)
    inner = dofs.facet_dofs[:, topology.facets].T if order > 1 else mesh.facets[:, :0]
    signs = np.ones((len(inner), order + 1))
    signs[mesh.facets[:, 0] > mesh.facets[:, 1], 3::2] = -1
    nodes = np.zeros((dofs.N, 2))
    nodes[: len(mesh.points)] = mesh.points

    # Blend each facet's bulge into its element (Szabó and Babuška), which keeps the full order.
    weights = np.column_stack([1 - own.lattice.sum(0), own.lattice.T])
    for index, segment in enumerate(topology.outline.segments):
        if isinstance(segment.curve, Line):
            continue
        on = topology.facets_of(index)
        elements, spans = topology.facet_elements[on], topology.spans[on]
        corners = topology.vertices[elements]
        start, end = ((corners == mesh.facets[on, i, None]) @ weights.T for i in (0, 1))
        fraction = ((1 + end - start) / 2).clip(1e-3, 1 - 1e-3)
        chord = mesh.points[mesh.facets[on]]
        straight = chord[:, :1] + fraction[..., None] * (chord[:, 1:] - chord[:, :1])
        bulge = segment.curve.at(spans[:, :1] + fraction * np.diff(spans)) - straight
        bulge *= (start * end / (fraction * (1 - fraction)))[..., None]
        np.add.at(nodes, element_nodes[elements, 3:], own.interpolating[1][3:] @ bulge)
    return SectionSpace(
        topology, order, element_nodes, np.hstack([mesh.facets, inner]), nodes, signs
    )


@functools.cache
def facet_functions(order: int, points: int) -> tuple[Array, Array]:
    """Values and slopes [point, node] of the shape functions along a facet, at its Gauss points."""
    values, (slopes,) = reference_element(order, 1).shapes(gauss_rule(points)[0][None])
    return values, slopes
