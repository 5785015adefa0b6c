"""The case that an address holds."""

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from notchproof.api.solving import FURTHER_SOLVERS, TYPED_GROUPS, TYPED_OPTIONS, typed_case
from notchproof.calculator.entries import as_in_a_config, read_entries, with_loads
from notchproof.calculator.forms import is_typed, typed_parameters
from notchproof.calculator.list_values import with_values_changed
from notchproof.calculator.sections import sections
from notchproof.calculator.uploads import Upload, Uploads
from notchproof.compare.entry import Entry
from notchproof.dimensions import Dimension
from notchproof.errors import BadInput, unknown
from notchproof.inputs.numbers import readings
from notchproof.inputs.places import Placed, Places
from notchproof.inputs.yaml_file import parse_yaml
from notchproof.meshes.specimens import specimen_named
from notchproof.studies.project import Project

LONGEST_VALUE = 200
UNITS = ("units.length", "units.stress")


@dataclass(frozen=True)
class Query:
    specimen: str
    words: dict[str, str]  # as `notchproof solve` takes them
    upload: Upload | None = None

    @staticmethod
    def of(pairs: Iterable[tuple[str, str]], uploads: Uploads | None = None) -> "Query":
        """It takes only the words that the page has a field for, and none of those is a path."""
        words: dict[str, str] = {}
        for key, value in pairs:
            if key in words:
                raise BadInput(f"{key[:60]} is given twice. Keep one.", key)
            words |= {key: value.strip()} if value.strip() else {}
        if "specimen" not in words:
            raise BadInput("name a specimen, as in ?specimen=stepped-bar.", "specimen")
        kind = specimen_named(words.pop("specimen"))
        upload = uploads.find(words.pop("upload")) if uploads and "upload" in words else None
        if not (upload.format.specimen == kind.name if upload else is_typed(kind)):
            message = f"an address takes no file or drawing. Drop this {kind.name} on the page."
            raise BadInput(message, "specimen")
        query = Query(kind.name, words, upload)
        for key, value in words.items():
            if key not in query.fields:
                raise unknown(f"{kind.name} parameter", key, query.fields)
            if key in query.tables and not value.startswith("["):
                raise BadInput(
                    "the page reads no table from a file. Type its rows, as [[1, 2], [3, 4]].", key
                )
            if len(value) > LONGEST_VALUE and key not in (*query.lists, *query.tables):
                raise BadInput(f"{key} is longer than {LONGEST_VALUE} characters.", key)
        return query

    @property
    def entries_key(self) -> str:
        return self.upload.format.entries if self.upload else ""

    @property
    def lists(self) -> dict[str, str]:
        """The words that the page shows row by row, each with what its rows' ids start with."""
        if self.upload:
            return {self.entries_key: "entry"}
        parameters = specimen_named(self.specimen).parameters()
        return {name: name for name, each in parameters.items() if each.columns}

    @property
    def tables(self) -> list[str]:
        """The words that are rows of numbers, and in a config may be a file's name instead."""
        parameters = specimen_named(self.specimen).parameters()
        settings = (
            (key, each) for key, own in sections().items() for each in own.settings.values()
        )
        return [name for name, each in parameters.items() if each.row] + [
            f"{key}.{each.name}" for key, each in settings if each.is_list
        ]

    @property
    def fields(self) -> list[str]:
        settings = (f"{key}.{name}" for key, each in sections().items() for name in each.settings)
        picked = (self.entries_key, "part_at") if self.upload else ()
        parameters = typed_parameters(specimen_named(self.specimen))
        return [*parameters, *picked, *TYPED_OPTIONS, FURTHER_SOLVERS, *UNITS, *settings]

    def check_accuracy(self) -> None:
        """In a form, 0.1 is as likely to be in percent as to be a fraction."""
        text = self.words.get("accuracy", "")
        if number := next(iter(readings(text).values()), None):
            message = f"is that {number:g}% or {100 * number:.12g}%? Write one of those."
            raise BadInput(message, "accuracy")

    def values(self) -> dict[str, Any]:
        """The words, with their lists read. The file has the name that it is saved under."""
        parameters = specimen_named(self.specimen).parameters()
        found: dict[str, Any] = dict(self.words)
        for key, text in self.words.items():
            takes_list = "." in key or (key in parameters and parameters[key].kind == "drawing")
            if takes_list and key != self.entries_key and text[0] in "[{":
                found[key] = parse_yaml(text, Places(key))
        if not self.upload:
            return found
        entries = read_entries(key := self.entries_key, self.words.get(key, "[]"))
        file = {self.upload.format.parameter: self.upload.format.file_name}
        return file | found | {key: as_in_a_config(key, entries)}

    def project(self) -> Project:
        file = {self.upload.format.parameter: str(self.upload.path)} if self.upload else {}
        return typed_case(self.specimen, self.values() | file)

    def entry(self) -> Entry:
        return self.project().only_entry

    def plus(self, **words: str) -> "Query":
        return replace(self, words=self.words | words)

    def without(self, *names: str) -> "Query":
        """A section's name stands for all of its settings."""
        kept = {key: each for key, each in self.words.items() if key.partition(".")[0] not in names}
        return replace(self, words=kept)

    def changed_lists(self, change: Callable[[str, Dimension], str]) -> dict[str, str]:
        """Its lists, with each value's text changed. Of a file's entries, only the loads' are."""
        if not self.upload:
            parameters = specimen_named(self.specimen).parameters().items()
            return {
                name: with_values_changed(name, each, self.words[name], change)
                for name, each in parameters
                if each.kind == "drawing" and name in self.words
            }
        if (key := self.entries_key) not in self.words:
            return {}
        return {key: json.dumps(with_loads(read_entries(key, self.words[key]), change))}


def refusal(error: BadInput, query: Query | None = None) -> dict[str, Any]:
    """Its message, the field to show that at, and the number of an entry of that field."""
    known = query.fields if query else [*TYPED_OPTIONS]
    path = error.path[2:] if isinstance(error, Placed) else (error.key, *error.inside)
    for key, prefix in query.lists.items() if query else ():
        if key in path[:-1]:
            entry = path[path.index(key) + 1]
            return {"error": str(error), "field": key, "entry": entry, "row": f"{prefix}-{entry}"}
    if query and "`units: {" in str(error):  # it asks for them
        return {
            "error": str(error),
            "field": next((e for e in UNITS if e not in query.words), None),
        }
    section = f"{path[0]}." if path and path[0] in TYPED_GROUPS else ""
    quoted = re.findall(r"`(\w+)", str(error)) if query and query.upload else []
    words = (*path[::-1], *quoted, *re.findall(r"\w+", str(error)))
    named = (name for each in words for name in (f"{section}{each}", each) if name in known)
    return {"error": str(error), "field": error.key or next(named, None)}
