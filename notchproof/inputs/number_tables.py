"""Tables of numbers alone, such as a load spectrum: from a file, or typed as a list."""

import base64
import contextlib
import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field as Described

from notchproof.dimensions import MM_PER, MPA_PER, RATIO, Dimension
from notchproof.errors import BadInput
from notchproof.inputs.columns import UserTable
from notchproof.inputs.expressions import meant
from notchproof.inputs.headers import Choices, Field
from notchproof.inputs.places import Places
from notchproof.inputs.schema_types import ConfigSection, Encoding, Formulaic, Names
from notchproof.inputs.sheets import Sheet
from notchproof.inputs.unit_words import without_qualifiers
from notchproof.inputs.units import Measured, measured, unit_named
from notchproof.meshes.geometry.curves import Array

MOST_ROWS = 5_000_000
HEAD = 200  # rows, which show how the rest of a long file is laid out
ADVICE = "`{{table: FILE, columns: {{{0}: HEADER}}}}`"
PACKED = "packed"  # the key of a table that has been read


class NamedTable(ConfigSection):
    table: str = Described(description="A CSV or XLSX file.")
    sheet: Formulaic | None = Described(None, description="Which sheet of the XLSX file.")
    encoding: Encoding | None = Described(None, description="The CSV file's.")
    columns: dict[str, Formulaic] = Described({}, description="Which header is which.")
    ignore_columns: Names = Described([], description="Columns to pass over.")


@dataclass(frozen=True)
class Numbers:
    names: tuple[str, ...]
    values: Array  # [row, column]
    units: tuple[str, ...]  # of each column, where it has one
    label: str = ""  # its file's name
    rows: Sequence[int] = ()  # their numbers in that file

    def error(self, row: int, message: str) -> BadInput:
        place = f"{self.label}, row {self.rows[row]}" if self.rows else f"row {row + 1}"
        return BadInput(f"{place}: {message}")

    def dimension_of(self, column: int) -> Dimension:
        unit = unit_named(self.units[column]) if self.units[column] else None
        return unit.dimension if unit else RATIO

    def in_units(self, units: Mapping[str, str], dimensions: Sequence[Dimension]) -> Array:
        """[row, column]. A column with no unit is taken to be in those."""
        factors = []
        for name, text, dimension in zip(self.names, self.units, dimensions, strict=True):
            unit = unit_named(text) if text else None
            if unit and not dimension.measures_like(unit.dimension):
                kind = "plain number" if dimension == RATIO else dimension.name
                raise BadInput(
                    f"{name} is a {kind}, but {unit} is the unit of a {unit.dimension.name}."
                )
            size = (
                MPA_PER[units["stress"]] ** dimension.stress
                * MM_PER[units["length"]] ** dimension.length
            )
            factors.append(unit.size / size if unit else 1.0)
        return np.asarray(self.values * factors)

    def packed(self) -> dict[str, Any]:
        """As a run's jobs are given it."""
        content = base64.b64encode(self.values.astype("<f8").tobytes()).decode()
        return {
            "label": self.label,
            "names": [*self.names],
            "units": [*self.units],
            PACKED: content,
        }


@dataclass(frozen=True)
class Layout:
    """The sets of columns that a table may have. A typed row has them in that order."""

    what: str
    forms: tuple[tuple[Field, ...], ...]

    @property
    def fields(self) -> list[Field]:
        return [each for form in self.forms for each in form]

    @property
    def described(self) -> str:
        return ", or ".join(f"[{', '.join(each.name for each in form)}]" for form in self.forms)


def names_a_table(given: Any) -> bool:
    return isinstance(given, str | Sheet) or (isinstance(given, dict) and "table" in given)


def read_numbers(
    given: Any, layout: Layout, folder: Path, encoding: str | None = None
) -> tuple[Numbers, tuple[str, ...]]:
    """From a file's name, a NamedTable or a DataFrame's sheet. With notes on the reading."""
    source, choices = _source(given, layout, folder, encoding)
    fields = [replace(each, required=len(layout.forms) == 1) for each in layout.fields]
    read = functools.partial(
        UserTable, what=layout.what, fields=fields, choices=choices, advice=ADVICE
    )
    table = read(source, most_rows=MOST_ROWS, head=HEAD)
    table.check_whole()
    names = _form_of(layout, [*table.placed], table)
    head = _read(table, names)
    if not table.sheet.text:
        return head, table.notes
    if (whole := _read_in_bulk(table, head)) is None:
        whole = _read(table := read(source, most_rows=MOST_ROWS), names)
    return whole, table.notes


def _read_in_bulk(table: UserTable, head: Numbers) -> Numbers | None:
    """Cell by cell, a million rows would take many seconds. None if a cell may need that: in a
    count, 1.000 is a thousand."""
    is_counted = any(table.headers.fields[name].whole for name in head.names)
    if is_counted or (cells := table.sheet.plain_numbers(head.rows[0])) is None:
        return None
    values = cells[:, [table.placed[name][0] for name in head.names]]
    is_alike = np.array_equal(values[: len(head.values)], head.values)
    return replace(head, values=values, rows=()) if is_alike else None


def _source(
    given: Any, layout: Layout, folder: Path, encoding: str | None
) -> tuple[Path | Sheet, Choices]:
    if isinstance(given, Sheet):
        return given, Choices()
    from notchproof.inputs.schema import validated  # which imports the assessments, and they this

    named = validated(NamedTable, {"table": given} if isinstance(given, str) else given, Places())
    if not (path := folder / named.table).is_file():
        raise BadInput(f"there is no file {path}.")
    return path, Choices(
        named.columns, named.ignore_columns, named.sheet, named.encoding or encoding
    )


def _form_of(layout: Layout, found: list[str], table: UserTable) -> tuple[str, ...]:
    for form in layout.forms:
        if {each.name for each in form} == {*found}:
            return tuple(each.name for each in form)
    message = (
        f"a {layout.what} has the columns {layout.described}, but this has "
        f"{', '.join(found) or 'none of them'}."
    )
    raise table.error(
        None, None, f"{message} Say which is which, as in {ADVICE.format(layout.fields[-1].name)}."
    )


def _read(table: UserTable, names: tuple[str, ...]) -> Numbers:
    table.read("rows")
    for number, row in table.rows:
        for name in (each for each in names if each not in row):
            raise table.error(number, name, "the cell is empty. Fill it, or take out the row.")
    cells = [[row[name] for name in names] for _, row in table.rows]
    return _of_cells(names, cells, table.name, [number for number, _ in table.rows])


def typed_numbers(given: Any, layout: Layout) -> Numbers:
    """From a list of rows, a mapping of columns, or what `Numbers.packed` gave."""
    if isinstance(given, dict) and PACKED in given:
        values = np.frombuffer(base64.b64decode(given[PACKED]), "<f8").reshape(
            -1, len(given["names"])
        )
        return Numbers(tuple(given["names"]), values, tuple(given["units"]), given["label"])
    rows = given
    if isinstance(given, dict) and all(isinstance(each, list) for each in given.values()):
        with contextlib.suppress(ValueError):
            rows = [
                dict(zip(given, each, strict=True)) for each in zip(*given.values(), strict=True)
            ]
    refusal = f"give a file's name, or a list of rows: {layout.described}."
    if not (isinstance(rows, list) and rows):
        raise BadInput(refusal)
    forms = {len(form): tuple(each.name for each in form) for form in layout.forms}
    if (
        1 in forms
        and {*map(type, rows)} <= {float, int}
        and np.isfinite(history := np.array(rows, float)).all()
    ):
        return Numbers(forms[1], history[:, None], ("",))
    names, cells = forms.get(len(rows[0]) if isinstance(rows[0], list | dict) else 1, ()), []
    for number, row in enumerate(rows, 1):
        if isinstance(row, dict):
            row = [row[name] for name in names] if row.keys() == {*names} else []
        cells.append(row if isinstance(row, list) else [row])
        if not names or len(cells[-1]) != len(names):
            raise BadInput(f"row {number} does not fit. To correct it, {refusal}")
    return _of_cells(names, [[*map(_typed_cell, row)] for row in cells])


def _typed_cell(cell: Any) -> Any:
    return meant(
        measured(without_qualifiers(cell))
        if isinstance(cell, str) and "cyc" in cell
        else measured(cell)
    )


def _of_cells(
    names: tuple[str, ...], cells: list[list[Any]], label: str = "", rows: Sequence[int] = ()
) -> Numbers:
    """Each column takes the first unit that it has."""
    units = [
        next((c.unit for c in column if isinstance(c, Measured)), None)
        for column in zip(*cells, strict=True)
    ]
    found = Numbers(
        names, np.empty((len(cells), len(names))), tuple(str(e or "") for e in units), label, rows
    )
    for number, row in enumerate(cells):
        for place, (name, unit, cell) in enumerate(zip(names, units, row, strict=True)):
            if isinstance(cell, Measured) and unit and cell.unit.dimension == unit.dimension:
                cell = cell.value * (cell.unit.size / unit.size)
            elif unit and cell != 0:
                raise found.error(number, f"{name} is in {unit} elsewhere. Give this a like unit.")
            if type(cell) is not float or not abs(cell) < 1e100:
                raise found.error(
                    number,
                    f"{name} must be a finite number, not {getattr(cell, 'text', cell)!r:.40}.",
                )
            found.values[number, place] = cell
    return found


def with_cells_changed(given: Any, change: Callable[[str], Any]) -> Any:
    """A typed table, with what `change` gives for each cell that is text."""
    if isinstance(given, list):
        return [with_cells_changed(each, change) for each in given]
    if isinstance(given, dict) and not given.keys() & {PACKED, "table"}:
        return {name: with_cells_changed(each, change) for name, each in given.items()}
    return change(given) if isinstance(given, str) else given
