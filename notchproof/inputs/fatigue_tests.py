"""Reads tables of fatigue tests."""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from notchproof.dimensions import FORCE, MOMENT, STRESS
from notchproof.errors import BadInput, unknown
from notchproof.fatigue.endurance_model import FatigueTest
from notchproof.formats.table import unguarded
from notchproof.inputs.columns import UserTable
from notchproof.inputs.expressions import finite, parsed
from notchproof.inputs.headers import Choices, Field, key_of, usual
from notchproof.inputs.numbers import cell_readings, tidy
from notchproof.inputs.outcomes import OUTCOMES, is_broken, outcomes_of
from notchproof.inputs.sheets import cell_at
from notchproof.inputs.unit_system import in_one_system
from notchproof.inputs.units import Measured, measured

TEST_COLUMNS = ("series", "stress", "cycles", "broken")
MOST_TESTS = 2000
RATIO_ROUNDING = 0.05  # by which rounded stresses can spread the ratios of one series

_AMPLITUDE = usual(
    "S, σ, sigma, Sa, σa, sigma a, τa, amplitude, stress amplitude, stress amp, load, alternating "
    "stress, nominal stress, nominal stress amplitude, stress level, Spannungsamplitude"
)
_OTHER = usual(
    "stress range, range, ΔS, Δσ, delta S, delta sigma, max stress, maximum stress, Smax, σmax"
)
_CYCLES = usual(
    "N, Nf, cycles to failure, cycles to fracture, number of cycles, no of cycles, life, number "
    "of cycles to failure, fatigue life, load cycles, Lastwechsel, Schwingspielzahl"
)
_FIELDS = (
    Field("stress", (*_AMPLITUDE, *_OTHER), required=True),
    Field("cycles", _CYCLES, required=True, whole=True),
    *OUTCOMES,
    Field(
        "series",
        usual("test series, series name, group, batch, data set, Serie, Versuchsreihe"),
        text=True,
    ),
)
# Tests that differ in one of these do not belong on one curve.
_PARTING = usual(
    "material, alloy, steel, notch, notch type, geometry, Kt, R, R value, R-Wert, Rσ, Smin/Smax, "
    "σmin/σmax, min/max, temperature, temp, condition, treatment, surface, variant, type, "
    "specimen type"
)
_RATIO = re.compile(r"(?i:(?<![a-z])ratio(?![a-z])|(stress|load|r)ratio$|verh(ä|ae)ltnis)|^R_?=")
# These give the load ratio too, but change with the stress at any one ratio.
_LEVELS = usual(
    "mean, mean stress, Sm, σm, sigma m, Mittelspannung, min stress, minimum stress, Smin, σmin"
)


@dataclass(frozen=True)
class ReadTests:
    rows: list[dict[str, Any]]
    unit: str
    reading: str
    notes: tuple[str, ...]


def read_tests(
    path: Path, choices: Choices, runout: float | None = None, unit: str | None = None
) -> ReadTests:
    """The stresses are converted to `unit`, or else to the first one's."""
    table = UserTable(path, "test table", _FIELDS, choices, MOST_TESTS)
    table.check_whole()
    table.read("tests")
    title = table.placed["stress"][1].title
    if kind := re.search(r"(?i)(range|Δ|delta)|max", title):
        what = "ranges" if kind[1] else "maximum stresses"
        table.remarks.append(
            f'{table.name}: "{title[:60]}" holds {what}. They are not converted, so the limits '
            f"are {what} too, and not amplitudes."
        )
    try:
        stresses, unit, notes = _in_one_unit([row["stress"] for _, row in table.rows], unit)
    except BadInput as error:
        raise table.error(None, "stress", error) from None
    rows = []
    for (number, row), *given in zip(
        table.rows, _series_of(table), stresses, outcomes_of(table, runout), strict=True
    ):
        series, stress, broken = given
        cycles = getattr(row["cycles"], "value", row["cycles"])
        rows.append(dict(zip(TEST_COLUMNS, (series, stress, cycles, broken), strict=True)))
        try:
            checked_test(rows[-1])
        except BadInput as error:
            raise table.error(number, error.key, error) from None
    return ReadTests(rows, unit, table.reading, (*table.notes, *notes))


def listed_tests(
    rows: list[dict[str, Any]], runout: float | None, unit: str | None
) -> tuple[list[dict[str, Any]], tuple[str, ...]]:
    """The same for rows that stand in a config, with notes."""
    stresses, _, notes = _in_one_unit([measured(row.get("stress")) for row in rows], unit)
    found = []
    for row, stress in zip(rows, stresses, strict=True):
        counted = (
            {"broken": finite(parsed(row["cycles"])) < runout} if runout and "cycles" in row else {}
        )
        found.append(counted | row | ({"stress": stress} if "stress" in row else {}))
    return found, tuple(notes)


def _in_one_unit(stresses: list[Any], unit: str | None) -> tuple[list[Any], str, list[str]]:
    """With that unit and notes. A test may be run at a force or a moment, which stays as it is."""
    units = {each.unit for each in stresses if isinstance(each, Measured)}
    if len(units) == 1 and (only := units.pop()).dimension in (FORCE, MOMENT):
        return [getattr(each, "value", each) for each in stresses], str(only), []
    values, system = in_one_system({"stress": (STRESS, stresses)}, {"stress": unit} if unit else {})
    return values["stress"], system.units.get("stress", ""), system.notes


def _series_of(table: UserTable) -> list[str]:
    names = [row.get("series", "") for _, row in table.rows]
    if names[0] and not all(names):
        for n, (first, second, third) in enumerate(zip(names, names[1:], names[2:], strict=False)):
            if first and first == second and not third:
                message = (
                    "the series is missing, though the rows above each name theirs. Fill it in, "
                    f"as {first!r:.40} or another."
                )
                raise table.error(table.rows[n + 2][0], "series", message)
        names = list(itertools.accumulate(names, lambda above, own: own or above))
        table.remarks.append(f"{table.name}: a row with no series belongs to the one above it.")
    elif any(names) and not all(names):
        table.remarks.append(
            f"{table.name}: the rows with no series are one of their own, `tests`."
        )
    spelt: dict[str, str] = {}
    found = [spelt.setdefault(_folded(name), name) or "tests" for name in names]
    if others := [*dict.fromkeys(name for name in names if name and name not in found)]:
        table.remarks.append(
            f'{table.name}: "{others[0][:40]}" and "{spelt[_folded(others[0])][:40]}" are read as '
            "one series."
        )
    _check_alike(table, found)
    return found


def _check_alike(table: UserTable, series: list[str]) -> None:
    """Refuses to pool tests that a column which is passed over tells apart."""
    cells = dict(table.sheet.rows)
    for place in table.strange[:500]:
        column, values = table.sheet.columns[place], dict[str, list[tuple[Any, Any]]]()
        for name, (number, row) in zip(series, table.rows, strict=True):
            if (cell := _compared(cell_at(cells[number], place))) != "":
                values.setdefault(name, []).append((cell, row["stress"]))
        most = max(({cell for cell, _ in each} for each in values.values()), key=len, default=())
        parts = key_of(column.stem) in map(key_of, _PARTING) or _RATIO.search(column.stem)
        if key_of(column.stem) in map(key_of, _LEVELS):
            if all(map(_is_one_curve, values.values())):
                continue
            parts = True
        if len(most) > 1 and parts:
            message = (
                "the tests differ in this, so they may not be one series. Part them with "
                f"--column series={column.title[:40]!r}, or pool them with --ignore-column. In a "
                "config, those are `columns` and `ignore_columns`."
            )
            raise table.sheet.error(table.sheet.header_row, column, message)
        if "series" not in table.placed and 1 < len(most) <= len(series) / 4:
            table.remarks.append(
                f'{table.name}: all tests are taken as one series. If "{column.title[:40]}" parts '
                "them, name it as the column of series."
            )


def _compared(cell: Any) -> float | str:
    """So that -1 and -1.0 are alike."""
    return next(iter(cell_readings(str(cell)).values()), _folded(str(cell)))


def _is_one_curve(pairs: list[tuple[Any, Any]]) -> bool:
    """Whether a mean or a least stress is constant, or in proportion to the stress beside it."""
    numbers = [
        (level, getattr(stress, "value", stress))
        for level, stress in pairs
        if isinstance(level, float)
    ]
    ratios = [level / stress for level, stress in numbers if stress]
    is_constant = len({level for level, _ in numbers}) < 2
    return is_constant or max(ratios, default=0) - min(ratios, default=0) < RATIO_ROUNDING


def _folded(name: str) -> str:
    return " ".join(tidy(name).casefold().split()).rstrip(".")


def series_named(name: str, known: Iterable[str]) -> str:
    """As it is spelt among the `known`, in whichever case it is given."""
    if not (alike := [each for each in known if _folded(each) == _folded(name)]):
        raise unknown("series", name, known)
    return name if name in alike else alike[0]


def checked_test(row: Mapping[str, Any]) -> tuple[str, FatigueTest]:
    """A row's series, and its test."""
    for name in row:
        if name not in TEST_COLUMNS:
            raise unknown("column", name, TEST_COLUMNS)
    for name in TEST_COLUMNS[1:]:
        if name not in row:
            raise BadInput(f"{name} is missing.")
    stress, cycles = (finite(parsed(row[name])) for name in ("stress", "cycles"))
    if stress <= 0:
        raise BadInput(f"the stress must be above 0, but is {stress:g}.", "stress")
    if cycles < 100:
        raise BadInput(
            f"{cycles:g} cycles is no fatigue test. Give whole cycles, not millions.", "cycles"
        )
    return unguarded(str(row.get("series", ""))) or "tests", FatigueTest(
        stress, cycles, is_broken(row["broken"])
    )


def grouped(rows: Sequence[Mapping[str, Any]]) -> dict[str, list[FatigueTest]]:
    groups: dict[str, list[FatigueTest]] = {}
    for series, test in map(checked_test, rows):
        groups.setdefault(series, []).append(test)
    return groups
