"""The shape of a config."""

import re
import typing
from typing import Annotated, Any, Literal

import pydantic
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from notchproof.dimensions import MM_PER, MPA_PER
from notchproof.errors import BadInput, unknown
from notchproof.formats.baseline import FORMAT
from notchproof.formats.baseline import Tolerance as Allowed
from notchproof.inputs.numbers import accuracy_of, lone_number, share
from notchproof.inputs.places import Places
from notchproof.inputs.text import known_encoding
from notchproof.inputs.units import Measured, measured
from notchproof.solvers.interface.request import Limits


def _listed(value: Any) -> Any:
    return [each.strip() for each in value.split(",")] if isinstance(value, str) else value


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


def _share(value: Any, info: pydantic.ValidationInfo) -> Any:
    """Once read, 150% is stored as 1.5, which a user may not write."""
    return value if info.context == "stored" else share(value)


def _amount(value: Any) -> Any:
    """A number above 0. One with a unit is converted with the rest of its study."""
    found = measured(value)
    number = lone_number(found) if isinstance(found, str) else getattr(found, "value", found)
    if isinstance(number, bool) or not isinstance(number, int | float) or not 0 < number < 1e300:
        raise BadInput(f"this should be a number greater than 0, but it is {value!r:.40}.")
    return found if isinstance(found, Measured) else float(number)


_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})
Share = Annotated[float, BeforeValidator(_share), _NUMBER_OR_TEXT]
Accuracy = Annotated[float, BeforeValidator(accuracy_of), _NUMBER_OR_TEXT]
Amount = Annotated[Any, BeforeValidator(_amount), _NUMBER_OR_TEXT]
Names = Annotated[
    list[str],
    BeforeValidator(_listed),
    WithJsonSchema({"type": ["array", "string"], "items": {"type": "string"}}),
]
Encoding = Annotated[str, BeforeValidator(known_encoding)]
Word = Annotated[str, BeforeValidator(_word)]
Formulaic = Annotated[str, BeforeValidator(_text), _NUMBER_OR_TEXT]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, content: Any) -> Any:
        """`sweep:` with nothing after it is as good as no `sweep:`."""
        if not isinstance(content, dict):
            return content
        return {k: v for k, v in content.items() if v is not None or k not in cls.model_fields}


class Range(Section):
    first: Any = Field(alias="from")
    to: Any
    count: int = Field(ge=2)
    scale: Annotated[Literal["linear", "log"], BeforeValidator(_word)] = "linear"


class Mesh(Section):
    tip: float = Field(50, ge=1, le=10_000, description="Notch elements are its radius over this.")
    order: int = Field(2, ge=1, le=4, description="The elements' order.")


class Limit(Section):
    formula: str = Field(description="The formula to test.")
    over: str = Field(description="A swept parameter or variable.")
    tolerance: Share = Field(description="How far off the formula may be, either way.")


def _unit_in(table: dict[str, float], value: Any) -> str:
    """As the table spells it. Nothing if it is not there."""
    word = _word(str(value)).replace("²", "2").replace("n/mm2", "mpa")
    word = {"um": "µm", "μm": "µm", "inch": "in"}.get(word, word)
    return next((name for name in table if name.lower() == word), "")


def _unit_of(table: dict[str, float]) -> Any:
    def check(value: Any) -> str:
        if found := _unit_in(table, value):
            return found
        raise BadInput(f"unknown unit {value!r:.20}. Choose from: {', '.join(table)}.")

    return BeforeValidator(check)


class Units(Section):
    length: Annotated[str, _unit_of(MM_PER)] | None = Field(
        None, description=f"One of {', '.join(MM_PER)}."
    )
    stress: Annotated[str, _unit_of(MPA_PER)] | None = Field(
        None, description=f"One of {', '.join(MPA_PER)}."
    )


def _c_units(value: Any) -> str:
    """`m MPa`, however it is ordered or parted, as in `m/cycle, MPa√m`."""
    text = str([*value.values()] if isinstance(value, dict) else value)
    text = re.sub(r"(?i)/\s*cycles?|sqrt|\^?\(?(0\.5|1/2)\)?", " ", text)
    found: dict[str, set[str]] = {"length": set(), "stress": set(), "neither": set()}
    for word in re.findall(r"[\w/]+", text):
        length, stress = _unit_in(MM_PER, word), _unit_in(MPA_PER, word)
        found["length" if length else "stress" if stress else "neither"].add(length or stress)
    if [len(each) for each in found.values()] != [1, 1, 0]:
        raise BadInput(
            f"give one length and one stress, as `m MPa`, and not {value!r:.40}. C is then for "
            "da/dN in that length per cycle, and ΔK in that stress·√length."
        )
    return " ".join([*found["length"], *found["stress"]])


class Life(Section):
    first: Amount = Field(description="The crack's first depth.")
    last: Amount = Field(None, description="Its last depth.")
    toughness: Amount = Field(
        None, description="In place of `last`, or beside it: the K_I at which the part breaks."
    )
    ratio: float = Field(0.0, lt=1, description="The least stress over the largest.")
    c: float = Field(
        gt=0, description="Paris's C, for da/dN in length/cycle and ΔK in stress·√length."
    )
    c_units: Annotated[str, BeforeValidator(_c_units)] | None = Field(
        None, description="That length and that stress, as `m MPa`. By default, those of `units`."
    )
    m: float = Field(gt=0, le=20, description="Paris's exponent.")
    stress_range: Amount = Field(
        description="The range of the nominal stress, or of `compact-tension`'s force."
    )


class Fatigue(Section):
    strength: Amount = Field(
        None,
        description="The tensile strength, for `peterson`, `neuber-sensitivity`, `stieler`.",
    )
    yield_strength: Amount = Field(None, description="For `din-support`.")
    hardened: bool = Field(False, description="Whether the skin is, for `din-support`.")
    critical_distance: Amount = Field(None, description="L, for the point and the line method.")
    tests: str | None = Field(
        None,
        description=(
            "An entry of `fatigue_tests`. A case is compared with the series that has its `name`."
        ),
    )


class Fit(Section):
    base: Formulaic = Field("1", description="A formula's name, or an expression, to correct.")
    variables: dict[str, Formulaic] = Field(
        min_length=1, max_length=4, description="Expressions in the parameters, each under a name."
    )
    degrees: dict[str, Annotated[int, Field(ge=0, le=12)]] = Field(description="For each variable.")
    quantity: Word = Field("kt", description="What is fitted.")
    name: str | None = Field(None, description="The new formula's name.")


class FatigueTests(Section):
    table: Any = Field(
        description="A CSV or XLSX file, or a list of rows: series, stress, cycles, broken."
    )
    plain: Formulaic = Field("", description="The series without a notch, for the notch factors.")
    published: dict[str, float] = Field(
        {}, description="Notch factors to set beside ours, by series."
    )
    sheet: Formulaic | None = Field(None, description="Which sheet of the XLSX file.")
    encoding: Encoding | None = Field(
        None, description="The CSV file's, as `windows-1252`. Without it, it is detected."
    )
    columns: dict[str, Formulaic] = Field(
        {}, description="Which header is which, as in `{stress: Sa}`."
    )
    ignore_columns: Names = Field([], description="Columns of the table to pass over.")
    runout: Amount = Field(
        None, description="A test with no outcome did not break if it reached this."
    )


class Study(Section):
    specimen: Word = Field(description="See `notchproof specimens`.")
    about: str = Field("", description="A sentence for the report.")
    set: dict[str, Any] = Field({}, description="Parameters: numbers, words or expressions.")
    sweep: dict[str, Any] = Field(
        {}, description="Parameters, each with a list or a range. Every combination is solved."
    )
    variables: dict[str, Any] = Field(
        {}, description="The study's own names: a list, a range, a number or an expression."
    )
    cases: Any = Field(None, description="A CSV or XLSX file, or a list of rows.")
    sheet: Formulaic | None = Field(None, description="Which sheet of the XLSX file.")
    encoding: Encoding | None = Field(
        None, description="The CSV file's, as `windows-1252`. Without it, it is detected."
    )
    columns: dict[str, Formulaic] = Field(
        {}, description="Which header is which, as in `{large: Outer (mm)}`."
    )
    ignore_columns: Names = Field([], description="Columns of the case table to pass over.")
    solvers: Names | None = Field(None, description="By default, all that take the case.")
    quantities: Names | None = Field(
        None, description="By default, those that `notchproof quantities` marks as on."
    )
    accuracy: Accuracy | None = Field(None, description="Overrides the config's.")
    mesh: Mesh | None = Field(None, description="Pins a recipe, which is never refined.")
    limit: Limit | None = Field(None, description="Finds where a formula holds.")
    fit: Fit | None = Field(None, description="Fits a correction to a formula.")
    units: Units | None = Field(
        None, description="Values with a unit are converted to these. Overrides the config's."
    )
    life: Life | None = Field(None, description="Grows each case's crack by Paris's law.")
    fatigue: Fatigue | None = Field(None, description="Predicts the fatigue notch factor, kf.")


class Formula(Section):
    specimen: Word = Field(description="The specimen that it is for.")
    quantity: Word = Field("kt", description="What it predicts.")
    value: Formulaic = Field(description="An expression.")
    valid: Formulaic | None = Field(None, description="Its range, as a condition.")
    claimed: Share | None = Field(None, description="Its claimed accuracy.")
    source: Formulaic = Field("this config", description="Where it comes from.")


class Tolerance(Section):
    relative: Share = Field(0.0, description="A share of the baseline's value.")
    absolute: float = Field(0.0, ge=0, description="In the quantity's unit.")


class Config(Section):
    format: int = Field(1, ge=1, le=FORMAT, description="The config's format.")
    accuracy: Accuracy | None = Field(
        None, description="The widest error bar of a K_t. Without it, 0.1%, and 0.5% on a solid."
    )
    studies: dict[str, Study] = Field(min_length=1, description="Each under its name.")
    formulas: dict[str, Formula] = Field({}, description="Your own, each under its name.")
    require: dict[str, Share] = Field(
        {}, description="Formulas that must be within a tolerance, on every case in their range."
    )
    regression: dict[str, Tolerance] = Field(
        {}, description="For each quantity, how far it may move from the baseline."
    )
    units: Units | None = Field(None, description="Those that the studies are written in.")
    fatigue_tests: dict[str, FatigueTests] = Field(
        {}, description="Tables of tests, each under its name."
    )
    out: Formulaic | None = Field(None, description="The result folder.")
    baseline: Formulaic | None = Field(None, description="The baseline's file.")
    time_limit: float = Field(Limits.seconds, gt=0, le=1e6, description="Seconds for one solve.")
    max_elements: int = Field(Limits.max_elements, ge=1, description="Cells in one mesh.")
    max_memory: float = Field(
        Limits.max_memory, ge=0.5, le=1e4, description="Gigabytes for one solve of a solid."
    )
    mesh_algorithm: Annotated[Literal["frontal", "delaunay"], BeforeValidator(_word)] = Field(
        "frontal", description="gmsh's algorithm for fine and pinned meshes: frontal or delaunay."
    )
    cases_per_job: int | None = Field(None, ge=1, description="About how many cases a job solves.")

    @property
    def limits(self) -> Limits:
        return Limits(self.max_elements, self.time_limit, self.max_memory)

    @property
    def tolerances(self) -> dict[str, Allowed]:
        return {k: Allowed(v.relative, v.absolute) for k, v in self.regression.items()}


Model = typing.TypeVar("Model", bound=Section)


def validated(model: type[Model], content: Any, places: Places, *path: str | int) -> Model:
    """Raises one BadInput, for the fault most likely to explain the others."""
    try:
        return model.model_validate(content)
    except pydantic.ValidationError as errors:
        error = min(errors.errors(), key=lambda each: each["type"] != "extra_forbidden")
    where, kind = error["loc"], error["type"]
    if kind == "extra_forbidden":
        message = str(unknown("key", where[-1], _keys_at(model, where[:-1])))
    elif kind == "missing":
        where, message = where[:-1], f"{where[-1]} is missing. Add it."
    elif isinstance(cause := error.get("ctx", {}).get("error"), BadInput):
        message = str(cause)
    elif kind in ("model_type", "dict_type"):
        message = f"expected entries of the form `key: value`, but found {error['input']!r:.40}."
    elif kind == "too_short":
        message = "this is empty. Add at least one entry."
    else:
        message = f"{error['msg'].replace('Input', 'this', 1)}, but it is {error['input']!r:.40}."
    raise places.error((*path, *where), message)


def _keys_at(model: Any, path: tuple[str | int, ...]) -> list[str]:
    for part in path:
        if typing.get_origin(model) is dict:
            model = typing.get_args(model)[1]
        else:
            model = model.model_fields[part].annotation
            if typing.get_origin(model) is not dict:
                model = (typing.get_args(model) or [model])[0]
    return [field.alias or name for name, field in model.model_fields.items()]
