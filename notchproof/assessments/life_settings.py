"""The keys of `life`, and the problem that they state."""

import contextlib
import math
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from notchproof.assessments.life_tables import LAYOUTS, PREPARED, dimensions_of
from notchproof.dimensions import INTENSITY, LENGTH, MM_PER, MPA_PER, RATIO, STRESS, Dimension
from notchproof.errors import BadInput, unknown
from notchproof.fatigue.growth.laws import LAWS, Law
from notchproof.fatigue.growth.life import LifeProblem
from notchproof.fatigue.growth.rate import GrowthRate, LawUnits
from notchproof.fatigue.growth.spectrum import Spectrum
from notchproof.inputs.expressions import Expression, meant
from notchproof.inputs.number_tables import PACKED, typed_numbers
from notchproof.inputs.schema_types import (
    CONFIG_ONLY,
    TYPED_ONLY,
    ConfigSection,
    Encoding,
    Names,
    flow_read,
    lower_word,
    unit_in,
)
from notchproof.inputs.units import Measured, measured, unit_named
from notchproof.meshes.geometry.curves import Array

KEY = "life"


def _c_units(value: Any) -> str:
    """`m MPa`, however it is ordered or parted, as in `m/cycle, MPa√m`."""
    text = str([*value.values()] if isinstance(value, dict) else value)
    text = re.sub(r"(?i)/\s*cycles?|sqrt|\^?\(?(0\.5|1/2)\)?", " ", text)
    found: dict[str, set[str]] = {"length": set(), "stress": set(), "neither": set()}
    for word in re.findall(r"[\w/]+", text):
        length, stress = unit_in(MM_PER, word), unit_in(MPA_PER, word)
        found["length" if length else "stress" if stress else "neither"].add(length or stress)
    if [len(each) for each in found.values()] != [1, 1, 0]:
        raise BadInput(
            f"give one length and one stress, as `m MPa`, and not {value!r:.40}. C is then for "
            "da/dN in that length per cycle, and ΔK in that stress·√length."
        )
    return " ".join([*found["length"], *found["stress"]])


def is_expression(value: Any) -> bool:
    return isinstance(value, str) and isinstance(meant(measured(value)), Expression)


def _number(wanted: str, holds: Callable[[float], bool]) -> BeforeValidator:
    """It may have a unit, or be an expression, which is checked again for each case."""

    def checked(value: Any) -> Any:
        if is_expression(value):
            return value
        found = meant(measured(value)) if not isinstance(value, bool) else None
        number = found.value if isinstance(found, Measured) else found
        if not (isinstance(number, float) and abs(number) < 1e300 and holds(number)):
            raise BadInput(f"this should be a number {wanted}, but it is {value!r:.40}.")
        return found

    return BeforeValidator(checked)


def _law(value: Any) -> str:
    """Any other word may be a variable's name."""
    if not isinstance(value, str):
        raise unknown("law", value, LAWS)
    return str(lower_word(value)) if lower_word(value) in LAWS else value


_NUMBER = WithJsonSchema({"type": ["number", "string"]})
Positive = Annotated[Any, _number("greater than 0", lambda x: x > 0), _NUMBER]
NotNegative = Annotated[Any, _number("of 0 or more", lambda x: x >= 0), _NUMBER]
Ratio = Annotated[Any, _number("less than 1", lambda x: x < 1), _NUMBER]
Exponent = Annotated[Any, _number("greater than 0, and at most 20", lambda x: 0 < x <= 20), _NUMBER]
Fraction = Annotated[Any, _number("from 0 to 1", lambda x: 0 <= x <= 1), _NUMBER]
BelowOne = Annotated[Any, _number("of 0 or more, and less than 1", lambda x: 0 <= x < 1), _NUMBER]
Constraint = Annotated[Any, _number("from 1 to 3", lambda x: 1 <= x <= 3), _NUMBER]
Table = Annotated[
    Any,
    BeforeValidator(flow_read),
    TYPED_ONLY,
    WithJsonSchema({"type": ["string", "array", "object"]}),
]
LawName = Annotated[
    str, BeforeValidator(_law), WithJsonSchema({"anyOf": [{"enum": [*LAWS]}, {"type": "string"}]})
]


class LifeSettings(ConfigSection):
    first: Positive = Field(description="The crack's first depth.")
    last: Positive = Field(None, description="An end: its last depth.")
    toughness: Positive = Field(
        None, description="An end: the K_I at which the part breaks. It is also a law's K_c."
    )
    yield_strength: Positive = Field(None, description="An end: the net section yields.")
    last_half_length: Positive = Field(None, description="An end, for an elliptical crack.")
    detectable: Positive = Field(
        None, description="A depth, from which the cycles to the end are counted too."
    )
    stress_range: Positive = Field(
        None, description="The range of the nominal stress, or of `compact-tension`'s force."
    )
    ratio: Ratio = Field(0.0, description="The least stress over the largest.")
    spectrum: Table = Field(
        None,
        description="In their place: blocks of [max, min, cycles], or a history of `stress`.",
    )
    scale: Positive = Field(None, description="A factor on the spectrum.")
    law: LawName = Field("paris", description=f"One of {', '.join(LAWS)}.")
    c: Positive = Field(
        None, description="The law's C, for da/dN in length/cycle and ΔK in stress·√length."
    )
    c_units: Annotated[str, BeforeValidator(_c_units)] | None = Field(
        None,
        description="That length and stress, as `m MPa`, also for `rates`. By default, `units`.",
    )
    m: Exponent = Field(None, description="The law's exponent.")
    threshold: NotNegative = Field(
        None, description="The ΔK below which nothing grows. For `nasgro` it is ΔK₀."
    )
    gamma: Fraction = Field(None, description="For `walker`: γ.")
    rates: Table = Field(
        None, description="For `table`: rows of [delta_k, rate], with the rate per cycle."
    )
    p: NotNegative = Field(None, description="For `nasgro`: the exponent near the threshold.")
    q: NotNegative = Field(None, description="For `nasgro`: the exponent near the toughness.")
    alpha: Constraint = Field(
        None, description="For `nasgro`: the constraint factor α, from 1 in plane stress to 3."
    )
    flow_ratio: BelowOne = Field(
        None, description="For `nasgro`: the peak stress over the flow stress. By default, 0.3."
    )
    c_th: NotNegative = Field(None, description="For `nasgro`: C_th, for a ratio of 0 or more.")
    c_th_negative: NotNegative = Field(
        None, description="For `nasgro`: C_th below that. By default, 0.1."
    )
    formulas: Names = Field(
        [], description="Formulas for k1, on each of which the life is given too."
    )
    measured: Table = Field(
        None, description="A test, to set beside the life: rows of [crack, cycles]."
    )
    encoding: Annotated[Encoding | None, CONFIG_ONLY] = Field(
        None, description="That of its tables' files. Without it, it is detected."
    )


ENDS = ("last", "toughness", "yield_strength", "last_half_length")
WORDS = ("law", "c_units", "formulas", "encoding")
NUMBERS = tuple(name for name in LifeSettings.model_fields if name not in (*WORDS, *LAYOUTS))
CONSTANTS = tuple(dict.fromkeys(name for law in LAWS.values() for name in law.constants()))


def setting_dimensions(load: Dimension) -> dict[str, Dimension]:
    lengths = dict.fromkeys(("first", "last", "last_half_length", "detectable"), LENGTH)
    others = {"toughness": INTENSITY, "threshold": INTENSITY, "yield_strength": STRESS}
    return dict.fromkeys(NUMBERS, RATIO) | lengths | others | {"stress_range": load}


def units_of_law(settings: LifeSettings, units: Mapping[str, str]) -> dict[str, str]:
    words = settings.c_units.split() if settings.c_units else (units["length"], units["stress"])
    return dict(zip(("length", "stress"), words, strict=True))


def notes_on_units(settings: LifeSettings, units: Mapping[str, str]) -> Iterator[str]:
    """A toughness, a threshold and a law are mostly from one source, and then share their units."""
    of_law, in_mm = units_of_law(settings, units), {"length": "mm", "stress": "MPa"}
    size_in_law = LawUnits.between(of_law, in_mm).intensity
    constants = "C is" if settings.rates is None else "the rates are"
    theirs = f"{constants} taken to be for {of_law['length']}/cycle and {INTENSITY.label(of_law)}"
    is_read = isinstance(settings.rates, dict) and PACKED in settings.rates
    if stated := unit_named(settings.rates["units"][0]) if is_read else None:
        size_in_law, theirs = stated.size, f"the table of rates is in {stated}"
    for name in (each for each in ("toughness", "threshold") if getattr(settings, each)):
        if not isinstance(given := getattr(settings, name), Measured):
            if not math.isclose(
                LawUnits.between(units, in_mm).intensity, size_in_law, rel_tol=1e-6
            ):
                yield (
                    f"The {name} is taken to be in {INTENSITY.label(units)}, but {theirs}. "
                    "If it is not, give it its unit."
                )
        elif not (stated or math.isclose(given.unit.size, size_in_law, rel_tol=1e-6)):
            yield (
                f"The {name} is in {given.unit}, but {theirs}. "
                f"If {constants} for other units, give them as `c_units`."
            )


@contextlib.contextmanager
def at_key(name: str) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise BadInput(str(error), KEY, name) from None


def table_in(settings: LifeSettings, key: str, units: Mapping[str, str], load: Dimension) -> Array:
    """[row, column], in those units."""
    given = getattr(settings, key)
    with at_key(key):
        table = typed_numbers(given, LAYOUTS[key])
        table = table if PACKED in given else PREPARED[key](table)
        return table.in_units(units, [dimensions_of(key, load)[name] for name in table.names])


def problem_of(settings: LifeSettings, units: Mapping[str, str], load: Dimension) -> LifeProblem:
    """The settings are numbers, in the study's `units`. Refuses those that do not fit together."""
    if not any(getattr(settings, each) for each in ENDS):
        raise BadInput(
            "last is missing. Add it, or the toughness or the yield_strength at which the life "
            "ends."
        )
    if settings.last and settings.first >= settings.last:
        raise BadInput(f"first ({settings.first:g}) must be less than last ({settings.last:g}).")
    law_units = LawUnits.between(units, units_of_law(settings, units))
    law = _law_of(settings, units, law_units)
    rate = GrowthRate(law, _spectrum_of(settings, units, load), law_units)
    ends = settings.last, settings.last_half_length, settings.yield_strength
    return LifeProblem(rate, settings.first, *ends, settings.detectable, bool(settings.spectrum))


def _law_of(settings: LifeSettings, units: Mapping[str, str], law_units: LawUnits) -> Law:
    kind = LAWS[settings.law]
    given = {name: each for name in CONSTANTS if (each := getattr(settings, name)) is not None}
    for name in (each for each in given if each not in kind.constants()):
        users = " and ".join(each.name for each in LAWS.values() if name in each.constants())
        message = f"the law {kind.name} does not use {name}, which is for {users}."
        raise BadInput(f"{message} Take it out, or choose another `law`.", KEY, name)
    if lacking := [
        name for name, is_needed in kind.constants().items() if is_needed and name not in given
    ]:
        is_one = len(lacking) == 1
        raise BadInput(
            f"{', '.join(lacking)} {'is' if is_one else 'are'} missing. Add "
            f"{'it' if is_one else 'them'}, for the law {kind.name}."
        )
    for name in given.keys() & {"threshold", "toughness"}:
        given[name] *= law_units.intensity
    if "rates" in given:
        rows = table_in(settings, "rates", units_of_law(settings, units), STRESS)
        given["rates"] = tuple(map(tuple, rows.tolist()))
    return kind(**given)


def _spectrum_of(settings: LifeSettings, units: Mapping[str, str], load: Dimension) -> Spectrum:
    if settings.spectrum is None:
        if not settings.stress_range:
            raise BadInput("stress_range is missing. Add it, or a spectrum.")
        if settings.scale:
            raise BadInput(
                "this multiplies a spectrum, and there is none. Take it out.", KEY, "scale"
            )
        return Spectrum.constant(settings.stress_range, settings.ratio)
    for name in (each for each in ("stress_range", "ratio") if getattr(settings, each)):
        raise BadInput(
            f"a spectrum stands in place of {name}. Keep one. `scale` multiplies it.", KEY, name
        )
    highs, lows, counts = table_in(settings, "spectrum", units, load).T
    return Spectrum((settings.scale or 1.0) * highs, (settings.scale or 1.0) * lows, counts.copy())
