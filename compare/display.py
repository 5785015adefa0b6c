"""A solved case as tables, for the terminal and for notebooks."""

import html
from typing import TYPE_CHECKING

from notchproof.solvers.cases.results import Result
from notchproof.solvers.estimation.estimate import Place
from notchproof.solvers.interface.quantity import quantities
from notchproof.wording import aligned, deviation, with_error

if TYPE_CHECKING:
    from notchproof.compare.solved import SolvedCase

Rows = list[tuple[str, ...]]


def as_text(case: "SolvedCase") -> str:
    """Without its notes."""
    title, tables = _tables(case)
    results, *others = ["\n".join(aligned(rows)) for rows in tables] or [""]
    parts = (title, results, case.nominal_line, *others, *case.assessment_notes)
    return "\n\n".join(filter(None, parts))


def as_html(case: "SolvedCase") -> str:
    title, tables = _tables(case)
    parts = [f"<p>{html.escape(title)}</p>"]
    for rows in tables:
        tags = ["th", *["td"] * (len(rows) - 1)]
        lines = (
            "".join(f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>' for cell in row)
            for tag, row in zip(tags, rows, strict=True)
        )
        parts.append(f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>")
    notes = filter(None, (case.nominal_line, *case.assessment_notes, *case.notes))
    return "".join(parts + [f"<p>{html.escape(note)}</p>" for note in notes])


def _tables(case: "SolvedCase") -> tuple[str, list[list[tuple[str, ...]]]]:
    results: list[tuple[str, ...]] = [("Quantity", "Solver", "Value", "Status", "Peak at", "Of")]
    for result in case.shown_results:
        value = f"{with_error(result.value, result.error)} {result.unit}".strip()
        place, of = str(shown_place(result) or ""), _part_of(case, result.quantity)
        results.append((result.quantity, result.solver, value, result.status, place, of))
    predictions: Rows = [("Formula", "Predicts", "Value", "Deviation", "Range", "Of")]
    for each in case.shown_predictions:
        off = deviation(each.deviation, each.deviation_error) + " (unsafe)" * each.unsafe
        where = "in" if each.in_range else "outside"
        dimension = quantities()[each.quantity].dimension
        value = case._with_unit(with_error(each.value, each.error), dimension)
        of = _part_of(case, each.quantity)
        predictions.append((each.title, each.quantity, value, off, where, of))
    assessed = ([*each.shown] for each in case.assessed.values())
    tables = (_filled(results), _filled(predictions), *assessed, case.load_rows)
    return case.title, [rows for rows in tables if len(rows) > 1]


def _part_of(case: "SolvedCase", quantity: str) -> str:
    return "the uncracked part" if case.is_of_uncracked(quantity) else ""


def _filled(rows: Rows) -> Rows:
    """Without the columns that have only a header."""
    return [*zip(*(each for each in zip(*rows, strict=True) if any(each[1:])), strict=True)]


def shown_place(result: Result) -> Place | None:
    """A K_t is shown without its place, so that what reads our output finds what it did."""
    return result.place if quantities()[result.quantity].optional else None
