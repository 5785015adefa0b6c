"""The shape of a config."""

import typing
from typing import TYPE_CHECKING, Annotated, Any, Literal

import pydantic
from pydantic import BeforeValidator, Field

from notchproof.compare.assessment import assessments
from notchproof.errors import BadInput, unknown
from notchproof.formats.baseline import FORMAT
from notchproof.formats.baseline import Tolerance as Allowed
from notchproof.inputs.places import Places
from notchproof.inputs.schema_types import (
    CONFIG_ONLY,
    Accuracy,
    Amount,
    ConfigSection,
    Encoding,
    Expressions,
    Formulaic,
    Names,
    Number,
    Proportion,
    Units,
    Word,
    lower_word,
)
from notchproof.quantity_names import KT
from notchproof.solvers.interface.request import Limits


class Range(ConfigSection):
    first: Any = Field(alias="from")
    to: Any
    count: int = Field(ge=2)
    scale: Annotated[Literal["linear", "log"], BeforeValidator(lower_word)] = "linear"


class Mesh(ConfigSection):
    tip: float = Field(50, ge=1, le=10_000, description="The notch's radius ÷ its elements' size.")
    order: int = Field(2, ge=1, le=4, description="The elements' order.")


class Limit(ConfigSection):
    formula: str = Field(description="The formula to test.")
    over: str = Field(description="A swept parameter or variable.")
    tolerance: Proportion = Field(description="How far off the formula may be, either way.")


class Envelope(ConfigSection):
    formula: str = Field(description="The formula to test.")
    tolerance: Proportion = Field(description="How far off the formula may be, either way.")
    candidates: Expressions = Field(
        [],
        max_length=40,
        description=(
            "Expressions that may govern its error. By default, the study's variables, its other "
            "numbers, and the ratios of its lengths."
        ),
    )
    confirm: int = Field(
        12, ge=0, le=200, description="How many fresh cases to solve near the envelope's border."
    )


class Fatigue(ConfigSection):
    strength: Amount = Field(
        None,
        description="The tensile strength, for `peterson`, `neuber-sensitivity`, `stieler`.",
    )
    yield_strength: Amount = Field(None, description="For `din-support`.")
    hardened: bool = Field(False, description="Whether the surface is hardened, for `din-support`.")
    critical_distance: Amount = Field(None, description="L, for the point and the line method.")
    tests: Annotated[str | None, CONFIG_ONLY] = Field(
        None,
        description=(
            "An entry of `fatigue_tests`. A case is compared with the series that has its `name`."
        ),
    )


class Fit(ConfigSection):
    form: Formulaic | None = Field(
        None, description="Your own expression, in place of `base`, `variables` and `degrees`."
    )
    coefficients: dict[str, Number] = Field(
        {}, max_length=40, description="The free names of `form`, each with a starting value."
    )
    base: Formulaic = Field("1", description="A formula's name, or an expression, to correct.")
    variables: dict[str, Formulaic] = Field(
        {}, max_length=4, description="Expressions in the parameters, each under a name."
    )
    degrees: dict[str, Annotated[int, Field(ge=0, le=12)]] = Field(
        {}, description="For each variable."
    )
    objective: Annotated[
        Literal["least-squares", "minimax", "safe"], BeforeValidator(lower_word)
    ] = Field(
        "least-squares",
        description=(
            "Of the relative deviation: least-squares, minimax, or safe, which is minimax with no "
            "case on the unsafe side."
        ),
    )
    quantity: Word = Field(KT, description="What is fitted.")
    name: str | None = Field(None, description="The new formula's name.")


class FatigueTests(ConfigSection):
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


class _StudyKeys(ConfigSection):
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
    solvers: Names | None = Field(
        None, description="By default, all of our own that take the case."
    )
    solvers_if_installed: Names = Field(
        [], description="Further solvers, such as `calculix`. A missing one only gets a note."
    )
    quantities: Names | None = Field(
        None, description="By default, those that `notchproof quantities` marks as on."
    )
    accuracy: Accuracy | None = Field(None, description="Overrides the config's.")
    mesh: Mesh | None = Field(None, description="Fixes FEM's mesh, so it is never refined.")
    limit: Limit | None = Field(None, description="Finds where a formula holds.")
    envelope: Envelope | None = Field(
        None, description="Finds which ratio governs a formula's error, and where it holds."
    )
    fit: Fit | None = Field(None, description="Fits your own form, or a correction to a formula.")
    units: Units | None = Field(
        None, description="Values with a unit are converted to these. Overrides the config's."
    )

    fatigue: Fatigue | None = Field(None, description="Predicts the fatigue notch factor, kf.")


if TYPE_CHECKING:
    Study = _StudyKeys
else:  # with a section for each assessment
    _SECTIONS = {
        key: (each.Settings | None, Field(None, description=each.__doc__))
        for key, each in assessments().items()
    }
    Study = pydantic.create_model("Study", __base__=_StudyKeys, __module__=__name__, **_SECTIONS)


class Formula(ConfigSection):
    specimen: Word = Field(description="The specimen that it is for.")
    quantity: Word = Field(KT, description="What it predicts.")
    value: Formulaic = Field(description="An expression.")
    valid: Formulaic | None = Field(None, description="Its range, as a condition.")
    claimed: Proportion | None = Field(None, description="Its claimed accuracy.")
    source: Formulaic = Field("this config", description="Where it comes from.")


class Tolerance(ConfigSection):
    relative: Proportion = Field(0.0, description="A fraction of the baseline's value.")
    absolute: float = Field(0.0, ge=0, description="In the quantity's unit.")


class Config(ConfigSection):
    format: int = Field(1, ge=1, le=FORMAT, description="The config's format.")
    accuracy: Accuracy | None = Field(
        None, description="The widest error bar of a K_t. Without it, 0.1%, and 0.5% on a solid."
    )
    studies: dict[str, Study] = Field(min_length=1, description="Each under its name.")
    formulas: dict[str, Formula] = Field({}, description="Your own, each under its name.")
    require: dict[str, Proportion] = Field(
        {}, description="Formulas that must be within a tolerance, on every case in their range."
    )
    regression: dict[str, Tolerance] = Field(
        {},
        description="How far a quantity, `life`, `limit` or `fit` may move from the baseline.",
    )
    strict: bool = Field(
        False, description="Also fail on a value that is gone or new, and on a missing baseline."
    )
    units: Units | None = Field(None, description="Those that the studies are written in.")
    fatigue_tests: dict[str, FatigueTests] = Field(
        {}, description="Tables of tests, each under its name."
    )
    out: Formulaic | None = Field(None, description="The result folder.")
    export: Names = Field([], description="Studies whose every case gets a deck, in `decks/`.")
    baseline: Formulaic | None = Field(None, description="The baseline's file.")
    time_limit: float = Field(Limits.seconds, gt=0, le=1e6, description="Seconds for one solve.")
    max_elements: int = Field(Limits.max_elements, ge=1, description="The most elements in a mesh.")
    max_memory: float = Field(
        Limits.max_memory, ge=0.5, le=1e4, description="Gigabytes for one solve of a solid."
    )
    mesh_algorithm: Annotated[Literal["frontal", "delaunay"], BeforeValidator(lower_word)] = Field(
        "frontal", description="gmsh's algorithm for fine and pinned meshes: frontal or delaunay."
    )
    cases_per_job: int | None = Field(None, ge=1, description="About how many cases a job solves.")

    @property
    def limits(self) -> Limits:
        return Limits(self.max_elements, self.time_limit, self.max_memory)

    @property
    def tolerances(self) -> dict[str, Allowed]:
        return {k: Allowed(v.relative, v.absolute) for k, v in self.regression.items()}


Model = typing.TypeVar("Model", bound=ConfigSection)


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
    elif kind == "too_long":
        message = f"this has more entries than the limit of {error['ctx']['max_length']}."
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
