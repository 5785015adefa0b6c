"""Uniform h-refinement: every element is halved at each step."""

from collections.abc import Callable
from dataclasses import replace

from notchproof.meshes.meshing.mesh import MeshTooLarge
from notchproof.meshes.meshing.sizing import Sizing
from notchproof.meshes.model.section import SectionModel
from notchproof.meshes.model.supports import pinned_bores
from notchproof.solvers.bem.estimator import extrapolated
from notchproof.solvers.bem.field import Field
from notchproof.solvers.bem.first_mesh import TRIANGLES_PER_ELEMENT, fits, starting_sizes
from notchproof.solvers.bem.pins import with_pin_forces
from notchproof.solvers.bem.slits import halvings
from notchproof.solvers.estimation.adaptivity import Discretisation, solve_adaptively
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solved

# Where another halving would not fit, a somewhat finer start may. It is tried if the last mesh used
# under this fraction of the limit, with sizes this much larger than those that would just fill it.
WORTH_RESTARTING, RESTART_MARGIN = 0.8, 1.1


def solve(model: SectionModel, request: Request, limits: Limits) -> Solved:
    if blend := model.body.blend:
        model = replace(model, body=replace(model.body, truncation_error=blend.truncation_error))
    if pinned_bores(model.body.outline):
        BoundaryDiscretisation(model, request, limits)  # raises at once, if that will not fit
        model = with_pin_forces(model, request, limits)
    return solve_adaptively(BoundaryDiscretisation(model, request, limits))


class BoundaryDiscretisation(Discretisation[None]):
    def __init__(self, model: SectionModel, request: Request, limits: Limits) -> None:
        super().__init__(request, limits)
        self.model, self.is_graded, self.fills_limit = model, False, False
        if not self._start(starting_sizes(model, request.accuracy, graded=False)):
            raise MeshTooLarge(limits.max_elements)

    def _start(self, sizing: Sizing) -> bool:
        """An error estimate takes three meshes."""
        self.sizing, self.meshes, self.fields = sizing, halvings(self.model, sizing), list[Field]()
        self.unsolved: list[Callable[[], Field]] = []
        return all(self._halve() for _ in range(3))

    def _halve(self) -> bool:
        """False if the next mesh does not fit."""
        boundary, solve_on_it = next(self.meshes, (None, None))
        if not (boundary and solve_on_it):
            return False
        self.unsolved.append(solve_on_it)
        return fits(boundary, self.limits)

    def solve(self) -> Solved:
        self.fields += [each() for each in self.unsolved]
        self.unsolved = []
        solved = extrapolated(self.fields, self.request)
        size = len(self.fields[-1].boundary.elements)
        elements = self.limits.max_elements if self.fills_limit else size * TRIANGLES_PER_ELEMENT
        solution = replace(solved.solution, elements=elements)
        return replace(solved, solution=solution, is_provisional=self._needs_grading(solved))

    def _needs_grading(self, solved: Solved) -> bool:
        """Toward the notch's ends. Where a peak often lies there, as a compression does, always."""
        if self.is_graded or self.fills_limit or not solved.slope:
            return False
        stress, solution = solved.slope.stress, solved.solution
        # Beside a peak of 0, a higher one may hide at an end.
        peaks = stress.peak, *stress.peaks.values()
        if not any(stress.is_near_kink(each) or each.stress <= 0 for each in peaks):
            return False
        return self.request.anywhere or not solution.is_final(
            self.request, self.error_ratio(solution)
        )

    def refine(self, solved: Solved, indicators: None) -> bool:
        if solved.is_provisional:
            self.is_graded = True
            return self._start(starting_sizes(self.model, self.request.accuracy, graded=True))
        if self._halve():
            return True
        used = solved.solution.elements / self.limits.max_elements
        if used >= WORTH_RESTARTING:
            return False
        self.fills_limit, factor, sizing = True, RESTART_MARGIN * used, self.sizing
        return self._start(
            replace(sizing, sizes=factor * sizing.sizes, growth=factor * sizing.growth)
        )
