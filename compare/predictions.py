"""Sets every formula that applies to a case beside its solved values."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from notchproof.compare.agreement import allowed_difference
from notchproof.compare.entry import Entry
from notchproof.compare.formula import Formula
from notchproof.compare.notches import SolvedNotch, by_notch
from notchproof.compare.notes import case_notes, notch_notes
from notchproof.compare.predicted import Prediction
from notchproof.compare.solved import Basis, SolvedCase
from notchproof.fatigue.growth.life import Life
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.quantity_names import KT, NOTCH_FACTORS, PEAK_STRESS
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.result import Result, best_of
from notchproof.solvers.cases.results import ResultsOf
from notchproof.solvers.interface.quantity import growth_curves, quantities


def solve_entry(entry: Entry, known: Sequence[Formula], results_of: ResultsOf) -> SolvedCase:
    case, labelled = entry.case, _with_units(results_of(entry.case), entry.units)
    results = tuple(each for each in labelled if each.notch == WHOLE_PART)
    # Each of a shaft's notches has its own nominal stress, so the whole has no kf.
    on_whole = (f for f in entry.formulas(known) if not (case.members and _is_kf_rule(f)))
    predictions = [predict(entry, each, results_of) for each in on_whole]
    notches = {
        name: replace(notch, predictions=_notch_factors(entry, known, results_of, key, notch))
        for key, (name, notch) in by_notch(case, labelled).items()
    }
    for quantity, value in entry.given.items():
        given = _beside(results, "given", quantity, value, 0.0, in_range=True)
        predictions.append(replace(given, accuracy=case.accuracy, is_own=True))
    used: list[Case] = []

    def recorded(other: Case) -> tuple[Result, ...]:
        used.extend([other] if other.key != case.key else [])
        return results_of(other)

    assessed = {each.table: each.assess(case, recorded) for each in entry.assessments}
    # A new formula fails no verdict, so what it alone rests on gets a note.
    gating = {each.key for each in (*used, *entry.needed_cases([f for f in known if f.gates]))}
    unsound, not_gating = list[Result](), list[Result]()
    for key, other in {each.key: each for each in (*entry.needed_cases(known), *used)}.items():
        found = (each for each in results_of(other) if key != case.key and not each.sound)
        (unsound if key in gating else not_gating).extend(found)
    unsound += (each for other in used for each in _disputed(results_of(other)))
    lacking = set(case.quantities) - {each.quantity for each in results}
    predictions = [each for each in predictions if each.quantity not in lacking]
    notes = [*case_notes(entry, known, results, sorted(lacking), not_gating)]
    notes += notch_notes(entry, results, notches)
    for each in entry.assessments:
        notes += each.notes(case, assessed[each.table], results_of)
    return SolvedCase(
        case.id,
        case.specimen.name,
        case.specimen.shown(),
        case.accuracy,
        results,
        tuple(predictions),
        entry.variables,
        entry.name,
        entry.command,
        tuple(dict.fromkeys(notes)),
        tuple(Life(**each) for each in assessed["lives"].records) if "lives" in assessed else (),
        assessed,
        entry.tested_kf,
        tuple(unsound),
        case.specimen.resultants(),
        entry.units,
        case.specimen.nominal_stress,
        Basis(case.specimen.nominal_meaning, entry.has_real_loads, entry.asked),
        notches,
        case.specimen.reactions_by_statics()
        or tuple(each for result in results_of(entry.reacting_case) for each in result.reactions),
    )


def _is_kf_rule(formula: Formula) -> bool:
    return formula.quantity in NOTCH_FACTORS and not formula.is_own


def _notch_factors(
    entry: Entry, known: Sequence[Formula], results_of: ResultsOf, key: str, notch: SolvedNotch
) -> tuple[Prediction, ...]:
    """A rule that gives more than K_t has been taken below its notch's own nominal stress."""
    rules = filter(_is_kf_rule, entry.formulas(known))
    if not (peak := notch.get(PEAK_STRESS)):
        return ()
    kt = (peak.value + peak.error) / (entry.case.specimen.nominal_stress or math.nan)
    kt = math.inf if notch.section else kt
    found = (predict(entry, each, results_of, key) for each in rules)
    return tuple(
        replace(each, in_range=each.in_range and each.value - each.error <= kt)
        for each in found
        if not math.isnan(each.value)
    )


def _disputed(results: Sequence[Result]) -> Iterator[Result]:
    """Those that disagree with the first result of their quantity."""
    firsts: dict[tuple[str, str], Result] = {}
    for each in results:
        first = firsts.setdefault((each.notch, each.quantity), each)
        if abs(each.value - first.value) > allowed_difference(each, first):
            why = f"it gives {each.value:.6g}, and {first.solver} {first.value:.6g}"
            yield replace(each, status="disputed", note=why)


def _with_units(results: tuple[Result, ...], units: dict[str, str]) -> tuple[Result, ...]:
    labelled = (replace(r, unit=quantities()[r.quantity].dimension.label(units)) for r in results)
    return tuple(labelled) if units else results


def needed_values(
    entry: Entry, formula: Formula, results_of: ResultsOf, notch: str = WHOLE_PART
) -> dict[str, Result] | None:
    """None if one of them failed."""
    found = {
        name: best_of(results_of(case), quantity, notch)
        for name, (case, quantity) in entry.needs(formula).items()
    }
    solved = {name: result for name, result in found.items() if result}
    return solved if len(solved) == len(found) else None


def predict(
    entry: Entry, formula: Formula, results_of: ResultsOf, notch: str = WHOLE_PART
) -> Prediction:
    specimen, value, error = entry.case.specimen, math.nan, math.nan
    if (needed := needed_values(entry, formula, results_of, notch)) is not None:
        found = [_evaluated(entry, formula, each) for each in _inputs(needed)]
        if not any(math.isnan(each) for each, _ in found):  # or else the greatest is unknown
            value, error = max(found)
            error = max([error, *(other + own - value for other, own in found if other < value)])
    in_range = bool(formula.valid(specimen, entry.context))
    is_whole = notch == WHOLE_PART  # tests do not tell which notch broke
    results = (*results_of(entry.case), *filter(None, [entry.tested_kf])) if is_whole else ()
    prediction = _beside(results, formula.name, formula.quantity, value, error, in_range)
    prediction = replace(prediction, unconfirmed=formula.unconfirmed, scope=formula.scope)
    return replace(prediction, accuracy=entry.case.accuracy, is_own=formula.is_own)


def _inputs(needed: dict[str, Result]) -> list[dict[str, tuple[float, float]]]:
    """Values and errors for a formula: once, or for each notch with the `kt` there."""
    whole = {name: (result.value, result.error) for name, result in needed.items()}
    return [
        whole | {name: (notch.value, notch.error), KT: (notch.kt, notch.kt_error)}
        for name, result in needed.items()
        for notch in result.maxima
    ] or [whole]


def _evaluated(
    entry: Entry, formula: Formula, inputs: dict[str, tuple[float, float]]
) -> tuple[float, float]:
    """Its value, and the error that those of its inputs give it."""
    specimen, solved = entry.case.specimen, {name: value for name, (value, _) in inputs.items()}
    value = formula.evaluate(specimen, entry.context, solved)
    moved = (solved | {name: own + error} for name, (own, error) in inputs.items())
    changes = (formula.evaluate(specimen, entry.context, each) - value for each in moved)
    return value, sum(map(abs, changes), (formula.exact_to or 0.0) * abs(value))


def _beside(
    results: Sequence[Result], name: str, quantity: str, value: float, error: float, in_range: bool
) -> Prediction:
    deviation = spread = math.nan
    solved = best_of(results, quantity)
    # A closed crack has no K_I for a formula to be too high or too low on.
    is_closed = solved and solved.value < 0 and growth_curves([quantity]) and name != "given"
    if solved and solved.value and not is_closed:
        deviation = value / solved.value - 1
        spread = (error + abs(1 + deviation) * solved.error) / abs(solved.value)
    return Prediction(name, quantity, value, error, in_range, deviation, spread)
