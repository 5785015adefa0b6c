"""Solves at orders 3 and 4, and meshes again where they differ, until the error is small."""

from dataclasses import replace

import numpy as np

from notchproof.meshes.curves import Array, norm
from notchproof.meshes.sizing import Sizing
from notchproof.meshes.triangles import MeshTooLarge, Triangles, triangulate
from notchproof.solvers.crack_line import CrackLine, sample_profile
from notchproof.solvers.fem.field import Field
from notchproof.solvers.fem.first_mesh import first_mesh, starting_sizes
from notchproof.solvers.fem.space import Layout
from notchproof.solvers.peak import find_peak
from notchproof.solvers.problem import Problem, Solution
from notchproof.solvers.request import Limits, Request

MOST_MESHES = 10


def solve(
    problem: Problem, request: Request, limits: Limits, mesh: Triangles | None = None
) -> tuple[Solution, Field]:
    """Starts from `mesh`, which `first_mesh` made. Gives the best that the limits allow."""
    outline = problem.body.outline
    mesh, sizing = mesh or first_mesh(outline, request, limits), None
    for remaining in reversed(range(MOST_MESHES)):
        layout = Layout.of(outline, mesh)
        best, rough = Field.solve(problem, layout, 4), Field.solve(problem, layout, 3)
        solution = read_solution(best, rough, request)
        if request.recipe:
            return _pinned(solution, best, layout, request.recipe.order)
        if max(solution.shortfalls(request)) <= 1 or not remaining:
            break
        sizing = _finer(sizing or starting_sizes(outline, request), best, rough, solution, request)
        try:
            mesh = triangulate(outline, sizing, limits.max_elements, request.algorithm)
        except MeshTooLarge:
            break
    return solution, best


def read_solution(best: Field, rough: Field, request: Request) -> Solution:
    body, traces = best.problem.body, (best.trace(), rough.trace())
    peak = find_peak(body, *traces)

    def along(line: CrackLine, u: float) -> tuple[Array, Array]:
        fine, coarse = (
            np.append(trace[peak.segment](u), line.opening_stress(field.stresses_at(line.points)))
            for field, trace in zip((best, rough), traces, strict=True)
        )
        return fine, np.abs(fine - coarse)

    profile = sample_profile(body, peak, along) if request.crack_line else None
    return Solution(peak, profile, len(best.space.mesh.cells))


def _pinned(known: Solution, best: Field, layout: Layout, order: int) -> tuple[Solution, Field]:
    """The result at a pinned order. Its error is its distance from order 4, plus that one's."""
    if order == 4:
        return known, best
    field = Field.solve(best.problem, layout, order)
    own = read_solution(field, best, Request(crack_line=known.profile is not None))
    peak = replace(
        own.peak,
        error=abs(own.peak.stress - known.peak.stress) + known.peak.error,
        angle_error=abs(own.peak.angle - known.peak.angle) + known.peak.angle_error,
    )
    profile = own.profile
    if profile and known.profile:
        errors = np.abs(np.subtract(profile.stresses, known.profile.stresses))
        profile = replace(profile, errors=tuple(map(float, errors + known.profile.errors)))
    return replace(own, peak=peak, profile=profile), field


def _finer(
    sizing: Sizing, best: Field, rough: Field, solution: Solution, request: Request
) -> Sizing:
    """Shrink the cells whose two solutions differ most, weighted by their nearness to a result."""
    body, mesh, peak = best.problem.body, best.space.mesh, solution.peak
    corners = mesh.points[mesh.cells]
    centres, sizes = corners.mean(1), norm(corners - np.roll(corners, 1, axis=1)).mean(1)
    gaps = np.abs(best.cell_stresses() - rough.cell_stresses()).max(2).mean(1)

    at_peak, on_line = solution.shortfalls(request)
    places = [
        (body.outline.segments[peak.segment].curve.at([peak.u]), np.array(peak.stress), at_peak)
    ]
    if solution.profile:
        line = CrackLine.at(body, peak.segment, peak.u)
        stresses = np.abs(solution.profile.stresses[1:])
        places.append((line.points, stresses.clip(peak.stress / 10), on_line))
    shrink = np.ones(len(sizes))
    for points, stress, shortfall in places:
        if shortfall > 1:
            nearness = sizes[:, None] / (sizes[:, None] + norm(centres[:, None] - points))
            harm = gaps * (nearness / stress).max(1)
            # Order 3's error goes as the size cubed. Aim at half the allowance.
            allowed = harm.max() / (2 * shortfall)
            shrink = np.minimum(shrink, (allowed / harm.clip(allowed)) ** (1 / 3))
    marked = shrink < 0.95
    present = np.minimum(sizes, sizing.at(centres))
    smaller = (present * shrink.clip(0.3, 0.8))[marked]
    return replace(sizing.plus(centres[marked], smaller), growth=max(0.9 * sizing.growth, 0.3))
