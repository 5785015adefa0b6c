"""Fits arcs and splines to the short lines that some programs write for a curve.

The curves run through the lines' ends, as those lay on the true curve.
"""

import bisect
import cmath
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from notchproof.inputs.dxf.geometry import through_points
from notchproof.inputs.dxf.snapping import LEVEL, Step
from notchproof.meshes.geometry.circles import circle_through
from notchproof.meshes.geometry.curves import (
    Arc,
    Array,
    Curve,
    Line,
    as_point,
    norm,
    turning,
)
from notchproof.meshes.geometry.outline import KINK
from notchproof.meshes.specimens.drawing.pieces import runs_of
from notchproof.meshes.specimens.drawing.repair import MISS
from notchproof.meshes.specimens.drawing.smooth import MOST_POINTS, through

WIDEST_FACET = math.radians(25)  # the turn between two lines of a curve. A 12-gon is a polygon
FEWEST_FOR_ARC, FEWEST_FOR_SPLINE = 3, 6  # lines. Any three points lie on a circle
LONGER = 2.5  # than the lines beside it, and a line is a straight piece
# How far a point may miss a circle, over the radius: with all its digits, with some that may have
# been rounded before the part was moved, and with any.
EXACTLY, NEARLY, ROUGHLY = 2e-6, 3e-4, 5e-3
ANOTHER_RADIUS = 0.2  # the change in curvature between the arcs of a compound curve
MOST_MOVED = 5e-3  # of the part's size. Lines that a spline would leave by more are meant


@dataclass(frozen=True)
class Fit:
    first: int  # of the lines that it stands for
    lines: int
    curve: Curve
    moved: float  # the greatest distance between it and them


def has_facets(loop: list[Step], is_hole: bool) -> bool:
    """Whether two of its lines meet in a re-entrant corner."""
    chords, is_line = _chords(loop)
    turns = np.angle(chords / np.roll(chords, 1)) * (1 if is_hole else -1)
    return bool((is_line & np.roll(is_line, 1) & (turns > KINK)).any())


def fitted(loop: list[Step], size: float, is_hole: bool) -> tuple[list[Step], list[Fit]]:
    points = np.array([complex(*end) for _, end in loop])
    digits = next((n for n in range(9) if (points.round(n) == points).all()), 0)
    rounding = 10.0**-digits if digits > 1 else 0.0  # shorter numbers are dimensions
    fits: list[Fit] = []
    for stretch in _stretches(loop, rounding):
        along = points[[stretch[0] - 1, *stretch]]
        found = _arcs(along, rounding) or _spline(along, size)
        fits += (replace(each, first=stretch[each.first]) for each in found)
    steps: dict[int, Step] = dict(enumerate(loop))
    for each in fits:
        *inner, last = ((each.first + n) % len(loop) for n in range(each.lines))
        steps[last] = each.curve, loop[last][1]
        for place in inner:
            del steps[place]
    return _made_tangent([*steps.values()], fits, rounding, is_hole), fits


def _chords(loop: list[Step]) -> tuple[Array, Array]:
    points = np.array([complex(*end) for _, end in loop])
    is_line = np.array([isinstance(curve, Line) for curve, _ in loop])
    return np.where(is_line, points - np.roll(points, 1), 1), is_line


def _stretches(loop: list[Step], rounding: float) -> Iterator[list[int]]:
    """The runs of lines that may stand for a curve."""
    (chords, is_line), count = _chords(loop), len(loop)
    lengths, turns = np.abs(chords), np.abs(np.angle(chords / np.roll(chords, 1)))
    runs_on = is_line & np.roll(is_line, 1) & (turns <= WIDEST_FACET)  # from the one before
    is_straight = (np.maximum(turns, np.roll(turns, -1)) < 1e-6) & (lengths > 200 * rounding)
    for step, is_joined in ((1, runs_on), (-1, np.roll(runs_on, -1))):
        beside = np.maximum(np.roll(lengths, step), np.roll(lengths, 2 * step))
        is_straight |= is_joined & np.roll(is_joined, step) & (lengths > LONGER * beside)
    joints = np.flatnonzero(runs_on & ~is_straight & ~np.roll(is_straight, 1)).tolist()
    if len(joints) == count:  # a ring, which is best begun where its curvature changes most
        bends = turns / (lengths + np.roll(lengths, 1))
        first = int(np.abs(bends - np.roll(bends, 1)).argmax())
        yield [(first + n) % count for n in range(count)]
        return
    for run in runs_of(joints, count):
        if len(run) + 1 >= FEWEST_FOR_ARC:
            yield [(run[0] - 1) % count, *run]


def _arcs(points: Array, rounding: float) -> list[Fit]:
    """One arc, or a few of clearly different radii with single lines between them, or none."""
    if whole := _arc(points, rounding, NEARLY):
        return [whole]
    found, first, last, lone = list[Fit](), 0, len(points) - 1, 0
    while first < last:
        ends = range(first + FEWEST_FOR_ARC, last + 1)
        taken = bisect.bisect(ends, False, key=lambda n: not _arc(points[first : n + 1], rounding))
        if taken and (arc := _arc(points[first : ends[taken - 1] + 1], rounding)):
            found.append(replace(arc, first=first))
            first, lone = first + arc.lines, 0
        elif (lone := lone + 1) > 2:
            return []
        else:
            first += 1
    for one, other in itertools.pairwise(found):
        bends = [float(turning(each.curve, 0.5)) for each in (one, other)]
        is_joined = one.first + one.lines == other.first
        if is_joined and abs(bends[0] - bends[1]) < ANOTHER_RADIUS * max(map(abs, bends)):
            return []
    is_exact = (
        not rounding or len(found) <= 2 or rounding < EXACTLY * np.ptp(np.abs(points - points[0]))
    )
    return found if is_exact or all(each.lines > 2 * FEWEST_FOR_ARC for each in found) else []


def _arc(points: Array, rounding: float, slack: float = EXACTLY) -> Fit | None:
    """The circle that fits best, moved so as to run through the two ends."""
    circle = circle_through(np.column_stack([points.real, points.imag]))
    centre, radius, misfit = complex(*circle.centre), circle.radius, circle.misfit
    if not misfit <= min(max(rounding, slack * radius) + LEVEL**2 * radius, ROUGHLY * radius):
        return None
    chords, turns = (
        np.abs(np.diff(points)),
        np.angle((points[1:] - centre) / (points[:-1] - centre)),
    )
    sweep = float(turns.sum())
    rise = radius * (1 - math.cos(min(abs(sweep), math.pi) / 2))
    if misfit > rise / 20 or not (turns * sweep > 0).all():
        return None
    if points[0] != points[-1] and abs(sweep) < 1.5 * math.pi:
        along = (points[-1] - points[0]) / abs(points[-1] - points[0])
        centre -= along * ((centre - (points[0] + points[-1]) / 2) / along).real
        radius = float(abs(points[0] - centre))
    first, hub = cmath.phase(points[0] - centre), (float(centre.real), float(centre.imag))
    sweep = float(np.angle((points[1:] - centre) / (points[:-1] - centre)).sum())
    moved = float(chords.max() ** 2 / (8 * radius)) + misfit
    return Fit(0, len(chords), Arc(hub, (radius, radius), first, first + sweep), moved)


def _spline(points: Array, size: float) -> list[Fit]:
    """None for a zigzag, whose lines turn this way and that."""
    chords = np.diff(points)
    turns = np.angle(chords[1:] / chords[:-1])
    clear = np.sign(turns[np.abs(turns) > WIDEST_FACET / 5])
    if len(chords) < FEWEST_FOR_SPLINE or (np.diff(clear) != 0).sum() > len(chords) / 4:
        return []
    kept = np.linspace(0, len(chords), min(len(points), MOST_POINTS)).round().astype(int)
    xy = np.column_stack([points.real, points.imag])
    smooth, middles = through(xy[kept], ([], []))[0], (xy[1:] + xy[:-1]) / 2
    moved = float(norm(smooth.at(smooth.locate(middles)) - middles).max())
    curve = through_points([*map(as_point, xy[kept])])
    return [Fit(0, len(chords), curve, moved)] if moved <= MOST_MOVED * size else []


def _made_tangent(loop: list[Step], fits: list[Fit], rounding: float, is_hole: bool) -> list[Step]:
    """A line may leave a faceted arc at a corner that is up to half a facet from where it would
    touch the true arc. If that leaves a re-entrant corner, the line is turned until it touches."""
    facets = {
        id(each.curve): abs(each.curve.last - each.curve.first) / each.lines
        for each in fits
        if isinstance(each.curve, Arc)
    }
    widths = [facets.get(id(curve)) for curve, _ in loop]
    for place, side in [*itertools.product(range(len(loop)), (1, -1))] * 4 * bool(facets):
        (arc, _), width, line = loop[place], widths[place], (place + side) % len(loop)
        if not (width and isinstance(arc, Arc) and isinstance(loop[line][0], Line)):
            continue
        joint, far = (place, line) if side > 0 else (line, line - 1)
        point, end = complex(*loop[joint][1]), complex(*loop[far][1])
        centre, radius = complex(*arc.centre), arc.semi_axes[0]
        way = math.copysign(1, arc.last - arc.first) * side
        kink = (
            side
            * cmath.phase((end - point) / (way * 1j * (point - centre)))
            * (1 if is_hole else -1)
        )
        is_level = point.real == end.real or point.imag == end.imag
        # What rounding explains is left to the outline's repair, which keeps a line on its axis.
        least = 2 * max(rounding / radius, MISS) if is_level else KINK / 2
        if not (least < kink <= 0.51 * width and abs(end - centre) > radius):
            continue
        angle = cmath.phase(end - centre) - way * math.acos(radius / abs(end - centre))
        turn = cmath.phase(cmath.rect(1, angle) / (point - centre))
        ends = (arc.first, arc.last + turn) if side > 0 else (arc.first + turn, arc.last)
        loop[place] = replace(arc, first=ends[0], last=ends[1]), loop[place][1]
        touch = centre + cmath.rect(radius, angle)
        loop[joint] = loop[joint][0], (touch.real, touch.imag)
    return loop
