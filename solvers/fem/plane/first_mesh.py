"""The mesh that a solve starts from. Loads and Poisson's ratio do not enter, so cases share it."""

from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import length
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.meshing.sizing import Fineness, Sizing, clamp_fraction, first_sizing
from notchproof.meshes.meshing.triangles import triangulate
from notchproof.meshes.model.section import Section, SectionModel
from notchproof.solvers.fracture.crack_start import cracked
from notchproof.solvers.interface.request import Limits, Request

COARSEST = 1e-4  # a looser accuracy gets the same mesh, since a coarser one saves next to nothing
# Fine enough that most cases meet that on their first mesh.
FIRST = Fineness(
    turn=0.08,
    growth=1.0,
    across=0.9,
    toe=0.27,
    corner=1.5,
    facing=14.0,
    least_arc=0.5,
    tip_fraction=0.3,
)
# Of that growth, since fibres carry a far element's error to the peak, slanted ones most.
FIBRES, SLANTED_FIBRES = 0.85, 0.7
PINNED = Fineness(turn=0.02, growth=0.55, across=0.6, toe=1.0, corner=0.5)
CRACKED = Fineness(turn=0.25, growth=0.8, across=1.0, toe=1.0, corner=2.0, follow=0.5)
PINNED_CRACKED = Fineness(turn=0.1, growth=0.6, across=1.0, toe=1.0, corner=0.7)
# For a tighter accuracy the sizes fall as this power of it: about 1 over the rate of convergence,
# which is 8. Far elements matter less, so the growth falls as a small power of that factor.
SIZE_POWER, GROWTH_POWER = 0.12, 0.3
TOE_POWER = 3  # at a kink the error falls slowly with the size, so that falls faster
# The solve that places a crack is so many times tighter than K's accuracy, within this range. Its
# angle may be off by so many degrees for each unit of accuracy: a third of K_II's allowance.
LOCATING_TIGHTER, LOCATING_RANGE, LOCATING_ANGLE = 30, (3e-6, 3e-5), 15
FINE_TOE = 0.05  # for a peak that may lie at the notch's very end
# The elements at a crack's tip, over its clearance. K's error goes as their size, so that is this
# many times the accuracy, up to the second figure. The third is for a K that may be a few % off.
TIP_PER_ACCURACY, LARGEST_TIP, APPROXIMATE_TIP = 5, 0.005, 0.15


def starting_sizes(model: SectionModel, request: Request) -> Sizing:
    outline = model.body.outline
    if outline.crack_faces:
        return cracked_sizes(model.body, request)
    if request.recipe:
        tip = request.recipe.tip
        return first_sizing(outline, replace(PINNED, turn=1 / tip, tip=tip))
    finer, material = min(request.accuracy / COARSEST, 1.0) ** SIZE_POWER, model.material
    fibres = SLANTED_FIBRES if material.coupled else FIBRES
    fineness = replace(
        FIRST,
        turn=FIRST.turn * finer,
        across=FIRST.across * finer,
        clamp=clamp_fraction(request.accuracy),
        facing=0.0 if request.anywhere else FIRST.facing,
        toe=FINE_TOE if request.anywhere else FIRST.toe * finer**TOE_POWER,
        growth=FIRST.growth * finer**GROWTH_POWER * (1 if material.isotropic else fibres),
        maps=material.roots,
        squeeze=material.squeeze,
    )
    return first_sizing(outline, fineness)


def locating(accuracy: float, algorithm: str) -> Request:
    """For the uncracked solve that places a crack. K_II moves by up to 6 % of K_I for each degree,
    so the peak must be found far more closely than K_t itself needs."""
    tighter = float(np.clip(accuracy / LOCATING_TIGHTER, *LOCATING_RANGE))
    return Request(tighter, angle=LOCATING_ANGLE * accuracy, algorithm=algorithm)


def cracked_sizes(body: Section, request: Request | None) -> Sizing:
    """Graded geometrically toward the tips. Without a request, for an approximate K."""
    if not request:
        fraction, fineness = APPROXIMATE_TIP, replace(CRACKED, growth=1.0, corner=3.0)
    elif request.recipe:
        fraction, fineness = 1 / request.recipe.tip, PINNED_CRACKED
    else:
        fraction = min(TIP_PER_ACCURACY * request.accuracy, LARGEST_TIP)
        fineness = replace(CRACKED, clamp=clamp_fraction(request.accuracy))
    sizing = first_sizing(body.outline, fineness)
    for tip in body.crack_fronts:
        face = body.outline.segments[tip.faces[0]].curve
        sizing = sizing.plus(
            face.at([1.0, 0.0]), np.array([fraction * tip.clearance, length(face) / 3])
        )
    return sizing


def first_order(request: Request) -> int:
    if request.crack:
        return 5  # at a crack's tip a higher one gains little
    return 7 if request.accuracy < COARSEST / 5 else 6


def _solved_first(model: SectionModel, request: Request) -> tuple[SectionModel, Request]:
    """The cracked body, unless its crack's place is still to be found."""
    if request.crack and model.body.cracks_at_peak:
        return model, locating(request.accuracy, request.algorithm)
    return cracked(model, request.crack) if request.crack else model, request


def first_mesh(model: SectionModel, request: Request, limits: Limits) -> tuple[Mesh, Section]:
    """With the body that it is of."""
    model, request = _solved_first(model, request)
    sizing = starting_sizes(model, request)
    return triangulate(
        model.body.outline, sizing, limits.max_elements, request.algorithm
    ), model.body


def mesh_key(model: SectionModel, request: Request) -> object:
    """The same for tasks that start from the same mesh."""
    model, request = _solved_first(model, request)
    outline = model.body.outline
    shape = [[(each.curve, each.label) for each in loop] for loop in outline.loops], outline.tips
    alike = replace(request, quantities=(), crack_line=False, crack=bool(request.crack))
    return shape, model.material.roots, alike, request.anywhere
