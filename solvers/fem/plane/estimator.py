"""Estimates an uncracked section's results and their errors, from its solutions at two orders."""

import functools
from collections.abc import Callable, Iterable

import numpy as np

from notchproof.meshes.geometry.curves import Array, norm
from notchproof.meshes.geometry.spline import Cubic
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate
from notchproof.solvers.fem.dual_weighted_residual import (
    SINGULAR_SAFETY_FACTOR,
    remaining_at_singularity,
    weighted,
)
from notchproof.solvers.fem.plane.field import SectionField
from notchproof.solvers.fem.plane.sizes import COARSEST
from notchproof.solvers.fem.plane.surface import dual_loads, stress_slope, surface_stress
from notchproof.solvers.fem.plane.system import nodal_forces
from notchproof.solvers.fracture.crack_line import CrackLine, InteriorStress, sample_profile
from notchproof.solvers.fracture.crack_start import crack_start
from notchproof.solvers.interface.quantity import estimate_all, peaks_read, quantities
from notchproof.solvers.interface.request import Request
from notchproof.solvers.interface.solution import Solution, Solved
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.samples import Samples, read_at
from notchproof.solvers.stress.section_stress import KINK_SAFETY_FACTOR, NotchSlope, SectionStress
from notchproof.solvers.stress.tensors import Measure, largest_principal

CORE_SAFETY_FACTOR = 2.0  # on the difference between the two orders' reactions
# Past so many notches, it pays to first list their peaks, and solve the dual problems together.
FEW_NOTCHES, DUALS_AT_ONCE = 4, 64


class SectionEstimator:
    def __init__(self, best: SectionField, lower: SectionField, request: Request) -> None:
        self.best, self.lower, self.request = best, lower, request
        self.body = best.model.body
        self.topology = best.space.topology
        self.element_orders = best.order
        self._contributions: dict[int, Array] = {}

    @functools.cached_property
    def singular_vertices(self) -> Array:
        points = self.body.outline.singular_points
        return np.array([norm(self.topology.points - each).argmin() for each in points], int)

    @functools.cached_property
    def _residuals(self) -> Array:
        """The forces of the difference between the two solutions, on the shape functions that the
        lower order lacks, condensed."""
        best, formulation = self.best, self.best.formulation
        difference = best.displacements - self.lower.displacements
        stresses = formulation.stress(best.space.derivatives(difference, formulation.axisymmetric))
        is_lacking = best.space.orders[best.space.element_nodes] > self.lower.order
        forces = nodal_forces(best.space, formulation, stresses) * is_lacking[..., None]
        return np.asarray(best.factors().condensed(forces))

    def residual_work(self, dual_loads: Array) -> Array:
        """[element, dual], from loads [vertex, dof, dual]."""
        return np.asarray(self.best.factors().work(self._residuals, dual_loads))

    def _facet_at(self, peak: Peak) -> int:
        facets = self.topology.facets_of(peak.segment)
        return int(facets[np.abs(self.topology.spans[facets].mean(1) - peak.u).argmin()])

    def contributions(self, peak: Peak) -> Array:
        """[element]: to the error of that peak. Peaks on one facet share a dual solution."""
        if (facet := self._facet_at(peak)) not in self._contributions:
            self._solve_duals([peak])
        return self._contributions[facet]

    def _solve_duals(self, peaks: list[Peak]) -> None:
        facets = sorted({*map(self._facet_at, peaks)})
        for first in range(0, len(facets), DUALS_AT_ONCE):
            ends = self.topology.mesh.facets[some := facets[first : first + DUALS_AT_ONCE]]
            work = self.residual_work(np.stack([dual_loads(self.best, e) for e in ends], -1))
            for facet, own, vertices in zip(some, work.T, ends, strict=True):
                self._contributions[facet] = weighted(self, own, vertices)

    def solved(self) -> Solved:
        """A peak's error is the greater of the orders' difference and the residual's sum."""
        body, request, fields = self.body, self.request, (self.best, self.lower)
        floor = 0.0 if request.recipe else floors.FEM_SECTION.relative(request.accuracy)
        on_segment = functools.cache(surface_stress)

        def sample(
            recover: Callable[[SectionField, int], Cubic], segments: Iterable[int]
        ) -> Samples:
            best, lower = ({index: recover(each, index) for index in segments} for each in fields)
            return Samples.of(body, best, lower)

        def peak_error(_: Measure, peak: Peak) -> ErrorParts:
            local = peak.errors.discretisation
            if stress.is_at_kink(peak):  # a high order converges there as at a singular point
                slowly = SINGULAR_SAFETY_FACTOR * remaining_at_singularity(self.best.order)
                local *= max(slowly / KINK_SAFETY_FACTOR, 1)
            elif stress.is_near_kink(peak):
                local *= KINK_SAFETY_FACTOR  # an element feels all through it a kink at its end
            discretisation = max(local, float(self.contributions(peak).sum()))
            return peak.errors._replace(discretisation=discretisation).at_least(
                floor * abs(peak.stress)
            )

        def core_stress(segment: int) -> tuple[float, float]:
            best, lower = (each.core_stress(segment) for each in fields)
            return best, CORE_SAFETY_FACTOR * abs(best - lower)

        def along(line: CrackLine, u: float) -> tuple[Array, Array]:
            at_mouth = [on_segment(each, peak.segment)(u)[0] for each in fields]
            below = [line.opening_stress(each.stresses_at(line.points)) for each in fields]
            best, lower = np.column_stack([at_mouth, below])
            return best, np.abs(best - lower)

        def with_floor(estimate: Estimate) -> Estimate:
            fixed = 0.0 if request.recipe else quantities()[estimate.quantity].fixed
            return estimate.at_least(
                max(floor * abs(estimate.value), floors.FEM_ANGLE.relative(fixed))
            )

        on_notch, poisson = functools.partial(sample, on_segment), self.best.model.material.poisson
        stress = SectionStress(body, on_notch, peak_error, core_stress, poisson=poisson)
        if len(request.notches) > FEW_NOTCHES:
            self._solve_duals(peaks_read(request.notch_quantities, request.notches, stress))
        slope = NotchSlope(stress, functools.partial(sample, stress_slope))
        peak = stress.mouth if request.crack_line else stress.peak
        if request.angle:
            peak = crack_start(body.outline, traces := stress.traces(largest_principal), peak)
            peak = traces[peak.segment].relocated(peak)
        if self.best is not self.lower:  # a pinned order's own error would pass for a disturbance
            _check_cuts(self.best, request.accuracy)
        interior = InteriorStress(
            stress, self.best.tensors_at, self.lower.tensors_at, request.critical_distance
        )
        estimates = estimate_all(request, stress, slope, interior)
        history = tuple(
            (each.dofs, read_at(body, on_segment(each, peak.segment), largest_principal, peak))
            for each in fields[::-1]
        )
        profile = sample_profile(body, peak, along) if request.crack_line else None
        solution = Solution(tuple(map(with_floor, estimates)), peak, profile, history=history)
        return Solved(solution, stress, slope)


def _check_cuts(field: SectionField, accuracy: float) -> None:
    """Where a long body was ended, the stress must be that of a plain bar.

    All solvers share the outline, so their agreement cannot show this. A disturbance that
    reaches the end has died down as much again by the time its echo is back at the notch.
    """
    if not (cuts := [field.model.body.outline.segments[n].curve for n in field.model.body.cuts]):
        return
    points = np.vstack([each.at([0.1, 0.5, 0.9]) for each in cuts])
    across, along = field.stresses_at(points)[:, :2].T.reshape(2, -1, 3)
    left = (np.abs(across).max(1) + np.abs(along @ [0.5, -1, 0.5])) / np.abs(along).max(1)
    if left.max() ** 2 > max(accuracy, COARSEST) / 4:
        raise ArithmeticError(
            f"the body is too short: {left.max():.1%} of the disturbance reaches its end"
        )
