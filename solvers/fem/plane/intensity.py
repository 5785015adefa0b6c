"""Two independent ways to read K_I and K_II from a cracked solution, in plane stress with E = 1."""

import numpy as np

from notchproof.meshes.geometry.crack_front import CrackTip
from notchproof.meshes.geometry.curves import Array, norm
from notchproof.meshes.geometry.quadrature import gauss_rule
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.plane.field import SectionField
from notchproof.solvers.fem.plane.space import facet_functions

# Distances from the tip, over its clearance. Both methods keep off the elements at the tip, and off
# the nearest surface. The domain's weight falls from 1 to 0 over the ramp.
RAMP_START, RAMP_WIDTH = 0.2, 0.7
NEAREST_OPENING, FARTHEST_OPENING = 0.02, 0.7


def by_interaction(field: SectionField, tip: CrackTip) -> Array:
    """The domain form of the interaction integral with Williams's two fields (Yau et al. 1980)."""
    space, nu = field.space, field.model.material.poisson
    to_values, to_coefficients = reference_element(space.order).interpolating
    distance = norm(to_values @ space.nodes[space.element_nodes] - tip.point) / tip.clearance
    ramp = ((distance - RAMP_START) / RAMP_WIDTH).clip(0, 1)
    elements, weight = np.flatnonzero(np.ptp(ramp, axis=1) > 0), np.zeros((len(space.nodes), 1))
    weight[space.element_nodes, 0] = (1 - ramp**2 * (3 - 2 * ramp)) @ to_coefficients.T
    fields = np.hstack([field.displacements @ tip.frame.T, weight])
    slopes = tip.frame @ space.derivatives(fields, elements=elements)
    gradient, weight_slope = slopes[..., :2].mT, slopes[..., 2]  # ∂u_i/∂x_j
    points = (space.points[:, elements].transpose(1, 2, 0) - tip.point) @ tip.frame.T

    def stress(of: Array) -> Array:
        dilation = np.trace(of, axis1=-2, axis2=-1)[..., None, None] * np.eye(2)
        return np.asarray((of + of.mT) / (2 * (1 + nu)) + nu / (1 - nu**2) * dilation)

    own, found = stress(gradient), []
    for other in _williams(points @ [1, 1j], nu):
        flux = (own * other[..., :1] + stress(other) * gradient[..., :1]).sum(-2)
        flux[..., 0] -= (own * other).sum((-1, -2))
        found.append(((flux * weight_slope).sum(-1) * space.volumes()[elements]).sum() / 2)
    return np.array(found)


def _williams(z: Array, nu: float) -> list[Array]:
    """Displacement gradients for K_I = 1, and for K_II = 1, from Muskhelishvili's potentials:
    2μ(u + iv) = κφ − z·conj(φ') − conj(ψ), with φ = c√z, and ψ = (c̄ − c/2)√z."""
    kappa, root, gradients = (3 - nu) / (1 + nu), np.sqrt(z), []
    for c in np.array([1, -1j]) / np.sqrt(2 * np.pi):
        phi, curl, psi = c / (2 * root), -c / (4 * root**3), (c.conjugate() - c / 2) / (2 * root)
        by_z, by_conjugate = kappa * phi - phi.conj(), -z * curl.conj() - psi.conj()
        columns = (1 + nu) * np.stack([by_z + by_conjugate, 1j * (by_z - by_conjugate)], -1)
        gradients.append(np.stack([columns.real, columns.imag], -2))
    return gradients


def face_jumps(field: SectionField, tip: CrackTip) -> tuple[Array, Array]:
    """At points of each facet of the crack: their distance from the tip, and how far the faces
    have moved apart, across the crack and along it."""
    space, (values, _) = field.space, facet_functions(field.space.order, max(field.space.order, 4))
    # The material is on the left, so the face that runs in to the tip is the upper one.
    facets = [space.topology.facets_of(face) for face in tip.faces]
    upper, lower = (values @ space.on_facets(field.displacements, each) for each in facets)
    r = norm(values @ space.on_facets(space.nodes, facets[0]) - tip.point)
    return r, (upper - lower[::-1, ::-1]) @ tip.frame[::-1].T


def by_opening(field: SectionField, tip: CrackTip) -> tuple[Array, Array]:
    """By displacement extrapolation: the faces part by 8K√(r/2π) near the tip.

    Also gives the error of extrapolating, as the difference between a quartic and a cubic fit.
    """
    r, jump = face_jumps(field, tip)
    kept = (r > NEAREST_OPENING * tip.clearance) & (r < FARTHEST_OPENING * tip.clearance)
    kept[-2:] = False  # the elements at the tip cannot follow √r
    # They close as a root at a second tip too, which no polynomial would follow.
    shape = np.sqrt((r * (1 - r / tip.to_other_tip))[kept, None] / (2 * np.pi))
    apparent, fraction = jump[kept] / (8 * shape), r[kept] / tip.clearance
    weights = np.sqrt(np.broadcast_to(gauss_rule(r.shape[1])[1], r.shape)[kept, None])
    fits = []
    for degree in (4, 3):
        # The 1/r term takes up the error that spreads from the elements at the tip.
        terms = fraction[:, None] ** np.array([*range(degree + 1), -1])
        fits.append(np.linalg.lstsq(terms * weights, apparent * weights)[0][0])
    return fits[0], np.abs(fits[0] - fits[1])
