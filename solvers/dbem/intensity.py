"""Estimates K and its error from the jump across each crack, at two orders."""

import math
from dataclasses import replace

import numpy as np

from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.dbem.adaptivity import PanelDiscretisation, first_panel_sizes
from notchproof.solvers.dbem.field import Field
from notchproof.solvers.dbem.peak import locate_peak
from notchproof.solvers.dbem.pins import with_pin_forces
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.adaptivity import solve_adaptively
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate
from notchproof.solvers.fracture.crack_line import displaced_u
from notchproof.solvers.fracture.crack_start import cracked
from notchproof.solvers.fracture.intensity import Intensity, contact_notes
from notchproof.solvers.interface.quantity import estimate_all
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution, Solved
from notchproof.solvers.stress.peak import Peak

# At a singular point the error falls only as the order does, and is then 2.5 times the difference.
SAFETY_FACTOR = 3.0
STEPS_FOR_A_TABLE = 16  # each jump in a residual stress takes several to resolve


def solve(model: SectionModel, request: Request, limits: Limits) -> Solved:
    peak, elements = None, 0
    if model.body.cracks_at_peak:
        model, peak, elements = locate_peak(model, request.accuracy, limits)
    solution = solve_adaptively(CrackPanels(model, peak, request, limits)).solution
    return Solved(replace(solution, elements=max(solution.elements, elements)))


class CrackPanels(PanelDiscretisation):
    nodes, decay = (5, 7), 0.5

    def __init__(
        self, model: SectionModel, peak: Peak | None, request: Request, limits: Limits
    ) -> None:
        super().__init__(request, limits)
        # The lower order's crack starts as far from the peak as that may be off, so the difference
        # holds that error too.
        aside = peak and peak._replace(u=displaced_u(peak))
        models = (cracked(model, request, each) for each in (aside, peak))
        self.models = [with_pin_forces(each, request.accuracy, limits) for each in models]
        self.sizing = first_panel_sizes(self.models[1].body, request.accuracy)
        self.read_at = [tip.point for tip in self.models[1].body.crack_fronts]
        if request.residual:
            self.max_steps = STEPS_FOR_A_TABLE

    def solution(self, lower: Field, best: Field) -> Solution:
        """K at the governing tip. Its error is the difference between the two orders.

        A table's kinks leave errors of either sign on the crack's panels, which may cancel in that
        difference. So under a residual stress it is at least the sum of their error indicators.
        """
        body, request, tips = best.model.body, self.request, []
        on_crack = self.indicators[best.panels.on_crack].sum() if request.residual else 0.0
        lower_k, best_k = ([*map(f.intensities, f.model.body.crack_fronts)] for f in (lower, best))
        for modes, lower_modes in zip(best_k, lower_k, strict=True):
            # K_I and K_II share their differences, as either alone can vanish by chance.
            size = math.hypot(*modes)
            errors = ErrorParts(SAFETY_FACTOR * math.dist(modes, lower_modes)).covering(
                float(on_crack)
            )
            errors = errors.at_least(floors.DBEM.relative(request.accuracy) * size)
            errors = errors._replace(truncation=body.truncation_error * size)
            tips.append(Intensity(*(Estimate(k, errors, abs(k)) for k in modes.tolist())))
        governing = Intensity.governing(tips, body.outline, request)
        history = tuple(
            (2 * field.displacements.size, float(np.max(k, 0)[0]))
            for field, k in ((lower, lower_k), (best, best_k))
        )
        estimates = estimate_all(request, governing)
        return Solution(
            estimates, history=history, notes=contact_notes(tips, best.face_jumps, request)
        )
