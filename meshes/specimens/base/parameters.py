"""How a specimen declares its parameters, and how given values are checked against them."""

import dataclasses
import math
import numbers
import unicodedata
from dataclasses import MISSING, dataclass
from typing import Any, Literal

from notchproof.dimensions import LENGTH, RATIO, Dimension, rounded
from notchproof.errors import BadInput, unknown
from notchproof.meshes.specimens.base.layup import written

Kind = Literal["length", "positive", "number", "choice", "drawing", "layup", "text"]


@dataclass(frozen=True)
class Column:
    """One value of the entries of a list, such as a shaft's segments."""

    path: tuple[str | int, ...]  # to it, within an entry
    dimension: Dimension | None = None  # None for a word
    choices: tuple[str, ...] = ()
    label: str = ""  # if that is not its path


@dataclass(frozen=True)
class Parameter:
    kind: Kind
    meaning: str
    default: Any = None
    choices: tuple[str, ...] = ()
    since: int = 1  # the release that it came in
    dimension: Dimension = RATIO
    also: tuple[str, ...] = ()  # the symbols and the usual names that a table may have for it
    may_be_zero: bool = False  # though it is otherwise positive. So may one whose default is 0
    columns: tuple[Column, ...] = ()  # of a drawing that is a table, and so can be typed in a form
    row: tuple[Dimension, ...] = ()  # of a drawing that is a list of rows of numbers

    @property
    def added(self) -> bool:
        """Stored configs may use its name for a variable of their own, as it came after them.
        So it has no value, and no column, until a case sets it."""
        return self.since > 1

    @property
    def required(self) -> bool:
        return self.default is MISSING

    @property
    def is_text(self) -> bool:
        return bool(self.choices) or self.kind in ("drawing", "layup", "text")

    @property
    def key_dimensions(self) -> dict[str, Dimension]:
        """What each key of a table's entries measures, at any depth."""
        measured = ((each.path, each.dimension) for each in self.columns)
        return {str(key): found for path, found in measured if found for key in path}

    @property
    def words(self) -> tuple[str, ...]:
        """Its choices, and those of its columns."""
        return (*self.choices, *(word for each in self.columns for word in each.choices))

    def word_in(self, value: object) -> str:
        """The choice that a value spells, if any. A length may have choices beside its numbers."""
        word = unicodedata.normalize("NFKC", str(value)).strip().lower()
        return word if word in self.choices else ""

    def checked(self, name: str, value: object) -> Any:
        if self.row:
            return self._checked_rows(name, value)
        if self.kind in ("drawing", "text"):
            return value
        if self.kind == "layup":
            return written(value)
        if self.kind == "choice" or (self.choices and isinstance(value, str)):
            if not (word := self.word_in(value)):
                otherwise = " Or give a number." * (self.kind != "choice")
                raise BadInput(f"{unknown(name, value, self.choices)}{otherwise}", name)
            return word
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise BadInput(f"{name} must be a number, not {value!r:.60}.", name)
        if not abs(value) < math.inf:  # type: ignore[operator]
            raise BadInput(f"{name} must be a finite number, not {value}.", name)
        if value != 0 and not 1e-100 < abs(value) < 1e100:  # type: ignore[operator]
            raise BadInput(f"{name} must lie between 1e-100 and 1e100 in size.", name)
        number = rounded(float(value))
        is_allowed = number == self.default or (self.may_be_zero and not number)
        if self.kind != "number" and number <= 0 and not is_allowed:
            raise BadInput(f"{name} must be greater than 0, but is {number:g}.", name)
        return number

    def _checked_rows(self, name: str, value: Any) -> tuple[tuple[float, ...], ...]:
        rows = value if isinstance(value, list | tuple) and value else [value]
        if not all(isinstance(each, list | tuple) and len(each) == len(self.row) for each in rows):
            raise BadInput(f"{name} is {self.meaning}, and not {value!r:.40}.", name)
        number = Parameter("number", "")
        return tuple(tuple(number.checked(name, each) for each in row) for row in rows)


def declare(
    kind: Kind,
    meaning: str,
    default: Any = MISSING,
    choices: tuple[str, ...] = (),
    since: int = 1,
    dimension: Dimension = RATIO,
    also: str = "",
    columns: tuple[Column, ...] = (),
    row: tuple[Dimension, ...] = (),
) -> Any:
    """A dataclass field that is a parameter. `also` is a list with commas."""
    names = tuple(filter(None, also.split(", ")))
    dimension = LENGTH if kind == "length" else dimension
    parameter = Parameter(
        kind, meaning, default, choices, since, dimension, names, columns=columns, row=row
    )
    unset = None if parameter.added else default
    return dataclasses.field(default=unset, metadata={"parameter": parameter})


def checked_name(name: object) -> str:
    """One that a user gave to a notch or a support, if any."""
    if name is None:
        return ""
    if isinstance(name, list | dict) or not (str(name).strip() and str(name).isprintable()):
        raise BadInput("a name must be one line of visible text.")
    return str(name).strip()
