"""A study's table in the report: a row for each case."""

import math
from collections.abc import Collection

from notchproof.compare.solved import SolvedCase
from notchproof.compare.solved_study import SolvedStudy, named_values
from notchproof.compare.weld_claims import crack_point
from notchproof.dimensions import STRESS
from notchproof.report.rows import Listing
from notchproof.solvers.cases.results import best_of
from notchproof.solvers.interface.quantity import quantities
from notchproof.wording import deviation, plain, with_error


def case_listing(study: SolvedStudy, hidden: Collection[str]) -> Listing:
    """`hidden` formulas are shown only in their range."""
    nominals = {case.nominal_stress for case in study.cases}
    cells = [_cells(study, case, hidden, nominals) for case in study.cases]
    names = dict.fromkeys(name for row in cells for name in row)
    header = sorted(names, key=lambda name: ("input", "result", "formula", "note").index(name[0]))
    rows = [tuple(row.get(name, "–") for name in header) for row in cells]
    commands = [case.command for case in study.cases]
    return Listing("Cases", tuple(name for _, name in header), rows, commands)


def _cells(
    study: SolvedStudy, case: SolvedCase, hidden: Collection[str], nominals: Collection[object]
) -> dict[tuple[str, str], str]:
    values = named_values(case)
    cells = {("input", name): plain(values.get(name, "")) for name in study.varied + study.listed}
    results = case.shown_results
    for quantity in dict.fromkeys(each.quantity for each in results):
        own = [each for each in results if each.quantity == quantity]
        best, flags = best_of(own, quantity) or own[0], {each.status for each in own} - {"ok"}
        title = quantity + _uncracked(case, quantity)
        cells["result", title] = " ".join([with_error(best.value, best.error), *sorted(flags)])
        if best.place and quantities()[quantity].dimension is STRESS:
            cells["result", f"{title} at"] = str(best.place)
    if case.nominal_line and len(nominals) > 1 and not case.basis.has_real_loads:
        cells["result", "nominal stress"] = plain(case.nominal_stress)
    if point := crack_point(case):
        for name, value in (("F₁", point.f1), ("Y₁", point.y1)):
            cells["result", name] = with_error(value, point.error * value)
    for assessed in case.assessed.values():
        cells |= {("result", name): each for name, each in assessed.cells.items()}
    if case.tested_kf:
        cells["result", "tested kf"] = with_error(case.tested_kf.value, case.tested_kf.error)
    names = [each.formula for each in case.predictions]
    for each in case.shown_predictions:
        if each.formula in hidden and not each.in_range:
            continue
        is_one_of_several = each.formula == "given" or names.count(each.formula) > 1
        title = f"{each.title} {each.quantity}" if is_one_of_several else each.title
        text = "no value" if math.isnan(each.value) else each.shown
        if not math.isnan(each.deviation):
            text = f"{deviation(each.deviation, each.deviation_error)} ({text})"
        marks = " ▼" * each.unsafe + " †" * (not each.in_range)
        cells["formula", title + _uncracked(case, each.quantity)] = text + marks
    if case.notes:
        cells["note", "notes"] = " ".join(case.notes)
    return cells


def _uncracked(case: SolvedCase, quantity: str) -> str:
    return " (uncracked)" * case.is_of_uncracked(quantity)


def nominal_lines(study: SolvedStudy) -> list[str]:
    """Which stress its K_t is on. If the cases differ in its size, the table has that."""
    is_one = len({case.nominal_stress for case in study.cases}) == 1
    lines = []
    for case in study.cases:
        is_sized = is_one or case.basis.has_real_loads or not case.nominal_line
        lines.append(case.nominal_line if is_sized else f"Nominal stress: {case.basis.nominal}.")
    return [each.replace("`", "") for each in dict.fromkeys(lines) if each]


def fixed_values(study: SolvedStudy) -> dict[str, object]:
    """The parameters that all its cases share."""
    first, *rest = (case.inputs for case in study.cases)
    return dict(pair for pair in first.items() if all(pair in other.items() for other in rest))
