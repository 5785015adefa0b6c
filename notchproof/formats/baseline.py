"""A baseline: one row for each result and each prediction."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

from notchproof.formats.table import RESULT, Row, Table, case_columns

FORMAT = 1

Key: TypeAlias = tuple[str, str, str, str]


@dataclass(frozen=True)
class Tolerance:
    relative: float = 0.0
    absolute: float = 0.0


@dataclass(frozen=True)
class Baseline:
    rows: tuple[Row, ...]
    versions: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # on how its file was read

    def to_csv(self) -> str:
        # A "v" keeps a spreadsheet from taking a version for a number or a date.
        meta = {"format": FORMAT} | {name: f"v{each}" for name, each in self.versions.items()}
        rows = [{"kind": "meta", "quantity": name, "value": each} for name, each in meta.items()]
        columns = ("kind", *case_columns(self.rows), *RESULT)
        return Table(columns, (*rows, *self.rows)).to_csv()


def key_of(row: Row) -> Key:
    return row["kind"], row["case"], row["solver"], row["quantity"]


def prediction_row(comparison: Row) -> Row:
    """A row of comparisons.csv as the baseline holds it."""
    value = comparison["predicted"]
    dropped = ("formula", "predicted", "predicted_error", "deviation", "in_range")
    return {name: each for name, each in comparison.items() if name not in dropped} | {
        "kind": "prediction",
        "solver": comparison["formula"],
        "value": value,
        "error": comparison["predicted_error"],
        "status": "failed" if math.isnan(value) else "ok",
    }


def distinct(rows: Iterable[Row]) -> tuple[Row, ...]:
    """One row for each key. Of a case that studies share, the soundest and tightest is kept."""

    def rank(row: Row) -> tuple[bool, float, float]:
        if row["status"] == "failed":
            return True, math.inf, 0
        return not is_sound(row), row["error"], row["value"]

    kept: dict[Key, Row] = {}
    for row in rows:
        if (key := key_of(row)) not in kept or rank(row) < rank(kept[key]):
            kept[key] = row
    return tuple(kept.values())


def is_sound(row: Row) -> bool:
    return row["status"] in ("ok", "pinned")
