"""Turns the solvers' solutions into a case's quantities, in the user's units."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from notchproof.meshes.specimen import Specimen
from notchproof.solvers.case import Case, Task
from notchproof.solvers.problem import Solution
from notchproof.solvers.request import allowance
from notchproof.solvers.tasks import Outcome
from notchproof.solvers.weight_function import integrate


@dataclass(frozen=True)
class Result:
    """One quantity from one solver. `error` bounds the discretisation error, in the value's unit.

    `status` is ok, pinned, unconverged or failed. A failed result's value and error are NaN.
    """

    solver: str
    quantity: str
    value: float
    error: float
    status: str
    note: str = ""

    @property
    def sound(self) -> bool:
        return self.status in ("ok", "pinned")


def results_of(case: Case, outcome_of: Callable[[Task], Outcome]) -> tuple[Result, ...]:
    return tuple(
        _result(case, solver, quantity, outcome_of(task))
        for (quantity, solver), task in case.sources.items()
    )


def best_of(results: Iterable[Result], quantity: str) -> Result | None:
    """The one with the smallest error, among the sound ones if there are any."""
    solved = (each for each in results if each.quantity == quantity and each.status != "failed")
    return min(solved, key=lambda each: (not each.sound, each.error), default=None)


def _result(case: Case, solver: str, quantity: str, outcome: Outcome) -> Result:
    value = error = math.nan
    if outcome.solution:
        value, error = _measure(case.specimen, quantity, outcome.solution)
    if not math.isfinite(value + error):
        note = outcome.failure or "the solution is not finite"
        return Result(solver, quantity, math.nan, math.nan, "failed", note)
    if case.recipe:
        return Result(solver, quantity, value, error, "pinned")
    assert outcome.solution
    scale = _measure(case.specimen, "k1", outcome.solution)[0] if quantity == "k2" else value
    if error <= allowance(quantity, scale, case.accuracy):
        note = ""
        if quantity in ("k1", "k2"):
            other = _measure(case.specimen, f"{quantity}_opening", outcome.solution)
            note = "the crack's opening gives {:.6g} ± {:.2g}".format(*other)
        return Result(solver, quantity, value, error, "ok", note)
    if quantity != "peak_angle" and error > 0.1 * abs(scale):
        # So far from converging, even the error bar cannot be trusted.
        note = (
            "it is nowhere near converging on this shape; raise max_elements, or leave it out "
            "of solvers"
        )
        return Result(solver, quantity, math.nan, math.nan, "failed", note)
    note = "the error bar is wider than accuracy allows; raise max_elements, or ask for less"
    return Result(solver, quantity, value, error, "unconverged", note)


def _measure(specimen: Specimen, quantity: str, solution: Solution) -> tuple[float, float]:
    peak = solution.peak
    if quantity == "peak_angle":
        return peak.angle, peak.angle_error
    value, error = solution.readings.get(quantity, (peak.stress, peak.error))
    if quantity == "k1_bueckner" and solution.profile:
        value, error = map(float, integrate(solution.profile, specimen.crack_depth / specimen.size))
    if quantity.startswith(("k1", "k2")):
        scale = specimen.stress * math.sqrt(specimen.size)
    else:
        scale = specimen.scale_of_peak(quantity)
    return value * scale, error * scale
