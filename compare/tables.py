"""The rows of the result files, and their text as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from notchproof.compare.endurance import TestedTable
from notchproof.compare.life import Paris
from notchproof.compare.solved import SolvedCase, SolvedStudy
from notchproof.meshes.shapes import specimens
from notchproof.meshes.specimen import Specimen

Row: TypeAlias = dict[str, Any]

RESULT = ("solver", "quantity", "value", "error", "status")
COMPARISON = (
    *("formula", "quantity", "predicted", "predicted_error"),
    *("value", "error", "deviation", "in_range"),
)
LIMIT_HEAD = ("study", "formula", "over", "tolerance")
LIMIT_TAIL = ("from", "to", "from_error", "to_error", "below", "above")
RESERVED = {"study", "case", "specimen", "name", "kind"} | {
    *RESULT,
    *COMPARISON,
    *LIMIT_HEAD,
    *LIMIT_TAIL,
}
_TEXT_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: tuple[Row, ...]

    def to_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(self.columns)
        writer.writerows([_cell(name, row.get(name)) for name in self.columns] for row in self.rows)
        return text.getvalue()


def results_table(studies: Sequence[SolvedStudy]) -> Table:
    rows = [
        head | {name: getattr(result, name) for name in RESULT}
        for head, case in _heads(studies)
        for result in case.results
    ]
    return Table((*case_columns(head for head, _ in _heads(studies)), *RESULT), tuple(rows))


def comparisons_table(studies: Sequence[SolvedStudy]) -> Table:
    rows = []
    for head, case in _heads(studies):
        for each in case.predictions:
            solved = case[each.quantity]
            values = (each.formula, each.quantity, each.value, each.error, solved.value)
            rest = (solved.error, each.deviation, each.in_range)
            rows.append(head | dict(zip(COMPARISON, values + rest, strict=True)))
    return Table((*case_columns(head for head, _ in _heads(studies)), *COMPARISON), tuple(rows))


def limits_table(studies: Sequence[SolvedStudy]) -> Table:
    rows: list[Row] = []
    others: dict[str, Any] = {}
    for study in studies:
        if limit := study.limit:
            head = (study.name, limit.formula, limit.over, limit.tolerance)
            for curve in limit.curves:
                others |= curve.others
                for low, high in curve.intervals:
                    tail = (low.at, high.at, low.error, high.error, low.kind, high.kind)
                    fixed = zip(LIMIT_HEAD + LIMIT_TAIL, head + tail, strict=True)
                    rows.append(dict(fixed) | curve.others)
    return Table((*LIMIT_HEAD, *sorted(others), *LIMIT_TAIL), tuple(rows))


def lives_table(studies: Sequence[SolvedStudy]) -> Table:
    heads = [(head, case) for head, case in _heads(studies) if case.paris]
    rows = [
        head
        | {f"paris:{name}": value for name, value in vars(case.paris).items()}
        | {"quantity": life.quantity, "value": life.cycles, "error": life.error}
        for head, case in heads
        for life in case.lives
    ]
    settings = (f"paris:{field.name}" for field in fields(Paris))
    return Table(
        (*case_columns(head for head, _ in heads), *settings, "quantity", "value", "error"),
        tuple(rows),
    )


def endurance_table(tested: Sequence[TestedTable]) -> Table:
    columns = (
        "tests",
        "series",
        "limit",
        "limit_low",
        "limit_high",
        "kf",
        "kf_low",
        "kf_high",
        "published_kf",
        "note",
    )
    rows = []
    for table in tested:
        for each in table.series:
            found = each.endurance
            numbers = (found.limit, found.low, found.high, *(each.kf or (math.nan,) * 3))
            cells = (
                table.name,
                each.name,
                *(float(f"{x:.4g}") for x in numbers),
                each.published,
                found.note,
            )
            rows.append(dict(zip(columns, cells, strict=True)))
    return Table(columns, tuple(rows))


def case_columns(rows: Iterable[Row]) -> tuple[str, ...]:
    """In an order that does not depend on the order of the studies."""
    used = {name for row in rows for name, value in row.items() if value not in ("", None)}
    common = Specimen.parameters()
    own = (
        name for kind in specimens().values() for name in kind.parameters() if name not in common
    )
    parameters = dict.fromkeys(("section", "load", "large", "small", *own, *common))
    known = [name for name in ("name", *parameters) if name in used]
    return ("study", "case", "specimen", *known, *sorted(used - RESERVED - set(known)))


def unguarded(text: str) -> str:
    """Undoes the apostrophe that keeps a spreadsheet from running a cell."""
    return (
        text[1:]
        if text.startswith("'") and text[1:].lstrip(" ").startswith(_TEXT_GUARDED)
        else text
    )


def _heads(studies: Sequence[SolvedStudy]) -> Iterable[tuple[Row, SolvedCase]]:
    for study in studies:
        for case in study.cases:
            head: Row = {"study": study.name, "case": case.id, "specimen": case.specimen}
            head |= {"name": case.name} if case.name else {}
            head |= {k: v for k, v in case.parameters.items() if isinstance(v, str | float | int)}
            for name, value in case.variables.items():
                # A variable may have a parameter's name. Then both are kept.
                head[name if head.get(name, value) == value else f"variable:{name}"] = value
            yield head, case


def _cell(column: str, value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ").startswith(_TEXT_GUARDED) else value
    if column in ("error", "predicted_error", "from_error", "to_error"):
        return f"{value * 1.005:.3g}" if float(f"{value:.3g}") != value else f"{value:.3g}"  # up
    return f"{value:.9g}" if column in RESERVED else f"{value:.12g}"
