"""Tells which column of a table is which, from headers as people write them."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from notchproof.errors import BadInput, unknown
from notchproof.inputs.numbers import tidy
from notchproof.inputs.unit_words import is_usual_unit

_BRACKETS = re.compile(r"(.*\S)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^][]*)\])", re.S)
_BEFORE_UNIT = re.compile(r"\s*[/,_]\s*|\s+in\s+(?!lb|kip)|\s+", re.I)


@dataclass(frozen=True)
class Column:
    title: str
    stem: str  # without the unit
    unit: str

    @staticmethod
    def of(cell: Any) -> "Column":
        title = tidy("" if cell is None else str(cell))
        match = _BRACKETS.fullmatch(title[:200])
        stem, unit = (match[1], match[2] or match[3] or "") if match else (title, "")
        return Column(title, re.sub(r"[\s_-]+", "_", stem.lstrip("# ")), unit.strip())

    @property
    def name(self) -> str:
        return self.stem.lower()

    @property
    def suffixed(self) -> "Column | None":
        """With the unit that ends its title without brackets: `D/mm`, or `Stress in MPa`."""
        title = "" if self.unit else self.title[:200]
        for gap in _BEFORE_UNIT.finditer(title, 1):
            if is_usual_unit(unit := title[gap.end() :]):
                return replace(Column.of(title[: gap.start()]), title=self.title, unit=unit)
        return None


@dataclass(frozen=True)
class Field:
    """Something that a column may hold."""

    name: str
    also: tuple[str, ...] = ()  # symbols, which keep their case, and usual names
    text: bool = False
    required: bool = False
    whole: bool = False  # a count
    own: bool = False  # the user's own name, so it may measure anything


@dataclass(frozen=True)
class Choices:
    """What the user said of a table."""

    columns: Mapping[str, str] = field(default_factory=dict)  # a header for each field
    ignored: Collection[str] = ()
    sheet: str | None = None
    encoding: str | None = None


def usual(names: str) -> tuple[str, ...]:
    return tuple(names.split(", "))


def key_of(text: str) -> str:
    """Letters and digits alone. A single letter keeps its case, as D is not d."""
    key = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text)))
    return key if sum(map(str.isalpha, key)) == 1 else key.casefold()


def listed(columns: Sequence[Column], most: int = 12) -> str:
    titles = [f'"{each.title[:40]}"' for each in columns if each.title]
    return ", ".join(titles[:most]) + f" and {len(titles) - most:,} more" * (len(titles) > most)


class Headers:
    """A BadInput has the place of the column at fault, if there is one, as its `inside`."""

    def __init__(self, fields: Sequence[Field], choices: Choices, advice: str = "") -> None:
        """`advice` shows how to name a field's column, with {} for the field."""
        self.fields, self.choices, self.advice = (
            {each.name: each for each in fields},
            choices,
            advice,
        )
        self.lowered = {name.lower(): name for name in self.fields}
        self.ignored = [Column.of(each) for each in choices.ignored]
        self.chosen = {Column.of(title).name: name for name, title in choices.columns.items()}
        self.usual: dict[str, list[str]] = {}
        for each in fields:
            for key in dict.fromkeys(map(key_of, (each.name, *each.also))):
                self.usual.setdefault(key, []).append(each.name)
        self.meanings = functools.lru_cache(4096)(self._meanings)

    def exact(self, cells: Sequence[Any]) -> set[str]:
        """The fields that cells name just as we do."""
        return {Column.of(cell).name for cell in cells[:500]} & self.lowered.keys()

    def is_clean(self, cells: Sequence[Any]) -> bool:
        """Whether the row is a whole header in our own words."""
        names = {Column.of(cell).name for cell in cells} - {
            "",
            *(each.name for each in self.ignored),
        }
        required = {name for name, each in self.fields.items() if each.required}
        return required <= names <= self.lowered.keys() and bool(names - {"name"})

    def score(self, cells: Sequence[Any]) -> int:
        """How many fields a row names in any way."""
        found = self.exact(cells)
        for column in map(Column.of, cells[:500]):
            found |= (
                {self.chosen[column.name]}
                if column.name in self.chosen and not column.name.isdigit()
                else {*self.meanings(column)[0][:1]}
            )
        return len(found)

    def _meanings(self, column: Column) -> tuple[list[str], Column]:
        """The fields that it may hold, and itself with any unit that was found in its name."""
        for option in filter(None, (column, column.suffixed)):
            found = self._named(f"{option.stem}_{option.unit}") or self._named(option.stem)
            if found := [name for name in found if not (option.unit and name == "name")]:
                return found, option
        return [], column

    def _named(self, stem: str) -> list[str]:
        """By one usual name, or by a name with its symbol, as in `Cycles to failure N`."""
        words = stem.strip("_").split("_")[:12]
        if found := self.usual.get(key_of(stem)):
            return found
        for cut in range(1, len(words)):
            parts = [key_of("".join(each)) for each in (words[:cut], words[cut:])]
            first, second = (self.usual.get(each, []) for each in parts)
            if max(map(len, parts)) > 2 and (found := [name for name in first if name in second]):
                return found
        return []

    def match(self, columns: Sequence[Column]) -> tuple[dict[str, tuple[int, Column]], list[int]]:
        """Each field's place and column, and the places of the columns that mean nothing to us."""
        found = {
            self._field(name): self._place(str(title), columns)
            for name, title in self.choices.columns.items()
        }
        if len(set(found.values())) < len(found):
            raise BadInput("one column is named for two things. Give each its own.")
        chosen, stems = set(found), {each.stem for each in columns}
        # `d` passes over D too, unless there is a d.
        skipped = {each.stem if each.stem in stems else each.name for each in self.ignored}
        loose = {each.name for each in self.ignored if each.stem not in stems}
        rest = [
            place
            for place, each in enumerate(columns)
            if each.name
            and place not in found.values()
            and each.stem not in skipped
            and each.name not in loose
        ]
        for own in (
            lambda c: c.stem if c.stem in self.fields else None,
            lambda c: self.lowered.get(c.name),
        ):
            for place in [each for each in rest if own(columns[each])]:
                name, column = str(own(columns[place])), columns[place]
                if name in found and name not in chosen:
                    if set(self.meanings(column)[0]) - {name}:
                        continue  # a d beside the user's own D
                    raise BadInput(f"{name} is given twice. Keep one column.", None, place)
                found.setdefault(name, place)
                rest.remove(place)
        placed = {name: (place, self._with_unit(columns[place])) for name, place in found.items()}
        guessed = self._by_usual_names(columns, rest, found.keys())
        placed |= {
            name: (place, self.meanings(columns[place])[1]) for name, place in guessed.items()
        }
        return dict(sorted(placed.items(), key=lambda each: each[1][0])), [
            p for p in rest if p not in guessed.values()
        ]

    def _with_unit(self, column: Column) -> Column:
        suffixed = column.name not in self.lowered and column.suffixed
        return replace(column, unit=suffixed.unit) if suffixed else column

    def _by_usual_names(
        self, columns: Sequence[Column], places: list[int], taken: Collection[str]
    ) -> dict[str, int]:
        options = {
            place: [n for n in self.meanings(columns[place])[0] if n not in taken]
            for place in places
        }
        sure = {each[0] for each in options.values() if len(each) == 1}
        found: dict[str, int] = {}
        for place, names in options.items():
            names = [name for name in names if name not in sure] if len(names) > 1 else names
            if len(names) > 1:
                raise BadInput(
                    f"this could be {' or '.join(names)}. {self.asking(names[0], columns)}",
                    None,
                    place,
                )
            if names and (other := found.setdefault(names[0], place)) != place:
                both = listed([columns[other], columns[place]]).replace('", "', '" and "')
                raise BadInput(f"{both} could each be {names[0]}. {self.asking(names[0], columns)}")
        return found

    def asking(self, name: str, columns: Sequence[Column]) -> str:
        return (
            f"Say which column is which, with {self.advice.format(name)}. The headers are "
            f"{listed(columns)}."
        )

    def misspelt(self, column: Column, absent: Collection[str]) -> str | None:
        return next(iter(difflib.get_close_matches(column.name[:40], absent, 1, 0.8)), None)

    def _field(self, name: str) -> str:
        if name not in self.fields and name.lower() not in self.lowered:
            raise unknown("name for a column,", name, self.fields)
        return name if name in self.fields else self.lowered[name.lower()]

    def _place(self, title: str, columns: Sequence[Column]) -> int:
        """By its title, with or without its unit and its case, or else by its number."""
        asked = Column.of(title)
        for part in ("title", "stem", "name"):
            places = [
                n for n, each in enumerate(columns) if getattr(each, part) == getattr(asked, part)
            ]
            if part != "title" and asked.unit:
                places = [n for n in places if columns[n].unit.lower() in ("", asked.unit.lower())]
            if len(places) == 1:
                return places[0]
            if places:
                raise BadInput(
                    f"{len(places)} columns are called {title!r:.40}. Give its number instead."
                )
        if title.isdecimal() and 0 < int(title[:9]) <= len(columns):
            return int(title) - 1
        raise BadInput(f"there is no column {title!r:.40}. The headers are {listed(columns)}.")
