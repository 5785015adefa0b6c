"""A baseline: a row for each result and each prediction, and for each outcome of a study."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

from notchproof.formats.table import RESULT, Row, Table, case_columns

FORMAT = 1
LEAST_MOVE = 1e-4  # a smaller relative change is no move

# These belong to a case, whichever studies hold it. Any other kind is an outcome of one study.
CASE_KINDS = ("result", "prediction")
# A limit's rows also have what it runs over, and the ends of that sweep.
OVER, SWEEP = "limit:over", ("limit:sweep_from", "limit:sweep_to")

NOTCH_NAME = "notch:name"  # which a notch's rows have

Key: TypeAlias = tuple[str, str, str, str, str]


@dataclass(frozen=True)
class Tolerance:
    relative: float = 0.0
    absolute: float = 0.0


@dataclass(frozen=True)
class Baseline:
    rows: tuple[Row, ...]
    versions: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # on how its file was read
    # What else its run rested on: each formula's text, each solver's code, each study's settings.
    inputs: dict[str, str] = field(default_factory=dict)

    def to_csv(self) -> str:
        # A "v" keeps a spreadsheet from taking a version for a number or a date.
        meta = {"format": FORMAT} | {name: f"v{each}" for name, each in self.versions.items()}
        rows = [{"kind": "meta", "quantity": name, "value": each} for name, each in meta.items()]
        rows += [
            {"kind": "meta", "solver": name, "quantity": "input", "value": f"v{each}"}
            for name, each in self.inputs.items()
        ]
        return baseline_table((*rows, *self.rows)).to_csv()


def baseline_table(rows: tuple[Row, ...]) -> Table:
    return Table(("kind", *case_columns(rows), *RESULT), rows)


def key_of(row: Row) -> Key:
    study = "" if is_of_case(row) else row["study"]
    notch = unicodedata.normalize("NFC", str(row.get(NOTCH_NAME) or ""))
    quantity = f"{row['quantity']} at {notch}" if notch else row["quantity"]
    return row["kind"], study, row["case"], row["solver"], quantity


def is_case_id(text: str) -> bool:
    """Or else it is the id of a limit, an envelope or a fit."""
    return text.startswith("c")


def is_of_case(row: Row) -> bool:
    return row["kind"] in CASE_KINDS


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
