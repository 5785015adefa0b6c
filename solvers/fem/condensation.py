"""Solves the equations from the cells' matrices, with each cell's inner nodes eliminated first."""

from collections.abc import Callable

import numpy as np

from notchproof.meshes.curves import Array
from notchproof.solvers.fem.multifrontal import cholesky
from notchproof.solvers.fem.space import Space


def factorise(space: Space, matrices: Array, held: Array) -> Callable[[Array], Array]:
    """Gives what turns loads [node, unknown] into displacements."""
    cells, nodes, unknowns = matrices.shape[:3]
    outer = 3 * space.order  # scikit-fem lists the nodes on a cell's sides first
    matrices, split = matrices.reshape(cells, nodes * unknowns, -1), outer * unknowns
    shared, inner = space.cell_nodes[:, :outer], space.cell_nodes[:, outer:]
    inverse = np.linalg.inv(matrices[:, split:, split:])
    coupling = inverse @ matrices[:, split:, :split]
    condensed = matrices[:, :split, split:] @ coupling
    np.subtract(matrices[:, :split, :split], condensed, out=condensed)

    rows = (shared[..., None] * unknowns + np.arange(unknowns)).reshape(cells, -1)
    count = int(shared.max()) + 1  # and it numbers all of those before any inner node
    on_sides = cholesky(condensed, rows, space.layout.patches, held[:count].ravel())

    def solve(loads: Array) -> Array:
        inner_loads, forces = loads[inner].reshape(cells, -1, 1), loads[:count].flatten()
        if inner_loads.any():
            np.subtract.at(forces, rows, (inner_loads.mT @ coupling)[:, 0])
        moved = np.empty(loads.shape)
        moved[:count] = on_sides(forces).reshape(count, -1)
        inside = inverse @ inner_loads - coupling @ moved.ravel()[rows, None]
        moved[inner] = inside.reshape(*inner.shape, unknowns)
        return moved

    return solve
