"""A specimen's drawing, with its parameters marked. The load runs across the page."""

import functools
import itertools
import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from notchproof.meshes.geometry.curves import Array, Point, as_point, polyline
from notchproof.meshes.geometry.outline import NOTCH, Outline
from notchproof.meshes.model.boundary_conditions import MIRRORS
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.report.canvas import COLOURS, PAPER
from notchproof.solvers.cases.crack_fit import cracks_of
from notchproof.wording import plain

_LABEL: dict[str, Any] = {"ha": "center", "va": "center", "color": COLOURS[0]}


def window_of(specimen: Specimen, outline: Outline) -> Array:
    """[low or high, xy]: the part of the body worth showing, with its mirror images."""
    marks = [point for pair in specimen.dimensions().values() for point in pair]
    if not marks:
        points = np.vstack([polyline(each.curve) for each in outline.segments])
        margin = 0.08 * np.ptp(points, axis=0).max()
        return np.stack([points.min(0) - margin, points.max(0) + margin])
    shown = [each for _, each in outline.notch_segments] or outline.segments
    notches = np.vstack([polyline(each.curve) for each in shown])
    near = [notches * flips + shift for flips, shift in _images(specimen, outline)]
    opposite = [(-x, y) for x, y in marks] if outline.mirrors().get(0) == 0 else []
    points = np.vstack([*near, *cracks_of(specimen), marks + opposite])
    half = np.ptp(points, axis=0) / 2 + 0.16 * np.ptp(points, axis=0).max()
    half = np.maximum(half, [0.55 * half[1], 1.25 * half[0]])
    return np.asarray((points.min(0) + points.max(0)) / 2 + half * [[-1], [1]])


def _images(specimen: Specimen, outline: Outline) -> list[tuple[Array, Array]]:
    """A mirror that only ends a long body, far from the notch, is left out."""
    within = 1.5 * specimen.size if specimen.dimensions() else 0
    mirrors = outline.mirrors() | ({0: 0.0} if specimen.is_round else {})  # a tube has no axis edge
    mirrors = {axis: at for axis, at in mirrors.items() if abs(at) < within}
    places = np.array([mirrors.get(axis, 0.0) for axis in (0, 1)])
    choices = [(1, -1) if axis in mirrors else (1,) for axis in (0, 1)]
    return [(flips, places * (1 - flips)) for flips in map(np.array, itertools.product(*choices))]


def draw_specimen(axes: Axes, specimen: Specimen, values: bool = True) -> None:
    outline, marks = (body := specimen.draw(1.0)).outline, specimen.dimensions()
    images = _images(specimen, outline)
    for flips, shift in images:
        for number, loop in enumerate(outline.loops):
            ring = np.vstack([polyline(each.curve, 90) for each in loop]) * flips + shift
            axes.fill(ring[:, 1], ring[:, 0], color="white" if number else "#e4e8ec", linewidth=0.4)
    for (flips, shift), segment in itertools.product(images, outline.segments):
        x, y = (polyline(segment.curve, 90) * flips + shift).T
        if segment.constraint in MIRRORS:
            axes.plot(y, x, linestyle=(0, (9, 2, 1, 2)), color="#777777", linewidth=0.6)
        else:
            colour = {NOTCH: COLOURS[1], "loaded": COLOURS[2]}.get(segment.label, "black")
            width = 3 if segment.label in ("loaded", "fixed") else 1.3
            axes.plot(y, x, color=colour, linewidth=width)
    window = window_of(specimen, outline)
    span = float(np.ptp(window, axis=0).max())
    cracks = cracks_of(specimen)
    cracked = images if body.mirrored_cracks else images[:1]
    for crack, (flips, shift) in itertools.product(cracks, cracked):
        x, y = (crack * flips + shift).T
        axes.plot(y, x, color="black", linewidth=2.2, solid_capstyle="butt")
    if marks and cracks:  # its dimension runs beside it
        (mouth, tip), *_ = cracks
        along = (tip - mouth) / math.dist(mouth, tip)
        end = tip + 0.015 * span * along[::-1] * [1, -1] * np.sign(along[0])
        marks["crack"] = as_point(end - specimen.crack_depth * along), as_point(end)
    mark_all(axes, specimen, marks, span, values)
    axes.set(xlim=window[:, 1], ylim=window[:, 0], aspect="equal")
    if marks:
        axes.set_axis_off()
    else:
        axes.set(xlabel="y", ylabel="x")
        axes.grid(False)


def mark_all(
    axes: Axes, specimen: Specimen, marks: dict[str, tuple[Point, Point]], span: float, values: bool
) -> None:
    for name, (start, end) in marks.items():
        label = f"{name} = {plain(float(specimen.values()[name]))}" if values else name
        _mark(axes, label, start, end, span, name in ("radius", "outer_radius") or start == end)


def _mark(axes: Axes, label: str, start: Point, end: Point, span: float, leader: bool) -> None:
    (x0, y0), (x1, y1) = start, end
    line = {"color": COLOURS[0], "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
    write: Any = functools.partial(axes.annotate, label, bbox=PAPER, **_LABEL)
    if leader:
        # It points at the surface from outside, along the radius if there is one.
        reach = math.dist(start, end)
        x, y = ((x0 - x1) / reach, (y0 - y1) / reach) if reach else (0.6, -0.8)
        text = (y1 + 0.17 * span * y + 0.04 * span * np.sign(y), x1 + 0.17 * span * x)
        write((y1, x1), text, arrowprops=line | {"arrowstyle": "->"})
        return
    short, upright = math.dist(start, end) < 0.03 * span, abs(x1 - x0) > abs(y1 - y0)
    axes.annotate("", (y1, x1), (y0, x0), arrowprops=line | {"arrowstyle": "-" if short else "<->"})
    beside = functools.partial(write, textcoords="offset points")
    if not upright:
        beside(((y0 + y1) / 2, x0), (0, -8 if y0 == 0 or x0 < 0 else 7))
    elif math.dist(start, end) > 0.016 * len(label) * span:
        beside((y0, (x0 + x1) / 2), (-7, 0), rotation=90)
    else:
        beside((y0, (x0 + x1) / 2 if x0 else x1), (-5, 0 if x0 else 5), ha="right")
