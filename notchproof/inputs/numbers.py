"""Numbers as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from notchproof.errors import BadInput

_EXPONENT = r"(?:[eE][+-]?\d+)?"
_PLAIN = re.compile(rf"[+-]?(?:\d+\.?\d*|\.\d+){_EXPONENT}|[+-]?(?:inf|infinity|nan)", re.I | re.A)
_COMMA = re.compile(rf"[+-]?\d*,\d+{_EXPONENT}", re.A)
# 1.2×10^6, 2·10⁶ and 10^7, and Fortran's 1.2D+06.
_POWER = re.compile(
    r"(?:([-+\d.,]+) ?[x×·*] ?)?10(?:\^|\*\*|(?=[⁰¹²³⁴-⁹⁻]))([-+⁻]?[\d⁰¹²³⁴-⁹]{1,3})"
)
_FORTRAN = re.compile(r"([-+]?\d*\.\d*)[dD]([-+]\d+)")
_FRACTION = re.compile(r"([-+]?)(?:(\d{1,9})[ -])?(\d{1,9})[/⁄]([1-9]\d{0,8})", re.A)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d*)?", re.A),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?", re.A),
}


def tidy(text: str) -> str:
    """Full-width digits, odd spaces and typographic minus signs become plain ones."""
    if text.isascii():
        return text.strip()
    text = re.sub("[\u200b\ufeff]", "", text).replace("−", "-").replace("–", "-").replace("’", "'")
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)  # or 1½ would become 11/2
    # Superscripts are left alone, or 10² would become 102.
    return re.sub("[^²³¹⁰-⁹]+", lambda run: unicodedata.normalize("NFKC", run[0]), text).strip()


def readings(text: str) -> dict[str, float]:
    """What the text is worth with a decimal point, and with a decimal comma."""
    text, found = tidy(text), {}
    if _PLAIN.fullmatch(text):
        found = dict.fromkeys("." if "." in text else ".,", float(text))
    elif _COMMA.fullmatch(text):
        found = {",": float(text.replace(",", "."))}
    for mark, pattern in _GROUPED.items():
        if pattern.fullmatch(text):
            found[mark] = float(re.sub(f"[^-0-9{mark}]", "", text).replace(",", "."))
    return found


def cell_readings(text: str) -> dict[str, float]:
    """A cell holds no expression, so there a power of ten may be written out too."""
    if not (found := readings(text)) and (
        match := _POWER.fullmatch(text := text.strip()) or _FORTRAN.fullmatch(text)
    ):
        return readings(f"{match[1] or 1}e{unicodedata.normalize('NFKC', match[2])}")
    return found or ({",": float(text[:-1])} if re.fullmatch(r"-?\d+,", text, re.A) else {})


def fraction(text: str) -> float | None:
    """Of `1/8`, `1 1/2` or `1-1/2`, as inches are written."""
    if not (match := _FRACTION.fullmatch(tidy(text))):
        return None
    sign, whole, top, bottom = match.groups()
    return (int(whole or 0) + int(top) / int(bottom)) * (-1 if sign == "-" else 1)


def marks_shown(cells: Iterable[object]) -> set[str]:
    """The decimal marks that cells show, by reading in one way alone."""
    found = (cell_readings(cell) for cell in set(cells) if isinstance(cell, str))
    return {next(iter(each)) for each in found if len(each) == 1}


@dataclass
class NumberReader:
    """Reads a column's cells. `1,200` reads as the rest of the column shows that it must."""

    own: set[str]  # the marks that the column shows
    table: set[str]  # and the whole table
    whole: bool = False  # a count has no decimals
    decided: str = ""  # a sentence on one cell that could have been read in another way

    def __call__(self, cell: object) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell)
        if not (options := cell_readings(text := str(cell))):
            raise BadInput(f"{text[:40]!r} is not a number.")
        if len(options) == 1 or repr(options["."]) == repr(options[","]):
            return next(iter(options.values()))
        written, other = ".," if "." in text else ",."
        if self.own == {other} or (self.whole and not self.own):
            why = "its other cells show" if self.own else "a count has no decimals"
            self.decided = f"{text} is read as {options[other]:g}, as {why}."
            return options[other]
        # 1.234 is read as it stands, unless there are decimal commas. 1,234 only if there are.
        if self.own == {written} or self.table == {written} or (written == "." and not self.table):
            return options[written]
        raise BadInput(ambiguity(text, options))


def lone_number(text: str) -> float | None:
    """A number with no table round it to show its decimal mark. None if it is no number."""
    found = readings(text)
    if _PLAIN.fullmatch(tidy(text)):
        return found["."]
    if len(set(found.values())) > 1:
        raise BadInput(ambiguity(text, found))
    return next(iter(found.values()), None)


def ambiguity(text: str, found: dict[str, float]) -> str:
    one, other = sorted(found.values(), key=abs)
    return f"{text.strip()!r} is ambiguous: it could be {one:g} or {other:g}. Write one of those."


def proportion(value: object) -> float:
    """0.001, 0.1% and 0.1 % are the same."""
    number = value
    if isinstance(value, str):
        text = tidy(value)
        number = lone_number(text.removesuffix("%"))
        if number is not None and text.endswith("%"):
            number = float(f"{number / 100:.12g}")
    if isinstance(number, bool) or not isinstance(number, int | float) or not 0 <= number < 1e9:
        raise BadInput(f"{value!r:.40} is not a percentage or a fraction, such as 0.1% or 0.001.")
    if number >= 1 and "%" not in tidy(str(value)):
        raise BadInput(
            f"{number:g} would mean {100 * number:g} %. Write {number:g}% if that is meant."
        )
    return float(number)


def accuracy_of(value: object) -> float:
    accuracy = proportion(value)
    if not 1e-6 <= accuracy <= 0.1:
        raise BadInput(f"accuracy must lie between 0.0001% and 10%, not {100 * accuracy:g}%.")
    return accuracy
