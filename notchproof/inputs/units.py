"""Units as engineers write them. Pint is slow to load, so that waits until one is met."""

import functools
import keyword
import math
import re
from dataclasses import dataclass
from typing import Any

from notchproof import dimensions
from notchproof.dimensions import DEGREES, Dimension
from notchproof.errors import BadInput
from notchproof.inputs.numbers import fraction, lone_number, tidy
from notchproof.inputs.unit_words import ANGLES, factors

NO_UNIT = ("", "-", "--", "1", "ratio", "dimensionless", "none")
SOME_UNITS = "Use one such as mm, in, MPa, ksi, kN, N·m or deg."
_WITH_UNIT = re.compile(
    r"""([-+]?(?:(?:\d+[ -])?\d+[/⁄]\d++|[\d.](?:[\d., ]|'(?=\d))*+(?:[eE][-+]?\d+)?+))"""
    r"""\s*((?:[^\W\d_]|["°′“”]|'').{0,30})"""
)
_KNOWN = [
    each for each in vars(dimensions).values() if isinstance(each, Dimension) and any(each[1:])
]


@dataclass(frozen=True)
class Unit:
    text: str
    dimension: Dimension
    size: float  # in mm and MPa, or in degrees
    stress: float = 1.0  # the size of the stress unit that is a factor of it

    def __str__(self) -> str:
        return self.text

    def is_like(self, other: "Unit") -> bool:
        return self.dimension == other.dimension and math.isclose(self.size, other.size)


@dataclass(frozen=True)
class Measured:
    """A number with its unit. One that is `tabled` came from a table."""

    value: float
    unit: Unit
    tabled: bool = False


@functools.cache
def _registry() -> Any:
    try:
        import pint
    except Exception as error:  # beside a newer flexparser, an old one raises a TypeError
        raise OSError(f"Pint cannot load ({error}). Upgrade it: pip install -U pint") from None
    return pint.UnitRegistry()


@functools.lru_cache(maxsize=1024)
def unit_named(text: str) -> Unit | None:
    """None for what is no unit of ours, such as the h of `height (h)`, which is not an hour."""
    if not (words := factors(text)):
        return None
    registry = _registry()
    try:
        parts = [(registry.Quantity(1.0, registry.Unit(word)), power) for word, power in words]
        whole: Any = math.prod(part**power for part, power in parts)
    except Exception:  # Pint passes on whatever its parser raises
        return None
    if len(words) == 1 and words[0] in [(each, 1) for each in ANGLES]:
        return Unit(text, DEGREES, whole.to("deg").magnitude)
    stress = whole.dimensionality["[mass]"]
    powers = stress, whole.dimensionality["[length]"] + stress
    dimension = next((each for each in _KNOWN if each[1:] == powers), None)
    ours = registry.MPa ** powers[0] * registry.mm ** powers[1]
    if not (dimension and whole.is_compatible_with(ours)):
        return None
    if not (stress or all(part.check("[length]") for part, _ in parts)):
        return None  # L is a symbol, and no litre
    size = whole.to(ours).magnitude
    own = [part.to("MPa").magnitude for part, _ in parts if part.check("[pressure]")]
    # Every prefix makes a unit, but nobody means a ronnametre by Rm.
    is_sized = 1e-7 < size < 1e13 if stress else 1e-7 < size ** (1 / abs(powers[1])) < 1e4
    return Unit(text, dimension, size, *own[:1]) if is_sized else None


def split_unit(text: str) -> tuple[str | float, Unit] | None:
    """The number and the unit of `455 MPa`. None if it is not of that form, or is an expression.

    The number stays text, as its decimal mark may be ambiguous, unless it is a fraction.
    """
    if not (match := _WITH_UNIT.fullmatch(tidy(text[:80]))):
        return None
    if unit := unit_named(match[2]) if _may_be_unit(match[2]) else None:
        return fraction(match[1]) or match[1].strip(), unit
    if match[2].isalpha():
        raise BadInput(f"{text[:40]!r} is no number with a unit that we know. {SOME_UNITS}")
    return None


def _may_be_unit(text: str) -> bool:
    """Or else it goes on as an expression, as `1 if …` does."""
    word = re.split(r"\W", text)[0]
    return word == "in" or not keyword.iskeyword(word)


def measured(value: Any) -> Any:
    """Typed text becomes a Measured if it is one. Anything else stays as it is."""
    if isinstance(value, str) and (parts := split_unit(value)):
        number = lone_number(parts[0]) if isinstance(parts[0], str) else parts[0]
        return value if number is None else Measured(number, parts[1])
    return value
