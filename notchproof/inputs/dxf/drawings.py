"""Puts the loops that a DXF file holds in place of its name, so that a case is its shape."""

import functools
import math
from pathlib import Path
from typing import Any

from notchproof.errors import BadInput
from notchproof.inputs import schema
from notchproof.inputs.dxf.entities import read_contents
from notchproof.inputs.dxf.loops import Broken, Step, tidy
from notchproof.inputs.dxf.picture import save_faults
from notchproof.inputs.dxf.selection import part_of
from notchproof.inputs.named_files import with_files
from notchproof.inputs.places import Places
from notchproof.meshes.geometry.curves import Arc, Line, Point, Spline, length


def with_drawings(config: schema.Config, name: str, places: Places, folder: Path) -> schema.Study:
    units = config.studies[name].units or config.units
    read = functools.partial(_read, unit=units.length if units else None)
    return with_files(config, name, places, folder, "DXF", ("drawing", "layer"), read)


def _read(path: Path, layer: str | None, unit: str | None) -> tuple[dict[str, Any], list[str]]:
    try:
        contents = read_contents(path, layer)
        part, named = part_of(contents.items), contents.unit
    except Broken as error:
        raise BadInput(
            f"{path}: {error} See {save_faults(path, error.strokes, error.points)}."
        ) from None
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
    # Programs fill in a unit whether or not it is meant, so it is only pointed out.
    other = [f"It says that it is in {named}, but its numbers are taken as they stand, in {unit}."]
    notes = [*part.notes, *contents.notes, *other * bool(unit and named and named != unit)]
    boundary, *holes = map(_entries, part.loops)
    return {"boundary": boundary, "holes": holes}, [f"{path.name}: {each}" for each in notes]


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
