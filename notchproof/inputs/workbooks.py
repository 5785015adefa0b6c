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

MOST_COLUMNS = 16_384  # Excel's own limit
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
        from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE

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
                self.book = openpyxl.load_workbook(
                    io.BytesIO(content), read_only=True, rich_text=True
                )
        except Placed:
            raise
        except Exception:  # openpyxl passes on whatever its parsers raise
            raise self.damaged from None
        # Programs that cannot calculate store a 0 for each formula, and set this.
        self.stale = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", index))
        # The built-in formats, which hold no units, take the first numbers.
        custom = dict(enumerate(self.book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        self.formats = {n: custom.get(s.numFmtId) for n, s in enumerate(self.book._cell_styles)}
        self.names: list[str] = [each.title for each in self.book.worksheets]
        if not self.names:
            raise self.damaged

    def rows(self, name: str) -> Iterator[tuple[int, list[Any]]]:
        """A cell that is merged with those below it gives them its value."""
        try:
            placeholders = self._placeholders(name) if self.stale else set()
            merges, merged = self._merges(name), dict[int, tuple[int, Any]]()
            for number, cells in self._cells(name):
                values = {
                    cell["column"]: value
                    for cell in cells
                    if (value := self._value(cell, placeholders)) not in (None, "")
                }
                merged = {column: each for column, each in merged.items() if each[0] >= number}
                if values:
                    values = {column: value for column, (_, value) in merged.items()} | values
                    row = [""] * min(max(values), MOST_COLUMNS)
                    for column, value in values.items():
                        row[column - 1] = value
                    yield number, row
                merged |= {
                    c: (last, values[c]) for c, last in merges.get(number, ()) if c in values
                }
        except Exception:
            raise self.damaged from None

    def hidden_rows(self, name: str) -> set[int]:
        """openpyxl drops this when it streams a sheet."""
        hidden, number = set(), 0
        for tag in re.finditer(rb"<(?:\w+:)?row\b([^>]*)>", self._source(name)):
            stated = re.search(rb"""\br=["'](\d+)""", tag[1])
            number = int(stated[1]) if stated else number + 1
            if re.search(rb"""\bhidden=["'](1|true)""", tag[1]):
                hidden.add(number)
        return hidden

    def _source(self, name: str) -> bytes:
        with self.book[name]._get_source() as source:
            return bytes(source.read())

    def _merges(self, name: str) -> dict[int, list[tuple[int, int]]]:
        """For each row, the column and the last row of every merge that starts in it."""
        from openpyxl.utils import range_boundaries

        found: dict[int, list[tuple[int, int]]] = {}
        for span in re.findall(rb"""mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""", self._source(name)):
            column, first, _, last = range_boundaries(span.decode())
            found.setdefault(first, []).append((column, last))
        return found

    def _cells(self, name: str) -> Iterator[tuple[int, list[dict[str, Any]]]]:
        """Only those that the file holds, each with its stored value and its formula.

        openpyxl's own rows give one or the other, and fill in every empty cell between.
        """
        from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

        sheet = self.book[name]
        with sheet._get_source() as source:
            dates = {"epoch": self.book.epoch, "date_formats": self.book._date_formats}
            parser = WorkSheetParser(
                source, sheet._shared_strings, data_only=True, rich_text=True, **dates
            )
            stored = parser.parse_cell
            parser.parse_cell = lambda tag: stored(tag) | {"formula": tag.findtext(FORMULA_TAG)}
            rows = parser.parse()
            while True:
                with warnings.catch_warnings():  # of extensions that hold no cells
                    warnings.simplefilter("ignore")
                    if not (row := next(rows, None)):
                        return
                yield row

    def _placeholders(self, name: str) -> set[int]:
        """The columns in which no formula has any result but 0."""
        computed: dict[int, bool] = {}
        if re.search(rb"<(?:\w+:)?f[ >]", self._source(name)):
            for cell in (cell for _, cells in self._cells(name) for cell in cells):
                if cell["formula"] is not None:
                    computed[cell["column"]] = computed.get(cell["column"]) or bool(cell["value"])
        return {column for column, known in computed.items() if not known}

    def _value(self, cell: dict[str, Any], placeholders: set[int]) -> Any:
        value = cell["value"]
        # "str" is the type of a formula whose result is empty text.
        missing = value is None and cell["data_type"] != "str"
        if cell["formula"] is not None and (missing or cell["column"] in placeholders):
            return Uncomputed("=" + cell["formula"])
        if isinstance(value, str | list):  # rich text is a list of runs
            return text_of(value)
        if type(value) in (int, float) and (code := self.formats.get(cell["style_id"])):
            return with_format(value, code)
        return value


def _transitional(strict: zipfile.ZipFile) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in dict.fromkeys(strict.namelist()):
            part = strict.read(name)
            for old, new in _STRICT.items():
                part = re.sub(old, new, part)
            archive.writestr(name, part)
    return packed.getvalue()
