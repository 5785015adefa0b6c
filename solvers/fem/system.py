"""The cells' stiffness matrices, the loads and the supports."""

import numpy as np

from notchproof.meshes.curves import Array, norm
from notchproof.meshes.outline import Edge
from notchproof.solvers.fem.formulations import Formulation
from notchproof.solvers.fem.space import Space, gauss, side_functions
from notchproof.solvers.rigid import unresisted


def operators(space: Space, formulation: Formulation) -> Array:
    """∂/∂x, ∂/∂y and, if round, 1/r of each shape function: [cell, point, operator, node]."""
    fields = [field for (field,) in space.basis.basis]
    applied = np.empty((len(fields), 2 + formulation.revolved, *space.basis.dx.shape))
    applied[:, :2] = [field.grad for field in fields]
    if formulation.revolved:
        np.divide(fields, space.basis.mapping.points[0], out=applied[:, 2])
    return applied.transpose(2, 3, 1, 0)


def cell_matrices(space: Space, formulation: Formulation) -> Array:
    """[cell, node, unknown, node, unknown]: what scikit-fem's forms give, by batched products."""
    applied = operators(space, formulation).transpose(0, 2, 3, 1)
    cells, kinds, nodes, _ = applied.shape
    volume = space.basis.dx * (space.basis.mapping.points[0] if formulation.revolved else 1)
    # The integral of each pair of operators, which the material then mixes.
    applied = np.multiply(applied, np.sqrt(volume)[:, None, None], order="C")
    products = applied[:, :, None] @ np.ascontiguousarray(applied.mT)[:, None]
    strains = formulation.strains[..., :kinds]
    moduli = np.einsum("sai,st,tbj->abij", strains, formulation.stiffness, strains)
    matrices = moduli.reshape(-1, kinds**2) @ products.reshape(cells, kinds**2, -1)
    pairs = np.reshape(matrices, (cells, formulation.unknowns, -1, nodes, nodes))
    return pairs.transpose(0, 3, 1, 4, 2)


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
    zeros[Edge.FIXED] = tuple(range(formulation.unknowns))
    for edge, unknowns in zeros.items():
        for index, _ in space.outline.tagged(edge):
            held[space.side_nodes[space.sides_of(index)].reshape(-1, 1), unknowns] = True
    corners = len(space.mesh.points)
    x, y = space.nodes[:corners].T / np.abs(space.nodes).max()
    motions = [[part + 0 * x for part in motion] for motion in formulation.rigid_motions(x, y)]
    free = unresisted(np.array(motions).T.reshape(-1, len(motions)), held[:corners].ravel())
    # Rounding leaves a small force on a pin. It must not fall on a thin part near the origin,
    # and a pin far out in an infinite body would add a large motion to the notch's.
    distance = np.repeat(norm(space.nodes[:corners]), formulation.unknowns)
    for _ in range(free.shape[1]):
        place = int((np.abs(free[:, 0]) * distance / (1 + distance**3 / 10)).argmax())
        held.ravel()[place] = True
        free = free[:, 1:] - np.outer(free[:, 0], free[place, 1:] / free[place, 0])
    return held
