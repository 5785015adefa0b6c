"""The sizes of the first mesh's elements, and their order."""

import math
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import length, tangent
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.meshing.sizing import Fineness, Sizing, clamp_fraction, first_sizing
from notchproof.meshes.model.section import Section, SectionModel
from notchproof.solvers.interface.request import Request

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
# Past so many circles' worth of notches, a fine first mesh costs too much. A coarse one with a
# layer under the notches then does as well, at a higher order. It goes from the first of these
# finenesses to the second, which holds from so many circles on.
FEW_CIRCLES, MANY_CIRCLES, LAYER = 3.0, 150.0, 0.8
CROWDED_TURNS, CROWDED_GROWTHS, CROWDED_TOES = (0.3, 0.64), (1.0, 1.1), (1.0, 3.0)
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
    if not (crowding := _crowding(outline)):
        return first_sizing(outline, fineness)
    turn, growth, toe = (
        first * (last / first) ** crowding
        for first, last in (CROWDED_TURNS, CROWDED_GROWTHS, CROWDED_TOES)
    )
    fineness = replace(
        fineness,
        turn=turn * finer,
        growth=growth * fineness.growth,
        toe=min(toe * fineness.toe, 0.7),
        facing=0.0,
        seam=1.0,
        least_arc=1.0,
    )
    return replace(first_sizing(outline, fineness), layer=LAYER)


def _crowding(outline: Outline) -> float:
    """From 0 for few notches to 1 for many."""
    many = math.log(MANY_CIRCLES / FEW_CIRCLES)
    return min(math.log(max(_circles(outline) / FEW_CIRCLES - 1e-9, 1)) / many, 1.0)


def _circles(outline: Outline) -> float:
    """How many whole turns its notches make together."""
    u = np.linspace(0, 1, 17)
    directions = (tangent(each.curve, u) @ [1, 1j] for _, each in outline.notch_segments)
    return sum(np.abs(np.angle(each[1:] / each[:-1])).sum() for each in directions) / math.tau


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


def first_order(outline: Outline, request: Request) -> int:
    if request.crack:
        return 5  # at a crack's tip a higher one gains little
    return 7 if request.accuracy < COARSEST / 5 or _crowding(outline) else 6
