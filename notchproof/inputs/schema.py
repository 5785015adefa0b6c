"""The shape of a config."""

import typing
from typing import Annotated, Any, Literal

import pydantic
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from notchproof.compare.regression import Tolerance as Allowed
from notchproof.inputs.numbers import accuracy_of, share
from notchproof.inputs.places import Places
from notchproof.meshes.parameters import BadInput, unknown
from notchproof.solvers.request import Limits

FORMAT = 1


def _listed(value: Any) -> Any:
    return [each.strip() for each in value.split(",")] if isinstance(value, str) else value


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


def _share(value: Any, info: pydantic.ValidationInfo) -> Any:
    """Once read, 150% is stored as 1.5, which a user may not write."""
    return value if info.context == "stored" else share(value)


_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})
Share = Annotated[float, BeforeValidator(_share), _NUMBER_OR_TEXT]
Accuracy = Annotated[float, BeforeValidator(accuracy_of), _NUMBER_OR_TEXT]
Names = Annotated[
    list[str],
    BeforeValidator(_listed),
    WithJsonSchema({"type": ["array", "string"], "items": {"type": "string"}}),
]
Word = Annotated[str, BeforeValidator(_word)]
Formulaic = Annotated[str, BeforeValidator(_text), _NUMBER_OR_TEXT]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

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
    ignore_columns: Names = Field([], description="Columns of the case table to pass over.")
    solvers: Names | None = Field(None, description="By default, all that take the case.")
    quantities: Names | None = Field(None, description="By default, all that the case has.")
    accuracy: Accuracy | None = Field(None, description="Overrides the config's.")
    mesh: Mesh | None = Field(None, description="Pins a recipe, which is never refined.")
    limit: Limit | None = Field(None, description="Finds where a formula holds.")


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
    format: Literal[1] = Field(1, description="The config's format.")
    accuracy: Accuracy = Field(1e-3, description="The widest error bar of a K_t.")
    studies: dict[str, Study] = Field(min_length=1, description="Each under its name.")
    formulas: dict[str, Formula] = Field({}, description="Your own, each under its name.")
    require: dict[str, Share] = Field(
        {}, description="Formulas that must be within a tolerance, on every case in their range."
    )
    regression: dict[str, Tolerance] = Field(
        {}, description="For each quantity, how far it may move from the baseline."
    )
    out: Formulaic | None = Field(None, description="The result folder.")
    baseline: Formulaic | None = Field(None, description="The baseline's file.")
    time_limit: float = Field(Limits.seconds, gt=0, le=1e6, description="Seconds for one solve.")
    max_elements: int = Field(Limits.max_elements, ge=1, description="Triangles in one mesh.")
    mesh_algorithm: Annotated[Literal["frontal", "delaunay"], BeforeValidator(_word)] = Field(
        "frontal", description="gmsh's algorithm: frontal or delaunay."
    )
    cases_per_job: int | None = Field(None, ge=1, description="About how many solves a job does.")

    @property
    def limits(self) -> Limits:
        return Limits(self.max_elements, self.time_limit)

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
