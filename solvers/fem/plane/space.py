"""A hierarchical basis on triangles that follow the exact outline to the basis's own order.

A *node* is one shape function. Only the corners' coefficients are values at a point.
"""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem

from notchproof.meshes.geometry.curves import Array, Line
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.meshing.triangles import Triangles
from notchproof.solvers.fem.elements import element
from notchproof.solvers.fem.plane.layout import Layout


class Folded(ArithmeticError):
    """A side bulges through its own cell."""


@functools.cache
def quadrature(order: int) -> tuple[Array, Array]:
    """Orders up to 4 share one rule, so that their stresses can be compared point by point."""
    return skfem.quadrature.get_quadrature(skfem.refdom.RefTri, min(max(2 * order, 8), 19))  # type: ignore[no-any-return]


@functools.cache
def at_quadrature(order: int) -> tuple[Array, Array]:
    return element(order).shapes(quadrature(order)[0])  # type: ignore[no-any-return]


def from_corner(coefficients: Array, corners: int = 3) -> Array:
    """[cell, node, ...], less the first corner's value. A tiny cell so keeps its digits."""
    relative = coefficients.copy()
    relative[:, :corners] -= coefficients[:, :1]
    return relative


@dataclass(frozen=True)
class Space:
    layout: Layout
    order: int
    cell_nodes: Array  # [cell, node]
    nodes: Array  # [node, xy]: the coefficients of the position
    side_nodes: Array  # [side, node]: its start and end in the outline's direction, then the rest
    side_signs: Array  # −1 where a function is odd, and scikit-fem's side runs the other way

    @property
    def outline(self) -> Outline:
        return self.layout.outline

    @property
    def mesh(self) -> Triangles:
        return self.layout.mesh

    @functools.cached_property
    def orders(self) -> Array:
        """[node]: the lowest order that has it."""
        orders = np.empty(len(self.nodes), int)
        orders[self.cell_nodes] = element(self.order).orders
        return orders

    @functools.cached_property
    def points(self) -> Array:
        """[xy, cell, quadrature point]"""
        return np.asarray(self.nodes.T[:, self.cell_nodes] @ at_quadrature(self.order)[0].T)

    @functools.cached_property
    def _mapping(self) -> tuple[Array, Array]:
        slopes, xy = at_quadrature(self.order)[1], from_corner(self.nodes[self.cell_nodes])
        (xa, ya), (xb, yb) = xy.transpose(2, 0, 1) @ slopes.mT[:, None]
        determinant = xa * yb - xb * ya
        if (determinant.min(1) * determinant.max(1) <= 0).any():
            raise Folded("a curved element is folded")
        areas = np.abs(determinant) * quadrature(self.order)[1]
        return np.array([[yb, -ya], [-xb, xa]]) / determinant, areas

    @property
    def to_slopes(self) -> Array:
        """[xy, local axis, cell, quadrature point]: turns local slopes into those in x and y."""
        return self._mapping[0]

    def volumes(self, revolved: bool = False) -> Array:
        """[cell, quadrature point], per radian if `revolved`."""
        return np.asarray(self._mapping[1] * self.points[0] if revolved else self._mapping[1])

    def derivatives(
        self, coefficients: Array, revolved: bool = False, cells: Any = slice(None)
    ) -> Array:
        """[cell, quadrature point, operator, unknown]: ∂/∂x, ∂/∂y and, if `revolved`, 1/r."""
        (values, slopes), own = at_quadrature(self.order), coefficients[self.cell_nodes[cells]]
        first, second = slopes[:, None] @ from_corner(own)
        found = [
            a[..., None] * first + b[..., None] * second for a, b in self.to_slopes[:, :, cells]
        ]
        return np.stack(
            found + ([values @ own / self.points[0, cells, :, None]] if revolved else []), 2
        )

    def sides_of(self, segment: int) -> Array:
        return np.flatnonzero(self.mesh.side_segments == segment)

    def on_sides(self, coefficients: Array, sides: Array) -> Array:
        """[side, node, ...], for `side_functions`."""
        return np.asarray(coefficients[self.side_nodes[sides]] * self.side_signs[sides, :, None])

    def along_sides(self, sides: Array, shares: Array) -> Array:
        """The u of points at the same shares of each side."""
        start, end = self.layout.spans[sides].T[..., None]
        return np.asarray(start + shares * (end - start))


def build_space(layout: Layout, order: int) -> Space:
    outline, mesh, flat, own = layout.outline, layout.mesh, layout.flat, element(order)
    dofs: Any = skfem.assembly.Dofs(flat, own)
    cell_nodes = dofs.element_dofs.T.astype(int)
    inner = dofs.facet_dofs[:, layout.facets].T if order > 1 else mesh.sides[:, :0]
    signs = np.ones((len(inner), order + 1))
    signs[mesh.sides[:, 0] > mesh.sides[:, 1], 3::2] = -1
    nodes = np.zeros((dofs.N, 2))
    nodes[: len(mesh.points)] = mesh.points

    # Blend each side's bulge into its cell (Szabó and Babuška), which keeps the full order.
    weights = np.column_stack([1 - own.lattice.sum(0), own.lattice.T])
    for index, segment in enumerate(outline.segments):
        if isinstance(segment.curve, Line):
            continue
        on = np.flatnonzero(mesh.side_segments == index)
        cells, spans = flat.f2t[0, layout.facets[on]], layout.spans[on]
        corners = flat.t.T[cells]
        start, end = ((corners == mesh.sides[on, i, None]) @ weights.T for i in (0, 1))
        share = ((1 + end - start) / 2).clip(1e-3, 1 - 1e-3)
        chord = mesh.points[mesh.sides[on]]
        straight = chord[:, :1] + share[..., None] * (chord[:, 1:] - chord[:, :1])
        bulge = segment.curve.at(spans[:, :1] + share * np.diff(spans)) - straight
        bulge *= (start * end / (share * (1 - share)))[..., None]
        np.add.at(nodes, cell_nodes[cells, 3:], own.interpolating[1][3:] @ bulge)
    return Space(layout, order, cell_nodes, nodes, np.hstack([mesh.sides, inner]), signs)


@functools.cache
def side_functions(order: int, points: int) -> tuple[Array, Array]:
    """Values and slopes [point, node] of the shape functions along a side, at its Gauss points."""
    values, (slopes,) = element(order, 1).shapes(gauss(points)[0][None])
    return values, slopes


@functools.cache
def gauss(count: int) -> tuple[Array, Array]:
    """On 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2
