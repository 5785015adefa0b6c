"""Solves the equations from the cells' matrices, with each cell's inner nodes eliminated first."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import splu

from notchproof.meshes.curves import Array


def assemble(matrices: Array, cell_nodes: Array) -> Any:
    """From [cell, node, unknown, node, unknown]. Unknown k of node n is row n · unknowns + k."""
    unknowns, count = matrices.shape[2], int(cell_nodes.max()) + 1
    numbers = cell_nodes.astype(np.int64)
    codes = (numbers[:, :, None] * count + numbers[:, None]).ravel()
    order = np.argsort(codes)
    starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
    pairs = codes[order[starts]]
    adding = scipy.sparse.csr_array((np.ones(len(order)), order, np.append(starts, len(order))))
    blocks = adding @ matrices.transpose(0, 1, 3, 2, 4).reshape(len(order), -1)
    rows = np.searchsorted(pairs, np.arange(count + 1) * count)
    layout = (
        blocks.reshape(-1, unknowns, unknowns),
        (pairs % count).astype(np.int32),
        rows.astype(np.int32),
    )
    return scipy.sparse.bsr_array(layout).tocsr()


def factorise(
    matrices: Array, cell_nodes: Array, outer: int, held: Array
) -> Callable[[Array], Array]:
    """Gives what turns loads [node, unknown] into displacements. The first `outer` nodes of a cell
    lie on its sides, and scikit-fem numbers all of those before any inner node."""
    cells, nodes, unknowns = matrices.shape[:3]
    matrices, split = matrices.reshape(cells, nodes * unknowns, -1), outer * unknowns
    shared, inner = cell_nodes[:, :outer], cell_nodes[:, outer:]
    inverse = np.linalg.inv(matrices[:, split:, split:])
    coupling = inverse @ matrices[:, split:, :split]
    condensed = matrices[:, :split, :split] - matrices[:, :split, split:] @ coupling

    # A held unknown keeps only its diagonal, and has no load, so it comes out as 0.
    cell, place = np.nonzero(held[shared].reshape(cells, -1))
    condensed[cell, place] = condensed[cell, :, place] = 0
    condensed[cell, place, place] = 1
    matrix = assemble(condensed.reshape(cells, outer, unknowns, outer, unknowns), shared)
    # The matrix is symmetric and positive definite, so it needs no pivoting.
    options = {"SymmetricMode": True, "Equil": False}
    factors = splu(matrix.T, "MMD_AT_PLUS_A", 0.0, relax=1, panel_size=4, options=options)

    def solve(loads: Array) -> Array:
        inner_loads, forces = loads[inner].reshape(cells, -1, 1), loads[: shared.max() + 1].copy()
        if inner_loads.any():
            np.subtract.at(forces, shared, (inner_loads.mT @ coupling).reshape(cells, outer, -1))
        forces[held[: len(forces)]] = 0
        moved = np.empty(loads.shape)
        moved[: len(forces)] = factors.solve(forces.ravel()).reshape(forces.shape)
        inside = inverse @ inner_loads - coupling @ moved[shared].reshape(cells, -1, 1)
        moved[inner] = inside.reshape(*inner.shape, unknowns)
        return moved

    return solve
