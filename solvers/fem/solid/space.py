"""A hierarchical basis on curved tetrahedra. Each cell may use it up to an order of its own.

A *node* is one shape function. Only the corners' coefficients are values at a point.
"""

import functools
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem
from numpy.linalg import norm
from scipy.special import roots_jacobi

from notchproof.meshes.geometry.cad_shape import ORDER
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.tetrahedra import Tetrahedra
from notchproof.solvers.fem.elements import element

HIGHEST = 8
CELL, SIDE = element(HIGHEST, 3), element(HIGHEST, 2)
GEOMETRY = CELL.orders <= ORDER


def cell_points(count: int) -> Array:
    """[axis, point] of Gauss's rule on a collapsed cube. scikit-fem's rules for tetrahedra stop too
    soon, and have negative weights."""
    nodes = ((roots_jacobi(count, power, 0)[0] + 1) / 2 for power in (2, 1, 0))
    a, b, c = (each.ravel() for each in np.meshgrid(*nodes, indexing="ij"))
    return np.array([a, b * (1 - a), c * (1 - a) * (1 - b)])


@functools.cache
def cell_rule(count: int) -> tuple[Array, Array]:
    """The weights of those points, and the slopes [node, axis, point] there."""
    weights = np.einsum("i,j,k->ijk", *(roots_jacobi(count, power, 0)[1] for power in (2, 1, 0)))
    return weights.ravel() / 64, _slopes(cell_points(count))


def _slopes(local: Array) -> Array:
    return np.ascontiguousarray(CELL.shapes(local)[1].transpose(2, 0, 1))


@dataclass(frozen=True, eq=False)
class Space:
    mesh: Tetrahedra
    flat: Any  # scikit-fem's mesh
    cell_nodes: Array  # [cell, node]
    side_nodes: Array  # [side, node], as on a triangle
    side_cells: Array
    nodes: Array  # [node, xyz]: the coefficients of the position
    orders: Array  # [node]: the lowest order that has it

    @functools.cached_property
    def centres(self) -> Array:
        return np.asarray(self.nodes[self.cell_nodes[:, :4]].mean(1))

    @functools.cached_property
    def sizes(self) -> Array:
        """[cell]: the mean of its edges."""
        corners, (one, other) = self.nodes[self.cell_nodes[:, :4]], np.triu_indices(4, 1)
        return np.asarray(norm(corners[:, one] - corners[:, other], axis=2).mean(1))

    @functools.cached_property
    def geometry(self) -> Array:
        """[cell, xyz, node], from its first corner."""
        found = self.nodes[self.cell_nodes[:, GEOMETRY]]
        found[:, :4] -= found[:, :1]
        return np.ascontiguousarray(found.mT)

    @functools.cached_property
    def is_curved(self) -> Array:
        return np.asarray(np.abs(self.geometry[..., 4:]).max((1, 2)) > 1e-7 * self.sizes)

    @functools.cached_property
    def soundness(self) -> Array:
        """[cell]: its least Jacobian over its greatest. It is below 0 where a cell is folded."""
        slopes, found = _on_lattice(), np.ones(len(self.sizes))
        (a, b, c) = np.einsum("ckn,nap->acpk", self.geometry[self.is_curved], slopes, optimize=True)
        jacobians = (a * np.cross(b, c)).sum(2)
        jacobians *= np.sign(jacobians.sum(1, keepdims=True))
        found[self.is_curved] = jacobians.min(1) / jacobians.max(1)
        return found

    @functools.cached_property
    def outward(self) -> Array:
        """[side]: −1 where its corners turn about the inward normal."""
        a, b, c = self.nodes[self.side_nodes[:, :3]].swapaxes(0, 1)
        cells = self.geometry[self.side_cells]
        straight = np.sign(np.linalg.det(cells[..., 1:4]))
        curved = np.sign(np.linalg.det(cells @ cell_rule(1)[1][GEOMETRY, :, 0]))
        away = (np.cross(b - a, c - a) * (a - self.centres[self.side_cells])).sum(1)
        return np.asarray(np.sign(away) * straight * curved)

    def limits(self, orders: Array) -> Array:
        """[node]: the highest of the `orders` of the cells that hold it."""
        found = np.zeros(len(self.nodes), int)
        for order in np.unique(orders):
            found[self.cell_nodes[orders == order]] = order
        return found

    def around(self, cells: Array) -> Array:
        """[cell]: whether it shares a corner with one of those."""
        corners = self.cell_nodes[:, :4]
        return np.asarray(np.isin(corners, corners[cells]).any(1))


@functools.cache
def _on_lattice() -> Array:
    return np.asarray(_slopes(element(6, 3).lattice)[GEOMETRY])


def lattice_nodes(mesh: Tetrahedra) -> Array:
    """[cell, node], as an element's lattice lists them: in the order of a number's digits."""
    steps = mesh.weights.T[np.argsort(mesh.cells[:, :4])[:, 1:]]
    return np.take_along_axis(mesh.cells, np.argsort((ORDER + 1) ** np.array([2, 1, 0]) @ steps), 1)


def build_space(mesh: Tetrahedra) -> Space:
    # Unknowns on a shared edge or face match only if every cell lists its corners in rising order.
    corners = np.sort(mesh.cells[:, :4])
    flat = skfem.MeshTet(mesh.points[: corners.max() + 1].T.copy(), corners.T.copy())
    dofs: Any = skfem.assembly.Dofs(flat, CELL)
    cell_nodes, own = dofs.element_dofs.T.astype(int), element(ORDER, 3)
    nodes, orders = np.zeros((dofs.N, 3)), np.empty(dofs.N, int)
    orders[cell_nodes] = CELL.orders
    points = mesh.points[lattice_nodes(mesh)]
    nodes[cell_nodes[:, GEOMETRY]] = own.interpolating[1] @ (points - points[:, :1])
    nodes[: flat.nvertices] = flat.p.T

    code = flat.nvertices ** np.arange(3, dtype=np.int64)
    by_code = np.argsort(codes := code @ flat.facets)
    facets = by_code[np.searchsorted(codes[by_code], np.sort(mesh.sides) @ code)]
    cells = flat.f2t[0, facets]
    which = (flat.t2f[:, cells] == facets).argmax(0)
    side_nodes = np.take_along_axis(cell_nodes[cells], _on_facets()[which], 1)
    return Space(mesh, flat, cell_nodes, side_nodes, cells, nodes, orders)


@functools.cache
def _on_facets() -> Array:
    """[facet, node]: the cell's functions that are a triangle's there."""
    numbers = {mode: n for n, mode in enumerate(CELL.modes)}
    pairs = itertools.product(CELL.refdom.facets, SIDE.modes)
    found = [
        numbers[tuple(facet[n] for n in corners), degrees] for facet, (corners, degrees) in pairs
    ]
    return np.reshape(found, (4, -1))
