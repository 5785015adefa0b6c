"""What the sections of a config are built from."""

import re
from collections.abc import Collection
from typing import Annotated, Any

import pydantic
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from notchproof.dimensions import MM_PER, MPA_PER
from notchproof.errors import BadInput, unknown
from notchproof.inputs.expressions import meant
from notchproof.inputs.numbers import accuracy_of, lone_number, proportion
from notchproof.inputs.places import Places
from notchproof.inputs.text import known_encoding
from notchproof.inputs.units import Measured, measured


def _listed(value: Any) -> Any:
    return [each.strip() for each in value.split(",")] if isinstance(value, str) else value


def listed_amounts(value: Any) -> Any:
    """As typed on a line. A bare comma may be within a number, so it parts them last."""
    if not isinstance(value, str):
        return value
    between = next((each for each in (";", ", ") if each in value), ",")
    return [each.strip() for each in value.strip("[] ").split(between)]


def lower_word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def flow_read(value: Any) -> Any:
    """A list or a mapping that was typed on a line, in YAML's flow style."""
    if not (isinstance(value, str) and value.lstrip().startswith(("[", "{"))):
        return value
    from notchproof.inputs.yaml_file import parse_yaml  # few commands need wait for it

    return parse_yaml(value, Places())


def one_of(what: str, choices: Collection[str]) -> tuple[Any, ...]:
    """Annotates a word. Spaces and underscores count as hyphens."""

    def checked(value: Any) -> str:
        if (word := re.sub(r"[\s_]+", "-", str(value).strip().lower())) not in choices:
            raise unknown(what, value, choices)
        return word

    return BeforeValidator(checked), WithJsonSchema({"type": "string", "enum": [*choices]})


def _text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


def _proportion(value: Any, info: pydantic.ValidationInfo) -> Any:
    """Once read, 150% is stored as 1.5, which a user may not write."""
    return value if info.context == "stored" else proportion(value)


def _amount(value: Any) -> Any:
    """A number above 0. One with a unit is converted with the rest of its study."""
    found = measured(value)
    number = lone_number(found) if isinstance(found, str) else getattr(found, "value", found)
    if isinstance(number, bool) or not isinstance(number, int | float) or not 0 < number < 1e300:
        raise BadInput(f"this should be a number greater than 0, but it is {value!r:.40}.")
    return found if isinstance(found, Measured) else float(number)


# Annotates a setting that names a file or another part of a config, which the calculator refuses.
CONFIG_ONLY = "config only"
# And one that is a list or a file, of which the calculator takes only the list.
TYPED_ONLY = "typed only"
_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})
Proportion = Annotated[float, BeforeValidator(_proportion), _NUMBER_OR_TEXT]
Accuracy = Annotated[float, BeforeValidator(accuracy_of), _NUMBER_OR_TEXT]
Amount = Annotated[Any, BeforeValidator(_amount), _NUMBER_OR_TEXT]
Names = Annotated[
    list[str],
    BeforeValidator(_listed),
    WithJsonSchema({"type": ["array", "string"], "items": {"type": "string"}}),
]
Amounts = Annotated[
    list[float | str],
    BeforeValidator(listed_amounts),
    WithJsonSchema({"type": ["array", "string"]}),
]
Encoding = Annotated[str, BeforeValidator(known_encoding)]
Word = Annotated[str, BeforeValidator(lower_word)]
Formulaic = Annotated[str, BeforeValidator(_text), _NUMBER_OR_TEXT]
Expressions = Annotated[
    list[Formulaic],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    WithJsonSchema({"type": ["array", "string"], "items": {"type": "string"}}),
]
Number = Annotated[float, BeforeValidator(meant), _NUMBER_OR_TEXT]


class ConfigSection(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, content: Any) -> Any:
        """`sweep:` with nothing after it is as good as no `sweep:`."""
        if not isinstance(content, dict):
            return content
        return {k: v for k, v in content.items() if v is not None or k not in cls.model_fields}


def unit_in(table: dict[str, float], value: Any) -> str:
    """As the table spells it. Nothing if it is not there."""
    word = lower_word(str(value)).replace("²", "2").replace("n/mm2", "mpa")
    word = {"um": "µm", "μm": "µm", "inch": "in"}.get(word, word)
    return next((name for name in table if name.lower() == word), "")


def _unit_of(table: dict[str, float]) -> Any:
    def check(value: Any) -> str:
        if found := unit_in(table, value):
            return found
        raise BadInput(f"unknown unit {value!r:.20}. Choose from: {', '.join(table)}.")

    return BeforeValidator(check)


class Units(ConfigSection):
    length: Annotated[str, _unit_of(MM_PER)] | None = Field(
        None, description=f"One of {', '.join(MM_PER)}."
    )
    stress: Annotated[str, _unit_of(MPA_PER)] | None = Field(
        None, description=f"One of {', '.join(MPA_PER)}."
    )
