"""H and G: what the displacements and the tractions along j add to each node's equation along i."""

import numpy as np

from notchproof.meshes.geometry.curves import Array, norm
from notchproof.meshes.meshing.boundary_elements import Boundary
from notchproof.solvers.bem.images import Images
from notchproof.solvers.bem.kernels import PointForce, log_z, over_z
from notchproof.solvers.bem.quadratic_correction import QuadraticCorrection


def add_h_matrix(
    force: PointForce,
    boundary: Boundary,
    correction: QuadraticCorrection,
    images: Images,
    out: Array,
) -> None:
    """To `out` [node, j, i, equation's node]."""
    count, copies = len(boundary.points), len(images.signs)
    # What each image and root adds to H, for the real and the imaginary part of an integral.
    blocks = np.einsum("m,ki,kj->mkji", -2 * images.handedness, force.strength, force.traction)
    translated = np.array([blocks.real, -blocks.imag])
    mirrored = translated * images.signs[:, None, :, None]
    to_equations = mirrored.reshape(-1, 4).T

    steps = images.steps[..., None, None, :]
    whole = np.zeros((2, copies, 2, count))
    for chunk in images.chunks(len(boundary.elements), count):
        x, y = images.offsets(boundary.points, chunk)
        integrals = np.empty((len(x), 6, copies, 2, count))
        over_z(x, y, steps[chunk], force.roots[:, None], integrals.swapaxes(0, 1))
        nodes, coefficients = correction.coefficients(chunk)
        terms = to_equations @ integrals.reshape(3 * len(x), -1, count)
        out[nodes] += (coefficients @ terms.reshape(3 * len(x), -1)).reshape(-1, 2, 2, count)
        whole += integrals[:, :2].sum(0)
    # A translation has no traction. That gives each node's own, strongly singular, block.
    # It is summed from the very entries above, so that their rounding errors cancel in it,
    # and then corrected for the images, which a translation does not mirror.
    own = out.sum(0) + np.tensordot(translated - mirrored, whole, ((0, 1, 2), (0, 1, 2)))
    nodes = np.arange(count)
    out[nodes, :, :, nodes] -= own.transpose(2, 0, 1)


def g_matrix(force: PointForce, boundary: Boundary, images: Images, acting: Array) -> Array:
    """[acting element, end, j, i, equation's node]"""
    # In units much larger than the body, the logarithm cannot make the equations singular.
    unit = 100 * np.ptp(boundary.points) * max(1, *np.abs(force.roots))
    blocks = np.einsum("mj,kj,ki->jimk", 2 * images.signs, force.displacement, force.strength)
    count, lengths = len(boundary.points), norm(images.steps[acting, 0])
    matrix = np.empty((len(acting), 2, 4, count))
    for chunk in images.chunks(len(acting), count):
        start, step = images.seen_from(boundary.points, force.roots, acting[chunk])
        for end, integrals in enumerate(log_z(start / unit, step / unit)):
            matrix[chunk, end] = (
                blocks.reshape(4, -1) @ integrals.reshape(len(start), -1, count)
            ).real
    return np.asarray(matrix * lengths[:, None, None, None]).reshape(-1, 2, 2, 2, count)
