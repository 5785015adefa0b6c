"""Adds rings from level to level, until two levels agree."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.meshing.sizing import Fineness, first_sizing
from notchproof.meshes.specimens.base.specimen import Body
from notchproof.solvers.bfm.bar import fit_rings
from notchproof.solvers.bfm.cavity import Cavity, CavityLevel
from notchproof.solvers.bfm.infinite import fit_inner_rings
from notchproof.solvers.bfm.kernels import RINGS
from notchproof.solvers.bfm.layout import RingLayout
from notchproof.solvers.bfm.surface import Fit, mirror_signs
from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Problem, Solution, Solved, read_all
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.samples import Samples, Surface, read_at
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress, searched
from notchproof.solvers.stress.tensors import Measure, largest_principal

FIRST = Fineness(turn=0.12, growth=0.42, across=0.5, toe=0.15, corner=0.1, root=0.35, facing=1.0)
DENSER = 1.45
DIVISIONS = (8, 24, 72, 216)  # by thirds, so that each level's middles are the next one's too
# The misfit between the sampled points at a corner leaks a little load, and about as much at two
# levels in a row. This bounds that share at the first level, and it falls as the spacing squared.
# Where a load steps, it falls only as the spacing.
UNSEEN = 2.5e-4
# The same for the slope, which the coarsest levels smooth alike. It falls as the fourth power.
UNSEEN_SLOPE = 1e-2
# A dense matrix of n unknowns takes about as much memory as a mesh of 10 n triangles.
TRIANGLES_PER_UNKNOWN = 10


def solve(problem: Problem, request: Request, limits: Limits) -> Solved:
    """Gives the best that the limits allow."""
    most = limits.max_elements // TRIANGLES_PER_UNKNOWN
    levels = _bar_levels(problem, most, replace(FIRST, toe=0.05) if request.anywhere else FIRST)
    if problem.body.far_radius:
        # Nothing is cut off here, but the quadrature leaves about this much.
        problem = replace(problem, body=replace(problem.body, cutoff=2e-6))
        # The paper's scheme gives the stress at a few points of the surface, which does for a K_t.
        levels = _inner_levels(problem, most)
        asked = (quantities()[name] for name in request.quantities)
        if not any(each.optional or each.reads is NotchSlope for each in asked):
            has_core = any(gauge.core is not None for gauge in problem.body.gauges)
            levels = chain(_cavity_levels(problem, most), levels if has_core else ())
    best, largest = None, 0
    for stress, fits in levels:
        largest = max(largest, fits[-1].unknowns * TRIANGLES_PER_UNKNOWN)
        solved = _read(stress, fits, request)
        if best is None or solved.solution.shortfall(request) < best.solution.shortfall(request):
            best = solved
        if solved.solution.shortfall(request) <= 1:
            break
    if best is None:
        raise RuntimeError(
            f"the rings need more than max_elements ({limits.max_elements:,}) allows"
        )
    return replace(best, solution=replace(best.solution, elements=largest))


def _read(stress: NotchStress, fits: Sequence[Fit], request: Request) -> Solved:
    body, peak = stress.body, stress.peak
    # Smoothed alike, two levels would share much of the smoothing's error.
    slope = NotchSlope(
        stress, lambda u: Samples.of(body, fits[-1].slopes(6), fits[-2].slopes(4), u)
    )
    history = tuple(
        (each.unknowns, read_at(body, each.surface, largest_principal, peak)) for each in fits
    )
    readings = read_all(request.quantities, stress, slope)
    least = UNSEEN_SLOPE / DENSER ** (4 * len(fits) - 4)
    for name, each in readings.items():
        if quantities()[name].reads is NotchSlope:
            readings[name] = replace(each, error=max(each.error, least * abs(each.value)))
    return Solved(Solution(peak, readings, history=history), stress, slope)


def _layouts(problem: Problem, most: int, first: Fineness = FIRST) -> Iterator[RingLayout]:
    sizing = first_sizing(problem.body.outline, first)
    for level in count():
        layout = RingLayout(problem.body, sizing, DENSER**level)
        if layout.count * len(RINGS[problem.body.load]) > most:
            return
        yield layout


def _between(body: Body, best: Surface, rough: Surface) -> Callable[[list[int]], Samples]:
    return lambda segments: Samples.of(body, {index: best[index] for index in segments}, rough)


def _bar_levels(
    problem: Problem, most: int, first: Fineness
) -> Iterator[tuple[NotchStress, list[Fit]]]:
    def widened(_: Measure, peak: Peak, fit: Fit, density: float) -> float:
        # Two levels can agree by chance. The traction left near the peak cannot be hidden.
        left = fit.misfit[peak.segment]
        knot = int(np.searchsorted(left.x, peak.u))
        error = peak.error + 2 * float(left(left.x[max(knot - 6, 0) : knot + 6]).max())
        if (peak.segment, peak.u) in problem.body.outline.free_corners:
            error = peak.error  # that is a displacement's, which such a traction hardly moves
        power = 1 if problem.body.outline.singular_points else 2
        return error + UNSEEN / density**power * abs(peak.stress)

    fits: list[Fit] = []
    for layout in _layouts(problem, most, first):
        fits = [*fits, fit_rings(problem, layout)]
        if len(fits) > 1:
            sample = _between(problem.body, fits[-1].surface, fits[-2].surface)
            whole = functools.partial(widened, fit=fits[-1], density=layout.density)
            yield NotchStress(problem.body, sample, whole, poisson=problem.material.poisson), fits


def _inner_levels(problem: Problem, most: int) -> Iterator[tuple[NotchStress, list[Fit]]]:
    """Also for where the paper's scheme is too slow, as at a thin core in bending: the little that
    its steps leave unbalanced is much for that core to carry."""
    body, fits = problem.body, list[Fit]()

    def stress(fits: list[Fit]) -> NotchStress:
        """It does not converge steadily there, so three levels must agree."""
        older = _between(body, fits[-1].surface, fits[-3].surface)(searched(body))
        doubt = 2 * float(np.ptp([each.core_stress for each in fits[-3:]]))

        def widened(measure: Measure, peak: Peak) -> float:
            gap = older.traces(measure)[peak.segment].at(peak.u, fixed=True).error
            return max(peak.error, gap + body.cutoff * abs(peak.stress))

        sample = _between(body, fits[-1].surface, fits[-2].surface)
        return NotchStress(body, sample, widened, lambda _: (fits[-1].core_stress, doubt))

    for layout in _layouts(problem, most):
        fits = [*fits, fit_inner_rings(problem, layout)]
        if len(fits) > 2:
            yield stress(fits), fits


def _cavity_levels(problem: Problem, most: int) -> Iterator[tuple[NotchStress, list[Fit]]]:
    levels = []
    for divisions in DIVISIONS:
        if 3 * divisions <= most:
            levels.append((cavity := Cavity(problem, divisions)).solve())
            if len(levels) >= 3:
                yield _extrapolated(cavity, levels)


def _extrapolated(cavity: Cavity, levels: Sequence[CavityLevel]) -> tuple[NotchStress, list[Fit]]:
    """The error goes as 1/N. The paper removes that term, and we the next one too."""
    body, first = cavity.problem.body, levels[-3]

    def both(coarse: Array, middle: Array, fine: Array) -> tuple[Array, Array]:
        best = (coarse - 12 * middle + 27 * fine) / 16
        # Twice as far off as the paper's own extrapolation, for a margin.
        return best, best + 2 * ((3 * fine - middle) / 2 - best)

    # The spline is given the images in the plane y = 0 too.
    u = np.array(sorted([*first.middles.x, *first.ends]))
    images = [2 * end - u[np.argsort(np.abs(u - end))[1:4]] for end in first.ends]
    u = np.sort(np.concatenate([u, *images]))
    signs = np.where(((u < 0) | (u > 1))[:, None], mirror_signs(body.load), 1)
    values = [signs * [each.at(1 - abs(1 - abs(at))) for at in u] for each in levels]
    best, rough, *own = (
        {cavity.segment: cubic_spline(u, each)} for each in (*both(*values[-3:]), *values)
    )
    core, rival = map(float, both(*(np.array(each.core_stress) for each in levels[-3:])))
    stress = NotchStress(
        body,
        _between(body, best, rough),
        lambda _, peak: peak.error,
        lambda _: (core, abs(core - rival)),
    )
    counts = (len(RINGS[body.load]) * len(each.middles.x) for each in levels)
    return stress, [Fit(count, each, lambda _: {}) for count, each in zip(counts, own, strict=True)]
