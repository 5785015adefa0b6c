"""The tables that a life may have: its spectrum, its rates, and a test's crack lengths."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from notchproof.compare.assessment import UnitChange
from notchproof.dimensions import INTENSITY, LENGTH, RATIO, Dimension
from notchproof.errors import BadInput
from notchproof.fatigue.growth.spectrum import Spectrum
from notchproof.inputs.headers import Field, usual
from notchproof.inputs.number_tables import Layout, Numbers, typed_numbers
from notchproof.inputs.schema_types import flow_read

LIKE_A_BLOCK = (
    "The spectrum is read as a history of three stresses. For one block, write [[max, min, "
    "cycles]]."
)
_CYCLES = Field(
    "cycles",
    usual("N, n, count, counts, number of cycles, no of cycles, occurrences, Lastspiele, Anzahl"),
    whole=True,
)
BLOCKS = (
    Field(
        "max",
        usual(
            "maximum, max stress, maximum stress, Smax, σmax, sigma max, peak, Pmax, Fmax, max "
            "load, max force"
        ),
    ),
    Field(
        "min",
        usual(
            "minimum, min stress, minimum stress, Smin, σmin, sigma min, valley, Pmin, Fmin, min "
            "load, min force"
        ),
    ),
    _CYCLES,
)
HISTORY = (Field("stress", usual("S, σ, sigma, nominal stress, load, force, Spannung")),)
RATES = (
    Field(
        "delta_k",
        usual(
            "ΔK, ∆K, dK, DK, delta K, K range, stress intensity range, stress intensity factor "
            "range"
        ),
    ),
    Field("rate", usual("da/dN, dadN, growth rate, crack growth rate")),
)
LAYOUTS = {
    "spectrum": Layout("spectrum", (BLOCKS, HISTORY)),
    "rates": Layout("table of rates", (RATES,)),
    "measured": Layout(
        "test", ((Field("crack", usual("a, c, crack length, crack depth, half length")), _CYCLES),)
    ),
}


def _as_blocks(table: Numbers) -> Numbers:
    """A history is counted."""
    is_history = len(table.names) == 1
    if not (np.diff(table.values, axis=0) if is_history else np.diff(table.values[:, :2])).any():
        raise BadInput("the load never changes, so it has no cycle.")
    if is_history:
        levels = Spectrum.counted(table.values[:, 0])
        values = np.column_stack([levels.highs, levels.lows, levels.counts])
        return Numbers(
            tuple(each.name for each in BLOCKS), values, (*table.units * 2, ""), table.label
        )
    if bool(table.units[0]) != bool(table.units[1]) and table.values[:, :2].any(0).all():
        raise BadInput("only one of max and min has a unit. Give the other its own.")
    dimensions = [*(table.dimension_of(each) for each in (0, 1)), RATIO]
    highs, lows, counts = table.in_units({"length": "mm", "stress": "MPa"}, dimensions).T
    for row in np.flatnonzero(highs < lows)[:1]:
        high, low = table.values[row, :2]
        raise table.error(row, f"max ({high:g}) is below min ({low:g}). Swap them, or correct one.")
    for row in np.flatnonzero(counts <= 0)[:1]:
        raise table.error(row, f"cycles must be greater than 0, but is {counts[row]:g}.")
    return table


def _rising(table: Numbers) -> Numbers:
    """Both of its columns, from its first row or from its last."""
    if len(table.values) < 2:
        raise BadInput("it needs at least two rows.")
    sign = -1 if (table.values[0] > table.values[-1]).all() else 1
    for row, column in np.argwhere(sign * np.diff(table.values, axis=0) <= 0)[:1]:
        before, here = table.values[row : row + 2, column]
        raise table.error(
            row + 1,
            f"{' and '.join(table.names)} must rise together, but {table.names[column]} goes from "
            f"{before:g} to {here:g}. Sort the rows, and smooth any scatter.",
        )
    return replace(table, values=table.values[::sign], rows=table.rows[::sign])


def _as_rates(table: Numbers) -> Numbers:
    for row, column in np.argwhere(table.values <= 0)[:1]:
        advice = "A `threshold` says where growth stops."
        raise table.error(row, f"{table.names[column]} must be greater than 0. {advice}")
    return _rising(table)


# Each refuses a bad table, and gives it as it is used.
PREPARED: dict[str, Callable[[Numbers], Numbers]] = {
    "spectrum": _as_blocks,
    "rates": _as_rates,
    "measured": _rising,
}


def dimensions_of(key: str, load: Dimension) -> Mapping[str, Dimension]:
    """Of a table's columns."""
    return {
        "spectrum": {"max": load, "min": load, "cycles": RATIO, "stress": load},
        "rates": {"delta_k": INTENSITY, "rate": LENGTH},
        "measured": {"crack": LENGTH, "cycles": RATIO},
    }[key]


def is_like_a_block(table: Numbers) -> bool:
    if table.values.shape != (len(BLOCKS), 1):
        return False
    high, low, cycles = table.values[:, 0]
    return bool(high > low and cycles >= 1)


def with_old_units(key: str, text: str, change: UnitChange) -> str:
    """A table that was typed in the calculator, whose numbers take their old unit with them."""
    table, dimensions = (
        typed_numbers(flow_read(text), LAYOUTS[key]),
        dimensions_of(key, change.load),
    )
    rows, is_changed = [], False
    for values in table.values.tolist():
        cells = [f"{v:.12g} {unit}".strip() for v, unit in zip(values, table.units, strict=True)]
        pinned = [*map(change.pinned, cells, map(dimensions.__getitem__, table.names))]
        rows.append(f"[{', '.join(pinned)}]")
        is_changed |= pinned != cells
    return f"[{', '.join(rows)}]" if is_changed else text
