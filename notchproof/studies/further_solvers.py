"""A study's `solvers_if_installed`: which of them check a case, and why the others do not."""

from collections.abc import Iterator

from notchproof.inputs import schema
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.cases.case import Case
from notchproof.solvers.interface.solver import Solver, solver_named


class FurtherSolvers:
    def __init__(self, study: schema.Study) -> None:
        """Raises BadInput for a name that is no solver's."""
        self.named = [solver_named(each) for each in study.solvers_if_installed]
        self.is_pinned = study.mesh is not None

    def able(self, specimen: Specimen) -> list[str]:
        return [each.name for each in self.named if not self._why_not(each, specimen)]

    def notes(self, case: Case) -> Iterator[str]:
        """One for each that leaves the case out."""
        for each in (each for each in self.named if each.name not in case.solvers):
            unfit = f"{each.name} does not check this case, as it gives none of its quantities."
            yield self._why_not(each, case.specimen) or unfit

    def _why_not(self, solver: Solver, specimen: Specimen) -> str:
        """Nothing, if no reason is known before the case's quantities are chosen."""
        if reason := solver.refusal(specimen):
            return f"{solver.name} does not check this case: {reason}."
        if self.is_pinned and not solver.meshers:
            return f"{solver.name} does not check this case: its mesh is pinned."
        lacking = solver.lacking()
        return lacking and f"This case is left unchecked. {lacking}"
