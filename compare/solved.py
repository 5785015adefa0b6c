"""The records of what was solved and predicted. Tables, verdicts and the report read only these."""

import html
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from notchproof.compare.wording import aligned, assignments, deviation, with_error
from notchproof.solvers.results import Result, best_of


@dataclass(frozen=True)
class Prediction:
    """A formula's value beside the solved one. `deviation` is predicted ÷ solved − 1.

    `value` is NaN where the formula has none, and `deviation` where either is missing.
    """

    formula: str
    quantity: str
    value: float
    error: float
    in_range: bool
    deviation: float
    deviation_error: float


@dataclass(frozen=True)
class SolvedCase:
    """One case with its results and predictions. `case["kt"]` is the tightest result."""

    id: str
    specimen: str
    parameters: dict[str, Any]
    accuracy: float
    results: tuple[Result, ...]
    predictions: tuple[Prediction, ...]
    variables: dict[str, Any] = field(default_factory=dict)
    name: str = ""
    command: str = ""
    notes: tuple[str, ...] = ()

    def __getitem__(self, quantity: str) -> Result:
        own = [each for each in self.results if each.quantity == quantity]
        if not own:
            have = ", ".join(dict.fromkeys(each.quantity for each in self.results))
            raise KeyError(f"this case has {have}, and no {quantity}")
        return best_of(own, quantity) or own[0]

    def _tables(self) -> tuple[str, list[list[tuple[str, ...]]]]:
        shown = {k: v for k, v in self.parameters.items() if isinstance(v, str | float)}
        results: list[tuple[str, ...]] = [("Quantity", "Solver", "Value", "Status")]
        results += [
            (r.quantity, r.solver, with_error(r.value, r.error), r.status) for r in self.results
        ]
        predictions: list[tuple[str, ...]] = [
            ("Formula", "Predicts", "Value", "Deviation", "Range")
        ]
        for each in self.predictions:
            off, where = (
                deviation(each.deviation, each.deviation_error),
                "in" if each.in_range else "outside",
            )
            predictions.append(
                (each.formula, each.quantity, with_error(each.value, each.error), off, where)
            )
        return f"{self.specimen}: {assignments(shown)}", [results, predictions][
            : 1 + bool(self.predictions)
        ]

    def __str__(self) -> str:
        title, tables = self._tables()
        return "\n\n".join([title, *("\n".join(aligned(rows)) for rows in tables)])

    def _repr_html_(self) -> str:
        """For notebooks."""
        title, tables = self._tables()
        parts = [f"<p>{html.escape(title)}</p>"]
        for rows in tables:
            tags = ["th", *["td"] * (len(rows) - 1)]
            lines = (
                "".join(
                    f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>' for cell in row
                )
                for tag, row in zip(tags, rows, strict=True)
            )
            parts.append(f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>")
        return "".join(parts + [f"<p>{html.escape(note)}</p>" for note in self.notes])

    def to_dict(self) -> dict[str, Any]:
        """What `notchproof solve --json` prints. A missing number is None."""
        results = ("solver", "quantity", "value", "error", "status")
        predictions = ("formula", "quantity", "value", "error", "in_range", "deviation")
        return {
            "case": {"specimen": self.specimen, **self.parameters},
            "id": self.id,
            "results": [
                _picked(each, results + ("note",) * bool(each.note)) for each in self.results
            ],
            "predictions": [_picked(each, predictions) for each in self.predictions],
        }


@dataclass(frozen=True)
class End:
    """Where an interval ends. `kind` says what lies beyond it: `sweep` (nothing was tried),
    `low` or `high` (the formula errs to that side), or `unknown` (no value could be had)."""

    at: float
    error: float
    kind: str


@dataclass(frozen=True)
class LimitCurve:
    """The search along one line of a study: where the formula holds, and every point tried."""

    others: dict[str, Any]
    intervals: tuple[tuple[End, End], ...]
    points: tuple[tuple[float, float, bool], ...]  # position, deviation, in the claimed range
    doubts: tuple[str, ...] = ()  # what failed verification among the extra points


@dataclass(frozen=True)
class SolvedLimit:
    formula: str
    over: str
    tolerance: float
    curves: tuple[LimitCurve, ...]


@dataclass(frozen=True)
class SolvedStudy:
    name: str
    about: str
    specimen: str
    varied: tuple[str, ...]  # what is swept or listed, with the plots' x axis first
    listed: tuple[str, ...]  # further columns, for which the cases' labels stand
    cases: tuple[SolvedCase, ...]
    limit: SolvedLimit | None = None


def named_values(case: SolvedCase) -> dict[str, Any]:
    """What expressions see: a variable hides a parameter of its name."""
    return {**case.parameters, "name": case.name, **case.variables}


def describe(case: SolvedCase, varied: Iterable[str]) -> str:
    """By what sets it apart in its study."""
    values = named_values(case)
    return (
        assignments({name: values[name] for name in varied if values.get(name, "") != ""})
        or case.id
    )


def _picked(record: object, names: tuple[str, ...]) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in names}
    return {
        name: None if isinstance(value, float) and math.isnan(value) else value
        for name, value in values.items()
    }
