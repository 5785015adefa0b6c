"""Halves every element from level to level, and extrapolates the error, which goes as h²."""

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.meshing.sizing import Sizing
from notchproof.meshes.specimens.base.specimen import Body
from notchproof.solvers.bem.field import Field
from notchproof.solvers.bem.first_mesh import starting_sizes
from notchproof.solvers.bem.kernels import LEAST_G
from notchproof.solvers.bem.slits import levels_of
from notchproof.solvers.fracture.crack_line import CrackLine, sample_profile
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Problem, Solution, Solved, read_all
from notchproof.solvers.stress.peak import Peak, find_peak
from notchproof.solvers.stress.samples import Samples, Surface, read_at
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress, searched
from notchproof.solvers.stress.tensors import Measure, largest_principal

# A dense matrix of n elements takes about as much memory as a mesh of 5 n triangles.
TRIANGLES_PER_ELEMENT = 5
# Two extrapolations can agree by chance, so this share of the last correction counts as error.
DOUBT = 0.1
# The error from a clamp's end goes as h, so all of the last gap is still to come. This is a margin.
SLOW = 0.5


def solve(problem: Problem, request: Request, limits: Limits) -> Solved:
    """Gives the best that the limits allow."""
    if blend := problem.body.blend:
        problem = replace(problem, body=replace(problem.body, cutoff=blend.cutoff))
    most = limits.max_elements // TRIANGLES_PER_ELEMENT

    def is_done(solved: Solved) -> bool:
        # No more elements can make up for a blend's own error.
        hopeless = bool(blend) and problem.body.cutoff >= request.accuracy
        return hopeless or solved.solution.shortfall(request) <= 1

    def wants_grading(solved: Solved) -> bool:
        """Where a peak often lies at the very end, as a compression does, it is always graded."""
        if (stress := solved.stress) is None:
            return False
        by_an_end = any(
            stress.is_by_rough_end(each) or each.stress <= 0  # or one may hide there
            for each in (stress.peak, *stress.found.values())
        )
        return by_an_end and (request.anywhere or not is_done(solved))

    def halved(sizing: Sizing, stop: Callable[[Solved], bool] = is_done) -> Solved | None:
        fields, solved = [], None
        for boundary, solve_level in levels_of(problem, sizing):
            if len(boundary.elements) > most:
                break
            fields.append(solve_level())
            if len(fields) >= 3 and stop(solved := read_solution(fields, request)):
                break
        return solved

    sizing = starting_sizes(problem, request.accuracy, graded=False)
    found = halved(sizing, lambda each: is_done(each) or wants_grading(each))
    if found is None:
        raise RuntimeError(f"the BEM needs more than max_elements ({limits.max_elements:,}) allows")
    if wants_grading(found):
        found = halved(sizing := starting_sizes(problem, request.accuracy, graded=True)) or found
    used = found.solution.elements / TRIANGLES_PER_ELEMENT / most
    if not is_done(found) and used < 0.8:
        # One more halving would not fit, but a somewhat finer start does.
        finer = replace(sizing, sizes=1.1 * used * sizing.sizes, growth=1.1 * used * sizing.growth)
        found = min(found, halved(finer) or found, key=lambda e: e.solution.shortfall(request))
        found = replace(found, solution=replace(found.solution, elements=limits.max_elements))
    return found


def read_solution(levels: list[Field], request: Request) -> Solved:
    """From the last three levels: the finer two give the value, and the coarser two its error."""
    body, fields = levels[0].problem.body, levels[-3:]
    every = [field.surface(searched(body)) for field in levels]
    clamped = any(joint.ends_clamp for joint in body.outline.joints())

    def sample(segments: list[int]) -> Samples:
        known = segments == searched(body)
        return _sampled(body, every[-3:] if known else [each.surface(segments) for each in fields])

    def widened(measure: Measure, peak: Peak) -> float:
        doubt = DOUBT * abs(peak.stress - read_at(body, every[-1], measure, peak))
        share = 1 + SLOW * clamped
        if len(levels) > 3:  # the gap before, which falls at least as h³, is a second witness
            before = find_peak(_sampled(body, every[-4:-1]).traces(measure)).error
            doubt = min(doubt, before / 16)
            # If the gap has fallen to a quarter, a third of it is still to come.
            if before > 4 * peak.error and not (clamped or stress.is_at_kink(peak)):
                share = 0.6
        if (peak.segment, peak.u) in body.outline.free_corners and stress.is_faint(peak.stress):
            doubt = max(doubt, abs(peak.stress))  # the true stress there is 0
        return peak.error * share + doubt + LEAST_G / 4 * abs(peak.stress)

    def along(line: CrackLine, u: float) -> tuple[Array, Array]:
        coarse, middle, fine = (
            field.opening_stress(line, float(on[peak.segment](u)[0]))
            for field, on in zip(fields, every[-3:], strict=True)
        )
        value = _richardson(middle, fine)
        return value, np.abs(value - _richardson(coarse, middle)) + DOUBT * np.abs(value - fine)

    stress = NotchStress(body, sample, widened)
    slope = NotchSlope(stress, lambda u: _sampled(body, [each.slopes(list(u)) for each in fields]))
    peak = stress.mouth if request.crack_line else stress.peak
    profile = sample_profile(body, peak, along) if request.crack_line else None
    history = tuple(
        (field.displacements.size, read_at(body, on, largest_principal, peak))
        for field, on in zip(levels, every, strict=True)
    )
    elements = len(fields[-1].boundary.elements) * TRIANGLES_PER_ELEMENT
    readings = read_all(request.quantities, stress, slope)
    return Solved(Solution(peak, readings, profile, elements, history), stress, slope)


def _richardson(coarse: Array, fine: Array) -> Array:
    return np.asarray(fine + (fine - coarse) / 3)


def _sampled(body: Body, levels: list[Surface]) -> Samples:
    rough, best = (
        {
            index: cubic_spline(spline.x, _richardson(coarse[index](spline.x), spline(spline.x)))
            for index, spline in fine.items()
        }
        for coarse, fine in itertools.pairwise(levels)
    )
    return Samples.of(body, best, rough)
