"""A case as an input deck for another program, in the user's units."""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import MeshTooLarge
from notchproof.meshes.meshing.quadratic_mesh import QuadraticMesh, quadratic_triangles
from notchproof.meshes.model.boundary_conditions import MIRRORS
from notchproof.meshes.model.model import WHOLE_PART, Model
from notchproof.meshes.model.section import Section
from notchproof.meshes.model.supports import pinned_bores
from notchproof.meshes.specimens.base.materials import modulus_of
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import PEAK_STRESS
from notchproof.solvers.calculix import check_exportable
from notchproof.solvers.calculix.deck import Scales, deck_of, least_jacobian
from notchproof.solvers.calculix.mesh_sequence import CANDIDATES, MeshSequence, mesh_sequence
from notchproof.solvers.calculix.nodal_field import antisymmetry
from notchproof.solvers.cases.case import Task
from notchproof.solvers.cases.notch_names import ranked_names
from notchproof.solvers.cases.tasks import Outcome, run_task
from notchproof.solvers.estimation.estimate import NoPeak
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.interface.solution import Solved
from notchproof.solvers.stress.notch_stress import NotchStress
from notchproof.solvers.stress.tensors import largest_principal, von_mises
from notchproof.wording import assignments

FINENESSES = 4.5, 3.0, 2.0, 1.0  # the first that fits within max_elements is taken
SMALLEST_JACOBIAN = 1e-19  # CalculiX refuses one under 1e-20, whatever the unit


@dataclass(frozen=True)
class Deck:
    text: str
    notes: tuple[str, ...]  # which its first lines have too


def exported(
    specimen: Specimen,
    task: Task,
    limits: Limits,
    units: Mapping[str, str],
    solve: Callable[[Task], tuple[Outcome, Solved | None]] | None = None,
) -> Deck:
    """`task` is the case's `task_for_deck`. Raises BadInput if there can be no deck."""
    check_exportable(specimen)
    outcome, solved = (solve or functools.partial(run_task, limits=limits))(task)
    if not (solved and solved.field):
        raise BadInput(f"FEM cannot solve this case, so it has no deck: {outcome.failure}")
    model: Model[Any] = solved.field.model
    ((_, stress),) = specimen.unit_loads() or ((specimen, specimen.reference_stress),)
    modulus, thickness = modulus_of(specimen), specimen.section_thickness
    scales = Scales(specimen.size, stress, modulus or 1.0, thickness, specimen.origin)
    mesh, on_mesh = _mesh(solved, task, limits)
    if least_jacobian(model, mesh, scales) < SMALLEST_JACOBIAN:
        raise BadInput(
            "a deck cannot express this case: in its unit of length, the smallest elements are "
            "too small for CalculiX. Give the lengths in a smaller unit, such as mm."
        )
    notes = (*_notes(model, modulus), *on_mesh)
    notes += ("The deck leaves out the residual stress.",) * bool(specimen.residual_stress)
    inputs = {k: v for k, v in specimen.shown().items() if isinstance(v, str | float)}
    title = f"{specimen.name}: {assignments(inputs)}"
    in_units = f"Units: {assignments(dict(units)) or 'those of its parameters'}."
    node_sets = dict(_node_sets(solved, mesh))
    return Deck(deck_of(model, mesh, scales, node_sets, (title, in_units, *notes)), notes)


def _mesh(solved: Solved, task: Task, limits: Limits) -> tuple[QuadraticMesh, list[str]]:
    """With notes on it."""
    model, request = solved.field.model, task.request
    if request.recipe:
        note = "The deck has the pinned mesh, with quadratic elements whatever its order."
        mesh = quadratic_triangles(solved.field.mesh, model.body.outline)
        return mesh, [note] * (request.recipe.order != 2)
    for fineness in FINENESSES:
        sequence = mesh_sequence(model, limits, request.algorithm)
        if stress := solved.stress:
            for notch in (WHOLE_PART, *request.notches):
                _refine_at_peaks(sequence, stress.on(notch), fineness)
        try:
            mesh = sequence.mesh(fineness)
        except MeshTooLarge:
            continue
        except RuntimeError as error:
            raise BadInput(f"there is no deck, as its mesh could not be made: {error}") from None
        note = "The deck's mesh is coarser than usual, to keep within max_elements."
        return mesh, [note] * (fineness < FINENESSES[0])
    raise BadInput(f"there is no deck, as {MeshTooLarge(limits.max_elements)}. Raise that.")


def _refine_at_peaks(sequence: MeshSequence, stress: NotchStress[Any], fineness: float) -> None:
    for measure in (largest_principal, von_mises):
        try:
            peak = stress.greatest(measure)
        except NoPeak:
            continue
        surface = stress.sampled(measure, True, -np.inf)
        if stress.is_negligible(peak.value) or not (surface and peak.place):
            continue
        is_high = np.abs(surface.values / peak.value - 1) <= 2 * CANDIDATES / fineness
        points = np.vstack([surface.points[is_high], peak.place.point])
        if plane := antisymmetry(stress.body):  # a peak may lie in the mirror image
            images = points.copy()
            images[:, plane[0]] = 2 * plane[1] - points[:, plane[0]]
            points = np.vstack([points, images])
        sequence.refine_at(points, fineness)


def _node_sets(solved: Solved, mesh: QuadraticMesh) -> Iterator[tuple[str, Array]]:
    """Each notch has the name that it has in the results."""
    body, stress = solved.field.model.body, solved.stress
    names, peaks = [each for each in body.notches if each != WHOLE_PART], {}
    for name in names:
        if estimate := solved.solution.estimate(PEAK_STRESS, name):
            peaks[name] = estimate.value
        elif stress and (surface := stress.on(name).sampled(largest_principal, True, -np.inf)):
            peaks[name] = float(surface.values.max())
    shown = ranked_names(names, peaks)
    for name, title in shown.items():
        yield title, mesh.nodes_of(*body.notches[name].regions)
    others = {"all-notches": body.notches[WHOLE_PART].regions} if body.notches else {}
    if tips := body.crack_fronts:
        others["crack-faces"] = [face for tip in tips for face in tip.faces]
    for name, regions in others.items():
        yield name + "_" * (name in shown.values()), mesh.nodes_of(*regions)


def _notes(model: Model[Any], modulus: float | None) -> Iterator[str]:
    body = model.body
    yield "The deck is for CalculiX. It keeps to Abaqus's keywords, but Abaqus was not tried."
    if modulus is None:
        yield "The deck's Young's modulus is 1. Divide its displacements by yours."
    if isinstance(body, Section):
        mirrors = MIRRORS[body.kind == "round" :]  # the axis is no cut
        is_cut = any(map(body.outline.constrained_by, mirrors))
    else:
        is_cut = any(body.mirrors)
    if plane := antisymmetry(body):
        yield (
            f"The deck holds the part on one side of {'xyz'[plane[0]]} = 0, with its share of the "
            "load. On the other side the stress has the opposite sign, so the peak may be the "
            "deck's greatest compression."
        )
    elif is_cut:
        yield "The deck holds the part only up to its planes of symmetry, with the load on that."
    if isinstance(body, Section) and pinned_bores(body.outline):
        yield "In the deck, each pin that holds the part is a load: its reaction, as FEM found it."
    if body.crack_fronts:
        yield "The stress at a crack's tip is singular, and the deck has no special elements there."
    elif body.zones:
        yield "The deck's greatest stress may lie at a singular point, where no mesh converges."
