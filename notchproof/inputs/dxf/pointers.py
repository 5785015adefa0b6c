"""Reads the points by which a study picks its part from a drawing."""

import contextlib
from typing import Any

from notchproof.errors import BadInput
from notchproof.inputs import schema
from notchproof.inputs.dxf.regions import Pointers
from notchproof.inputs.points import EarlyValues


def pointers_of(given: dict[str, Any], study: schema.Study, unit: str | None) -> Pointers:
    """A point that changes within the study tells nothing, and one that is malformed is refused
    later, with its place."""
    values = EarlyValues(given, study, unit)

    def is_on_a_rim(edge: dict[str, Any]) -> bool:
        with contextlib.suppress(BadInput):
            if values.number(edge.get("normal", 0)) > 0:
                return True
        return str(edge.get("support", "pin")).strip().lower() != "pin"

    part_at = values.point(given.get("part_at"), 2)
    if given.get("part_at") is not None and not part_at:
        raise BadInput("part_at takes the two numbers of a point in the part, as in [10, 5].")
    swept = study.sweep.get("edges")
    listed = given.get("edges") or (swept[0] if swept and isinstance(swept, list) else None)
    edges = [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
    points = tuple(filter(None, (values.point(each.get("at"), 2) for each in edges)))
    return Pointers(part_at, points, any(map(is_on_a_rim, edges)))
