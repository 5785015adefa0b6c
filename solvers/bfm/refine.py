"""Adds rings from level to level, until two levels agree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline

from notchproof.meshes.curves import Array
from notchproof.meshes.sizing import Fineness, first_sizing
from notchproof.solvers.bfm.bar import fit_rings
from notchproof.solvers.bfm.cavity import Cavity, CavityLevel
from notchproof.solvers.bfm.kernels import RINGS
from notchproof.solvers.bfm.layout import RingLayout
from notchproof.solvers.peak import Trace, find_peak
from notchproof.solvers.problem import Problem, Solution, gauge_readings
from notchproof.solvers.request import Limits, Request

FIRST = Fineness(turn=0.12, growth=0.42, across=0.5, toe=0.15, corner=0.1, facing=1.0)
DENSER = 1.45
# A dense matrix of n unknowns takes about as much memory as a mesh of 10 n triangles.
TRIANGLES_PER_UNKNOWN = 10


def solve(problem: Problem, request: Request, limits: Limits) -> tuple[Solution, Trace]:
    """Gives the best that the limits allow."""
    levels = _cavity_levels if problem.body.far_radius else _bar_levels
    solution = None
    for found, trace, unknowns in levels(problem, limits.max_elements // TRIANGLES_PER_UNKNOWN):
        solution = replace(found, elements=unknowns * TRIANGLES_PER_UNKNOWN)
        if solution.shortfall(request) <= 1:
            return solution, trace
    if solution is None:
        raise RuntimeError(
            f"the rings need more than max_elements ({limits.max_elements:,}) allows"
        )
    return solution, trace


def _bar_levels(problem: Problem, most: int) -> Iterator[tuple[Solution, Trace, int]]:
    sizing, density, rough = first_sizing(problem.body.outline, FIRST), 1.0, None
    tried: list[tuple[int, Trace]] = []
    while (
        unknowns := (rings := RingLayout(problem.body.outline, sizing, density)).count
        * len(RINGS[problem.body.load])
    ) <= most:
        best, misfit = fit_rings(problem, rings)
        tried.append((unknowns, best))
        if rough:
            peak = find_peak(problem.body, best, rough)
            # Two levels can agree by chance. The traction left near the peak cannot be hidden.
            left = misfit[peak.segment]
            knot = int(np.searchsorted(left.x, peak.u))
            error = peak.error + 2 * float(left(left.x[max(knot - 6, 0) : knot + 6]).max())
            history = tuple((count, float(trace[peak.segment](peak.u))) for count, trace in tried)
            yield Solution(replace(peak, error=error), history=history), best, unknowns
        rough, density = best, density * DENSER


def _cavity_levels(problem: Problem, most: int) -> Iterator[tuple[Solution, Trace, int]]:
    # Nothing is cut off here, but the quadrature leaves about this much.
    body, levels, divisions = replace(problem.body, cutoff=2e-6), [], 8
    while (unknowns := 3 * divisions) <= most:
        cavity = Cavity(problem, divisions)
        levels.append(cavity.solve())
        divisions *= 2
        if len(levels) >= 3:
            yield (*_extrapolate(cavity, replace(problem, body=body), levels), unknowns)


def _extrapolate(
    cavity: Cavity, problem: Problem, levels: Sequence[CavityLevel]
) -> tuple[Solution, Trace]:
    """The error goes as 1/N. The paper removes that term, and we the next one too."""
    every, levels = levels, levels[-3:]

    def both(coarse: Array, middle: Array, fine: Array) -> tuple[Array, Array]:
        best = (coarse - 6 * middle + 8 * fine) / 3
        # Twice as far off as the paper's own extrapolation, for a margin.
        return best, best + 2 * (2 * fine - middle - best)

    u = np.array(sorted([*levels[0].middles.x, *levels[0].ends]))
    values = (np.array(list(map(each.at, u))) for each in levels)
    best, rough = ({cavity.segment: CubicSpline(u, each)} for each in both(*values))

    def core_stress(segment: int) -> tuple[float, float]:
        value, rival = both(*(np.array(each.core_stress) for each in levels))
        return float(value), float(abs(value - rival))

    peak = find_peak(problem.body, best, rough)
    rings = len(RINGS[problem.body.load])
    history = tuple((rings * len(each.middles.x), each.at(peak.u)) for each in every)
    readings = gauge_readings(problem.body, best, rough, core_stress)
    return Solution(peak, readings=readings, history=history), best
