"""Finds a table in a text file or a workbook, as people really save one."""

import io
import itertools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from notchproof.inputs.grids import SPACES, Grid, Line, book_grids, text_grids
from notchproof.inputs.headers import Column, Headers, listed
from notchproof.inputs.numbers import cell_readings
from notchproof.inputs.places import Placed
from notchproof.inputs.text import decode, not_unicode, read_bytes
from notchproof.inputs.workbooks import Uncomputed, Workbook

MOST_BYTES = 50 * 10**6
BYTES_PER_CELL = (
    2.5  # a limit on the bytes gives one on the cells, empty ones between them included
)
HEADER_WITHIN = 50  # rows

# What a listing has between its pages and below its last.
_BANNER = re.compile(r"\*|(min|max)(imum)?\b|total\b|at\b", re.I)
_NUMERIC = re.compile(r"[>≥]?\s*[-+]?[.,]?\d")
_SUMMARY = re.compile(r"((grand )?total|sum|mean|average):?", re.I)
# What a formula that fails leaves in its cell, also in German, French, Spanish, Italian and Dutch.
_FAILED = re.compile(
    r"#(N/[ABD]|NV|[¡¿]?(DIV/0|DEEL/0|VALUE|VALORE?|VALEUR|WERT|WAARDE|REF|RIF|BEZUG|VERW"
    r"|NAME|NAAM|NOME?|NOMBRE|NUM|ZAHL|GETAL|NULL|SPILL|CALC|ERROR)[!?])",
    re.I,
)


@dataclass(frozen=True)
class Sheet:
    file: str
    header_row: int
    columns: tuple[Column, ...]
    rows: tuple[Line, ...]  # each may be shorter than the header
    notes: tuple[str, ...] = ()
    title: str = ""  # of the sheet, in a workbook that has several
    legacy: str = ""  # its encoding, if that is not Unicode
    guess: str = ""  # a sentence on its encoding, which may explain a refusal
    text: str = ""  # the whole file, where `rows` are only its first
    separator: str | None = None

    def plain_numbers(self, first_row: int) -> NDArray[Any] | None:
        """[row, column], to the file's end. None unless all are numbers that have one reading."""
        lines = io.StringIO(self.text)
        try:
            found = np.loadtxt(
                lines, delimiter=self.separator, skiprows=first_row - 1, comments=None, ndmin=2
            )
        except ValueError:
            return None
        return found if found.shape[1] == len(self.columns) and np.isfinite(found).all() else None

    def error(self, row: int, column: Column | None, message: object) -> Placed:
        where = [
            self.file,
            self.title and f"sheet {self.title}",
            row and f"row {row}",
            column and f"column {column.title[:60]}",
        ]
        place = ", ".join(str(each) for each in where if each)
        return Placed(f"{place}: {message} {self.guess}".rstrip())

    def check_values(self, places: Collection[int]) -> None:
        """Refuses a cell of these columns that a spreadsheet could not work out, or never did."""
        for number, cells in self.rows:
            for place in places:
                if isinstance(cell := cell_at(cells, place), Uncomputed):
                    message = (
                        f"the formula {cell!s:.40} was never computed. Open the workbook in a "
                        "spreadsheet program, and save it."
                    )
                elif isinstance(cell, str) and _FAILED.fullmatch(cell):
                    message = f"{cell} is a spreadsheet's error, and no value. Correct that cell."
                else:
                    continue
                raise self.error(number, self.columns[place], message)


def cell_at(cells: list[Any], place: int) -> Any:
    return cells[place] if place < len(cells) else ""


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) or bool(cell_readings(str(cell)[:80]))


def read_sheet(
    path: Path,
    what: str,
    headers: Headers,
    most_rows: int,
    most_bytes: int = MOST_BYTES,
    head: int = 0,
) -> Sheet:
    """The header is the early row that names the most fields. Whatever is above it is a title.
    With `head`, only so many rows of a text file are read."""
    content = read_bytes(path, what, most_bytes)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise Placed(f"{path}: this is an old or encrypted Excel file. Save it as XLSX or CSV.")
    book = Workbook(content, path, most_bytes) if content.startswith(b"PK\x03\x04") else None
    text, legacy = ("", "") if book else decode(content, path, headers.choices.encoding)
    grids = book_grids(book, path, headers.choices.sheet) if book else text_grids(text, path)
    guess = ""
    if legacy and not headers.choices.encoding:
        guess = (
            f"{not_unicode(path, legacy)} If its letters come out wrong, "
            "name its own with `encoding` or --encoding."
        )
    try:
        label, (header_row, header) = _header(grids, headers, path, bool(book))
    except Placed as error:
        raise Placed(f"{error} {guess}".rstrip()) from None
    spaced, title = not book and label in SPACES, label * bool(book and len(book.names) > 1)
    table = Sheet(
        str(path), header_row, tuple(map(Column.of, header)), (), (), title, legacy, guess
    )
    rows, size, most_cells = list[Line](), 0, int(most_bytes / BYTES_PER_CELL)
    for number, cells in _below(grids[label], header_row, header, spaced):
        if head and len(rows) == head and not book:
            table = replace(table, text=text, separator=None if spaced else label)
            break
        if len(rows) >= most_rows:
            raise Placed(f"{path}: more rows than the limit of {most_rows:,}.")
        if (size := size + len(cells)) > most_cells:
            raise Placed(
                f"{path}: more cells than the limit of {most_cells:,}. Take out the columns that "
                "are not needed."
            )
        if spaced and len(cells) != len(header):
            message = (
                f"it has {len(cells)} entries under {len(header)} headers, and spaces cannot show "
                "which is which. Save the table as CSV."
            )
            raise table.error(number, None, message)
        rows.append((number, cells))
    _check_headed(table, rows, not book and label == ",")
    notes = [guess or f"{path.name} is read as {legacy}."] if legacy else []
    if book and (hidden := len(book.hidden_rows(label) & {number for number, _ in rows})):
        notes.append(
            f"{path.name}: {hidden:,} of its {len(rows):,} rows {'is' if hidden == 1 else 'are'} "
            "hidden, by a filter or by hand. Hidden rows are used like the others."
        )
    if rows and _SUMMARY.fullmatch(first := str(rows[-1][1][0])):
        notes.append(
            f"{path.name}: row {rows[-1][0]} is called {first}, and is used like the others. If it "
            "sums them up, take it out."
        )
    return replace(table, rows=tuple(rows), notes=tuple(notes))


def _header(
    grids: dict[str, Grid], headers: Headers, path: Path, in_book: bool
) -> tuple[str, Line]:
    """The grid that holds the table, and its header."""
    early, failures = dict[str, list[Line]](), []
    for label, grid in grids.items():
        early[label] = []
        try:
            early[label].extend(itertools.islice(grid(), HEADER_WITHIN + 2))
        except Placed as error:  # it matters only if this is the way to read the file
            failures.append(error)
    candidates = [
        (label, line)
        for label, lines in early.items()
        for n, line in enumerate(lines[:HEADER_WITHIN])
        # Any title has spaces, so with those the rows below must fit it.
        if in_book
        or label not in SPACES
        or 1
        < len(line[1])
        in {len(cells) for _, cells in lines[n + 1 : n + 3] if any(map(is_number, cells))}
    ]
    # A header in our own words rules, whatever else might pass for one.
    scores = [len(headers.exact(line[1])) for _, line in candidates]
    if not (any(scores) and headers.is_clean(candidates[scores.index(max(scores))][1][1])):
        scores = [_score(headers, line[1]) for _, line in candidates]
    if not any(scores) and failures:
        raise failures[-1]
    if not any(scores):
        return _unknown_header(early, headers, path)
    tables = dict.fromkeys(
        label for (label, _), score in zip(candidates, scores, strict=True) if score > 1
    )
    if in_book and len(tables) > 1:
        raise Placed(
            f"{path}: the sheets {', '.join(tables)} all hold tables. Name one with `sheet:` or "
            "--sheet."
        )
    return candidates[scores.index(max(scores))]


def _score(headers: Headers, cells: list[Any]) -> int:
    """One known word among numbers is a value, as `Failure` is, and makes no header."""
    score = headers.score(cells)
    has_numbers = any(_NUMERIC.match(str(cell)) for cell in cells[:500])
    return 0 if score == 1 and has_numbers else score


def _unknown_header(early: dict[str, list[Line]], headers: Headers, path: Path) -> tuple[str, Line]:
    """The words above the first numbers. Without any, the columns are called by their numbers."""
    found: list[tuple[float, str, Line]] = []
    for label, lines in early.items():
        counts = [sum(map(is_number, cells[:50])) for _, cells in lines]
        first = next(
            (n for n, count in enumerate(counts) if 2 * count >= min(len(lines[n][1]), 50)), None
        )
        if first is not None:
            width = len(lines[first][1])
            above = [line for line in lines[:first] if len(line[1]) == width]
            numbered = lines[first][0] - 1, [str(n + 1) for n in range(width)]
            found.append((counts[first] + bool(above) / 2, label, above[-1] if above else numbered))
    _, label, header = max(found, key=lambda each: each[0], default=(0, "", (0, [])))
    if header[1] and headers.choices.columns:
        return label, header
    message = f"{path}: found no header row with names such as {', '.join([*headers.fields][:5])}."
    if header[1] and headers.advice:
        example = headers.advice.format(next(iter(headers.fields)))
        message += f" Say which column is which, with {example}. "
        message += f"It has the columns {listed([*map(Column.of, header[1])])}."
    raise Placed(message)


def _below(grid: Grid, header_row: int, header: list[Any], spaced: bool) -> Iterator[Line]:
    above = []
    for number, cells in grid():
        if number <= header_row:
            above.append(cells)
        elif cells != header and not (spaced and (cells in above or _BANNER.match(cells[0]))):
            yield number, cells


def _check_headed(table: Sheet, rows: list[Line], by_commas: bool) -> None:
    """The first column may go without a header if it counts the rows, as pandas writes it."""
    width = len(table.columns)
    bare = [place for place, each in enumerate(table.columns) if not each.name]
    index = [str(cells[0]) for _, cells in rows if cells[0] != ""] if bare[:1] == [0] else []
    if all(map(str.isdecimal, index)):
        bare = bare[bool(index) :]
    for number, cells in rows:
        places = itertools.takewhile(
            len(cells).__gt__, itertools.chain(bare, itertools.count(width))
        )
        if (place := next((each for each in places if cells[each] != ""), None)) is not None:
            hint = " A decimal comma needs quotes, or semicolons." * by_commas
            message = f"cell {place + 1} holds {cells[place]!r:.40}, but its column has no header."
            raise table.error(number, None, message + (hint if place >= width else " Give it one."))
