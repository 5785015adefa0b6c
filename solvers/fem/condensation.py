"""Solves the equations from the cells' matrices, with each cell's inner nodes eliminated first."""

from collections.abc import Callable

import numpy as np

from notchproof.meshes.curves import Array
from notchproof.solvers.fem.multifrontal import cholesky
from notchproof.solvers.fem.space import Space


def factorise(space: Space, matrices: Array, held: Array) -> Callable[[Array], Array]:
    """Gives what turns loads [node, unknown] into displacements."""
    cells, _, unknowns = matrices.shape[:3]
    split = 3 * space.order  # scikit-fem lists the nodes on a cell's sides first
    # A cell's rows run through its nodes for one unknown, then the next, as they lie in memory.
    blocks = matrices.transpose(0, 2, 1, 4, 3)
    numbers = space.cell_nodes[:, None] * unknowns + np.arange(unknowns)[:, None]
    shared, inner = (each.reshape(cells, -1) for each in np.split(numbers, [split], axis=2))
    inside, outside = inner.shape[1], shared.shape[1]

    inverse = np.linalg.inv(blocks[:, :, split:, :, split:].reshape(cells, inside, inside))
    across = blocks[:, :, split:, :, :split].reshape(cells, inside, outside)
    coupling = inverse @ across
    condensed = blocks[:, :, :split, :, :split].copy().reshape(cells, outside, outside)
    condensed -= across.mT @ coupling

    count = int(shared.max()) + 1  # and it numbers all of those before any inner node
    on_sides = cholesky(condensed, shared, space.layout.patches, held.ravel()[:count])

    def solve(loads: Array) -> Array:
        inner_loads, forces = loads.ravel()[inner, None], loads.ravel()[:count].copy()
        if inner_loads.any():
            np.subtract.at(forces, shared, (inner_loads.mT @ coupling)[:, 0])
        moved = np.empty(loads.size)
        moved[:count] = on_sides(forces)
        moved[inner] = (inverse @ inner_loads - coupling @ moved[shared, None])[..., 0]
        return moved.reshape(loads.shape)

    return solve
