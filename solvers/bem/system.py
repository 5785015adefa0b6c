"""Solves the boundary integral equation H·u = G·t by collocation at the nodes.

Displacements belong to nodes. Tractions belong to the ends of elements, which makes every node
a double node: a traction can jump at a corner, or where a support ends.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg.lapack import dgesv

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.boundary_elements import Boundary
from notchproof.meshes.model.boundary_conditions import MIRRORS, PARITY
from notchproof.meshes.model.rigid_body import rigid_motions, unresisted
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.bem.images import Images
from notchproof.solvers.bem.influence import add_h_matrix, g_matrix
from notchproof.solvers.bem.kernels import PointForce
from notchproof.solvers.bem.quadratic_correction import QuadraticCorrection


def solve_boundary(
    models: Sequence[SectionModel], boundary: Boundary, images: Images
) -> tuple[Array, Array]:
    """Displacements [model, node, xy] and tractions [model, element, end, xy], of models that
    differ only in their loads."""
    force, conditions = (
        PointForce.in_(models[0].material),
        [_conditions(m, boundary) for m in models],
    )
    tractions, (_, reacting, on_mirror) = np.array([each[0] for each in conditions]), conditions[0]
    slots = 2 * boundary.elements[..., None] + [0, 1]
    ends_reacting = np.broadcast_to(reacting[:, None], slots.shape)
    supported, mirrored = slots[ends_reacting], np.flatnonzero(on_mirror)
    motions = _rigid_motions(boundary, np.union1d(supported, mirrored))

    # [unknown, equation], which LAPACK takes without a copy. Its border stops the rigid motions.
    count, size = len(boundary.points), boundary.points.size
    matrix = np.zeros((size + motions.shape[1],) * 2)
    known = np.zeros((len(matrix), len(models)))
    equations = np.arange(size).reshape(2, count).T.ravel()  # all along x, then all along y
    matrix[:size, size:], matrix[size:, equations] = motions, motions.T
    correction = QuadraticCorrection.of(models[0].body.outline, boundary)
    add_h_matrix(
        force, boundary, correction, images, matrix[:size, :size].reshape(count, 2, 2, count)
    )
    acting = np.flatnonzero(reacting.any(1) | tractions.any((0, 2, 3)))
    influence = g_matrix(force, boundary, images, acting).reshape(-1, size)
    known[:size] = (tractions[:, acting].reshape(len(models), -1) @ influence).T

    # Where a support fixes a node's displacement, its reaction takes that place as the unknown.
    chosen = ends_reacting[acting].ravel()
    matrix[supported] = 0
    np.subtract.at(matrix[:, :size], slots[acting].ravel()[chosen], influence[chosen])
    # On a mirror, one of a node's equations says only that 0 = 0.
    matrix[mirrored] = matrix[:, equations[mirrored]] = known[equations[mirrored]] = 0
    matrix[mirrored, equations[mirrored]] = 1

    *_, unknowns, singular = dgesv(matrix.T, known, overwrite_a=True)
    if singular:
        raise ArithmeticError("the boundary elements' equations are singular")
    tractions[:, ends_reacting] = unknowns[supported].T
    unknowns[supported] = 0
    return unknowns[:size].T.reshape(len(models), -1, 2), tractions


def _conditions(model: SectionModel, boundary: Boundary) -> tuple[Array, Array, Array]:
    """The boundary conditions: tractions, the constrained directions [element, xy], and those that
    a mirror constrains [node, xy]."""
    tractions = np.zeros((len(boundary.elements), 2, 2))
    reacting = np.zeros((len(boundary.elements), 2), bool)
    for condition in model.body.boundary_conditions:
        on = boundary.element_segments == condition.region
        reacting[on] = [axis in condition.constrained for axis in (0, 1)]
        if condition.traction:
            curve = model.body.outline.segments[condition.region].curve
            tractions[on] = condition.traction.on(curve, boundary.spans[on])[..., :2]
    on_mirror = np.zeros(boundary.points.shape, bool)
    for axis, place in boundary.mirrors.items():
        component = MIRRORS[axis].components(PARITY[model.body.load])[0]
        on_mirror[boundary.points[:, axis] == place, component] = True
    return tractions, reacting, on_mirror


def _rigid_motions(boundary: Boundary, constrained: Array) -> Array:
    """[dof, motion]: those that no constraint or mirror resists."""
    motions = rigid_motions(boundary.points / np.abs(boundary.points).max()).reshape(-1, 3)
    if 1 in boundary.mirrors:
        motions = motions[:, :1]  # the others are not symmetric about it
    return np.asarray(motions @ unresisted(motions[constrained]))
