"""Turns the solvers' solutions into a case's quantities, in the user's units."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from notchproof.dimensions import INTENSITY, STRESS
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.solvers.cases.case import Case, Task
from notchproof.solvers.cases.tasks import Outcome
from notchproof.solvers.estimation.estimate import AtMaximum, Estimate, Place
from notchproof.solvers.fracture.crack_line import CrackPath
from notchproof.solvers.interface.quantity import Quantity, estimate_all, quantities
from notchproof.solvers.interface.solution import Solution
from notchproof.solvers.stress.remarks import Remarks, place_of
from notchproof.solvers.stress.superposition import StoredStress, Superposition

UNUSABLE = 0.1  # a relative error above which even the error estimate cannot be trusted


@dataclass(frozen=True)
class Result:
    """One quantity from one solver. `error` estimates its discretisation error, in its unit.

    `status` is ok, pinned, unconverged or failed. A failed result's value and error are NaN.
    A peak has a `place`. `unit` is empty for a ratio, and if no value was given with a unit.
    """

    solver: str
    quantity: str
    value: float
    error: float
    status: str
    note: str = ""
    place: Place | None = field(default=None, compare=False)
    # Those that do not show in its repr are internal.
    allowed: float = field(default=0.0, repr=False, compare=False)  # the error that it may have
    remarks: tuple[str, ...] = field(default=(), repr=False, compare=False)  # for the case's notes
    unit: str = field(default="", compare=False)
    maxima: tuple[AtMaximum, ...] = field(default=(), repr=False, compare=False)
    notch: str = field(default=WHOLE_PART, repr=False)

    @property
    def sound(self) -> bool:
        return self.status in ("ok", "pinned")


ResultsOf: TypeAlias = Callable[[Case], tuple[Result, ...]]


def results_of(case: Case, outcome_of: Callable[[Task], Outcome]) -> tuple[Result, ...]:
    """A quantity that the solution turns out not to have is left out."""
    outcomes: dict[str, Outcome] = {}
    results, remarks, said = [], None, list[str]()
    for notch, ((name, solver), tasks) in itertools.product(case.notches, case.sources.items()):
        if notch != WHOLE_PART and quantities()[name].dimension == INTENSITY:
            continue
        if (key := tasks[0].key) not in outcomes:
            found = list(map(outcome_of, tasks))
            is_sum = tasks[0].request.superposed
            outcomes[key] = _superposed(case, tasks, found, not remarks) if is_sum else found[0]
        if not (solution := outcomes[key].solution):
            results.append(_failed(solver, name, notch, outcomes[key].failure))
            continue
        remarks, quantity = remarks or solution.remarks, quantities()[name]
        estimate = solution.estimate(name, notch)
        if quantity.reads is CrackPath and solution.profile:
            depth = case.specimen.crack_depth / case.specimen.size
            estimate = quantity.read(CrackPath(solution.profile, depth))
        if solution.front:
            estimate, said = solution.front.read(case.specimen)
        if estimate:
            results.append(_result(case, solver, quantity, estimate, solution.stopped))
    sentences = [*remarks.sentences(case.specimen)] if remarks else said
    sentences += (n for each in outcomes.values() if each.solution for n in each.solution.notes)
    if results and sentences:
        results[0] = replace(results[0], remarks=tuple(dict.fromkeys(sentences)))
    return tuple(results)


def best_of(results: Iterable[Result], quantity: str, notch: str = WHOLE_PART) -> Result | None:
    """The one with the smallest error, among the sound ones if there are any."""
    own = (each for each in results if (each.notch, each.quantity) == (notch, quantity))
    solved = (each for each in own if each.status != "failed")
    return min(solved, key=lambda each: (not each.sound, each.error), default=None)


def _failed(solver: str, quantity: str, notch: str, why: str) -> Result:
    return Result(solver, quantity, math.nan, math.nan, "failed", why, notch=notch)


def _result(
    case: Case, solver: str, quantity: Quantity, estimate: Estimate, stopped: str
) -> Result:
    unit, allowed = quantity.unit(case.specimen), quantity.allowed(estimate.scale, case.accuracy)
    if quantity.dimension == STRESS and abs(estimate.value) < allowed:
        # So small a stress can hide between the nodes of every solution, as by an outer corner.
        estimate = estimate.at_least(allowed)
    status, note = _status(case, quantity, estimate, stopped)
    if status == "failed":
        return _failed(solver, quantity.name, estimate.notch, note)
    if status == "ok" and estimate.check:
        value, error = estimate.check
        note = f"the crack's opening gives {unit * value:.6g} ± {unit * error:.2g}"
    # On a pinned mesh only the estimate's own error is known, so every local maximum takes that.
    least = estimate.error / estimate.scale if case.recipe and estimate.maxima else 0.0
    maxima = tuple(
        AtMaximum(at.value * unit, at.error * unit, at.kt, max(at.kt_error, least * at.kt))
        for at in estimate.maxima
    )
    place, scaled = (
        place_of(estimate, case.specimen),
        (estimate.value * unit, estimate.error * unit),
    )
    shown = (solver, quantity.name, *scaled, status, note, place)
    return Result(*shown, allowed * unit, maxima=maxima, notch=estimate.notch)


def _status(case: Case, quantity: Quantity, estimate: Estimate, stopped: str) -> tuple[str, str]:
    """With its reason."""
    allowed = quantity.allowed(estimate.scale, case.accuracy)
    if not math.isfinite(estimate.value + estimate.error):
        return "failed", "the solution is not finite"
    if case.recipe or estimate.error <= allowed:
        return "pinned" if case.recipe else "ok", ""
    if stopped:
        return "unconverged", stopped
    if estimate.error > UNUSABLE * estimate.scale and not quantity.fixed:
        advice = "raise max_elements, or leave it out of solvers"
        return "failed", f"it is nowhere near converging on this shape; {advice}"
    advice = "raise max_elements, or ask for less"
    if estimate.errors.truncation >= allowed:
        advice = "no mesh can lower this model's truncation error, so ask for less"
    return "unconverged", f"the error bar is wider than accuracy allows; {advice}"


@functools.lru_cache(maxsize=64)
def _superposition(
    tasks: tuple[Task, ...], stored: tuple[StoredStress, ...], accuracy: float
) -> Superposition:
    return Superposition([each.specimen.body() for each in tasks], stored, accuracy)


def _superposed(
    case: Case, tasks: Sequence[Task], outcomes: list[Outcome], remark: bool
) -> Outcome:
    stored = [each.solution.stored for each in outcomes if each.solution and each.solution.stored]
    if len(stored) < len(tasks):
        return next(each for each in outcomes if not each.solution)
    weights = [stress for _, stress in case.specimen.unit_loads()]
    slope = _superposition(tuple(tasks), tuple(stored), case.accuracy).under(weights)
    names = [name for name, solver in case.sources if solver == tasks[0].solver]
    estimates = estimate_all(names, case.notches, slope.stress, slope)
    return Outcome(Solution(estimates, remarks=Remarks.on(slope.stress) if remark else None))
