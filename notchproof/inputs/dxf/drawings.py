"""Puts the loops that a DXF file holds in place of its name, so that a case is its shape."""

import functools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from notchproof.errors import BadInput
from notchproof.inputs import schema
from notchproof.inputs.dxf.entities import Contents, read_contents
from notchproof.inputs.dxf.picture import save_faults
from notchproof.inputs.dxf.pointers import pointers_of
from notchproof.inputs.dxf.regions import Broken, Pointers
from notchproof.inputs.dxf.selection import Selection
from notchproof.inputs.dxf.sheet import Part
from notchproof.inputs.dxf.snapping import Step, tidy
from notchproof.inputs.named_files import with_files
from notchproof.inputs.places import Places
from notchproof.meshes.geometry.curves import Arc, Line, Point, Spline, length


@dataclass(frozen=True, eq=False)
class Opened:
    contents: Contents
    selection: Selection


def with_drawings(config: schema.Config, name: str, places: Places, folder: Path) -> schema.Study:
    study = config.studies[name]
    unit = units.length if (units := study.units or config.units) else None
    opened, part_of = functools.cache(open_drawing), functools.cache(_part_of)

    def read(path: Path, given: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
        layer = None if given.get("layer") is None else str(given["layer"])
        return part_of(path, opened(path, layer), pointers_of(given, study, unit), unit)

    return with_files(config, name, places, folder, "DXF", ("drawing", "layer", "part_at"), read)


def open_drawing(path: Path, layer: str | None) -> Opened:
    try:
        contents = read_contents(path, layer)
    except BadInput as error:
        raise BadInput(f"{path}: " + str(error).removeprefix(f"{path}: ")) from None
    return Opened(contents, Selection(contents.items))


def _part_of(
    path: Path, opened: Opened, pointers: Pointers, unit: str | None
) -> tuple[dict[str, Any], list[str]]:
    try:
        part, named = opened.selection.part(pointers), opened.contents.unit
    except Broken as error:
        raise BadInput(
            f"{path}: {error} See {save_faults(path, error.strokes, error.points)}."
        ) from None
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
    # Programs fill in a unit whether or not it is meant, so it is only pointed out.
    other = [f"It says that it is in {named}, but its numbers are taken as they stand, in {unit}."]
    notes = [*part.notes, *opened.contents.notes, *other * bool(unit and named and named != unit)]
    return as_typed(part), [f"{path.name}: {each}" for each in notes]


def as_typed(part: Part) -> dict[str, Any]:
    boundary, *holes = map(_entries, part.loops)
    return {"boundary": boundary, "holes": holes}


def _entries(loop: list[Step]) -> Any:
    """As they would be typed."""
    gap = 1e-4 * max(length(curve) for curve, _ in loop)

    def pair(point: Point) -> list[float]:
        return [tidy(each, gap) for each in point]

    def shape(arc: Arc) -> dict[str, Any]:
        (a, b), centre = pair(arc.semi_axes), {"centre": pair(arc.centre)}
        return centre | (
            {"radius": a}
            if a == b
            else {"semi_axes": [a, b], "tilt": tidy(math.degrees(arc.tilt), 1e-3) % 180}
        )

    if len(loop) == 1 and isinstance(whole := loop[0][0], Arc):
        return shape(whole)
    entries: list[dict[str, Any]] = [{"start": [*loop[-1][1]]}]
    for curve, end in loop:
        if isinstance(curve, Line):
            entries.append({"line": [*end]})
        elif isinstance(curve, Spline):
            inner = curve.controls[1:-1][:: 1 if curve.last > curve.first else -1]
            entries.append({"curve": [*map(pair, inner), [*end]]})
        else:
            entries.append(
                {"arc": [*end], "turn": "left" if curve.last > curve.first else "right"}
                | shape(curve)
            )
    return entries
