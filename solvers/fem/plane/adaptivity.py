"""Solves at two orders. Until they agree, it raises them, and then meshes again."""

import functools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.sizing import Sizing
from notchproof.meshes.meshing.triangles import MeshTooLarge, Triangles, triangulate
from notchproof.meshes.specimens.base.specimen import Body
from notchproof.solvers.fem.dual_weighted_residual import level_for, pollution, singular_nodes
from notchproof.solvers.fem.plane.crack import CrackModel
from notchproof.solvers.fem.plane.estimator import read_solution
from notchproof.solvers.fem.plane.field import Field
from notchproof.solvers.fem.plane.first_mesh import (
    COARSEST,
    cracked_sizes,
    first_order,
    locating,
    starting_sizes,
)
from notchproof.solvers.fem.plane.layout import Layout
from notchproof.solvers.fem.plane.space import Folded
from notchproof.solvers.fracture.crack_line import CrackLine
from notchproof.solvers.fracture.weight_function import ALLOWANCE
from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Problem, Solution, Solved
from notchproof.solvers.stress.section_stress import NotchSlope

MOST_MESHES = 10
SMALL_MESH = 150  # on one, a higher order is so cheap that a peak gets it even if it is not asked
HIGHEST_ORDER = 9
ENTRIES = Limits.max_elements * 15**2
GAIN = 3.0  # by about this factor each order cuts the error, where the stress is smooth
# The uncracked solves that have placed a crack. One serves every depth.
_located: dict[tuple[Problem, Request, Limits], Solution] = {}


def solve(
    problem: Problem, request: Request, limits: Limits, mesh: Triangles | None = None
) -> Solved:
    """Starts from `mesh`, which `first_mesh` made. Gives the best that the limits allow."""
    if request.crack:
        if problem.body.cracks_at_peak:
            (model, elements), mesh = _from_the_peak(problem, request, limits, mesh), None
        else:
            model, elements = CrackModel(problem, request, None, limits), 0
        sizes = functools.partial(cracked_sizes, model.problem.body.outline, request)
        solved = _refine(model.problem, request, limits, mesh, sizes, model.read)
        return replace(solved, solution=model.checked(solved.solution, elements))
    sizing = functools.partial(starting_sizes, problem, request)
    return _refine(
        problem, request, limits, mesh, sizing, functools.partial(read_solution, request=request)
    )


def _from_the_peak(
    problem: Problem, request: Request, limits: Limits, mesh: Triangles | None
) -> tuple[CrackModel, int]:
    """Also gives the size of the uncracked model. A long crack may need its place more closely."""
    for closer, first in ((1, mesh), (10, None)):
        asked = locating(replace(request, accuracy=request.accuracy / closer))
        if (key := (problem, asked, limits)) not in _located:
            if len(_located) > 100:
                _located.clear()
            _located[key] = solve(*key, first).solution
        model = CrackModel(problem, request, _located[key].peak, limits)
        if request.recipe or model.misplaced_share <= ALLOWANCE * request.accuracy / 2:
            break
    return model, _located[key].elements


def _refine(
    problem: Problem,
    request: Request,
    limits: Limits,
    mesh: Triangles | None,
    first_sizing: Callable[[], Sizing],
    read: Callable[[Field, Field], Solved],
) -> Solved:
    outline, solution, sizing, largest = problem.body.outline, None, None, 0
    order, layout = first_order(request), None

    def meshed(sizing: Sizing) -> Triangles:
        return triangulate(outline, sizing, limits.max_elements, request.algorithm)

    mesh = mesh or meshed(sizing := first_sizing())
    for remaining in reversed(range(MOST_MESHES)):
        layout = layout if layout and layout.mesh is mesh else Layout.of(outline, mesh)
        largest, highest = max(largest, len(mesh.cells)), _highest_order(len(mesh.cells))
        order = 4 if request.recipe else min(order, highest)
        try:
            best, rough = Field.solve(problem, layout, order, order - 1)
        except Folded:
            if request.recipe or not remaining:
                raise
            sizing = sizing or first_sizing()
            sizing = replace(sizing, sizes=0.7 * sizing.sizes, growth=0.9 * sizing.growth)
            mesh = meshed(sizing)
            continue
        found = (solved := read(best, rough)).solution
        if request.recipe and request.recipe.order < 4:  # with the geometry of its own order
            (best,) = Field.solve(problem, layout, request.recipe.order)
            found = _pinned(read(best, best).solution, found)
        solution = replace(
            found, elements=largest, history=(solution.history if solution else ()) + found.history
        )
        shortfalls = solution.shortfalls(request)
        # Past the cut-off's own share of the error, a finer mesh cannot help.
        cutoff, peak = problem.body.cutoff, solution.peak
        hopeless = cutoff >= request.accuracy and peak and peak.error < 2 * cutoff * peak.stress
        shortfall, is_first = max(shortfalls.values()), len(solution.history) <= 2
        if is_first and shortfall <= 1 and peak and len(mesh.cells) <= SMALL_MESH:
            shortfall = min(
                peak.error / max(abs(peak.stress), 1e-300) / COARSEST, GAIN ** (highest - order) / 2
            )
        if request.recipe or shortfall <= 1 or hopeless or not remaining:
            break
        if is_first and order + (steps := math.ceil(math.log(1.5 * shortfall, GAIN))) <= highest:
            order += steps
            continue
        shrink = _polluting(best, rough, solved, request)
        sizing = _finer(sizing or first_sizing(), best, rough, solution, shortfalls, shrink)
        try:
            mesh = meshed(sizing)
        except MeshTooLarge:
            break
    assert solution
    return replace(solved, solution=solution, field=best)


def _highest_order(cells: int) -> int:
    """At which their matrices take no more memory than the most cells of order 4 do."""
    fitting = (
        p for p in range(4, HIGHEST_ORDER + 1) if cells * math.comb(p + 2, 2) ** 2 <= ENTRIES
    )
    return max(fitting, default=4)


def _pinned(own: Solution, known: Solution) -> Solution:
    """At a pinned order, the error is the distance from order 4, plus that one's error."""
    peak, profile = own.peak, own.profile
    if peak and known.peak:
        peak = replace(
            peak,
            error=abs(peak.stress - known.peak.stress) + known.peak.error,
            angle_error=abs(peak.angle - known.peak.angle) + known.peak.angle_error,
        )
    if profile and known.profile:
        errors = np.abs(np.subtract(profile.stresses, known.profile.stresses))
        profile = replace(profile, errors=tuple(map(float, errors + known.profile.errors)))
    readings = {
        name: replace(each, error=abs(each.value - truer.value) + truer.error)
        for name, each in own.readings.items()
        if (truer := known.readings.get(name))
    }
    return replace(own, peak=peak, profile=profile, readings=readings)


def _polluting(best: Field, rough: Field, solved: Solved, request: Request) -> Array:
    """How much each cell must shrink for their pollution to come to a third of the allowance."""
    if not (stress := solved.stress):
        return np.ones(len(best.space.mesh.cells))
    peaks = {(each.segment, each.u): each for each in (stress.peak, *stress.found.values())}
    shares = np.max(
        [
            pollution(best, rough, each) / stress.reading(each, 1e-3).scale
            for each in peaks.values()
        ],
        0,
    )
    level = level_for(shares, request.accuracy / 3)  # each goes as the size to the fifth or so
    return np.asarray((level / shares.clip(level)) ** (1 / 5))


def _finer(
    sizing: Sizing,
    best: Field,
    rough: Field,
    solution: Solution,
    shortfalls: dict[str, float],
    shrink: Array,
) -> Sizing:
    """Shrink the cells whose two solutions differ most, weighted by their nearness to a result."""
    mesh = best.space.mesh
    corners = mesh.points[mesh.cells]
    centres = corners.mean(1)
    sizes = np.abs(sizing.squeezed(corners - np.roll(corners, 1, axis=1))).mean(1)
    gaps = np.abs(best.cell_stresses - rough.cell_stresses).max(2).mean(1)
    for node in singular_nodes(best):
        # The gap there never closes, so only the pollution counts. It goes as the size itself.
        around, point = (mesh.cells == node).any(1), mesh.points[node]
        gaps[around] = 0
        if (least := shrink[around].min()) < 0.95:
            sizing = sizing.plus(point, sizing.at(point) * np.clip(least**5, 0.02, 0.5))
    for name, shortfall in shortfalls.items():
        if shortfall > 1:
            points, stress = _places(best.problem.body, solution, name)
            if name in solution.readings and quantities()[name].reads is NotchSlope:
                # It rests on the peak's place, which only the cells right there can improve.
                share = max((3 * shortfall) ** (-1 / 3), 0.25)
                sizing = sizing.plus(points[:1], share * sizing.at(points[:1]))
            distances = np.abs(sizing.squeezed(centres[:, None] - points))
            nearness = sizes[:, None] / (sizes[:, None] + distances)
            harm = gaps * (nearness / stress).max(1)
            # Aim at a third of the allowance.
            allowed = harm.max() / (3 * shortfall)
            shrink = np.minimum(shrink, (allowed / harm.clip(allowed)) ** (1 / 3))
    marked = shrink < 0.95
    present = np.minimum(sizes, sizing.at(centres))
    smaller = (present * shrink.clip(0.3, 0.8))[marked]
    return replace(sizing.plus(centres[marked], smaller), growth=max(0.9 * sizing.growth, 0.25))


def _places(body: Body, solution: Solution, name: str) -> tuple[Array, Array | float]:
    """Where something was read, and how the size of the stress differs among those points."""
    if name in solution.readings or not (solution.profile and solution.peak):
        return np.array(solution.readings[name].near), 1.0
    peak, stresses = solution.peak, np.abs(solution.profile.stresses[1:])
    return CrackLine.at(body, peak.segment, peak.u).points, stresses.clip(abs(peak.stress) / 10)
