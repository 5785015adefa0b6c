"""Static condensation: each element's inner nodes are eliminated before the mesh is solved.

A lower order's matrix is a part of a higher one's. Its inner nodes come first, so their factors
are a part of the higher one's too. Only the facets' equations are factorised again.
"""

import functools
from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.multifrontal import SINGULAR, cholesky
from notchproof.solvers.fem.plane.space import SectionSpace


@functools.cache
def _blocks(order: int, dofs: int) -> list[tuple[Array, Array]]:
    """The facets' rows of an element, and the inner ones: their numbers and rising orders."""
    orders = np.repeat(reference_element(order).orders, dofs)
    parts = np.split(
        np.arange(len(orders)), [len(orders) - reference_element(order).interior_dofs * dofs]
    )
    return [(rows := each[np.argsort(orders[each], kind="stable")], orders[rows]) for each in parts]


class Condensed:
    def __init__(self, space: SectionSpace, matrices: Array, constrained: Array) -> None:
        self.space = space
        self.constrained = constrained
        (elements, nodes, dofs, *_) = matrices.shape
        (outer, self.outer_orders), (inner, self.inner_orders) = _blocks(space.order, dofs)
        numbers = (space.element_nodes[..., None] * dofs + np.arange(dofs)).reshape(elements, -1)
        self.shared, self.inner = numbers[:, outer], numbers[:, inner]
        entries = matrices.transpose(0, 2, 4, 1, 3).reshape(elements, -1)  # as they lie in memory

        def block(rows: Array, columns: Array) -> Array:
            (n, a), (m, b) = divmod(rows[:, None], dofs), divmod(columns, dofs)
            return np.asarray(entries.take(((a * dofs + b) * nodes + n) * nodes + m, 1))

        self.outer, self.inverse = block(outer, outer), block(inner, inner)
        for matrix in self.inverse if len(inner) else ():  # becomes its Cholesky factor's inverse
            if dpotrf(matrix.T, overwrite_a=1)[1]:
                raise ArithmeticError(SINGULAR)
            dtrtri(matrix.T, overwrite_c=1)
        self.coupling = self.inverse @ block(inner, outer)

    def solver(self, order: int) -> Callable[[Array], Array]:
        """Gives what turns loads [node, dof], or [node, dof, case], into displacements of that
        order."""
        outside, inside = (
            np.searchsorted(each, order, "right") for each in (self.outer_orders, self.inner_orders)
        )
        shared, inner = self.shared[:, :outside], self.inner[:, :inside]
        inverse, coupling = self.inverse[:, :inside, :inside], self.coupling[:, :inside, :outside]
        condensed = -coupling.mT.copy() @ coupling
        condensed += self.outer[:, :outside, :outside]
        count = int(shared.max()) + 1  # scikit-fem numbers all of those before any inner node
        constrained = (self.constrained | (self.space.orders > order)[:, None]).ravel()[:count]
        on_facets = cholesky(condensed, shared, self.space.topology.patches, constrained)

        def solve(loads: Array) -> Array:
            cases = loads.reshape(self.constrained.size, -1)
            inner_loads, forces = cases[inner], cases[:count].copy()
            if inner_loads.any():
                inner_loads = inverse @ inner_loads
                np.subtract.at(forces, shared, coupling.mT @ inner_loads)
            displacements = np.zeros(cases.shape)
            found = on_facets(forces if loads.ndim > 2 else forces[:, 0])
            displacements[:count] = found.reshape(count, -1)
            displacements[inner] = inverse.mT @ (inner_loads - coupling @ displacements[shared])
            return displacements.reshape(loads.shape)

        return solve
