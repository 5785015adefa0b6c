"""The sections of a study that the page has a form for: each assessment, and `fatigue`."""

import functools
import typing
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from notchproof.compare.assessment import assessments
from notchproof.inputs import schema
from notchproof.inputs.schema_types import CONFIG_ONLY, TYPED_ONLY, ConfigSection
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.studies.fatigue_rules import has_kf
from notchproof.wording import plain

FATIGUE = "fatigue"


@dataclass(frozen=True)
class Setting:
    name: str
    meaning: str
    required: bool
    default: str
    choices: tuple[str, ...]
    is_list: bool  # elsewhere it may name a file


@dataclass(frozen=True)
class Section:
    key: str
    takes: Callable[[type[Specimen]], bool]

    @property
    def title(self) -> str:
        return self.key.replace("_", " ").capitalize()

    @property
    def meaning(self) -> str:
        return (schema.Study.model_fields[self.key].description or "").replace("`", "")

    @functools.cached_property
    def settings(self) -> dict[str, Setting]:
        """Without those that name a file, or another part of a config."""
        model, _ = typing.get_args(schema.Study.model_fields[self.key].annotation)
        return {each.name: each for each in _settings(model)}


@functools.cache
def sections() -> dict[str, Section]:
    found = [Section(key, each.takes) for key, each in assessments().items()]
    return {each.key: each for each in (Section(FATIGUE, has_kf), *found)}


def _settings(model: type[ConfigSection]) -> Iterator[Setting]:
    described = model.model_json_schema()["properties"]
    for name, field in model.model_fields.items():
        if CONFIG_ONLY in field.metadata:
            continue
        choices = _choices(described[name])
        default = "" if field.is_required() or field.default in (None, []) else _word(field.default)
        meaning = (field.description or "").replace("`", "")
        yield Setting(
            name, meaning, field.is_required(), default, choices, TYPED_ONLY in field.metadata
        )


def _choices(described: dict[str, Any]) -> tuple[str, ...]:
    for kind in described.get("anyOf", [described]):
        if kind.get("type") == "boolean":
            return _word(False), _word(True)
        if "enum" in kind:
            return tuple(map(_word, kind["enum"]))
    return ()


def _word(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else plain(value)
