"""Reads the columns of any of a user's tables: their numbers, their units and their words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from notchproof.errors import BadInput
from notchproof.formats.table import unguarded
from notchproof.inputs.cell_formats import Formatted
from notchproof.inputs.grids import Line
from notchproof.inputs.headers import Choices, Column, Field, Headers, key_of, listed
from notchproof.inputs.numbers import NumberReader, cell_readings, fraction, marks_shown, tidy
from notchproof.inputs.places import Placed
from notchproof.inputs.sheets import Sheet, cell_at, is_number, read_sheet
from notchproof.inputs.unit_words import (
    is_of_other_kind,
    is_usual_unit,
    looks_like_unit,
    without_qualifiers,
)
from notchproof.inputs.units import NO_UNIT, SOME_UNITS, Measured, Unit, split_unit, unit_named

BY_FLAG = "--column {0}=HEADER, or `columns: {{{0}: HEADER}}` in a config"
TO_IGNORE = "To pass over it, name it in `ignore_columns` or --ignore-column."
_COUNTS = dict.fromkeys((*NO_UNIT, "n", "nf", "cycles", "cycle", "cyc", "lw"), 1.0)
_COUNTS |= {"thousands": 1e3, "kcycles": 1e3, "millions": 1e6, "million": 1e6, "mcycles": 1e6}
_SYMBOL_OR_UNIT = {"t": "tf for tonnes", "M": "m for metres"}
_AT_LEAST = re.compile(r"(?:>=?|≥|≧)\s*(.*)|(.*\d)\s*\+")


@dataclass(frozen=True)
class AtLeast:
    """A count such as `>1e7`."""

    value: float


class UserTable:
    """Each of `rows` has its number, and by field its text, float, Measured or AtLeast.

    An empty cell is left out. `strange` are the places of the columns that mean nothing to us.
    """

    def __init__(
        self,
        source: Path | Sheet,
        what: str,
        fields: Sequence[Field],
        choices: Choices,
        most_rows: int,
        advice: str = BY_FLAG,
        head: int = 0,
    ) -> None:
        """With `head`, only so many rows of a text file are read."""
        self.headers = Headers(fields, choices, advice)
        if isinstance(source, Sheet):
            self.name, self.sheet = source.file, source
        else:
            self.name, self.sheet = (
                source.name,
                read_sheet(source, what, self.headers, most_rows, head=head),
            )
        try:
            self.placed, strange = self.headers.match(self.sheet.columns)
        except BadInput as error:
            column = self.sheet.columns[int(error.inside[0])] if error.inside else None
            raise self.sheet.error(self.sheet.header_row, column, error) from None
        self.strange = [
            p for p in strange if not re.fullmatch(r"unnamed:_\d+", self.sheet.columns[p].name)
        ]
        self.remarks = list(self.sheet.notes)
        self.rows: list[tuple[int, dict[str, Any]]] = []

    def error(self, row: int | None, name: str | None, message: object) -> Placed:
        """Without a `row`, it is the header's."""
        column = self.placed[name][1] if name in self.placed else None
        return self.sheet.error(self.sheet.header_row if row is None else row, column, message)

    def check_whole(self) -> None:
        """For a table whose other columns are passed over. A slip of the pen is not."""
        absent = self.headers.fields.keys() - self.placed.keys()
        for column in (self.sheet.columns[place] for place in self.strange[:500]):
            if meant := self.headers.misspelt(column, absent):
                message = f"unknown column {column.name!r}. Did you mean '{meant}'? {TO_IGNORE}"
                raise self.sheet.error(self.sheet.header_row, column, message)
        for name, each in self.headers.fields.items():
            if each.required and name in absent:
                raise self.error(
                    None,
                    None,
                    f"the column {name} is missing. "
                    f"{self.headers.asking(name, self.sheet.columns)}",
                )

    def read(self, what: str) -> None:
        lines = self._without_units_row(self.sheet.rows)
        if not lines:
            raise self.error(None, None, f"there are no {what} below the header.")
        replace(self.sheet, rows=lines).check_values([place for place, _ in self.placed.values()])
        numeric = {
            name: self._split(name, lines)
            for name in self.placed
            if not self.headers.fields[name].text
        }
        marks = {name: marks_shown(cell for cell, _ in cells) for name, cells in numeric.items()}
        self.rows = [(number, {}) for number, _ in lines]
        for name, (place, _) in self.placed.items():
            if name in numeric:
                self._read_numbers(
                    name, numeric[name], NumberReader(marks[name], set().union(*marks.values()))
                )
                continue
            for (_, row), (_, cells) in zip(self.rows, lines, strict=True):
                if (cell := cell_at(cells, place)) != "":
                    row[name] = unguarded(str(cell))

    @property
    def reading(self) -> str:
        """How the columns were read."""
        parts = [
            name if each.title == name else f'{name} from "{each.title[:60]}"'
            for name, (_, each) in self.placed.items()
        ]
        used = {place for place, _ in self.placed.values()}
        rest = listed([each for n, each in enumerate(self.sheet.columns) if n not in used], 8)
        where = self.name + f", sheet {self.sheet.title}" * bool(self.sheet.title)
        return f"Read {where}: {', '.join(parts)}." + f" Passed over: {rest}." * bool(rest)

    @property
    def notes(self) -> tuple[str, ...]:
        """The reading is one too, unless the table is all in our own words."""
        own = not self.strange and all(
            c.name == name.lower() for name, (_, c) in self.placed.items()
        )
        return (*[self.reading] * (not own), *self.remarks)

    def unknown_unit(self, name: str) -> str:
        """What is in a header's brackets, if it is neither a unit nor the field's symbol."""
        text = self.placed[name][1].unit
        is_known = self._says_no_unit(name, text) or unit_named(without_qualifiers(text))
        return "" if is_known else text

    def _says_no_unit(self, name: str, text: str) -> bool:
        field = self.headers.fields[name]
        # Only a load is given in tonnes. Elsewhere t is a thickness.
        is_symbol = text == "t" and not (field.own or name in ("force", "stress"))
        return text.lower() in NO_UNIT or is_symbol or key_of(text) in map(key_of, field.also)

    def _unit_in(self, name: str, text: str) -> Unit | None:
        """Of a header or of a cell's number format. Raises BadInput if a unit might be lost."""
        field = self.headers.fields[name]
        if self._says_no_unit(name, text):
            return None
        if field.own and text in _SYMBOL_OR_UNIT:
            raise BadInput(
                f"{text} could be a symbol or a unit. Write {_SYMBOL_OR_UNIT[text]}, or take it "
                "out."
            )
        if unit := unit_named(without_qualifiers(text)):
            return unit
        if looks_like_unit(text) and not (field.own and is_of_other_kind(text)):
            raise BadInput(
                f"{text!r:.40} looks like a unit, but is none that we know. {SOME_UNITS}"
            )
        remark = (
            f'{self.name}: "{text[:40]}" is no unit that we know, so {name} is read as it stands.'
        )
        if key_of(text) != key_of(name) and remark not in self.remarks:
            self.remarks.append(remark)
        return None

    def _without_units_row(self, lines: tuple[Line, ...]) -> tuple[Line, ...]:
        """A first row that has units wherever numbers belong gives them to the header."""
        found = {}
        for name, (place, column) in self.placed.items() if lines else ():
            cell, field = cell_at(lines[0][1], place), self.headers.fields[name]
            if not field.text and cell != "" and Column.of(cell).title != column.title:
                found[name] = text = tidy(str(cell)).strip("[]() ")
                is_unit = (
                    _count_size(text)
                    if field.whole
                    else text.lower() in NO_UNIT or text == "%" or unit_named(text)
                )
                if (is_number(cell) and "^" not in text) or not is_unit:
                    return lines
        for name, text in found.items():
            place, column = self.placed[name]
            if text in NO_UNIT:
                continue
            if (
                column.unit not in (*NO_UNIT, text)
                and not self.unknown_unit(name)
                and unit_named(column.unit)
            ):
                raise self.error(
                    lines[0][0],
                    name,
                    f"the header says {column.unit}, and this row {text}. Keep one.",
                )
            self.placed[name] = place, replace(column, unit=text, title=f"{column.title} [{text}]")
        return lines[bool(found) :]

    def _split(
        self, name: str, lines: tuple[Line, ...]
    ) -> list[tuple[Any, Unit | type[AtLeast] | None]]:
        """Each cell's number as it is written, and its unit or its sign."""
        found = []
        for number, cells in lines:
            try:
                found.append(self._split_cell(name, cell_at(cells, self.placed[name][0])))
            except BadInput as error:
                raise self.error(number, name, error) from None
        return found

    def _split_cell(self, name: str, cell: Any) -> tuple[Any, Unit | type[AtLeast] | None]:
        whole = self.headers.fields[name].whole
        if isinstance(cell, Formatted) and whole:
            size = _count_size(cell.after) or 1.0
            count = cell if cell.shown != cell else cell * size  # it may be shown in thousands
            return count, AtLeast if _AT_LEAST.fullmatch(f"{cell.before}1{cell.after}") else None
        if isinstance(cell, Formatted):
            unit = self._unit_in(name, cell.after or cell.before * is_usual_unit(cell.before))
            return cell.shown if unit else cell, unit
        if not (isinstance(cell, str) and cell) or cell_readings(cell):
            return cell, None
        if whole:
            text = re.sub(r"(?i)\s*cycles?$", "", tidy(cell[:80]))
            bound = _AT_LEAST.fullmatch(text)
            return (bound[1] or bound[2] or cell, AtLeast) if bound else (text or cell, None)
        # Under no unit, 1/8 is as likely a date or a label.
        inches = fraction(cell[:80]) if unit_named(self.placed[name][1].unit) else None
        return split_unit(cell) or (inches or cell, None)

    def _read_numbers(self, name: str, cells: list[tuple[Any, Any]], read: NumberReader) -> None:
        field, written = self.headers.fields[name], self.placed[name][1].unit
        size = _count_size(written) if field.whole else 1.0
        if not size:
            raise self.error(None, name, f"give whole {name}, not {written}.")
        if written == "%":
            raise self.error(None, name, "give this as a plain number, not in percent.")
        try:
            unit = None if field.whole else self._unit_in(name, written)
        except BadInput as error:
            raise self.error(None, name, error) from None
        read.whole = field.whole and size == 1
        for (number, row), (cell, mark) in zip(self.rows, cells, strict=True):
            if cell == "" and not field.required:
                continue
            try:
                if cell == "":
                    raise BadInput("the cell is empty. Fill it, or take out the row.")
                value = read(cell) * size
            except BadInput as error:
                raise self.error(number, name, error) from None
            own = mark or unit
            row[name] = (
                AtLeast(value) if mark is AtLeast else Measured(value, own, True) if own else value
            )
        if read.decided:
            self.remarks.append(f"{self.name}, {name}: {read.decided}")


def _count_size(unit: str) -> float:
    """What a count's unit is worth, as `×10⁶` is. 0 if it is none."""
    if unit.lower() in _COUNTS:
        return _COUNTS[unit.lower()]
    sizes = set(cell_readings(re.sub(r"(?i)^[x×*·] ?| ?cycles$", "", unit)).values())
    return next((each for each in (1e3, 1e4, 1e5, 1e6, 1e7) if each in sizes), 0.0)
