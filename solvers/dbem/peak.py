"""Finds the peak stress of an uncracked body, for a crack that starts there."""

import functools
import math

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.dbem.adaptivity import TURN, first_sizing, rounds
from notchproof.solvers.fracture.crack_start import crack_start
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.interface.solution import Problem
from notchproof.solvers.stress.peak import Peak, Trace, find_peak
from notchproof.solvers.stress.section_stress import searched

NODES = 8, 10  # on each panel, in the rougher and the better solution


@functools.lru_cache(maxsize=100)  # one serves every length of the crack
def located(problem: Problem, accuracy: float, limits: Limits) -> tuple[Peak, int]:
    """The peak on the uncracked body. K_II moves by 3.4 K_I for each radian that it is off."""
    outline = problem.body.outline
    sizing = first_sizing(outline, [], accuracy / 10, TURN / 3)

    def focus() -> list[Array]:
        return [outline.segments[peak.segment].curve.at(peak.u)]

    peak: Peak
    for rough, best, used in rounds([problem] * 2, [[], []], sizing, NODES, limits, focus):  # noqa: B007
        traces = {}
        for index in searched(problem.body):
            u = np.array([0, *best.panels.u[best.panels.segments == index].ravel(), 1])
            rows = np.array([*(each.surface_stress(index, u) for each in (best, rough)), 0 * u])
            traces[index] = Trace(index, outline.segments[index].curve, u, rows)
        peak = crack_start(outline, traces, find_peak(traces))
        turn = max(math.radians(peak.angle_error), peak.u_error / 10)
        if turn <= accuracy / 10 and peak.error <= 3e-5 * peak.stress:
            break
    return peak, used
