"""Reads a baseline or a result table, also after a spreadsheet has saved it."""

import functools
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from notchproof.compare.assessment import outcome_kinds
from notchproof.errors import BadInput, unknown
from notchproof.formats.baseline import (
    CASE_KINDS,
    FORMAT,
    NOTCH_NAME,
    OVER,
    SWEEP,
    Baseline,
    distinct,
    key_of,
    prediction_row,
)
from notchproof.formats.table import COMPARISON, NOTCH, PLACE, RESULT, Row, unguarded
from notchproof.inputs.headers import Choices, Field, Headers
from notchproof.inputs.numbers import NumberReader, marks_shown
from notchproof.inputs.sheets import Sheet, read_sheet
from notchproof.inputs.text import not_unicode

_STATUSES = ("ok", "pinned", "unconverged", "failed")
_NUMBERS = ("value", "error", "predicted", "predicted_error")
_TEXT: tuple[str, ...] = (
    "kind",
    "study",
    "case",
    "specimen",
    "name",
    "solver",
    "formula",
    "quantity",
    "status",
)
_TEXT += (NOTCH_NAME,)


def newer_format(path: object, found: object) -> BadInput:
    return BadInput(
        f"{path} is of format {found}, and this notchproof reads up to format {FORMAT}. "
        "Upgrade notchproof."
    )


@dataclass(frozen=True)
class StoredRun:
    values: Baseline
    kinds: set[str]  # of the rows that such a file would hold, if its run had them
    is_partial: bool = False


def read_stored(path: Path) -> StoredRun:
    """A baseline, a result table, or a result folder."""
    if not path.is_dir():
        stored = read_baseline(path)
        kinds = {row["kind"] for row in stored.rows}
        # Only a baseline has versions, or rows of several kinds.
        is_baseline = stored.versions or len(kinds) > 1
        return StoredRun(stored, {*CASE_KINDS, *outcome_kinds()} if is_baseline else kinds)
    versions, inputs, run = {}, {}, {}
    if (summary := path / "run.json").exists():
        try:
            run = json.loads(summary.read_bytes())
            newer, versions = run["format"] > FORMAT, dict(run["versions"])
            inputs = dict(run.get("inputs", {}))
        except (ValueError, KeyError, TypeError):
            raise BadInput(f"{summary}: this is not a whole run.json. Run again.") from None
        if newer:
            raise newer_format(summary, run["format"])
    rows = read_baseline(path / "results.csv").rows
    for table in (path / "comparisons.csv", path / "outcomes.csv"):
        rows += read_baseline(table).rows if table.exists() else ()
    # `inputs` came with outcomes.csv, which is written only if it has rows.
    kinds = {
        "result",
        *(row["kind"] for row in rows),
        *(outcome_kinds() if "inputs" in run else ()),
    }
    kinds |= {"prediction"} if (path / "comparisons.csv").exists() else set()
    return StoredRun(Baseline(rows, versions, inputs=inputs), kinds, bool(run.get("partial")))


def read_baseline(path: Path) -> Baseline:
    sheet = read_sheet(
        path, "baseline", Headers([*map(Field, _TEXT + _NUMBERS)], Choices()), 10**7, 10**9
    )
    names, seen_names = _keys(sheet), set()
    for name, column in zip(names, sheet.columns, strict=True):
        if name and name in seen_names:
            raise sheet.error(sheet.header_row, column, f"{name} is given twice. Keep one column.")
        seen_names.add(name)
    if NOTCH in names and PLACE[0] in names:  # notches.csv
        names[names.index(NOTCH)] = NOTCH_NAME
        names = ["" if name in (*PLACE, "in_range") else name for name in names]
    blank = dict.fromkeys(seen_names & {*_TEXT, *_NUMBERS}, "")
    lines = [
        (number, blank | dict(zip(names, cells, strict=False))) for number, cells in sheet.rows
    ]
    read = functools.partial(
        _number,
        NumberReader(set(), marks_shown(row.get(name) for _, row in lines for name in _NUMBERS)),
    )
    meta, inputs = {}, {}
    for _, row in lines:
        if str(row.get("kind")).lower() == "meta":
            name, text = str(row.get("quantity")).lower(), str(row.get("value"))
            if name == "input":
                inputs[unguarded(str(row.get("solver")))] = " ".join(text.removeprefix("v").split())
            else:
                meta[name] = text
    found = read(meta.pop("format", FORMAT))
    if isinstance(found, str):
        raise BadInput(f"{path}: its `format` row has no number under `value`. Restore the file.")
    if found > FORMAT:
        raise newer_format(path, f"{found:g}")
    for name in ("study", "case", *(COMPARISON[:4] if "formula" in names else RESULT)):
        if name not in names:
            message = f"there is no column {name}, so this is not a baseline or a result table."
            raise sheet.error(sheet.header_row, None, message)

    rows = []
    seen: dict[tuple[str, ...], int] = {}
    for number, cells in lines:
        if str(cells.get("kind")).lower() != "meta":
            rows.append(row := _row(sheet, number, cells, read))
            key = key_of(row)
            if "kind" in names and seen.setdefault(key, number) != number:
                raise sheet.error(
                    number, None, f"this repeats the key of row {seen[key]}. Keep one."
                )
    if "kind" in names and not rows:
        raise BadInput(
            f"{path}: the baseline holds no values. Is it cut off? Restore it, or delete it."
        )
    versions = {name: each.removeprefix("v") for name, each in meta.items()}
    notes = [not_unicode(path, sheet.legacy)] if sheet.legacy else []
    return Baseline(distinct(rows), versions, tuple(notes), inputs)


def _keys(sheet: Sheet) -> list[str]:
    """Our own columns in any letter case. The user's keep theirs, as D is not d."""
    ours = {*_TEXT, *_NUMBERS} - {each.title for each in sheet.columns}
    names = [each.name if each.name in ours else each.title for each in sheet.columns]
    return [name.lower() if name.lower() in (OVER, *SWEEP) else name for name in names]


def _number(read: NumberReader, cell: Any) -> float | str:
    """Or else why it is none."""
    try:
        return read(cell)
    except BadInput as error:
        return str(error)


def _row(sheet: Sheet, number: int, cells: dict[str, Any], read: Any) -> Row:
    def refuse(name: str, message: object) -> BadInput:
        return sheet.error(number, next(c for c in sheet.columns if c.name == name), message)

    row: Row = {"kind": NOTCH if cells.get(NOTCH_NAME) else "result"}
    for name, cell in cells.items():
        if name in _TEXT:
            text = unguarded(str(cell))
            row[name] = text.lower() if name in ("kind", "case", "status", "quantity") else text
        elif name in _NUMBERS:
            row[name] = math.nan if cell == "" else read(cell)
            if isinstance(row[name], str):
                raise refuse(name, row[name])
        elif name and cell != "":
            value = read(cell)
            row[name] = unguarded(str(cell)) if isinstance(value, str) else value
    if "formula" in row:
        row = prediction_row(row)
    if not re.fullmatch("[cs][0-9a-f]{16}", row["case"]):
        raise refuse("case", f"{row['case']!r:.40} is not a case's id. Is the file cut off?")
    for name, choices in (("kind", (*CASE_KINDS, *outcome_kinds())), ("status", _STATUSES)):
        if row[name] not in choices:
            raise refuse(name, f"{unknown(name, row[name], choices)} Is the file cut off?")
    for name in ("value", "error"):
        if row["status"] != "failed" and not (
            math.isfinite(row[name]) and (name == "value" or row[name] >= 0)
        ):
            raise refuse(name, f"a result that is {row['status']} needs its {name}.")
    return row
