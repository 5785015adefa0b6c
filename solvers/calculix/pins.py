"""The forces of the pins that hold a plane body, from CalculiX's displacements."""

import functools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.meshing.quadratic_mesh import QuadraticMesh
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.calculix.deck import ROOMY, deck_of
from notchproof.solvers.calculix.mesh_sequence import mesh_sequence
from notchproof.solvers.calculix.program import run_deck
from notchproof.solvers.calculix.result_file import nodal_results
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.supports.pins import PinProblem, held

# The error falls about fourfold at each, so a difference is about three times the finer one's.
FINENESSES = 1.0, 2.0, 4.0, 8.0, 16.0


def with_pin_forces(model: SectionModel, request: Request, limits: Limits) -> SectionModel:
    estimates = functools.partial(_pin_forces, request, limits)
    return held(model, request.accuracy, estimates, bool(request.notches))


def _pin_forces(
    request: Request, limits: Limits, problem: PinProblem
) -> Iterator[tuple[Array, Array]]:
    sequence, before = mesh_sequence(problem.model, limits, request.algorithm), None
    for fineness in FINENESSES:
        mesh = sequence.mesh(fineness)
        probes = (replace(problem.model, body=each) for each in problem.probes)
        results = (run_deck(deck_of(each, mesh, ROOMY, {})) for each in probes)
        moved = np.stack([nodal_results(each, "DISP", len(mesh.points), 2) for each in results], 1)
        forces = problem.forces(functools.partial(_along, problem.model.body.outline, mesh, moved))
        if before is not None:
            yield forces, forces - before
        before = forces


def _along(outline: Outline, mesh: QuadraticMesh, values: Array, segment: int, u: Array) -> Array:
    """Interpolates values [node, ...] on a segment."""
    nodes = mesh.nodes_of(segment)
    knots = outline.segments[segment].curve.locate(mesh.points[nodes])
    return np.asarray(cubic_spline(np.sort(knots), values[nodes[np.argsort(knots)]])(u))
