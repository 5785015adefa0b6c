"""A study's table in the report: a row for each case."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from notchproof.compare.solved import SolvedCase
from notchproof.compare.solved_study import SolvedStudy, named_values
from notchproof.compare.weld_claims import crack_point
from notchproof.dimensions import STRESS
from notchproof.report.listing import Listing
from notchproof.solvers.interface.quantity import quantities
from notchproof.wording import deviation, plain, visible, with_error

Column: TypeAlias = tuple[str, str]  # its group, and its header
# In the order of the table. `own` are the user's formulas, and those that the study asks about.
GROUPS = ("input", "result", "own", "formula", "listed", "detail", "note")
# In characters, with the gaps. So many fit a window of 1280 px, and A4 at 7 pt.
WIDTH, GAP = 140, 2
WRAPPED = 24  # a cell of running text takes so much room


@dataclass(frozen=True)
class CaseTables:
    """Every table has a row for each case. Columns that would not fit go on in another."""

    shown: list[Listing]
    folded: list[Listing]  # of the formulas that no case is in range of
    folded_names: list[str]
    notes: list[str]  # those that every case has
    labels: list[Listing]  # what each label stands for, if cases share labels


def case_tables(study: SolvedStudy, hidden: Collection[str]) -> CaseTables:
    """`hidden` formulas are shown only in their range."""
    nominals = {case.nominal_stress for case in study.cases}
    cells = [_cells(study, case, hidden, nominals) for case in study.cases]
    common = [n for n in study.cases[0].notes if all(n in case.notes for case in study.cases)]
    for row, case in zip(cells, study.cases, strict=True):
        if own := [note for note in case.notes if note not in common]:
            row["note", "notes"] = " ".join(own)
    names = sorted({name: 0 for row in cells for name in row}, key=lambda n: GROUPS.index(n[0]))
    columns = {name: [row.get(name, "–") for row in cells] for name in names}
    labels = []
    if study.listed and len({case.name for case in study.cases}) < len(study.cases):
        listed = {name: columns.pop(name) for name in names if name[0] == "listed"}
        for each in _packed({("input", "name"): [case.name for case in study.cases]}, listed):
            labels.append(Listing("Labels", each.header, [*dict.fromkeys(each.rows)]))
    outside = {
        name: columns.pop(name)
        for name in names
        if name[0] == "formula" and all(cell.endswith(("†", "–")) for cell in columns[name])
    }
    key = {name: each for name, each in columns.items() if name[0] == "input"}
    if _width(key) > WIDTH / 2:  # too wide to repeat
        key = {("input", "row"): [str(n) for n in range(1, len(cells) + 1)]}
    first, *rest = _packed(key, {n: each for n, each in columns.items() if n not in key})
    first = replace(first, commands=[case.command for case in study.cases])
    folded = _packed(key, outside) if outside else []
    return CaseTables([first, *rest], folded, [header for _, header in outside], common, labels)


def _width(columns: Mapping[Column, list[str]]) -> int:
    """A header wraps between its words, and is in bold."""
    total = 0
    for (_, header), cells in columns.items():
        word = math.ceil(1.1 * max(map(len, re.split("(?<=[-_])| ", header))))
        longest = max(len(line) for cell in cells for line in cell.split("\n"))
        total += GAP + max(word, min(longest, WRAPPED))
    return total


def _packed(key: dict[Column, list[str]], columns: dict[Column, list[str]]) -> list[Listing]:
    """Each cell is on one line, if that makes one table of them."""
    flat = {name: [cell.replace("\n", " ") for cell in each] for name, each in columns.items()}
    tables = [dict(key)]
    for name, cells in (flat if _width(key | flat) <= WIDTH else columns).items():
        if len(tables[-1]) > len(key) and _width(tables[-1] | {name: cells}) > WIDTH:
            tables.append(dict(key))
        tables[-1][name] = cells
    return [
        Listing("Cases", tuple(header for _, header in each), [*zip(*each.values(), strict=True)])
        for each in tables
    ]


def _cells(
    study: SolvedStudy, case: SolvedCase, hidden: Collection[str], nominals: Collection[object]
) -> dict[Column, str]:
    """A cell may break at its line end."""
    values = named_values(case)
    cells = {("input", name): visible(plain(values.get(name, ""))) for name in study.varied}
    cells |= {("listed", name): plain(values.get(name, "")) for name in study.listed}
    for assessed in case.assessed.values():
        cells |= {("result", name): each for name, each in assessed.cells.items()}
    for best, own in case.shown_quantities:
        quantity, flags = best.quantity, {each.status for each in own} - {"ok"}
        title = quantity + _uncracked(case, quantity)
        value = with_error(best.value, best.error).replace(" ±", "\n±")
        cells["result", title] = "\n".join([value, *sorted(flags)])
        if best.place and quantities()[quantity].dimension is STRESS:
            cells["detail", f"{title} at"] = str(best.place).replace(", slope", ",\nslope")
    if case.nominal_line and len(nominals) > 1 and not case.basis.has_real_loads:
        cells["result", "nominal stress"] = plain(case.nominal_stress)
    if point := crack_point(case):
        for name, factor in (("F₁", point.f1), ("Y₁", point.y1)):
            cells["result", name] = with_error(factor, point.error * factor).replace(" ±", "\n±")
    if case.tested_kf:
        cells["result", "tested kf"] = with_error(case.tested_kf.value, case.tested_kf.error)
    names = [each.formula for each in case.predictions]
    for each in case.shown_predictions:
        if each.formula in hidden and not each.in_range:
            continue
        is_one_of_several = each.formula == "given" or names.count(each.formula) > 1
        title = f"{each.title} {each.quantity}" if is_one_of_several else each.title
        # An error that four digits do not show would only widen the table.
        text = each.shown if each.error > 1e-4 * abs(each.value) else f"{each.value:.4g}"
        text = "no value" if math.isnan(each.value) else text
        if not math.isnan(each.deviation):
            text = f"{deviation(each.deviation, each.deviation_error)}\n({text})"
        marks = " ▼" * each.unsafe + " †" * (not each.in_range)
        group = "own" if each.is_own or each.formula in study.tested_formulas else "formula"
        cells[group, title + _uncracked(case, each.quantity)] = text + marks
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
