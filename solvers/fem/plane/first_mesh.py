"""The mesh that a solve starts from. Loads and Poisson's ratio do not enter, so cases share it."""

from dataclasses import replace

import numpy as np

from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.meshing.triangles import triangulate
from notchproof.meshes.model.section import Section, SectionModel
from notchproof.meshes.model.supports import pinned_bores
from notchproof.solvers.fem.plane.sizes import starting_sizes
from notchproof.solvers.fem.plane.supports import with_pin_forces
from notchproof.solvers.fracture.crack_start import cracked
from notchproof.solvers.interface.request import Limits, Request

# The solve that places a crack is so many times tighter than K's accuracy, within this range. Its
# angle may be off by so many degrees for each unit of accuracy: a third of K_II's allowance.
LOCATING_TIGHTER, LOCATING_RANGE, LOCATING_ANGLE = 30, (3e-6, 3e-5), 15


def locating(accuracy: float, algorithm: str) -> Request:
    """For the uncracked solve that places a crack. K_II moves by up to 6 % of K_I for each degree,
    so the peak must be found far more closely than K_t itself needs."""
    tighter = float(np.clip(accuracy / LOCATING_TIGHTER, *LOCATING_RANGE))
    return Request(tighter, angle=LOCATING_ANGLE * accuracy, algorithm=algorithm)


def held_uncracked(model: SectionModel, request: Request, limits: Limits) -> SectionModel:
    """With the forces of its pins, before any crack is cut."""
    is_locating = request.crack and model.body.cracks_at_peak
    first = locating(request.accuracy, request.algorithm) if is_locating else request
    return with_pin_forces(model, first.accuracy, limits, bool(first.notches))


def _solved_first(model: SectionModel, request: Request) -> tuple[SectionModel, Request]:
    """The cracked body, unless its crack's place is still to be found."""
    if request.crack and model.body.cracks_at_peak:
        return model, locating(request.accuracy, request.algorithm)
    return cracked(model, request) if request.crack else model, request


def first_mesh(model: SectionModel, request: Request, limits: Limits) -> tuple[Mesh, Section]:
    """With the body that it is of."""
    model, request = _solved_first(held_uncracked(model, request, limits), request)
    sizing = starting_sizes(model, request)
    return triangulate(
        model.body.outline, sizing, limits.max_elements, request.algorithm
    ), model.body


def mesh_key(model: SectionModel, request: Request) -> object:
    """The same for tasks that start from the same mesh."""
    if pinned_bores(model.body.outline):  # which turn with their forces
        return model, request
    model, request = _solved_first(model, request)
    outline = model.body.outline
    shape = [[(each.curve, each.label) for each in loop] for loop in outline.loops], outline.tips
    alike = replace(request, quantities=(), crack_line=False, crack=bool(request.crack))
    return shape, model.material.roots, alike, request.anywhere, outline.kinked_ends
