"""Estimates K and its error on a cracked section, whose mesh is graded toward the tips."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.crack_front import CrackTip
from notchproof.meshes.geometry.curves import Array, as_point
from notchproof.meshes.meshing.triangles import triangulate
from notchproof.meshes.model.section import SectionModel
from notchproof.quantity_names import K1
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate
from notchproof.solvers.fem.dual_weighted_residual import remaining_at_singularity
from notchproof.solvers.fem.plane.field import SectionField
from notchproof.solvers.fem.plane.intensity import by_interaction, by_opening, face_jumps
from notchproof.solvers.fem.plane.sizes import cracked_sizes
from notchproof.solvers.fem.plane.space import SectionTopology
from notchproof.solvers.fem.plane.supports import with_pin_forces
from notchproof.solvers.fracture.crack_start import cracked
from notchproof.solvers.fracture.intensity import Intensity, contact_notes, residual_scale
from notchproof.solvers.interface.quantity import estimate_all
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution, Solved
from notchproof.solvers.stress.peak import Peak

SAFETY_FACTOR = 14 / 9  # makes the error at order 4 twice its difference from order 3
POSITION_SAFETY_FACTOR = 1.2  # K's rate with the crack's place comes from two coarse solves
SHIFT_DEGREES = 0.5  # of those two cracks, so that the change in K stands out from the mesh's error
WELL_PLACED = 30  # that shift over the peak's own error, above which an approximate rate will do
SHIFT_ON_A_LINE = 0.01  # of a straight notch, on which the angle does not change


@dataclass(frozen=True)
class PlacedCrack:
    uncracked: SectionModel
    request: Request
    peak: Peak | None  # where the crack starts, unless the body has placed it
    limits: Limits

    @functools.cached_property
    def model(self) -> SectionModel:
        model = cracked(self.uncracked, self.request, self.peak)
        return with_pin_forces(model, self.request.accuracy, self.limits)

    def solved(self, best: SectionField, lower: SectionField) -> Solved:
        body, request = self.model.body, self.request
        tips, lower_k = zip(*(self._at(tip, best, lower) for tip in body.crack_fronts), strict=True)
        governing = Intensity.governing(tips, body.outline, request)
        history = (lower.dofs, max(lower_k)), (best.dofs, governing.opening.value)
        jumps = np.vstack([face_jumps(best, tip)[1].reshape(-1, 2) for tip in body.crack_fronts])
        estimates = estimate_all(request, governing)
        return Solved(
            Solution(estimates, history=history, notes=contact_notes(tips, jumps, request))
        )

    def _at(
        self, tip: CrackTip, best: SectionField, lower: SectionField
    ) -> tuple[Intensity, float]:
        """Also gives the lower order's K_I."""
        integral, lower_integral = by_interaction(best, tip), by_interaction(lower, tip)
        (opening, fit_errors), (lower_opening, _) = by_opening(best, tip), by_opening(lower, tip)
        # K_I and K_II share their differences, as either alone can vanish by chance.
        factor = SAFETY_FACTOR * remaining_at_singularity(max(best.order, 4))
        floor = 0 if self.request.recipe else floors.FEM_CRACK_TIP.relative(self.request.accuracy)
        errors = ErrorParts(factor * math.dist(integral, lower_integral))
        size = math.hypot(*integral)
        errors = errors.at_least(floor * size)
        errors = errors._replace(truncation=self.model.body.truncation_error * size)
        opening_errors = factor * math.dist(opening, lower_opening) + fit_errors
        near = tuple(
            as_point(each.point + each.clearance / 2 * direction)
            for each in self.model.body.crack_fronts
            for direction in (*each.frame, *-each.frame)
        )
        rows = np.transpose([integral, self._position_errors[0], opening, opening_errors]).tolist()
        modes = (
            Estimate(
                k,
                errors._replace(position=off),
                abs(k),
                # No polynomial fits the opening under a table's kinks.
                check=None if self.request.residual else (other, error + off),
                refine_near=near,
            )
            for k, off, other, error in rows
        )
        return Intensity(*modes), float(lower_integral[0])

    @property
    def relative_position_error(self) -> float:
        errors, k1 = self._position_errors
        return float(errors.max() / k1)

    @functools.cached_property
    def _position_errors(self) -> tuple[Array, float]:
        """What the error in the peak's place does to each K, by central differences, and K_I."""
        if not ((peak := self.peak) and peak.u_error):
            return np.zeros(2), 1.0
        shift = SHIFT_ON_A_LINE
        if peak.angle_error:
            shift = SHIFT_DEGREES * peak.u_error / peak.angle_error
        shift = max(shift, peak.u_error)
        before, after = peak.u - min(shift, peak.u / 2), peak.u + min(shift, (1 - peak.u) / 2)
        is_well_placed = peak.u_error < (after - before) / WELL_PLACED and not self.request.recipe
        found = []
        for u in (before, after):
            model = cracked(self.uncracked, self.request, peak._replace(u=u))
            outline = model.body.outline
            sizing = cracked_sizes(model.body, None if is_well_placed else self.request)
            mesh = triangulate(outline, sizing, self.limits.max_elements, self.request.algorithm)
            (field,) = SectionField.solve(model, SectionTopology(outline, mesh), 3)
            found.append(by_interaction(field, model.body.crack_fronts[0]))
        rates = np.abs(found[1] - found[0]) / (after - before)
        k1 = max(abs(float(found[0][0])), residual_scale(self.request))
        return POSITION_SAFETY_FACTOR * rates * peak.u_error, k1

    def check(self, solution: Solution) -> None:
        """The two methods for K share only the solution, and must agree within their errors."""
        for each in solution.estimates:
            if not each.check:
                continue
            apart = abs(each.value - each.check[0])
            if apart > each.error + each.check[1] - 2 * each.errors.position:
                raise ArithmeticError(
                    f"the interaction integral and the crack's opening disagree on "
                    f"{each.quantity}, by {100 * apart / each.scale:.2g} % of {K1}"
                )
