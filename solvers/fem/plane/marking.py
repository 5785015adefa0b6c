"""h-refinement on a section: which elements must shrink, and by how much."""

import functools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.sizing import Sizing
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.solvers.fem.dual_weighted_residual import excess_over
from notchproof.solvers.fem.plane.estimator import SectionEstimator
from notchproof.solvers.fracture.crack_line import CrackLine
from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.solution import Solution, Solved
from notchproof.solvers.quantities.factors import NEXT_TO_NONE
from notchproof.solvers.stress.notch_stress import NEGLIGIBLE
from notchproof.solvers.stress.section_stress import NotchSlope

TARGET = 1 / 3  # of the allowance. Remeshing is costly, so one step should be enough
# As powers of an element's size: its dual-weighted residual, and the error in its own stress.
# Both are below the asymptotic rates, which these coarse meshes do not reach.
DUAL_RATE, STRESS_RATE = 5, 3
MARKED_BELOW = 0.95  # an element that would shrink by less is left alone
SHRINK_RANGE = 0.3, 0.8  # of a marked element in one step. gmsh does not follow a smaller change
SINGULAR_SHRINK_RANGE = 0.02, 0.5  # of the elements at a singular point
LEAST_SHRINK_AT_PEAK, CROWDED_SHRINK, MOST_TWIN_POINTS = 0.25, 0.4, 64
GROWTH_FACTOR, LEAST_GROWTH = 0.9, 0.25  # the grading gets gentler at each step, down to this


def dual_weighted_factors(estimator: SectionEstimator, solved: Solved) -> Array:
    """[element]: the factor on its size that brings the dual-weighted residual to its target."""
    if not solved.slope:  # a crack's K has no dual solution
        return np.ones(len(estimator.topology.sizes))
    stress = solved.slope.stress
    peaks = [(WHOLE_PART, stress.peak), *((name, each) for (name, _), each in stress.peaks.items())]
    relative = (
        estimator.contributions(each) / stress.on(name).scale_of(each.stress, NEXT_TO_NONE)
        for name, each in peaks
    )
    target = TARGET * estimator.request.accuracy
    if estimator.request.notches:  # each has an allowance of its own
        excess = functools.reduce(np.maximum, (excess_over(each, target) for each in relative))
    else:
        excess = excess_over(np.max([*relative], 0), target)
    return np.asarray(excess ** (-1 / DUAL_RATE))


def finer_sizing(
    sizing: Sizing, estimator: SectionEstimator, solution: Solution, factors: Array
) -> Sizing:
    """Shrinks the elements by those factors, and also those whose stress differs most between the
    two orders, weighted by their nearness to a result that has not converged."""
    topology, best, lower = estimator.topology, estimator.best, estimator.lower
    corners, centres = topology.points[topology.vertices], topology.centres
    sizes = np.abs(sizing.squeezed(corners - np.roll(corners, 1, axis=1))).mean(1)
    differences = np.abs(best.element_stresses - lower.element_stresses).max(2).mean(1)
    for vertex in estimator.singular_vertices:
        # The difference there never closes, so only the residual counts. It goes as the size.
        around, point = topology.touching(vertex), topology.points[vertex]
        differences[around] = 0
        if (least := factors[around].min()) < MARKED_BELOW:
            factor = np.clip(least**DUAL_RATE, *SINGULAR_SHRINK_RANGE)
            sizing = sizing.plus(point, factor * sizing.at(point))
    before = sizing  # several results may ask for the same
    for ratio, points, stress, is_local in _unconverged(estimator, solution):
        if is_local:
            factor = max((TARGET / ratio) ** (1 / STRESS_RATE), LEAST_SHRINK_AT_PEAK)
            alike = points[:1]
            if sizing.layer:  # a step is costly there, and a twin would be the next one's peak
                alike, factor = points[:MOST_TWIN_POINTS], min(factor, CROWDED_SHRINK)
            sizing = sizing.plus(alike, factor * before.at(alike))
        distances = np.abs(sizing.squeezed(centres[:, None] - points))
        nearness = sizes[:, None] / (sizes[:, None] + distances)
        # Among many notches, the others' errors would hide those of a lightly loaded one.
        nearness **= 3 if sizing.layer or estimator.request.notches else 1
        indicators = differences * (nearness / stress).max(1)
        allowed = indicators.max() * TARGET / ratio
        factors = np.minimum(factors, (allowed / indicators.clip(allowed)) ** (1 / STRESS_RATE))
    marked = factors < MARKED_BELOW
    smaller = np.minimum(sizes, sizing.at(centres)) * factors.clip(*SHRINK_RANGE)
    growth = max(GROWTH_FACTOR * sizing.growth, LEAST_GROWTH)
    return replace(sizing.plus(centres[marked], smaller[marked]), growth=growth)


def _unconverged(
    estimator: SectionEstimator, solution: Solution
) -> Iterator[tuple[float, Array, Array | float, bool]]:
    """For each such result: its error ratio, where it was read, how the size of the stress differs
    among those points, and whether the elements right at the first must shrink. They must for one
    notch of several, and for a gradient, which rests on the peak's place."""
    for each in solution.estimates:
        if (ratio := solution.ratio_of(each, estimator.request)) > 1:
            yield (
                ratio,
                np.array(each.refine_near),
                1.0,
                each.notch != WHOLE_PART or quantities()[each.quantity].reads is NotchSlope,
            )
    peak, profile = solution.peak, solution.profile
    if peak and profile and (ratio := solution.profile_ratio(estimator.request)) > 1:
        stresses = np.abs(profile.stresses[1:]).clip(NEGLIGIBLE * abs(peak.stress))
        yield ratio, CrackLine.at(estimator.body, peak.segment, peak.u).points, stresses, False
