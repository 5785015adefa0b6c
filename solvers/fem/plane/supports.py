"""The forces of a section's supports: those of its pins, and the reactions of its constraints."""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import Array, length
from notchproof.meshes.geometry.quadrature import gauss_rule
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.meshing.triangles import triangulate
from notchproof.meshes.model.boundary_conditions import CLAMP
from notchproof.meshes.model.resultants import ROUND_THE_AXIS, Resultant, contributions
from notchproof.meshes.model.rigid_body import rigid_motions
from notchproof.meshes.model.section import SectionModel
from notchproof.meshes.model.supports import free_motions, pinned_bores
from notchproof.solvers.fem.formulations import formulation_of
from notchproof.solvers.fem.plane.condensation import Factors, condensed
from notchproof.solvers.fem.plane.field import SectionField
from notchproof.solvers.fem.plane.sizes import cracked_sizes
from notchproof.solvers.fem.plane.space import (
    SectionSpace,
    SectionTopology,
    build_space,
    facet_functions,
)
from notchproof.solvers.fem.plane.system import (
    load_vector,
    nodal_forces,
)
from notchproof.solvers.fem.space import InvertedElement
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.supports.pins import Displacements, PinProblem, held

PROBE_ORDER = 5  # a displacement converges twice as fast as a stress
PROBE_STEPS = 5
SAFETY_FACTOR = 2.0  # on the difference between two orders, which is slow to fall at a sharp corner
# At each step: the factor on all sizes, on their growth, and further on those at singular points.
FINER, GENTLER, FINER_AT_SINGULAR = 0.7, 0.85, 0.15
POINTS_ON_A_FACET = 16  # so many that a cubic through them loses nothing


@functools.lru_cache(maxsize=8)  # the first mesh and the solve both need it
def with_pin_forces(
    model: SectionModel, accuracy: float, limits: Limits, has_notches: bool = False
) -> SectionModel:
    estimates = functools.partial(_pin_forces, Request(accuracy), limits)
    return held(model, accuracy, estimates, has_notches)


def _pin_forces(
    request: Request, limits: Limits, problem: PinProblem
) -> Iterator[tuple[Array, Array]]:
    body, formulation = problem.probes[0], formulation_of(problem.model)
    sizing, singular = (
        cracked_sizes(body, request),
        np.reshape(problem.model.body.outline.singular_points, (-1, 2)),
    )
    for _ in range(PROBE_STEPS):
        mesh = triangulate(body.outline, sizing, limits.max_elements, request.algorithm)
        space = build_space(SectionTopology(body.outline, mesh), PROBE_ORDER)
        with contextlib.suppress(InvertedElement):
            equations = condensed(space, body, formulation)
            loads = np.stack([load_vector(space, each, formulation) for each in problem.probes], -1)
            best, lower = (
                problem.forces(_on_surface(space, Factors(equations, order).solve(loads)))
                for order in (PROBE_ORDER, PROBE_ORDER - 1)
            )
            yield best, SAFETY_FACTOR * (best - lower)
        sizing = replace(sizing, sizes=FINER * sizing.sizes, growth=GENTLER * sizing.growth)
        sizing = sizing.plus(singular, FINER_AT_SINGULAR * sizing.at(singular))


def _on_surface(space: SectionSpace, displacements: Array) -> Displacements:
    """From [node, xy, probe]."""
    values, _ = facet_functions(space.order, POINTS_ON_A_FACET)

    def at(segment: int, u: Array) -> Array:
        facets = space.topology.facets_of(segment)
        knots = space.topology.along_facets(facets, gauss_rule(POINTS_ON_A_FACET)[0]).ravel()
        own = values @ space.on_facets(displacements.reshape(len(displacements), -1), facets)
        return cubic_spline(knots, own.reshape(len(knots), 2, -1))(u).swapaxes(1, 2)

    return at


def in_place(field: SectionField) -> SectionField:
    """Moved as a rigid body, until the centres of its pinned holes are where they were."""
    space, outline = field.space, field.model.body.outline
    if not (bores := pinned_bores(outline)):
        return field
    u, at = (np.arange(180) + 0.5) / 180, _on_surface(space, field.displacements[..., None])
    centres = []
    for own in bores.values():
        lengths = [length(outline.segments[n].curve) for n in own]
        centres.append(np.average([at(n, u)[:, 0].mean(0) for n in own], 0, lengths))
    free = free_motions(outline)
    at_pins = rigid_motions(np.array([each.centre for each in bores])).reshape(-1, 3) @ free
    amounts = free @ np.linalg.lstsq(at_pins, np.ravel(centres), rcond=1e-9)[0]
    motion = _rigid_coefficients(field) @ amounts
    return replace(field, displacements=field.displacements - motion.reshape(-1, 2))


def _rigid_coefficients(field: SectionField) -> Array:
    """[node · dof, motion]. Only the vertices' functions add up to 1, so only they have a motion's
    constant part."""
    space, formulation = field.space, field.formulation
    motions, at_origin = (formulation.rigid_motions(each * space.nodes) for each in (1, 0))
    return np.asarray(
        motions - at_origin * np.repeat(space.orders > 1, formulation.dofs_per_node)[:, None]
    )


def reactions(field: SectionField) -> tuple[Resultant, ...]:
    """By virtual work: that of the forces which the solution leaves on the constrained degrees of
    freedom, in each rigid motion. So they balance the loads on any mesh."""
    body, space, formulation = field.model.body, field.space, field.formulation
    named = [(n, each) for n, each in enumerate(body.outline.segments) if each.support]
    if not named:
        return ()
    unbalanced = -load_vector(space, body, formulation)
    np.add.at(
        unbalanced, space.element_nodes, nodal_forces(space, formulation, field.element_stresses)
    )
    motions = _rigid_coefficients(field)
    to_parts = np.diag(ROUND_THE_AXIS[body.load]) if formulation.axisymmetric else np.eye(4)[:3]
    to_parts = to_parts[to_parts.any(1)]
    conditions = {each.region: each.constrained for each in body.boundary_conditions}
    totals = {each.support: np.zeros(4) for _, each in named}
    # A node that a clamp shares with a line of symmetry is the clamp's.
    for index, segment in sorted(named, key=lambda each: each[1].constraint != CLAMP):
        if segment.constraint:
            is_own = np.zeros(unbalanced.shape, bool)
            nodes = space.facet_nodes[space.topology.facets_of(index)]
            is_own[nodes] = [each in conditions[index] for each in formulation.components]
            totals[segment.support] += (unbalanced * is_own).ravel() @ motions @ to_parts
            unbalanced[is_own] = 0
        elif segment.traction:
            totals[segment.support] += contributions(segment, False, body.load).sum(0)
    loads = [
        contributions(s, formulation.axisymmetric, body.load)
        for s in body.outline.segments
        if s.traction
    ]
    noise = 1e-8 * np.abs(np.vstack(loads)).sum()
    return tuple(
        Resultant(name, *np.where(np.abs(total) > noise, total, 0.0).tolist())
        for name, total in totals.items()
    )
