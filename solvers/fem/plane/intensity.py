"""Two independent ways to read K_I and K_II from a cracked solution, with E = 1.

A plane body is in plane stress. Near the tip of a crack all round a bar, the material is in plane
strain, which is plane stress with E / (1 − ν²) and ν / (1 − ν).
"""

import numpy as np

from notchproof.meshes.geometry.crack_front import CrackTip
from notchproof.meshes.geometry.curves import Array, length, norm
from notchproof.meshes.geometry.quadrature import gauss_rule
from notchproof.meshes.model.face_pressure import FacePressure
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.plane.field import SectionField
from notchproof.solvers.fem.plane.space import facet_functions

# Distances from the tip, over its clearance. Both methods keep off the elements at the tip, and off
# the nearest surface. The domain's weight falls from 1 to 0 over the ramp.
RAMP_START, RAMP_WIDTH = 0.2, 0.7
NEAREST_OPENING, FARTHEST_OPENING = 0.02, 0.7


def by_interaction(field: SectionField, tip: CrackTip) -> Array:
    """The domain form of the interaction integral with Williams's two fields (Yau et al. 1980).

    An axisymmetric body is taken as a plane one, on which its hoop strain acts as a body force
    and as a pressure on the faces.
    """
    space, (modulus, nu) = field.space, _constants_at_tip(field)
    to_values, to_coefficients = reference_element(space.order).interpolating
    distance = norm(to_values @ space.nodes[space.element_nodes] - tip.point) / tip.clearance
    ramp = ((distance - RAMP_START) / RAMP_WIDTH).clip(0, 1)
    elements, weight = np.flatnonzero(np.ptp(ramp, axis=1) > 0), np.zeros((len(space.nodes), 1))
    weight[space.element_nodes, 0] = (1 - ramp**2 * (3 - 2 * ramp)) @ to_coefficients.T
    fields = np.hstack([field.displacements @ tip.frame.T, weight])
    slopes = tip.frame @ space.derivatives(fields, elements=elements)
    gradient, weight_slope = slopes[..., :2].mT, slopes[..., 2]  # ∂u_i/∂x_j

    def stress(of: Array) -> Array:
        dilation = np.trace(of, axis1=-2, axis2=-1)[..., None, None] * np.eye(2)
        return np.asarray((of + of.mT) / (2 * (1 + nu)) + nu / (1 - nu**2) * dilation)

    own, integrals = stress(gradient), []
    for other in _auxiliary(field, tip, elements):
        flux = (own * other[..., :1] + stress(other) * gradient[..., :1]).sum(-2)
        flux[..., 0] -= (own * other).sum((-1, -2))
        integrals.append(((flux * weight_slope).sum(-1) * space.volumes()[elements]).sum() / 2)
    found = modulus * np.array(integrals)
    if field.formulation.axisymmetric:
        found += _of_body_force(field, tip, weight, np.flatnonzero(ramp.min(1) < 1))
    found[0] += _of_face_pressure(field, tip, weight)
    return np.asarray(found)


def _constants_at_tip(field: SectionField) -> tuple[float, float]:
    """Young's modulus and Poisson's ratio, as plane stress would have them."""
    nu = field.model.material.poisson
    return (1 / (1 - nu**2), nu / (1 - nu)) if field.formulation.axisymmetric else (1.0, nu)


def _lame(field: SectionField) -> tuple[float, float]:
    """λ and μ of an axisymmetric body."""
    stiffness = field.formulation.stiffness
    return stiffness[0, 1], stiffness[3, 3]


def _of_body_force(field: SectionField, tip: CrackTip, weight: Array, elements: Array) -> Array:
    """What the stresses round the axis add to K_I and K_II. In the meridian plane they act as the
    body force ((σ_rr − σ_θθ)/r, σ_rz/r) + λ∇ε_θ."""
    space, (lame, shear) = field.space, _lame(field)
    operators = space.derivatives(np.hstack([field.displacements, weight]), True, elements)
    (by_r, by_z, over_r), r = np.moveaxis(operators, 2, 0), space.points[0, elements]
    radial = (lame + 2 * shear) * (by_r[..., 0] - over_r[..., 0])
    axial = (lame + shear) * by_z[..., 0] + shear * by_r[..., 1]
    force = np.stack([radial, axial], -1) @ tip.frame.T / r[..., None]
    weighted = force * (over_r[..., 2] * r * space.volumes()[elements])[..., None]
    others = _auxiliary(field, tip, elements)
    return np.array([-(weighted * other[..., 0]).sum() / 2 for other in others])


def _of_face_pressure(field: SectionField, tip: CrackTip, weight: Array) -> float:
    """√(2/π) ∫ pressure · weight / √r along the faces. A pressure adds nothing to K_II."""
    space, face = field.space, field.model.body.outline.segments[tip.faces[0]]
    count = space.order + 2
    values, _ = facet_functions(space.order, count)
    upper, lower = (space.topology.facets_of(each) for each in tip.faces)
    spans, moments = space.topology.spans[upper].clip(0, 1), np.zeros((len(upper), count))
    if isinstance(face.traction, FacePressure):
        moments += face.traction.moments(spans, count)
    if field.formulation.axisymmetric:
        hoop = [
            (values @ space.on_facets(field.displacements, each))[..., 0]
            / (values @ space.on_facets(space.nodes, each))[..., 0]
            for each in (upper, lower)
        ]
        pressure = _lame(field)[0] * (hoop[0] + hoop[1][::-1, ::-1]) / 2
        moments += pressure * FacePressure().moments(spans, count)
    weights = (values @ space.on_facets(weight, upper))[..., 0]
    return float(np.sqrt(2 * length(face.curve) / np.pi) * (moments * weights).sum())


def _auxiliary(field: SectionField, tip: CrackTip, elements: Array) -> list[Array]:
    """Williams's two fields at those elements' quadrature points."""
    points = field.space.points[:, elements].transpose(1, 2, 0)
    return _williams((points - tip.point) @ tip.frame.T @ [1, 1j], _constants_at_tip(field)[1])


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
    apparent *= _constants_at_tip(field)[0]
    weights = np.sqrt(np.broadcast_to(gauss_rule(r.shape[1])[1], r.shape)[kept, None])
    fits = []
    for degree in (4, 3):
        # The 1/r term takes up the error that spreads from the elements at the tip.
        terms = fraction[:, None] ** np.array([*range(degree + 1), -1])
        fits.append(np.linalg.lstsq(terms * weights, apparent * weights)[0][0])
    return fits[0], np.abs(fits[0] - fits[1])
