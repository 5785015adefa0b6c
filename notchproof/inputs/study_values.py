"""Goes through every value of a study, with what it measures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from notchproof.compare.assessment import assessments
from notchproof.dimensions import LENGTH, STRESS, Dimension
from notchproof.inputs import schema
from notchproof.inputs.places import Path
from notchproof.inputs.used_names import own_names, solved_names
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.drawing.entries import DIMENSIONS, holds_word
from notchproof.solvers.interface.quantity import quantities

_WORDS = ("choice", "layup", "text")


@dataclass(frozen=True)
class Slot:
    """Where a value stands. It has no dimension if the name is the user's own."""

    name: str
    dimension: Dimension | None
    path: Path


Visit: TypeAlias = Callable[[Slot, Any], Any]


def section_dimensions(load: Dimension) -> dict[str, dict[str, Dimension]]:
    """What the keys of `fatigue` and of the assessments measure, under a load of that dimension."""
    fatigue = {"strength": STRESS, "yield_strength": STRESS, "critical_distance": LENGTH}
    return {key: each.dimensions(load) for key, each in assessments().items()} | {
        "fatigue": fatigue
    }


class StudyValues:
    def __init__(self, config: schema.Config, name: str) -> None:
        study = config.studies[name]
        kind, own = specimen_named(study.specimen), {*study.variables, *own_names(config, name)}
        columns = {column for row in study.cases or () for column in row} - own
        self.parameters = kind.dimensions_with({*study.set, *study.sweep, *columns})
        self.words = {key for key, each in kind.parameters().items() if each.kind in _WORDS}
        self.keys = {key: each.key_dimensions for key, each in kind.parameters().items()}
        self.rows = {key: each.row for key, each in kind.parameters().items() if key not in own}
        self.load = self.parameters[kind.loaded_by]
        self.settings = section_dimensions(self.load)
        self.columns = {each: quantities()[each].dimension for each in solved_names(config, name)}
        self.columns |= {key: each for key, each in self.parameters.items() if key not in own}
        # With `large: D`, D is a length as surely as `large` is.
        self.handed = {
            given.strip(): self.parameters[key]
            for key, given in study.set.items()
            if isinstance(given, str) and key in self.parameters.keys() - self.words
        }

    def rebuilt(self, study: schema.Study, visit: Visit) -> schema.Study:
        """With what `visit` gives in place of each value."""

        def within(slot: Slot, value: Any) -> Any:
            row = self.rows.get(slot.name, ())
            if (
                isinstance(value, list)
                and row
                and len(value) == len(row)
                and not isinstance(value[0], list)
            ):
                cells = zip(row, value, strict=True)
                return [visit(replace(slot, dimension=kind), each) for kind, each in cells]
            if isinstance(value, list):
                return [within(slot, each) for each in value]
            if isinstance(value, dict):  # a range, or a piece of a drawing
                inner = {"from": slot.dimension, "to": slot.dimension}
                inner |= self.keys.get(slot.name) or DIMENSIONS
                return value | {
                    key: within(replace(slot, dimension=inner[key]), each)
                    for key, each in value.items()
                    if key in inner and not holds_word(key, each)
                }
            return visit(slot, value)

        def section(
            values: dict[str, Any], known: dict[str, Dimension], *path: str | int
        ) -> dict[str, Any]:
            found = dict(values)
            for key, value in values.items():
                if key != "name" and not (key in known and key in self.words):
                    dimension = known.get(key) or self.handed.get(key)
                    found[key] = within(Slot(key, dimension, (*path, key)), value)
            return found

        rows = [section(row, self.columns, "cases", n) for n, row in enumerate(study.cases or ())]
        update: dict[str, Any] = {"cases": rows or None}
        for key, known in (("set", self.parameters), ("sweep", self.parameters), ("variables", {})):
            update[key] = section(getattr(study, key), known, key)
        for key, known in self.settings.items():
            if settings := getattr(study, key):
                values = {each: getattr(settings, each) for each in known}
                update[key] = settings.model_copy(update=section(values, known, key))
        return study.model_copy(update=update)
