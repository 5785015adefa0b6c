"""The mesh that a solve starts from. Loads and Poisson's ratio do not enter, so cases share it."""

from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.meshes.geometry.curves import length
from notchproof.meshes.geometry.outline import Edge, Outline
from notchproof.meshes.geometry.straight_cracks import tips_of
from notchproof.meshes.meshing.msh_file import from_msh, to_msh
from notchproof.meshes.meshing.sizing import Fineness, Sizing, clamp_share, first_sizing
from notchproof.meshes.meshing.triangles import Triangles, triangulate
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Problem

__all__ = ["first_msh", "from_msh", "last_msh", "mesh_key"]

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
    tip_share=0.3,
)
# Of that growth, since fibres carry a far cell's error to the peak, and most of all slanted ones.
FIBRES, SLANTED_FIBRES = 0.85, 0.7
PINNED = Fineness(turn=0.02, growth=0.55, across=0.6, toe=1.0, corner=0.5)
CRACKED = Fineness(turn=0.25, growth=0.8, across=1.0, toe=1.0, corner=2.0, follow=0.5)
PINNED_CRACKED = Fineness(turn=0.1, growth=0.6, across=1.0, toe=1.0, corner=0.7)


def starting_sizes(problem: Problem, request: Request) -> Sizing:
    outline = problem.body.outline
    if request.recipe:
        tip = request.recipe.tip
        return first_sizing(outline, replace(PINNED, turn=1 / tip, tip=tip))
    finer, material = min(request.accuracy / COARSEST, 1.0) ** 0.12, problem.material
    fibres = SLANTED_FIBRES if material.coupled else FIBRES
    fineness = replace(
        FIRST,
        turn=FIRST.turn * finer,
        across=FIRST.across * finer,
        clamp=clamp_share(request.accuracy),
        facing=0.0 if request.anywhere else FIRST.facing,
        toe=0.05 if request.anywhere else FIRST.toe * finer**3,
        growth=FIRST.growth * finer**0.3 * (1 if material.isotropic else fibres),
        maps=material.roots,
        squeeze=material.squeeze,
    )
    return first_sizing(outline, fineness)


def locating(request: Request) -> Request:
    """For the uncracked solve that places a crack. K_II moves by up to 6 % of K_I for each degree,
    so the peak must be found far more closely than K_t itself needs."""
    return Request(
        min(max(request.accuracy / 30, 3e-6), 3e-5),
        angle=15 * request.accuracy,
        algorithm=request.algorithm,
    )


def cracked_sizes(outline: Outline, request: Request | None) -> Sizing:
    """Without a request, for a K that may be a few percent off."""
    if not request:
        share, fineness = 0.15, replace(CRACKED, growth=1.0, corner=3.0)
    elif request.recipe:
        share, fineness = 1 / request.recipe.tip, PINNED_CRACKED
    else:
        share = min(5 * request.accuracy, 0.005)
        fineness = replace(CRACKED, clamp=clamp_share(request.accuracy))
    sizing = first_sizing(outline, fineness)
    for tip in tips_of(outline):
        face = outline.segments[tip.faces[0]].curve
        sizing = sizing.plus(face.at([1.0, 0.0]), np.array([share * tip.clear, length(face) / 3]))
    return sizing


def first_mesh(problem: Problem, request: Request, limits: Limits) -> Triangles:
    """`problem` is the first one that is solved: see `Problem.first`."""
    if problem.body.outline.tagged(Edge.CRACK):
        sizing = cracked_sizes(problem.body.outline, request)
    else:
        sizing = starting_sizes(problem, locating(request) if request.crack else request)
    return triangulate(problem.body.outline, sizing, limits.max_elements, request.algorithm)


def first_order(request: Request) -> int:
    """At a crack's tip a higher one gains little."""
    return 5 if request.crack else 6 + (request.accuracy < COARSEST / 5)


def mesh_key(problem: Problem, request: Request) -> object:
    """The same for tasks that start from the same mesh."""
    problem = problem.first(request)
    alike = replace(request, quantities=(), crack_line=False, crack=bool(request.crack))
    return problem.body.outline.unloaded(), problem.material.roots, alike, request.anywhere


def first_msh(problem: Problem, request: Request, limits: Limits) -> str:
    problem = problem.first(request)
    return to_msh(first_mesh(problem, request, limits), problem.body.outline)


def last_msh(field: Any, scale: float) -> str:
    return to_msh(field.space.mesh, field.space.outline, scale)
