"""A model that holds the cracks, on a mesh graded geometrically toward their tips."""

import functools
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import Array, as_point, norm
from notchproof.meshes.geometry.straight_cracks import CrackTip, tips_of
from notchproof.meshes.meshing.triangles import triangulate
from notchproof.solvers.estimation.estimate import Reading
from notchproof.solvers.fem.dual_weighted_residual import still_to_come
from notchproof.solvers.fem.plane.field import Field
from notchproof.solvers.fem.plane.first_mesh import cracked_sizes
from notchproof.solvers.fem.plane.intensity import by_interaction, by_opening, parting
from notchproof.solvers.fem.plane.layout import Layout
from notchproof.solvers.fracture.intensity import Intensity, contact_notes
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Problem, Solution, Solved, read_all
from notchproof.solvers.stress.peak import Peak

MARGIN = 14 / 9  # on the error that is still to come
DOUBT = 0.1  # of the accuracy. No bar is less, since two orders can agree by chance


class CrackModel:
    """`peak` is where the crack starts, unless the body has placed it."""

    def __init__(
        self, uncracked: Problem, request: Request, peak: Peak | None, limits: Limits
    ) -> None:
        self.uncracked, self.request, self.peak, self.limits = uncracked, request, peak, limits
        self.problem = uncracked.cracked(request.crack, peak)
        self.tips = tips_of(self.problem.body.outline)

    def read(self, best: Field, rough: Field) -> Solved:
        found = [self._at(tip, best, rough) for tip in self.tips]
        tips, outline = [each for each, _ in found], self.problem.body.outline
        governing = Intensity.governing(tips, outline, self.request.accuracy)
        history = (
            (rough.unknowns, max(coarse for _, coarse in found)),
            (best.unknowns, governing.opening.value),
        )
        gaps = np.vstack([parting(best, tip)[1].reshape(-1, 2) for tip in self.tips])
        readings, notes = read_all(self.request.quantities, governing), contact_notes(tips, gaps)
        return Solved(Solution(None, readings, history=history, notes=notes))

    def _at(self, tip: CrackTip, best: Field, rough: Field) -> tuple[Intensity, float]:
        """Also gives the rougher K_I."""
        integral, coarse = by_interaction(best, tip), by_interaction(rough, tip)
        (opening, from_fit), (coarse_opening, _) = by_opening(best, tip), by_opening(rough, tip)
        # K_I and K_II share their gaps, as either alone can vanish by chance.
        factor = MARGIN * still_to_come(max(best.order, 4))
        least = 0 if self.request.recipe else DOUBT * self.request.accuracy * norm(integral)
        errors = float(max(factor * norm(integral - coarse), least)) + self._misplaced
        opening_errors = factor * float(norm(opening - coarse_opening)) + from_fit + self._misplaced
        rings = (
            each.point + each.clear / 2 * np.vstack([each.frame, -each.frame]) for each in self.tips
        )
        near = tuple(as_point(point) for ring in rings for point in ring)
        modes = (
            Reading(k, error, abs(k), check=(other, doubt), near=near)
            for k, error, other, doubt in np.array(
                [integral, errors, opening, opening_errors]
            ).T.tolist()
        )
        return Intensity(*modes), float(coarse[0])

    @property
    def _misplaced(self) -> Array:
        return self._either_side[0]

    @property
    def misplaced_share(self) -> float:
        return float(self._misplaced.max() / self._either_side[1])

    @functools.cached_property
    def _either_side(self) -> tuple[Array, float]:
        """From cracks there: what the error in the peak's place does to each K, and K_I's size."""
        if not ((peak := self.peak) and peak.u_error):
            return np.zeros(2), 1.0
        # Half a degree, so that the change stands out from that of the mesh.
        step = max(
            peak.u_error, 0.5 * peak.u_error / peak.angle_error if peak.angle_error else 0.01
        )
        sides, found = (peak.u - min(step, peak.u / 2), peak.u + min(step, (1 - peak.u) / 2)), []
        # A small share of the change counts, if the peak is sharp. A rough one will then do.
        is_sharp = peak.u_error < (sides[1] - sides[0]) / 30 and not self.request.recipe
        request = None if is_sharp else self.request
        for u in sides:
            outline = (
                problem := self.uncracked.cracked(self.request.crack, replace(peak, u=u))
            ).body.outline
            sizing = cracked_sizes(outline, request)
            mesh = triangulate(outline, sizing, self.limits.max_elements, self.request.algorithm)
            (field,) = Field.solve(problem, Layout.of(outline, mesh), 3)
            found.append(by_interaction(field, tips_of(outline)[0]))
        rates = np.abs(found[1] - found[0]) / (sides[1] - sides[0])
        return 1.2 * rates * peak.u_error, abs(float(found[0][0]))

    def checked(self, solution: Solution, uncracked_elements: int) -> Solution:
        """The two ways of reading K share only the solution, and must agree within their bars."""
        for (name, one), shared in zip(solution.readings.items(), self._misplaced, strict=False):
            assert one.check
            if (apart := abs(one.value - one.check[0])) > one.error + one.check[1] - 2 * shared:
                share = 100 * apart / one.scale
                raise ArithmeticError(
                    f"the interaction integral and the crack's opening disagree on {name}, "
                    f"by {share:.2g} % of k1"
                )
        return replace(solution, elements=max(solution.elements, uncracked_elements))
