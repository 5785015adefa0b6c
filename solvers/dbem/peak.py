"""Finds the peak stress of an uncracked body, for a crack that starts there."""

import functools
import math

import numpy as np

from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.dbem.adaptivity import TURN, PanelDiscretisation, first_panel_sizes
from notchproof.solvers.dbem.field import Field
from notchproof.solvers.dbem.pins import with_pin_forces
from notchproof.solvers.estimation.adaptivity import solve_adaptively
from notchproof.solvers.fracture.crack_start import crack_start
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution
from notchproof.solvers.stress.peak import Peak, Trace, find_peak
from notchproof.solvers.stress.rises import without_rises

# K_II moves by 3.4 K_I for each radian that the peak is off, so its angle is found so much closer.
ANGLE_TIGHTER = 10
STRESS_TOLERANCE = 3e-5  # well within `TIE`, so that twin peaks are told from unequal ones


@functools.lru_cache(maxsize=100)  # one serves every length of the crack
def locate_peak(
    model: SectionModel, accuracy: float, limits: Limits
) -> tuple[SectionModel, Peak, int]:
    """After the model that it lies on, whose pins have their forces. Last is the size of the mesh
    that it took."""
    model = with_pin_forces(model, accuracy / ANGLE_TIGHTER, limits)
    solution = solve_adaptively(
        PeakSearch(model, Request(accuracy / ANGLE_TIGHTER), limits)
    ).solution
    assert solution.peak
    return model, solution.peak, solution.elements


class PeakSearch(PanelDiscretisation):
    nodes, decay = (8, 10), 1.0

    def __init__(self, model: SectionModel, request: Request, limits: Limits) -> None:
        super().__init__(request, limits)
        self.models = [model] * 2
        self.sizing = first_panel_sizes(model.body, request.accuracy, TURN / 3)

    def solution(self, lower: Field, best: Field) -> Solution:
        outline, traces = best.model.body.outline, {}
        for index in best.model.body.searched:
            u = np.array([0, *best.panels.u[best.panels.segments == index].ravel(), 1])
            rows = np.array([*(each.surface_stress(index, u) for each in (best, lower)), 0 * u])
            traces[index] = Trace(index, outline.segments[index].curve, u, rows)
        traces = without_rises(outline, traces)
        peak = crack_start(outline, traces, find_peak(traces))
        self.read_at = [outline.segments[peak.segment].curve.at(peak.u)]
        return Solution(peak=peak)

    def error_ratio(self, solution: Solution) -> float:
        peak = solution.peak
        assert peak
        turn = max(math.radians(peak.angle_error), peak.u_error / 10)  # the second is for a line
        return max(turn / self.request.accuracy, peak.error / (STRESS_TOLERANCE * peak.stress))
