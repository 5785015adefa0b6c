"""Reads and checks the words of a command line."""

import contextlib
import os
import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from notchproof.errors import BadInput
from notchproof.inputs.headers import Choices
from notchproof.inputs.numbers import lone_number
from notchproof.inputs.places import Places
from notchproof.inputs.text import known_encoding
from notchproof.inputs.units import measured
from notchproof.meshes.specimens import specimen_named
from notchproof.wording import visible


def specimen_and_settings(words: list[str]) -> tuple[str, dict[str, Any]]:
    """A drawing's lists are in YAML's flow style."""
    if not words or "=" in words[0]:
        raise BadInput("name a specimen first. `notchproof specimens` lists them.")
    parameters, settings = specimen_named(words[0]).parameters(), dict[str, Any](pairs(words[1:]))
    for key, text in settings.items():
        if key in parameters and parameters[key].kind == "drawing" and text.lstrip()[:1] in "[{":
            from notchproof.inputs.yaml_file import parse_yaml  # few commands need wait for it

            settings[key] = parse_yaml(text, Places(key))
    return words[0], settings


def pairs(words: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for word in words:
        key, _, value = word.partition("=")
        if not (key and value):
            raise BadInput(f"{word!r} is not of the form key=value, with no spaces round the =.")
        if key in found:
            raise BadInput(f"{key} is given twice. Keep one.")
        found[key] = value
    return found


def table_choices(arguments: Namespace) -> Choices:
    encoding = arguments.encoding and known_encoding(arguments.encoding)
    return Choices(pairs(arguments.column), arguments.ignore_column, arguments.sheet, encoding)


def amount(flag: str, text: str) -> Any:
    """A flag's number, or a Measured if it has a unit."""
    with contextlib.suppress(ValueError):
        return float(text)
    try:
        found = measured(text)
        if (found := lone_number(found) if isinstance(found, str) else found) is None:
            raise BadInput(f"{text!r:.40} is not a number.")
    except BadInput as error:
        raise BadInput(f"{flag}: {error}") from None
    return found


def check_new(path: Path | None, *endings: str) -> None:
    """Before any work is done."""
    if path is None:
        return
    if path.suffix.lower() not in endings:
        raise BadInput(f"{path}: the name must end in {' or '.join(endings)}.")
    if os.path.lexists(path):
        raise BadInput(f"{path} exists, and is left as it is. Remove it, or choose another name.")
    if not path.parent.is_dir():
        raise BadInput(f"{path}: there is no folder {path.parent}.")


def check_new_picture(path: Path | None) -> None:
    check_new(path, ".svg", ".png", ".pdf")


def cell(value: Any) -> str:
    """As it would be typed."""
    if isinstance(value, list):
        return f"[{', '.join(map(cell, value))}]"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(visible(f"Note: {note}"), file=sys.stderr)


def print_faults(faults: Iterable[str]) -> None:
    for fault in faults:
        print(f"Verification failed: {fault}", file=sys.stderr)


def print_readings(readings: Iterable[str]) -> None:
    for reading in dict.fromkeys(readings):
        print(visible(reading), file=sys.stderr)


def print_reading(reading: str, notes: Iterable[str]) -> None:
    """How a table was read, and the other notes on it."""
    print_readings([reading])
    print_notes(note for note in dict.fromkeys(notes) if note != reading)
