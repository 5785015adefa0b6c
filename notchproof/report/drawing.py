"""A specimen's drawing, with its parameters marked. The load runs across the page, but a user's
own part stands as it was drawn."""

import functools
import itertools
import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from notchproof.meshes.geometry.curves import Arc, Array, Point, as_point, cross, polyline
from notchproof.meshes.geometry.outline import NOTCH, Outline
from notchproof.meshes.model.supports import pinned_bores
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.report.canvas import COLOURS, PAPER
from notchproof.solvers.cases.crack_fit import cracks_of
from notchproof.wording import plain

_LABEL: dict[str, Any] = {"ha": "center", "va": "center", "color": COLOURS[0]}
# By a segment's label.
_FREE: dict[str, Any] = {"color": "black", "linewidth": 1.3, "capstyle": "round"}
_MIRROR: dict[str, Any] = {"color": "#777777", "linewidth": 0.6, "linestyle": (0, (9, 2, 1, 2))}
_EDGES = {
    NOTCH: _FREE | {"color": COLOURS[1]},
    "loaded": {"color": COLOURS[2], "linewidth": 3},
    "fixed": _FREE | {"linewidth": 3},
    "axis": _MIRROR,
    "held": _MIRROR,
}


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


def on_page(specimen: Specimen, points: ArrayLike) -> Array:
    """[..., across or up], from [..., xy]."""
    return np.asarray(points)[..., :: 1 if specimen.is_drawn_by_user else -1]


def frame(axes: Axes, specimen: Specimen, window: Array) -> None:
    across, up = on_page(specimen, window).T
    names = ("x", "y") if specimen.is_drawn_by_user else ("y, along the load", "x")
    axes.set(xlim=across, ylim=up, aspect="equal", xlabel=names[0], ylabel=names[1])
    axes.grid(False)


def fill_loops(axes: Axes, rings: list[Array], colour: str) -> None:
    """The first, less the others."""
    paths = []
    for number, ring in enumerate(rings):
        is_anticlockwise = cross(ring - ring[0], np.roll(ring, -1, 0) - ring[0]).sum() > 0
        paths.append(Path(ring if is_anticlockwise != bool(number) else ring[::-1]))
    axes.add_patch(PathPatch(Path.make_compound_path(*paths), color=colour, linewidth=0.4))


def draw_specimen(axes: Axes, specimen: Specimen, values: bool = True) -> None:
    outline, marks = (body := specimen.draw(1.0)).outline, specimen.dimensions()
    images, page = _images(specimen, outline), functools.partial(on_page, specimen)
    for flips, shift in images:
        rings = (np.vstack([polyline(each.curve, 48) for each in loop]) for loop in outline.loops)
        fill_loops(axes, [page(each * flips + shift) for each in rings], "#e4e8ec")
    lines: dict[str, list[Array]] = {}
    for (flips, shift), segment in itertools.product(images, outline.segments):
        lines.setdefault(segment.label, []).append(
            page(polyline(segment.curve, 48) * flips + shift)
        )
    for label, chains in lines.items():
        axes.add_collection(LineCollection(chains, zorder=2, **_EDGES.get(label, _FREE)))
    window = window_of(specimen, outline)
    span = float(np.ptp(window, axis=0).max())
    cracks = cracks_of(specimen)
    cracked = images if body.mirrored_cracks else images[:1]
    for crack, (flips, shift) in itertools.product(cracks, cracked):
        axes.plot(
            *page(crack * flips + shift).T, color="black", linewidth=2.2, solid_capstyle="butt"
        )
    if marks and cracks:  # its dimension runs beside it
        (mouth, tip), *_ = cracks
        along = (tip - mouth) / math.dist(mouth, tip)
        end = tip + 0.015 * span * along[::-1] * [1, -1] * np.sign(along[0])
        marks["crack"] = as_point(end - specimen.crack_depth * along), as_point(end)
    mark_all(axes, specimen, marks, span, values)
    _draw_pins(axes, specimen, outline, span)
    frame(axes, specimen, window)
    if marks:
        axes.set_axis_off()


def _draw_pins(axes: Axes, specimen: Specimen, outline: Outline, span: float) -> None:
    """A triangle in each that holds the part, and an arrow for each one's force."""
    for bore in pinned_bores(outline):
        axes.plot(*on_page(specimen, bore.centre), "^", color="black", markersize=5)
    arrow = {"arrowstyle": "-|>", "color": COLOURS[2], "linewidth": 1.8, "shrinkA": 0}
    for segment in outline.segments:
        push = segment.traction.bearing if segment.traction else (0.0, 0.0)
        if any(push) and isinstance(arc := segment.curve, Arc):
            step = max(0.07 * span, 0.95 * arc.semi_axes[0]) * np.divide(push, math.hypot(*push))
            start, end = map(
                as_point, on_page(specimen, np.add(arc.centre, np.outer([0, 1], step)))
            )
            axes.annotate("", end, start, arrowprops=arrow, annotation_clip=False)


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
