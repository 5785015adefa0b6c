"""Closes the gaps of a loop, and merges the pieces that are too short to be meant."""

import math
from collections import defaultdict
from typing import TypeAlias

import numpy as np

from notchproof.dimensions import rounded
from notchproof.inputs.dxf.nodes import GAP, components
from notchproof.meshes.geometry.curves import (
    Array,
    Curve,
    Line,
    Point,
    as_point,
    cross,
    length,
    norm,
    tangent,
)
from notchproof.meshes.specimens.base.specimen import SMALLEST_FEATURE
from notchproof.meshes.specimens.drawing.datum import FAR

Step: TypeAlias = tuple[Curve, Point]  # and the point at which it ends, once the gaps are closed
LEVEL = 2e-3  # the slope up to which a line is meant to run along an axis
DOUBLING_BACK = -0.5  # the cosine between the sides of a slit or a narrow V, whose floor is meant


def without_short_pieces(curves: list[Curve], size: float) -> tuple[list[Curve], list[Curve]]:
    """Also gives those pieces. Of the lines beside one, that which turns least takes its place."""
    curves, merged, place = [*curves], [], 0
    while place < len(curves) and len(curves) > 3:
        before, short, after = curves[place - 1], curves[place], curves[(place + 1) % len(curves)]
        is_tiny = length(short) < SMALLEST_FEATURE * size
        is_slip = isinstance(short, Line) and length(short) <= min(
            GAP * size, length(before) / 4, length(after) / 4
        )
        start, end = short.at([0.0, 1.0])
        takers = []  # how far each line would turn, where it stands, and what it would become
        if isinstance(before, Line):
            turn = abs(cross(tangent(before, 1.0), end - start)) / length(before)
            takers.append((float(turn), place - 1, Line(before.start, as_point(end))))
        if isinstance(after, Line):
            turn = abs(cross(tangent(after, 0.0), end - start)) / length(after)
            takers.append(
                (float(turn), (place + 1) % len(curves), Line(as_point(start), after.end))
            )
        if not (
            is_tiny
            or (is_slip and takers and tangent(before, 1.0) @ tangent(after, 0.0) > DOUBLING_BACK)
        ):
            place += 1
            continue
        if takers:
            _, taker, curves[taker] = min(takers, key=lambda each: each[0])
        merged.append(curves.pop(place))
    return curves, merged


def snapped(curves: list[Curve], gap: float) -> tuple[list[Step], Array]:
    """From the loop's least point, so that the file's order does not count. Also gives how far
    the ends moved [step]. Of values that nearly agree, the shortest is taken as the one that is
    meant. A line that is all but along an axis is made to be, as a support must."""
    ends = np.array([each.at([0.0, 1.0]) for each in curves])
    nodes: Array = (np.arange(len(curves))[:, None] + [-1, 0]) % len(curves)
    places, steps = np.zeros((len(curves), 2)), np.abs(ends[:, 1] - ends[:, 0])
    is_line = np.array([isinstance(each, Line) for each in curves])
    for axis in (0, 1):
        is_level = is_line & (steps[:, axis] <= np.minimum(gap, LEVEL * steps[:, 1 - axis]))
        groups, values = components(len(curves), nodes[is_level]), defaultdict(list)
        for group, value in zip(
            groups[nodes].ravel(), ends[..., axis].ravel().tolist(), strict=True
        ):
            values[group].append(tidy(value, gap))
        meant = {group: _shortest(each) for group, each in values.items()}
        places[:, axis] = [meant[group] for group in groups]
    moves = np.maximum(norm(places - ends[:, 1]), norm(places - np.roll(ends[:, 0], -1, 0)))
    first = 1 + min(range(len(curves)), key=lambda n: as_point(places[n]))
    loop = [(curve, as_point(place)) for curve, place in zip(curves, places, strict=True)]
    return loop[first:] + loop[:first], np.roll(moves, -first)


def _shortest(values: list[float]) -> float:
    return min(values, key=lambda each: (len(repr(each)), -values.count(each), each))


def tidy(number: float, gap: float) -> float:
    """Without the last digits that turning and mirroring leave."""
    short = round(number, 6 - math.floor(math.log10(gap)))
    # Far from the origin, 12 digits are too few to hold the shape.
    return rounded(short) if abs(number) < FAR * gap / GAP else float(f"{short:.15g}")
