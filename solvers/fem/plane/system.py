"""The elements' stiffness matrices, the load vector, and the constraints."""

import numpy as np

from notchproof.meshes.geometry.curves import Array, norm
from notchproof.meshes.geometry.quadrature import gauss_rule
from notchproof.meshes.model.rigid_body import rigid_body_pins, unresisted
from notchproof.meshes.model.section import Section
from notchproof.solvers.fem.formulations import Formulation
from notchproof.solvers.fem.plane.space import SectionSpace, at_quadrature, facet_functions
from notchproof.solvers.fem.space import from_first_vertex

ELEMENTS_AT_ONCE = 12  # so that what lies between stays in the processor's cache


def element_matrices(
    space: SectionSpace, formulation: Formulation, chosen: slice = slice(None)
) -> Array:
    """[element, node, dof, node, dof]: what scikit-fem's forms give, by batched products."""
    (values, slopes), kinds = at_quadrature(space.order), 2 + formulation.axisymmetric
    roots = np.sqrt(space.volumes(formulation.axisymmetric)[chosen])
    (elements, nodes) = space.element_nodes[chosen].shape
    strains, to_slopes = formulation.strains[..., :kinds], space.to_slopes[:, :, chosen] * roots
    moduli = np.einsum("sai,st,tbj->abij", strains, formulation.stiffness, strains)
    matrices = np.empty((elements, formulation.dofs_per_node**2, nodes**2))
    slopes = slopes.mT.copy()
    for some in (slice(n, n + ELEMENTS_AT_ONCE) for n in range(0, elements, ELEMENTS_AT_ONCE)):
        # ∂/∂x, ∂/∂y and, if axisymmetric, 1/r of each shape function.
        operators = np.empty((len(roots[some]), kinds, nodes, len(values)))
        np.einsum("kacq,anq->cknq", to_slopes[:, :, some], slopes, out=operators[:, :2])
        if formulation.axisymmetric:
            operators[:, 2] = (roots[some] / space.points[0, chosen][some])[:, None] * values.T
        # The integral of each pair of operators, which the material then mixes.
        products = operators[:, :, None] @ np.ascontiguousarray(operators.mT)[:, None]
        np.matmul(
            moduli.reshape(-1, kinds**2),
            products.reshape(-1, kinds**2, nodes**2),
            out=matrices[some],
        )
    return matrices.reshape(elements, formulation.dofs_per_node, -1, nodes, nodes).transpose(
        0, 3, 1, 4, 2
    )


def nodal_forces(space: SectionSpace, formulation: Formulation, stresses: Array) -> Array:
    """[element, node, dof]: the forces that balance [element, quadrature point, stress]."""
    (values, slopes), volumes = at_quadrature(space.order), space.volumes(formulation.axisymmetric)
    on_x, on_y, over_r = np.einsum(
        "eqs,sak->keqa", stresses * volumes[..., None], formulation.strains
    )
    to_x, to_y = space.to_slopes[..., None]
    forces = (slopes.mT[:, None] @ (to_x * on_x + to_y * on_y)).sum(0)
    if formulation.axisymmetric:
        forces += values.T @ (over_r / space.points[0, ..., None])
    return np.asarray(forces)


def load_vector(space: SectionSpace, body: Section, formulation: Formulation) -> Array:
    """[node, dof]: the consistent loads of the tractions."""
    loads = np.zeros((len(space.nodes), formulation.dofs_per_node))
    fractions, weights = gauss_rule(space.order + 2)
    values, slopes = facet_functions(space.order, len(fractions))
    for condition in body.boundary_conditions:
        if condition.traction is None:
            continue
        curve = body.outline.segments[condition.region].curve
        facets = space.topology.facets_of(condition.region)
        u = space.topology.along_facets(facets, fractions)
        force = condition.traction.on_elements(curve, space.topology.spans[facets], len(fractions))
        area = weights * norm(slopes @ from_first_vertex(space.on_facets(space.nodes, facets), 2))
        if formulation.axisymmetric:
            area = area * curve.at(u)[..., 0]
        on_nodes = values.T @ (force @ formulation.loading * area[..., None])
        np.add.at(loads, space.facet_nodes[facets], on_nodes * space.facet_signs[facets, :, None])
    return loads


def constrained_dofs(space: SectionSpace, body: Section, formulation: Formulation) -> Array:
    """[node, dof]: those of the boundary conditions, and a pin for each rigid motion left free."""
    constrained, points = space.constrained(body, formulation), space.topology.points
    motions = formulation.rigid_motions(points / np.abs(points).max())
    free = motions @ unresisted(motions[constrained[: len(points)].ravel()])
    # Rounding leaves a small force on a pin. It must not fall on a thin part near the origin,
    # and a pin far out in an infinite body would add a large motion to the notch's.
    distance = np.repeat(norm(points), formulation.dofs_per_node)
    constrained.ravel()[rigid_body_pins(free, distance / (1 + distance**3 / 10))] = True
    return constrained
