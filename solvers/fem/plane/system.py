"""The cells' stiffness matrices, the loads and the supports."""

import numpy as np

from notchproof.meshes.geometry.curves import Array, norm
from notchproof.meshes.geometry.outline import Edge
from notchproof.meshes.model.rigid_body import unresisted
from notchproof.solvers.fem.formulations import Formulation
from notchproof.solvers.fem.plane.space import (
    Space,
    at_quadrature,
    from_corner,
    gauss,
    side_functions,
)

CELLS_AT_ONCE = 12  # so that what lies between stays in the processor's cache


def cell_matrices(space: Space, formulation: Formulation) -> Array:
    """[cell, node, unknown, node, unknown]: what scikit-fem's forms give, by batched products."""
    (values, slopes), kinds = at_quadrature(space.order), 2 + formulation.revolved
    roots, (cells, nodes) = np.sqrt(space.volumes(formulation.revolved)), space.cell_nodes.shape
    strains, to_slopes = formulation.strains[..., :kinds], space.to_slopes * roots
    moduli = np.einsum("sai,st,tbj->abij", strains, formulation.stiffness, strains)
    matrices, slopes = np.empty((cells, formulation.unknowns**2, nodes**2)), slopes.mT.copy()
    for some in (slice(n, n + CELLS_AT_ONCE) for n in range(0, cells, CELLS_AT_ONCE)):
        # ∂/∂x, ∂/∂y and, if round, 1/r of each shape function.
        applied = np.empty((len(roots[some]), kinds, nodes, len(values)))
        np.einsum("kacq,anq->cknq", to_slopes[:, :, some], slopes, out=applied[:, :2])
        if formulation.revolved:
            applied[:, 2] = (roots[some] / space.points[0, some])[:, None] * values.T
        # The integral of each pair of operators, which the material then mixes.
        products = applied[:, :, None] @ np.ascontiguousarray(applied.mT)[:, None]
        np.matmul(
            moduli.reshape(-1, kinds**2),
            products.reshape(-1, kinds**2, nodes**2),
            out=matrices[some],
        )
    return matrices.reshape(cells, formulation.unknowns, -1, nodes, nodes).transpose(0, 3, 1, 4, 2)


def load_vector(space: Space, formulation: Formulation) -> Array:
    """[node, unknown]"""
    loads = np.zeros((len(space.nodes), formulation.unknowns))
    shares, weights = gauss(space.order + 2)
    values, slopes = side_functions(space.order, len(shares))
    for index, segment in enumerate(space.outline.segments):
        if segment.traction is None:
            continue
        sides = space.sides_of(index)
        u = space.along_sides(sides, shares)
        points = segment.curve.at(u)
        force = segment.traction.on(segment.curve, u)
        area = weights * norm(slopes @ from_corner(space.on_sides(space.nodes, sides), 2))
        if formulation.revolved:
            area = area * points[..., 0]
        on_nodes = values.T @ (force @ formulation.loading * area[..., None])
        np.add.at(loads, space.side_nodes[sides], on_nodes * space.side_signs[sides, :, None])
    return loads


def held_unknowns(space: Space, formulation: Formulation) -> Array:
    """[node, unknown]: those on supports, and one more for each rigid motion that these allow."""
    held = np.zeros((len(space.nodes), formulation.unknowns), bool)
    zeros = {Edge.AXIS: formulation.zero_on_axis, Edge.HELD: formulation.zero_on_held}
    zeros[Edge.FIXED] = tuple(range(formulation.unknowns))
    for edge, unknowns in zeros.items():
        for index, _ in space.outline.tagged(edge):
            held[space.side_nodes[space.sides_of(index)].reshape(-1, 1), unknowns] = True
    corners = len(space.mesh.points)
    x, y = space.mesh.points.T / np.abs(space.mesh.points).max()
    motions = [[part + 0 * x for part in motion] for motion in formulation.rigid_motions(x, y)]
    free = unresisted(np.array(motions).T.reshape(-1, len(motions)), held[:corners].ravel())
    # Rounding leaves a small force on a pin. It must not fall on a thin part near the origin,
    # and a pin far out in an infinite body would add a large motion to the notch's.
    distance = np.repeat(norm(space.mesh.points), formulation.unknowns)
    for _ in range(free.shape[1]):
        place = int((np.abs(free[:, 0]) * distance / (1 + distance**3 / 10)).argmax())
        held.ravel()[place] = True
        free = free[:, 1:] - np.outer(free[:, 0], free[place, 1:] / free[place, 0])
    return held
