"""Static condensation: each element's inner nodes are eliminated before the mesh is solved.

A lower order's matrix is a part of a higher one's. Its inner nodes come first, so their factors
are a part of the higher one's too. Only the facets' equations are factorised again.
"""

import functools
import math
from collections.abc import Iterable

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.section import Section
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.formulations import Formulation
from notchproof.solvers.fem.multifrontal import SINGULAR, cholesky
from notchproof.solvers.fem.plane.space import SectionSpace
from notchproof.solvers.fem.plane.system import constrained_dofs, element_matrices

MATRICES_AT_ONCE = 480  # all of a large mesh's would double its memory


@functools.cache
def _blocks(order: int, dofs: int) -> list[tuple[Array, Array]]:
    """The facets' rows of an element, and the inner ones: their numbers and rising orders."""
    orders = np.repeat(reference_element(order).orders, dofs)
    parts = np.split(
        np.arange(len(orders)), [len(orders) - reference_element(order).interior_dofs * dofs]
    )
    return [(rows := each[np.argsort(orders[each], kind="stable")], orders[rows]) for each in parts]


class Condensed:
    def __init__(self, space: SectionSpace, matrices: Iterable[Array], constrained: Array) -> None:
        """`matrices` are those of all the elements, some at a time."""
        self.space, self.constrained = space, constrained
        (elements, nodes), dofs = space.element_nodes.shape, constrained.shape[1]
        (outer, self.outer_orders), (inner, self.inner_orders) = _blocks(space.order, dofs)
        self.outer_rows, self.inner_rows = outer, inner
        numbers = (space.element_nodes[..., None] * dofs + np.arange(dofs)).reshape(elements, -1)
        self.shared, self.inner = numbers[:, outer], numbers[:, inner]

        def in_memory(rows: Array, columns: Array) -> Array:
            (n, a), (m, b) = divmod(rows[:, None], dofs), divmod(columns, dofs)
            return np.asarray(((a * dofs + b) * nodes + n) * nodes + m)

        places = in_memory(outer, outer), in_memory(inner, inner), in_memory(inner, outer)
        blocks, first = [np.empty((elements, *each.shape)) for each in places], 0
        for some in matrices:
            entries = some.transpose(0, 2, 4, 1, 3).reshape(len(some), -1)
            for block, own in zip(blocks, places, strict=True):
                entries.take(own, 1, block[first : first + len(some)], "clip")
            first += len(some)
        self.outer, self.inverse, coupling = blocks
        for matrix in self.inverse if len(inner) else ():  # becomes its Cholesky factor's inverse
            if dpotrf(matrix.T, overwrite_a=1)[1]:
                raise ArithmeticError(SINGULAR)
            dtrtri(matrix.T, overwrite_c=1)
        self.coupling = self.inverse @ coupling


def condensed(space: SectionSpace, body: Section, formulation: Formulation) -> Condensed:
    constrained = constrained_dofs(space, body, formulation)
    chunks = (
        slice(n, n + MATRICES_AT_ONCE) for n in range(0, len(space.element_nodes), MATRICES_AT_ONCE)
    )
    return Condensed(space, (element_matrices(space, formulation, e) for e in chunks), constrained)


class Factors:
    """The equations of one order, factorised."""

    def __init__(self, equations: Condensed, order: int) -> None:
        orders = equations.outer_orders, equations.inner_orders
        outside, inside = (np.searchsorted(each, order, "right") for each in orders)
        self.rows = equations.outer_rows[:outside], equations.inner_rows[:inside]
        self.shared, self.inner = equations.shared[:, :outside], equations.inner[:, :inside]
        self.inverse = equations.inverse[:, :inside, :inside]
        self.coupling = equations.coupling[:, :inside, :outside]
        matrices = self.coupling.mT.copy() @ self.coupling
        matrices *= -1
        matrices += equations.outer[:, :outside, :outside]
        # scikit-fem numbers all the shared dofs before any inner one.
        self.count, space = int(self.shared.max()) + 1, equations.space
        constrained = (equations.constrained | (space.orders > order)[:, None]).ravel()[
            : self.count
        ]
        self.on_facets = cholesky(matrices, self.shared, space.topology.patches, constrained)

    def solve(self, loads: Array) -> Array:
        """The displacements under loads [node, dof], or [node, dof, case]."""
        cases = loads.reshape(math.prod(loads.shape[:2]), -1)
        inner_loads, forces = cases[self.inner], cases[: self.count].copy()
        if inner_loads.any():
            inner_loads = self.inverse @ inner_loads
            np.subtract.at(forces, self.shared, self.coupling.mT @ inner_loads)
        displacements = np.zeros(cases.shape)
        found = self.on_facets(forces if loads.ndim > 2 else forces[:, 0])
        displacements[: self.count] = found.reshape(self.count, -1)
        left = inner_loads - self.coupling @ displacements[self.shared]
        displacements[self.inner] = self.inverse.mT @ left
        return displacements.reshape(loads.shape)

    def condensed(self, forces: Array) -> Array:
        """[element, shared dof]: what does the same work as forces [element, node, dof] do, on any
        displacement whose inner nodes carry no load."""
        outer, inner = (forces.reshape(len(forces), -1)[:, rows] for rows in self.rows)
        return np.asarray(outer - (self.coupling.mT @ (self.inverse @ inner[..., None]))[..., 0])

    def work(self, condensed: Array, vertex_loads: Array) -> Array:
        """[element, case]: that of condensed forces, on the displacements under loads [vertex, dof,
        case]."""
        forces = np.zeros((self.count, vertex_loads.shape[-1]))
        forces[: math.prod(vertex_loads.shape[:2])] = vertex_loads.reshape(-1, forces.shape[1])
        found = self.on_facets(forces if forces.shape[1] > 1 else forces[:, 0])
        displacements = found.reshape(forces.shape)
        chunks = np.array_split(np.arange(len(condensed)), len(condensed) // 256 + 1)
        return np.vstack(
            [(condensed[e, None] @ displacements[self.shared[e]])[:, 0] for e in chunks]
        )
