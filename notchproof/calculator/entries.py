"""What a click can give to an edge or a face, and the list of entries that the page makes of it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from notchproof.dimensions import Dimension
from notchproof.errors import BadInput
from notchproof.meshes.specimens.drawing.entries import DIMENSIONS

Entries: TypeAlias = list[dict[str, Any]]
LOAD_KEYS = {key: each for key, each in DIMENSIONS.items() if each.stress}


@dataclass(frozen=True)
class Role:
    label: str
    kind: Literal["notch", "load", "support", "unsearched"]
    fixed: dict[str, Any]  # the keys that it always writes
    typed: dict[str, tuple[str, ...]]  # the loads that the user types, each with its components
    on_bore: bool | None = None  # whether it is only for a bore, or never. None is for any

    def declared(self) -> dict[str, Any]:
        return vars(self) | {"dimensions": {key: LOAD_KEYS[key].name for key in self.typed}}


def _support(label: str, word: str, on_bore: bool | None = None) -> Role:
    return Role(label, "support", {"support": word}, {}, on_bore)


def _load(label: str, on_bore: bool | None = None, **typed: str) -> Role:
    return Role(label, "load", {}, {key: (*axes,) for key, axes in typed.items()}, on_bore)


def _varying(label: str, key: str) -> Role:
    return Role(label, "load", {}, {key: ("at left or lower end", "at other end")}, False)


_FREE = Role("Free. Name it to make it a notch", "notch", {}, {})
_NORMAL = _load("Normal stress. A pressure is negative", normal="")
_UNSEARCHED = Role("Free, and left out of the search", "unsearched", {"notch": False}, {})
# By the parameter that holds the entries.
ROLES = {
    "edges": (
        _FREE,
        _load("A pin's force", True, pin="xy"),
        _load("Force, spread evenly", False, force="xy"),
        _NORMAL,
        _load("Traction", False, traction="xy"),
        _varying("Normal stress that varies linearly", "normal"),
        _varying("Twisting stress, on a round body", "twist"),
        _support("Held by a pin, free to turn", "pin", True),
        _support("Clamped", "both"),
        _support("Symmetry: cannot move in x", "x", False),
        _support("Symmetry: cannot move in y", "y", False),
        _UNSEARCHED,
    ),
    "faces": (
        _FREE,
        _load("A pin's force", True, pin="xyz"),
        _load("Force and moment, spread over it", force="xyz", moment="xyz"),
        _NORMAL,
        _load("Traction", traction="xyz"),
        _support("Clamped", "all"),
        *(_support(f"Symmetry: cannot move in {axis}", axis, False) for axis in "xyz"),
        _UNSEARCHED,
    ),
}


def read_entries(parameter: str, text: str) -> Entries:
    try:
        entries = json.loads(text)
    except (ValueError, RecursionError):
        entries = None
    if not (isinstance(entries, list) and all(isinstance(each, dict) for each in entries)):
        raise BadInput("the address is cut short or damaged: its loads cannot be read.", parameter)
    return entries


def with_loads(entries: Entries, change: Callable[[str, Dimension], str]) -> Entries:
    """With what `change` gives for the text of each load's every component."""

    def changed(value: Any, dimension: Dimension) -> Any:
        if isinstance(value, list):
            return [change(str(each), dimension) for each in value]
        return change(str(value), dimension)

    return [
        entry | {key: changed(entry[key], each) for key, each in LOAD_KEYS.items() if key in entry}
        for entry in entries
    ]


def as_in_a_config(parameter: str, entries: Entries) -> Entries:
    """A blank component is 0, unless the whole load is blank."""
    found = []
    for number, entry in enumerate(with_loads(entries, lambda text, _: text.strip())):
        blank = [key for key in LOAD_KEYS if key in entry and not any(entry[key])]
        kept = {key: each for key, each in entry.items() if key not in blank}
        if blank and not kept.keys() & LOAD_KEYS:
            raise BadInput("type its load, or remove it.", parameter, number)
        found.append(kept)
    if not any(entry.keys() & LOAD_KEYS for entry in found):
        raise BadInput("the part has no load yet. Click where one acts.", parameter)
    found = with_loads(found, lambda text, _: text or "0")
    return _one_point_each(found) if parameter == "edges" else found


def _one_point_each(entries: Entries) -> Entries:
    """A hole may be several arcs, and an entry of `edges` has one point. The further arcs' entries
    come last, so that messages count the others as the page does. A pin takes its whole hole."""
    first, further = [], list[dict[str, Any]]()
    for number, entry in enumerate(entries):
        at = entry.get("at")
        points = at if isinstance(at, list) and at and isinstance(at[0], list) else [at]
        if "force" in entry and len(points) > 1:
            raise BadInput("a force acts on one edge. On a hole, use a pin.", "edges", number)
        first.append(entry | {"at": points[0]})
        if "pin" not in entry and entry.get("support") != "pin":
            further += (entry | {"at": each} for each in points[1:])
    return first + further
