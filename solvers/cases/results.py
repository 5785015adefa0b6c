"""Turns the solvers' solutions into a case's quantities, in the user's units."""

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from notchproof.dimensions import STRESS
from notchproof.solvers.cases.case import Case, Task
from notchproof.solvers.cases.tasks import Outcome
from notchproof.solvers.estimation.estimate import AtNotch, Place, Reading
from notchproof.solvers.fracture.crack_line import CrackPath
from notchproof.solvers.interface.quantity import Quantity, quantities
from notchproof.solvers.interface.solution import Solution, read_all
from notchproof.solvers.stress.remarks import Remarks, place_of
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress
from notchproof.solvers.stress.superposition import Combination, Kept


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
    notches: tuple[AtNotch, ...] = field(default=(), repr=False, compare=False)

    @property
    def sound(self) -> bool:
        return self.status in ("ok", "pinned")


def results_of(case: Case, outcome_of: Callable[[Task], Outcome]) -> tuple[Result, ...]:
    """A quantity that the solution turns out not to have is left out."""
    outcomes: dict[str, Outcome] = {}
    results, remarks, said = [], None, list[str]()
    for (name, solver), tasks in case.sources.items():
        if (key := tasks[0].key) not in outcomes:
            found = list(map(outcome_of, tasks))
            outcomes[key] = (
                _added(case, tasks, found, not remarks) if tasks[0].request.keep else found[0]
            )
        if not (solution := outcomes[key].solution):
            results.append(_failed(solver, name, outcomes[key].failure))
            continue
        remarks, quantity = remarks or solution.remarks, quantities()[name]
        reading = solution.readings.get(name)
        if quantity.reads is CrackPath and solution.profile:
            depth = case.specimen.crack_depth / case.specimen.size
            reading = quantity.read(CrackPath(solution.profile, depth))
        if solution.front:
            reading, said = solution.front.read(case.specimen)
        if reading:
            results.append(_result(case, solver, quantity, reading, solution.stopped))
    sentences = [*remarks.sentences(case.specimen)] if remarks else said
    sentences += (n for each in outcomes.values() if each.solution for n in each.solution.notes)
    if results and sentences:
        results[0] = replace(results[0], remarks=tuple(dict.fromkeys(sentences)))
    return tuple(results)


def best_of(results: Iterable[Result], quantity: str) -> Result | None:
    """The one with the smallest error, among the sound ones if there are any."""
    solved = (each for each in results if each.quantity == quantity and each.status != "failed")
    return min(solved, key=lambda each: (not each.sound, each.error), default=None)


def _failed(solver: str, quantity: str, why: str) -> Result:
    return Result(solver, quantity, math.nan, math.nan, "failed", why)


def _result(case: Case, solver: str, quantity: Quantity, reading: Reading, stopped: str) -> Result:
    unit, status, note = quantity.unit(case.specimen), "ok", ""
    allowed = quantity.allowed(reading.scale, case.accuracy)
    if not math.isfinite(reading.value + reading.error):
        return _failed(solver, quantity.name, "the solution is not finite")
    if quantity.dimension == STRESS and abs(reading.value) < allowed:
        # So faint a stress can hide between the nodes of every solution, as by an outer corner.
        reading = replace(reading, error=max(reading.error, allowed))
    if case.recipe:
        status = "pinned"
    elif stopped and reading.error > allowed:
        status, note = "unconverged", stopped
    elif reading.error > max(allowed, 0.1 * reading.scale) and not quantity.fixed:
        # So far from converging, even the error bar cannot be trusted.
        why = "it is nowhere near converging on this shape; raise max_elements, or leave it out of "
        return _failed(solver, quantity.name, why + "solvers")
    elif reading.error > allowed:
        status = "unconverged"
        note = "the error bar is wider than accuracy allows; raise max_elements, or ask for less"
    elif reading.check:
        note = "the crack's opening gives {:.6g} ± {:.2g}".format(
            *(unit * x for x in reading.check)
        )
    value, error, place = (
        reading.value * unit,
        reading.error * unit,
        place_of(reading, case.specimen),
    )
    # On a pinned mesh only the reading's own error is known, so every notch takes that.
    least = reading.error / reading.scale if case.recipe and reading.notches else 0.0
    notches = tuple(
        AtNotch(each.value * unit, each.error * unit, each.kt, max(each.kt_error, least * each.kt))
        for each in reading.notches
    )
    return Result(
        solver, quantity.name, value, error, status, note, place, allowed * unit, notches=notches
    )


def combined(
    case: Case, tasks: Sequence[Task], kept: Sequence[Kept]
) -> tuple[NotchStress, NotchSlope]:
    weights = [stress for _, stress in case.specimen.unit_loads()]
    return _combination(tuple(tasks), tuple(kept), case.accuracy).under(weights)


@functools.lru_cache(maxsize=64)
def _combination(tasks: tuple[Task, ...], kept: tuple[Kept, ...], accuracy: float) -> Combination:
    return Combination(
        [(t.specimen.body(), each) for t, each in zip(tasks, kept, strict=True)], accuracy
    )


def _added(case: Case, tasks: Sequence[Task], outcomes: list[Outcome], remark: bool) -> Outcome:
    kept = [each.solution.kept for each in outcomes if each.solution and each.solution.kept]
    if len(kept) < len(tasks):
        return next(each for each in outcomes if not each.solution)
    stress, slope = combined(case, tasks, kept)
    names = [name for name, solver in case.sources if solver == tasks[0].solver]
    readings, remarks = read_all(names, stress, slope), Remarks.on(stress) if remark else None
    return Outcome(Solution(stress.peak, readings, remarks=remarks))
