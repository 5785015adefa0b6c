"""Solves the equations from the cells' matrices, with each cell's inner nodes eliminated first.

A lower order's matrix is a part of a higher one's. Its inner nodes come first, so their factors
are a part of the higher one's too. Only the sides' equations are factorised again.
"""

import functools
from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.elements import element
from notchproof.solvers.fem.multifrontal import SINGULAR, cholesky
from notchproof.solvers.fem.plane.space import Space


@functools.cache
def _blocks(order: int, unknowns: int) -> list[tuple[Array, Array]]:
    """The sides' rows of a cell, and the inner ones: their numbers and their orders, which rise."""
    orders = np.repeat(element(order).orders, unknowns)
    parts = np.split(
        np.arange(len(orders)), [len(orders) - element(order).interior_dofs * unknowns]
    )
    return [(rows := each[np.argsort(orders[each], kind="stable")], orders[rows]) for each in parts]


class Condensed:
    def __init__(self, space: Space, matrices: Array, held: Array) -> None:
        self.space, self.held, (cells, nodes, unknowns, *_) = space, held, matrices.shape
        (outer, self.outer_orders), (inner, self.inner_orders) = _blocks(space.order, unknowns)
        numbers = (space.cell_nodes[..., None] * unknowns + np.arange(unknowns)).reshape(cells, -1)
        self.shared, self.inner = numbers[:, outer], numbers[:, inner]
        entries = matrices.transpose(0, 2, 4, 1, 3).reshape(cells, -1)  # as they lie in memory

        def block(rows: Array, columns: Array) -> Array:
            (n, a), (m, b) = divmod(rows[:, None], unknowns), divmod(columns, unknowns)
            return np.asarray(entries.take(((a * unknowns + b) * nodes + n) * nodes + m, 1))

        self.outer, self.inverse = block(outer, outer), block(inner, inner)
        for matrix in self.inverse if len(inner) else ():  # becomes its Cholesky factor's inverse
            if dpotrf(matrix.T, overwrite_a=1)[1]:
                raise ArithmeticError(SINGULAR)
            dtrtri(matrix.T, overwrite_c=1)
        self.coupling = self.inverse @ block(inner, outer)

    def solver(self, order: int) -> Callable[[Array], Array]:
        """Gives what turns loads [node, unknown] into displacements, of that order."""
        outside, inside = (
            np.searchsorted(each, order, "right") for each in (self.outer_orders, self.inner_orders)
        )
        shared, inner = self.shared[:, :outside], self.inner[:, :inside]
        inverse, coupling = self.inverse[:, :inside, :inside], self.coupling[:, :inside, :outside]
        condensed = -coupling.mT.copy() @ coupling
        condensed += self.outer[:, :outside, :outside]
        count = int(shared.max()) + 1  # scikit-fem numbers all of those before any inner node
        held = (self.held | (self.space.orders > order)[:, None]).ravel()[:count]
        on_sides = cholesky(condensed, shared, self.space.layout.patches, held)

        def solve(loads: Array) -> Array:
            inner_loads, forces = loads.ravel()[inner, None], loads.ravel()[:count].copy()
            if inner_loads.any():
                inner_loads = inverse @ inner_loads
                np.subtract.at(forces, shared, (inner_loads.mT @ coupling)[:, 0])
            moved = np.zeros(loads.size)
            moved[:count] = on_sides(forces)
            moved[inner] = (inverse.mT @ (inner_loads - coupling @ moved[shared, None]))[..., 0]
            return moved.reshape(loads.shape)

        return solve
