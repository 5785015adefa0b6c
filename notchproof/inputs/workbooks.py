"""Reads the cells of an XLSX workbook, and tells those that hold no real value."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from notchproof.inputs.cell_formats import text_of, with_format
from notchproof.inputs.places import Placed

# A strict workbook differs in these names, and openpyxl knows only the second of each pair.
_STRICT = {
    rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|drawingml)/main": (
        rb"http://schemas.openxmlformats.org/\1/2006/main"
    ),
    rb"http://purl\.oclc\.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}


@dataclass(frozen=True)
class Uncomputed:
    """A formula that no spreadsheet has worked out, which is neither an empty cell nor 0."""

    formula: str

    def __str__(self) -> str:
        return self.formula


class Workbook:
    def __init__(self, content: bytes, path: Path, most_bytes: int) -> None:
        import openpyxl

        self.damaged = Placed(
            f"{path}: this is not a workbook that can be read. Save it as XLSX or CSV."
        )
        try:
            archive = zipfile.ZipFile(io.BytesIO(content))
            if sum(each.file_size for each in archive.infolist()) > 4 * most_bytes:
                limit = f"the limit of {4 * most_bytes // 10**6} MB"
                raise Placed(f"{path}: unpacked, it exceeds {limit}.")
            books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
            index = b"".join(map(archive.read, books))
            if b"purl.oclc.org/ooxml" in index:
                content = _transitional(archive)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self.values = openpyxl.load_workbook(
                    io.BytesIO(content), data_only=True, rich_text=True
                )
                # Streamed, it gives the formulas, and only the cells that the file holds.
                self.formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
        except Placed:
            raise
        except Exception:  # openpyxl passes on whatever its parsers raise
            raise self.damaged from None
        # Programs that cannot calculate store a 0 for each formula, and set this.
        self.stale = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", index))
        self.names: list[str] = [each.title for each in self.values.worksheets]
        if not self.names:
            raise self.damaged

    def rows(self, name: str) -> Iterator[tuple[int, list[Any]]]:
        """A cell that is merged with those below it gives them its value."""
        try:
            cells = self._cells(name)
        except Exception:
            raise self.damaged from None
        merges = sorted(self.values[name].merged_cells.ranges, key=lambda each: -each.min_row)
        merged: list[Any] = []
        for number, values in cells.items():
            while merges and merges[-1].min_row < number:
                merged.append(merges.pop())
            merged = [each for each in merged if each.max_row >= number]
            above = {
                each.min_col: cells.get(each.min_row, {}).get(each.min_col, "") for each in merged
            }
            filled = {column: value for column, value in above.items() if value != ""} | values
            yield number, [filled.get(column + 1, "") for column in range(max(filled))]

    def hidden_rows(self, name: str) -> set[int]:
        return {number for number, each in self.values[name].row_dimensions.items() if each.hidden}

    def _cells(self, name: str) -> dict[int, dict[int, Any]]:
        """By row and column, the values of those that are not empty."""
        from openpyxl.styles.numbers import is_builtin

        sheet, streamed = self.values[name], self.formulas[name]
        streamed.reset_dimensions()  # which many programs state wrongly
        with warnings.catch_warnings():  # of extensions that hold no cells
            warnings.simplefilter("ignore")
            held = (each for row in streamed.iter_rows() for each in row if each.value is not None)
            pairs = [(each, sheet.cell(each.row, each.column)) for each in held]
        computed = {cell.column for typed, cell in pairs if typed.data_type == "f" and cell.value}
        found: dict[int, dict[int, Any]] = {}
        for typed, cell in pairs:
            value = cell.value
            # "str" is the type of a formula whose result is empty text.
            is_missing = value is None and cell.data_type != "str"
            if typed.data_type == "f" and (
                is_missing or (self.stale and cell.column not in computed)
            ):
                value = Uncomputed(getattr(typed.value, "text", typed.value))
            elif isinstance(value, str | list):  # rich text is a list of runs
                value = text_of(value)
            elif type(value) in (int, float) and not is_builtin(cell.number_format):
                value = with_format(value, cell.number_format)  # a built-in one holds no unit
            if value not in (None, ""):
                found.setdefault(cell.row, {})[cell.column] = value
        return found


def _transitional(strict: zipfile.ZipFile) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in dict.fromkeys(strict.namelist()):
            part = strict.read(name)
            for old, new in _STRICT.items():
                part = re.sub(old, new, part)
            archive.writestr(name, part)
    return packed.getvalue()
