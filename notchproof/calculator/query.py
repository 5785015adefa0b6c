"""The case that an address holds."""

import contextlib
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ruamel.yaml import YAML

from notchproof.api.solving import TYPED_GROUPS, TYPED_OPTIONS, typed_case, typed_study
from notchproof.calculator.forms import is_typed
from notchproof.compare.entry import Entry
from notchproof.errors import BadInput, unknown
from notchproof.inputs.numbers import readings
from notchproof.inputs.places import Placed
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.interface.solver import solvers
from notchproof.studies.project import Project
from notchproof.wording import command_line

LONGEST_VALUE = 200


@dataclass(frozen=True)
class Query:
    specimen: str
    words: dict[str, str]  # as `notchproof solve` takes them

    @staticmethod
    def of(pairs: Iterable[tuple[str, str]]) -> "Query":
        words: dict[str, str] = {}
        for key, value in pairs:
            if key in words:
                raise BadInput(f"{key[:60]} is given twice. Keep one.", key)
            if len(value) > LONGEST_VALUE:
                raise BadInput(f"{key[:60]} is longer than {LONGEST_VALUE} characters.", key)
            words |= {key: value.strip()} if value.strip() else {}
        if "specimen" not in words:
            raise BadInput("name a specimen, as in ?specimen=stepped-bar.", "specimen")
        if not is_typed(kind := specimen_named(words.pop("specimen"))):
            message = f"the calculator takes no file or drawing. Put this {kind.name} in a config."
            raise BadInput(message, "specimen")
        for key in words:
            known = (*kind.parameters(), *TYPED_OPTIONS)
            if key not in known and not key.startswith(tuple(f"{g}." for g in TYPED_GROUPS)):
                raise unknown(f"{kind.name} parameter", key, known)
        return Query(kind.name, words)

    def check_accuracy(self) -> None:
        """In a form, 0.1 is as likely to be in percent as to be a fraction."""
        text = self.words.get("accuracy", "")
        if number := next(iter(readings(text).values()), None):
            message = f"is that {number:g}% or {100 * number:.12g}%? Write one of those."
            raise BadInput(message, "accuracy")

    def project(self) -> Project:
        return typed_case(self.specimen, self.words)

    def entry(self) -> Entry:
        return self.project().only_entry

    def plus(self, **words: str) -> "Query":
        return replace(self, words=self.words | words)

    def by_all_solvers(self) -> "Query":
        """With those too that a command line or a config gets only by asking."""
        case = self.entry().case
        every = case.build(case.specimen, [*solvers()], [*case.quantities]).solvers
        is_set = "solver" in self.words or every == case.solvers
        return self if is_set else self.plus(solver=",".join(every))

    def command(self) -> str:
        return command_line("solve", self.specimen, *(f"{k}={v}" for k, v in self.words.items()))

    def config(self, sweep: dict[str, list[str]] | None = None) -> str:
        """A whole config, with one study."""
        study: dict[str, Any] = {
            "specimen": self.specimen,
            **typed_study(self.words),
            "sweep": sweep,
        }
        study["set"] = {k: v for k, v in study["set"].items() if k not in (sweep or ())}
        study |= {key: study[key].split(",") for key in ("solvers", "quantities") if study[key]}
        studies = {self.specimen: _as_typed({key: each for key, each in study.items() if each})}
        yaml, text = YAML(), io.StringIO()
        yaml.default_flow_style, yaml.width = None, 100
        yaml.dump({"format": 1, "studies": studies}, text)
        return text.getvalue()


def _as_typed(value: Any) -> Any:
    """Numbers lose their quotes."""
    if isinstance(value, dict):
        return {key: _as_typed(each) for key, each in value.items()}
    if isinstance(value, list):
        return [*map(_as_typed, value)]
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(value)
    return value


def refusal(error: BadInput, specimen: str = "") -> dict[str, Any]:
    """Its message, and the field to show that at."""
    known = [*TYPED_OPTIONS, *(specimen_named(specimen).parameters() if specimen else ())]
    path = error.path[2:] if isinstance(error, Placed) else ()
    named = (each for each in (*path[::-1], *re.findall(r"\w+", str(error))) if each in known)
    return {"error": str(error), "field": error.key or next(named, None)}
