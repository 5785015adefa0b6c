"""Assembles and solves the equations. Unknown k of node n has the number n · unknowns + k."""

from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
from scipy.sparse.linalg import splu

from notchproof.meshes.curves import Array, norm
from notchproof.meshes.outline import Edge
from notchproof.solvers.fem.formulations import Formulation
from notchproof.solvers.fem.space import Space, gauss, side_functions


def operators(space: Space, formulation: Formulation) -> Array:
    """∂/∂x, ∂/∂y and, if round, 1/r of each shape function: [cell, point, operator, node]."""
    fields = [field for (field,) in space.basis.basis]
    applied = np.array([field.grad for field in fields])
    if formulation.revolved:
        over_r = np.array(fields) / space.basis.mapping.points[0]
        applied = np.concatenate([applied, over_r[:, None]], axis=1)
    return np.ascontiguousarray(applied.transpose(2, 3, 1, 0))


def stiffness_matrix(space: Space, formulation: Formulation) -> Any:
    """The matrix of scikit-fem's forms, from batched products, which is many times quicker."""
    applied = operators(space, formulation)
    cells, points, kinds, nodes = applied.shape
    volume = space.basis.dx * (space.basis.mapping.points[0] if formulation.revolved else 1)
    flat = applied.reshape(cells, points, -1)
    products = (flat.transpose(0, 2, 1) * volume[:, None]) @ flat
    strains, unknowns = formulation.strains[..., :kinds], formulation.unknowns
    coupling = np.einsum("sai,st,tbj->ijab", strains, formulation.stiffness, strains)
    by_node = products.reshape(cells, kinds, nodes, kinds, nodes).transpose(0, 2, 4, 1, 3)
    blocks = by_node.reshape(-1, kinds**2) @ coupling.reshape(kinds**2, -1)

    # Sum the node-to-node blocks of all cells.
    count, numbers = len(space.nodes), space.cell_nodes.astype(np.int64)
    pairs, slots = np.unique(numbers[:, :, None] * count + numbers[:, None], return_inverse=True)
    summed = np.column_stack([np.bincount(slots.ravel(), column) for column in blocks.T])
    row_starts = np.searchsorted(pairs, np.arange(count + 1) * count)
    layout = (summed.reshape(-1, unknowns, unknowns), pairs % count, row_starts)
    return scipy.sparse.bsr_array(layout).tocsr()


def load_vector(space: Space, formulation: Formulation) -> Array:
    """[node, unknown]"""
    loads = np.zeros((len(space.nodes), formulation.unknowns))
    shares, weights = gauss(space.order + 2)
    values, slopes = side_functions(space.order, shares)
    for index, segment in enumerate(space.outline.segments):
        if segment.traction is None:
            continue
        sides = space.sides_of(index)
        u = space.along_sides(sides, shares)
        points = segment.curve.at(u)
        force = np.dstack([segment.traction.on(segment.curve, u), segment.traction.size(points)])
        area = weights * norm(slopes @ space.nodes[space.side_nodes[sides]])
        if formulation.revolved:
            area = area * points[..., 0]
        on_nodes = values.T @ (force @ formulation.loading * area[..., None])
        np.add.at(loads, space.side_nodes[sides], on_nodes)
    return loads


def held_unknowns(space: Space, formulation: Formulation) -> Array:
    """[node, unknown]: those on supports, and one more for each rigid motion that these allow."""
    held = np.zeros((len(space.nodes), formulation.unknowns), bool)
    zeros = {Edge.AXIS: formulation.zero_on_axis, Edge.HELD: formulation.zero_on_held}
    for edge, unknowns in zeros.items():
        for index, _ in space.outline.tagged(edge):
            held[space.side_nodes[space.sides_of(index)].reshape(-1, 1), unknowns] = True
    x, y = space.nodes.T / np.abs(space.nodes).max()
    motions = np.array(
        [[part + 0 * x for part in motion] for motion in formulation.rigid_motions(x, y)]
    ).T
    on_supports = motions[held]
    unresisted = motions @ scipy.linalg.null_space(on_supports.T @ on_supports, 1e-13)
    if count := unresisted.shape[-1]:
        _, pivots = scipy.linalg.qr(unresisted.reshape(-1, count).T, mode="r", pivoting=True)
        held.ravel()[pivots[:count]] = True
    return held


def solve_displacements(space: Space, formulation: Formulation) -> Array:
    """[node, unknown]"""
    free = np.flatnonzero(~held_unknowns(space, formulation))
    matrix = stiffness_matrix(space, formulation)[free][:, free]
    # The matrix is symmetric and positive definite, so it needs no pivoting.
    factors = splu(
        matrix.T, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
    )
    loads = load_vector(space, formulation)
    displacements = np.zeros(loads.size)
    displacements[free] = factors.solve(loads.ravel()[free])
    return displacements.reshape(loads.shape)
