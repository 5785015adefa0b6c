"""Reads the points by which a study picks its part from a drawing."""

import contextlib
from typing import Any

from notchproof.dimensions import MM_PER
from notchproof.errors import BadInput
from notchproof.inputs import schema
from notchproof.inputs.dxf.regions import Pointers
from notchproof.inputs.expressions import finite, parsed
from notchproof.inputs.units import Measured, measured
from notchproof.meshes.geometry.curves import Point


def pointers_of(given: dict[str, Any], study: schema.Study, unit: str | None) -> Pointers:
    """A point that changes within the study tells nothing, and one that is malformed is refused
    later, with its place."""
    names = {k: v for k, v in (study.variables | given).items() if isinstance(v, int | float)}

    def number(value: Any) -> float:
        if isinstance(value := measured(value), Measured):
            return float(value.value * (value.unit.size / MM_PER[unit] if unit else 1))
        return finite(found(names) if callable(found := parsed(value)) else found)

    def point(value: Any) -> Point | None:
        with contextlib.suppress(BadInput):
            if isinstance(value, list) and len(value) == 2:
                return number(value[0]), number(value[1])
        return None

    def is_on_a_rim(edge: dict[str, Any]) -> bool:
        with contextlib.suppress(BadInput):
            if number(edge.get("normal", 0)) > 0:
                return True
        return str(edge.get("support", "pin")).strip().lower() != "pin"

    part_at = point(given.get("part_at"))
    if given.get("part_at") is not None and not part_at:
        raise BadInput("part_at takes the two numbers of a point in the part, as in [10, 5].")
    swept = study.sweep.get("edges")
    listed = given.get("edges") or (swept[0] if swept and isinstance(swept, list) else None)
    edges = [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
    points = tuple(filter(None, (point(each.get("at")) for each in edges)))
    return Pointers(part_at, points, any(map(is_on_a_rim, edges)))
