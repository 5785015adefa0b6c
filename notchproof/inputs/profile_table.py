"""Reads the stress along a path, as other programs export it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from notchproof.dimensions import LENGTH, STRESS, Dimension
from notchproof.errors import BadInput
from notchproof.inputs.columns import UserTable
from notchproof.inputs.headers import Choices, Field, usual
from notchproof.inputs.unit_system import in_one_system
from notchproof.inputs.units import Measured

# ANSYS calls the distance S, and its Workbench Length. Von Mises's stress opens no crack.
_DEPTH = usual(
    "x, X, y, Y, z, Z, s, S, d, distance, true distance, position, length, path, path length, arc "
    "length, distance along path, depth below surface, Tiefe"
)
_STRESS = usual(
    "S, σ, sigma, value, normal stress, residual stress, opening stress, Spannung, S1, σ1, max "
    "principal, principal stress, max principal stress, XYData-1, _temp_1"
)
_AXES = usual("11, 22, 33, x, y, z, xx, yy, zz")
_STRESS += tuple(symbol + axis for symbol in ("S", "σ", "sigma", "stress") for axis in _AXES)
DEPTH_AND_STRESS = Field("depth", _DEPTH, required=True), Field("stress", _STRESS, required=True)
_FIELDS = (*DEPTH_AND_STRESS, Field("error", text=True))


@dataclass(frozen=True)
class StressPath:
    values: dict[str, list[float]]  # depth, stress, and what was given beside them
    units: dict[str, str]
    reading: str
    notes: tuple[str, ...]


def read_profile(
    path: Path, choices: Choices, beside: Mapping[str, tuple[Dimension, list[Any]]]
) -> StressPath:
    """All in the units of the values `beside` it, or if those have none, in its own."""
    table = UserTable(path, "profile", _FIELDS, choices, 10**6)
    table.check_whole()
    table.read("points")
    # An export seldom has units, so it may go without where the user gives one for all.
    given = {
        name: (
            dimension,
            [replace(each, tabled=True) if isinstance(each, Measured) else each for each in values],
        )
        for name, (dimension, values) in beside.items()
    }
    for name, dimension in (("depth", LENGTH), ("stress", STRESS)):
        given[name] = dimension, [row[name] for _, row in table.rows]
    try:
        values, system = in_one_system(given)
    except BadInput as error:
        raise table.error(None, error.key, error) if error.key in table.placed else error from None
    return StressPath(values, system.units, table.reading, (*table.notes, *system.notes))
