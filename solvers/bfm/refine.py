"""Adds rings from level to level, until two levels agree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count

import numpy as np
from scipy.interpolate import CubicSpline

from notchproof.meshes.curves import Array
from notchproof.meshes.outline import Edge
from notchproof.meshes.sizing import Fineness, first_sizing
from notchproof.meshes.specimen import Body
from notchproof.solvers.bfm.bar import fit_rings
from notchproof.solvers.bfm.cavity import Cavity, CavityLevel
from notchproof.solvers.bfm.infinite import fit_inner_rings
from notchproof.solvers.bfm.kernels import RINGS
from notchproof.solvers.bfm.layout import RingLayout
from notchproof.solvers.peak import Peak, Trace, find_peak
from notchproof.solvers.problem import Problem, Solution, gauge_readings
from notchproof.solvers.request import Limits, Request

FIRST = Fineness(turn=0.12, growth=0.42, across=0.5, toe=0.15, corner=0.1, root=0.35, facing=1.0)
DENSER = 1.45
DIVISIONS = (8, 24, 72, 216)  # by thirds, so that each level's middles are the next one's too
# The misfit between the sampled points at a corner leaks a little load, and about as much at two
# levels in a row. This bounds that share at the first level, and it falls as the spacing squared.
UNSEEN = 2.5e-4
# A dense matrix of n unknowns takes about as much memory as a mesh of 10 n triangles.
TRIANGLES_PER_UNKNOWN = 10


def solve(problem: Problem, request: Request, limits: Limits) -> tuple[Solution, Trace]:
    """Gives the best that the limits allow."""
    most = limits.max_elements // TRIANGLES_PER_UNKNOWN
    levels = _bar_levels(problem, most)
    if problem.body.far_radius:
        # Nothing is cut off here, but the quadrature leaves about this much.
        problem = replace(problem, body=replace(problem.body, cutoff=2e-6))
        has_core = any(gauge.core is not None for gauge in problem.body.gauges)
        levels = chain(_cavity_levels(problem, most), _inner_levels(problem, most * has_core))
    best, largest = None, 0
    for solution, trace, unknowns in levels:
        largest = max(largest, unknowns * TRIANGLES_PER_UNKNOWN)
        if best is None or solution.shortfall(request) < best[0].shortfall(request):
            best = solution, trace
        if solution.shortfall(request) <= 1:
            break
    if best is None:
        raise RuntimeError(
            f"the rings need more than max_elements ({limits.max_elements:,}) allows"
        )
    return replace(best[0], elements=largest), best[1]


def _layouts(problem: Problem, most: int) -> Iterator[tuple[RingLayout, float, int]]:
    """Ever denser, each with its density and its number of unknowns."""
    sizing = first_sizing(problem.body.outline, FIRST)
    for level in count():
        layout = RingLayout(problem.body, sizing, DENSER**level)
        if (unknowns := layout.count * len(RINGS[problem.body.load])) > most:
            return
        yield layout, DENSER**level, unknowns


def _history(tried: list[tuple[int, Trace]], peak: Peak) -> tuple[tuple[int, float], ...]:
    return tuple((unknowns, float(trace[peak.segment](peak.u))) for unknowns, trace in tried)


def _bar_levels(problem: Problem, most: int) -> Iterator[tuple[Solution, Trace, int]]:
    tried: list[tuple[int, Trace]] = []
    for layout, density, unknowns in _layouts(problem, most):
        best, misfit = fit_rings(problem, layout)
        tried.append((unknowns, best))
        if len(tried) > 1:
            peak = find_peak(problem.body, best, tried[-2][1])
            if (leverage := _leverage(problem.body, peak)) > 2:  # unsteady, so three must agree
                gaps = (find_peak(problem.body, best, trace) for _, trace in tried[-3:-1])
                peak = max(gaps, key=lambda each: each.error)
                peak = replace(peak, error=2 * peak.error)  # as much again may be still to come
            # Two levels can agree by chance. The traction left near the peak cannot be hidden.
            left = misfit[peak.segment]
            knot = int(np.searchsorted(left.x, peak.u))
            error = peak.error + 2 * float(left(left.x[max(knot - 6, 0) : knot + 6]).max())
            error += UNSEEN / density**2 * leverage * peak.stress
            yield (
                Solution(replace(peak, error=error), history=_history(tried, peak)),
                best,
                unknowns,
            )


def _leverage(body: Body, peak: Peak) -> float:
    """A neck between wider parts, as at twin notches, has its moment fixed only at the support.
    A leaked force then acts on it with the distance to there, counted in the neck's diameters."""
    outline = body.outline
    r, z = outline.segments[peak.segment].curve.at(peak.u)
    ends = (*outline.tagged(Edge.LOADED), *outline.tagged(Edge.HELD))
    narrowest = min(each.curve.at([0.0, 1.0])[:, 0].max() for _, each in ends)
    if body.load != "bending" or narrowest <= 1.01 * r:
        return 1.0
    arms = [abs(each.curve.at(0.5)[1] - z) for _, each in outline.tagged(Edge.HELD)]
    return float(max(1.0, min(arms, default=0.0) / (2 * r)))


def _cavity_levels(problem: Problem, most: int) -> Iterator[tuple[Solution, Trace, int]]:
    levels = []
    for divisions in DIVISIONS:
        if 3 * divisions <= most:
            levels.append((cavity := Cavity(problem, divisions)).solve())
            if len(levels) >= 3:
                yield (*_extrapolate(cavity, problem, levels), 3 * divisions)


def _inner_levels(problem: Problem, most: int) -> Iterator[tuple[Solution, Trace, int]]:
    """For where the paper's scheme is too slow, as at a thin core in bending: the little that its
    steps leave unbalanced is much for that core to carry."""
    tried: list[tuple[int, Trace]] = []
    cores = []
    for layout, _, unknowns in _layouts(problem, most):
        best, core = fit_inner_rings(problem, layout)
        tried.append((unknowns, best))
        cores.append(core)
        if len(tried) > 2:  # it does not converge steadily there, so three levels must agree
            back = max((-2, -3), key=lambda n: find_peak(problem.body, best, tried[n][1]).error)
            peak, doubt = (
                find_peak(problem.body, best, tried[back][1]),
                2 * float(np.ptp(cores[-3:])),
            )
            readings = gauge_readings(problem.body, best, tried[back][1], lambda _: (core, doubt))  # noqa: B023
            yield Solution(peak, readings=readings, history=_history(tried, peak)), best, unknowns


def _extrapolate(
    cavity: Cavity, problem: Problem, levels: Sequence[CavityLevel]
) -> tuple[Solution, Trace]:
    """The error goes as 1/N. The paper removes that term, and we the next one too."""
    every, levels = levels, levels[-3:]

    def both(coarse: Array, middle: Array, fine: Array) -> tuple[Array, Array]:
        best = (coarse - 12 * middle + 27 * fine) / 16
        # Twice as far off as the paper's own extrapolation, for a margin.
        return best, best + 2 * ((3 * fine - middle) / 2 - best)

    # The stress is even about the plane y = 0, so the spline is given the images too.
    u = np.array(sorted([*levels[0].middles.x, *levels[0].ends]))
    images = [2 * end - u[np.argsort(np.abs(u - end))[1:4]] for end in levels[0].ends]
    u = np.sort(np.concatenate([u, *images]))
    values = (np.array([each.at(1 - abs(1 - abs(at))) for at in u]) for each in levels)
    best, rough = ({cavity.segment: CubicSpline(u, each)} for each in both(*values))

    def core_stress(segment: int) -> tuple[float, float]:
        value, rival = both(*(np.array(each.core_stress) for each in levels))
        return float(value), float(abs(value - rival))

    peak = find_peak(problem.body, best, rough)
    rings = len(RINGS[problem.body.load])
    history = tuple((rings * len(each.middles.x), each.at(peak.u)) for each in every)
    readings = gauge_readings(problem.body, best, rough, core_stress)
    return Solution(peak, readings=readings, history=history), best
