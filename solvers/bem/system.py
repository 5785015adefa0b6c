"""Collocates the boundary integral equation H·u = G·t at the nodes, and solves it.

Displacements belong to nodes. Tractions belong to the ends of elements, which makes every node
a double node: a traction can jump at a corner, or where a support ends.
"""

import numpy as np

from notchproof.meshes.boundary_elements import Boundary
from notchproof.meshes.curves import Array, norm
from notchproof.meshes.outline import Edge
from notchproof.solvers.bem.images import Image, images_of
from notchproof.solvers.bem.kernels import PointForce, log_z, over_z
from notchproof.solvers.problem import Problem
from notchproof.solvers.rigid import unresisted

PAIRS_AT_ONCE = 6000  # keeps the work in the processor's cache


def solve_boundary(problem: Problem, boundary: Boundary) -> tuple[Array, Array]:
    """Displacements [node, xy] and tractions [element, end, xy]."""
    force, images = PointForce.in_(problem.material), images_of(boundary, problem.body.load)
    tractions, reacting, on_mirror = _conditions(problem, boundary)
    count = len(boundary.points)
    acting = np.flatnonzero(reacting.any(1) | tractions.any((1, 2)))
    matrix = _h_matrix(force, boundary, images).reshape(2 * count, 2 * count)
    g_matrix = _g_matrix(force, boundary, images, acting).reshape(2 * count, -1)
    known = g_matrix @ tractions[acting].ravel()

    # Where a support fixes a node's displacement, its reaction takes that place as the unknown.
    slots = 2 * boundary.elements[..., None] + [0, 1]
    ends_reacting = np.broadcast_to(reacting[:, None], slots.shape)
    supported = np.unique(slots[ends_reacting])
    matrix[:, supported] = 0
    chosen = ends_reacting[acting].ravel()
    np.subtract.at(matrix.T, slots[acting].ravel()[chosen], g_matrix.T[chosen])

    # On a mirror, one of a node's equations says only that 0 = 0.
    kept = np.flatnonzero(~on_mirror.ravel())
    motions = _rigid_motions(boundary, np.union1d(supported, np.flatnonzero(on_mirror)))[kept]
    border = np.zeros((motions.shape[1],) * 2)
    bordered = np.block([[matrix[np.ix_(kept, kept)], motions], [motions.T, border]])
    del matrix  # at the largest size, each copy takes 200 MB
    answer = np.linalg.solve(bordered, np.append(known[kept], border.diagonal()))

    unknowns = np.zeros(2 * count)
    unknowns[kept] = answer[: len(kept)]
    tractions[ends_reacting] = unknowns[slots[ends_reacting]]
    unknowns[supported] = 0
    return unknowns.reshape(-1, 2), tractions


def _conditions(problem: Problem, boundary: Boundary) -> tuple[Array, Array, Array]:
    """Tractions, supported directions [element, xy], and those a mirror fixes [node, xy]."""
    fixes = {Edge.AXIS: int(problem.body.load == "bending"), Edge.HELD: 1}
    tractions = np.zeros((len(boundary.elements), 2, 2))
    reacting = np.zeros((len(boundary.elements), 2), bool)
    for index, segment in enumerate(problem.body.outline.segments):
        on = boundary.element_segments == index
        if segment.traction:
            tractions[on] = segment.traction.on(segment.curve, boundary.spans[on])[..., :2]
        if segment.edge in fixes:
            reacting[on, fixes[segment.edge]] = True
        reacting[on] |= segment.edge is Edge.FIXED
    on_mirror = np.zeros(boundary.points.shape, bool)
    for axis, place in boundary.mirrors.items():
        on_mirror[boundary.points[:, axis] == place, fixes[(Edge.AXIS, Edge.HELD)[axis]]] = True
    return tractions, reacting, on_mirror


def _h_matrix(force: PointForce, boundary: Boundary, images: list[Image]) -> Array:
    """[node, i, node, j]"""
    count, (first, second) = len(boundary.points), boundary.elements.T
    # What each image and root adds to H, for the real and the imaginary part of an integral.
    blocks = np.einsum("ki,kj->kij", force.strength, force.traction)
    parts = np.stack([-2 * blocks.real, 2 * blocks.imag], axis=1)
    translated = np.array([image.handedness * parts for image in images])
    mirrored = translated * np.array([image.signs for image in images])[:, None, None, None]
    # An element's first node gets the whole integral less the second's share.
    to_ends = np.einsum("mkpij,ew->eijmkwp", mirrored, [[1, -1], [0, 1]]).reshape(8, -1)

    matrix = np.zeros((count, 2, count, 2))
    at_once = max(1, PAIRS_AT_ONCE // count)
    for top in range(0, count, at_once):
        rows = np.arange(top, min(top + at_once, count))
        integrals = np.empty((len(images), 2, 4, len(rows), len(first)))
        for image, by_root in zip(images, integrals, strict=True):
            x, y = image.offsets(boundary.points[rows])
            for root, out in zip(force.roots, by_root, strict=True):
                over_z(x, y, image.steps, root, out)
        ends = (to_ends @ integrals.reshape(to_ends.shape[1], -1)).reshape(2, 2, 2, len(rows), -1)
        by_node = np.zeros((count, 2, 2, len(rows)))
        by_node[first] = ends[0].transpose(3, 0, 1, 2)
        by_node[second] += ends[1].transpose(3, 0, 1, 2)
        matrix[rows] = by_node.transpose(3, 1, 0, 2)
        # A translation has no traction. That gives each node's own, strongly singular, block.
        # It is summed from the very entries above, so that their rounding errors cancel in it,
        # and then corrected for the images, which a translation does not mirror.
        whole = integrals[:, :, :2].sum(-1).reshape(-1, len(rows))
        unmirrored = (whole.T @ (translated - mirrored).reshape(-1, 4)).reshape(-1, 2, 2)
        matrix[rows, :, rows] -= by_node.sum(0).transpose(2, 0, 1) + unmirrored
    return matrix


def _g_matrix(force: PointForce, boundary: Boundary, images: list[Image], acting: Array) -> Array:
    """[node, i, acting element, end, j]"""
    # In units much larger than the body, the logarithm cannot make the equations singular.
    unit = 100 * np.ptp(boundary.points) * max(1, *np.abs(force.roots))
    matrix = np.zeros((len(boundary.points), 2, len(acting), 2, 2))
    for whole in images:
        image = Image(whole.starts[acting], whole.steps[acting], whole.signs, whole.handedness)
        for root, q, a in zip(force.roots, force.strength, force.displacement, strict=True):
            start, step = image.seen_from(boundary.points, root)
            integrals = np.stack(log_z(start, step), -1) - np.log(unit) / 2
            integrals *= norm(image.steps)[:, None]
            block = 2 * np.outer(q, a * image.signs)
            matrix += (integrals[:, None, :, :, None] * block[:, None, None]).real
    return matrix


def _rigid_motions(boundary: Boundary, fixed: Array) -> Array:
    """[unknown, motion]: those that no support or mirror resists."""
    x, y = boundary.points.T / np.abs(boundary.points).max()
    motions = np.array([[1 + 0 * x, 0 * x], [0 * x, 1 + 0 * x], [-y, x]]).T.reshape(-1, 3)
    if 1 in boundary.mirrors:
        motions = motions[:, :1]  # the others are not symmetric about it
    return unresisted(motions, fixed)
