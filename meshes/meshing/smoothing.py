"""Moves a curved mesh's inner vertices and bends its inner edges, to lessen its distortion."""

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.curved_mesh import CurvedMesh, lattice_slopes

ITERATIONS = 50  # of the optimiser. It needs only to leave the inverted shapes well behind
SOFTENING = 0.02  # of an element's mean Jacobian: how far its distortion is rounded off at 0
_FROM_REGULAR = np.linalg.inv(1 - np.eye(3)) * 2**0.5  # a tetrahedron with edges of 1


def freedom_of(mesh: CurvedMesh, functions: Array) -> Array:
    """[function, xyz, xyz]: the projection on the ways in which each may move. Inside the body that
    is any way, and inside a plane face it is along that."""
    raw, count = mesh.raw, len(mesh.coefficients)
    least, greatest = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(least, mesh.facet_functions, np.where(raw.is_flat, raw.regions, -1)[:, None])
    np.maximum.at(greatest, mesh.facet_functions, raw.regions[:, None])
    normals, (a, b, c) = np.zeros((count, 3)), raw.facet_points[:, :3].swapaxes(0, 1)
    normals[mesh.facet_functions] = np.cross(b - a, c - a)[:, None]
    own = normals[functions] / norm(normals[functions], axis=1, keepdims=True).clip(1e-300)
    is_free = (least >= greatest)[functions]
    return np.asarray((np.eye(3) - own[:, :, None] * own[:, None]) * is_free[:, None, None])


def smooth(mesh: CurvedMesh, is_poor: Array) -> Array:
    """Moves the poor elements' vertices and bends their edges, to lessen the distortions
    round them. The measure is that of Escobar et al. (2003), which is finite where inverted.

    Gives the elements that it changed.
    """
    moved = np.unique(mesh.functions[is_poor][:, [0, 1, 2, 3, *range(4, 22, 3), *range(5, 22, 3)]])
    freedom = freedom_of(mesh, moved)
    moved, freedom = moved[freedom.any((1, 2))], freedom[freedom.any((1, 2))]
    if not len(moved):
        return np.empty(0, int)
    patch = np.flatnonzero(np.isin(mesh.functions, moved).any(1))
    functions, sizes, signs = mesh.functions[patch].T, mesh.sizes[patch], mesh.signs[patch]
    slopes = np.tensordot(_FROM_REGULAR, lattice_slopes(4), 1).reshape(-1, len(functions))
    start = mesh.coefficients.T[:, functions]
    start[:, :4] -= start[:, :1]
    rows = np.searchsorted(moved, functions.ravel()).clip(max=len(moved) - 1)
    columns = np.flatnonzero(moved[rows] == functions.ravel())
    picking = scipy.sparse.csr_array(
        (np.ones(len(columns)), (columns, rows[columns])), (functions.size, len(moved))
    )

    def jacobians(own: Array) -> tuple[Array, Array, Array]:
        """[xyz, axis, point, element], their cofactors, and their determinants."""
        matrix = (slopes @ (own / sizes)).reshape(3, 3, -1, len(patch))
        turned, twice = matrix[:, [1, 2, 0]], matrix[:, [2, 0, 1]]
        cofactors = signs * np.cross(turned, twice, axis=0)
        return matrix, cofactors, (matrix[:, 0] * cofactors[:, 0]).sum(0)

    typical = np.abs(jacobians(start)[2]).mean(0).clip(1e-12)
    # A flat element counts no more than others, and its nodes take steps that suit its height.
    weights, heights = typical ** (2 / 3), np.full(len(moved), np.inf)
    np.minimum.at(heights, rows[columns], np.tile(sizes * typical, len(functions))[columns])
    freedom *= 0.2 * heights[:, None, None]

    def shifts(unknowns: Array) -> Array:
        return np.asarray((freedom @ unknowns.reshape(-1, 3, 1))[..., 0])

    def distortion(unknowns: Array) -> tuple[float, Array]:
        own = start + (picking @ shifts(unknowns)).T.reshape(start.shape)
        matrix, cofactors, determinant = jacobians(own)
        root = np.sqrt(determinant**2 + (2 * SOFTENING * typical) ** 2)
        ratio = weights / np.cbrt((determinant + root).clip(1e-300) / 2) ** 2
        values = np.einsum("kape,kape->pe", matrix, matrix) * ratio
        rates = 2 * values * (2 * ratio * matrix - (2 / 3 * values / root) * cofactors)
        on_functions = slopes.T @ rates.reshape(3, -1, len(patch)) / sizes
        gradient = picking.T @ on_functions.reshape(3, -1).T
        return float((values**2).sum()), shifts(gradient).ravel()

    options = {"maxiter": ITERATIONS, "maxfun": 2 * ITERATIONS, "ftol": 1e-5}
    best = scipy.optimize.minimize(
        distortion, np.zeros(3 * len(moved)), jac=True, method="L-BFGS-B", options=options
    )
    mesh.coefficients[moved] += shifts(best.x)
    return patch
