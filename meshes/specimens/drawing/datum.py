"""Measures a drawing that lies far from the origin from a point near it.

Far out, a number's digits go to its distance, and too few are left for the shape.
"""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from notchproof.meshes.geometry.curves import Point

FAR = 1000  # sizes. Nearer than this, a coordinate of 12 digits still places a point to 1e-9
_POINTS = ("start", "line", "arc", "curve", "centre", "at")


def datum_of(boundary: Any, revolved: bool) -> Point:
    """A round point beside the boundary, or (0, 0). A round body keeps its axis."""
    points = [*_points(boundary)]
    radii = (
        boundary.get("semi_axes", [boundary.get("radius")]) if isinstance(boundary, dict) else []
    )
    spans = [max(each) - min(each) for each in zip(*points, strict=True)]
    spans += filter(_is_number, radii) if isinstance(radii, list) else []
    if not points or not (size := max(spans)) > 0:
        return 0.0, 0.0
    digits = -math.ceil(math.log10(size))
    x, y = (float(round(each, digits)) if abs(each) > FAR * size else 0.0 for each in points[0])
    return 0.0 if revolved else x, y


def from_datum(given: Any, datum: Point, is_point: bool = False) -> Any:
    """Entries of a drawing, or one point. What is malformed stays, and is refused later."""
    if not any(datum):
        return given
    if is_point and _is_pair(given):  # in decimals, so that 100000000.3 leaves just 0.3
        return [float(Decimal(str(a)) - Decimal(str(b))) for a, b in zip(given, datum, strict=True)]
    if isinstance(given, dict):
        return {key: from_datum(each, datum, key in _POINTS) for key, each in given.items()}
    if isinstance(given, list):
        return [from_datum(each, datum, is_point) for each in given]
    return given


def _points(given: Any, is_point: bool = False) -> Iterator[list[float]]:
    if is_point and _is_pair(given):
        yield given
    elif isinstance(given, dict):
        for key, each in given.items():
            yield from _points(each, key in _POINTS)
    elif isinstance(given, list):
        for each in given:
            yield from _points(each, is_point)


def _is_pair(given: Any) -> bool:
    return isinstance(given, list) and len(given) == 2 and all(map(_is_number, given))


def _is_number(given: Any) -> bool:
    return isinstance(given, int | float) and not isinstance(given, bool) and abs(given) < 1e100
