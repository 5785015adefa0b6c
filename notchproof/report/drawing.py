"""A specimen's drawing, with its parameters marked. The load runs across the page, but a user's
own part stands as it was drawn."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox, TransformedBbox
from numpy.typing import ArrayLike

from notchproof.meshes.geometry.curves import (
    Arc,
    Array,
    Line,
    Point,
    as_point,
    cross,
    inward,
    polyline,
)
from notchproof.meshes.geometry.outline import NOTCH, Outline
from notchproof.meshes.model.supports import pinned_bores
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.report.canvas import COLOURS
from notchproof.report.dimension_marks import EDGE, FEATURE, Mark, draw_marks
from notchproof.report.load_symbols import ROOM, arrow, draw_compass, draw_end_load, draw_pin
from notchproof.solvers.cases.crack_fit import cracks_of
from notchproof.wording import plain

MATERIAL = "#e4e8ec"
# By a segment's label.
_FREE: dict[str, Any] = {"color": "black", "linewidth": 1.3, "capstyle": "round"}
CENTRE_LINE: dict[str, Any] = {"color": "#777777", "linewidth": 0.6, "linestyle": (0, (9, 2, 1, 2))}
_EDGES = {
    NOTCH: _FREE | {"color": COLOURS[1]},
    "loaded": {"color": COLOURS[2], "linewidth": 3},
    "fixed": _FREE | {"linewidth": 3},
    "axis": CENTRE_LINE,
    "held": CENTRE_LINE,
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
    outline = (body := specimen.draw(1.0)).outline
    images, page = _images(specimen, outline), functools.partial(on_page, specimen)
    window = window_of(specimen, outline)
    span = float(np.ptp(window, axis=0).max())
    rings, lines = _draw_body(axes, specimen, outline, page(window))
    cracks, marks = cracks_of(specimen), specimen.dimensions()
    cracked = (
        images
        if body.mirrored_cracks
        else [e for e in images if e[0][1] > 0][: 1 + specimen.is_round]
    )
    for crack, (flips, shift) in itertools.product(cracks, cracked):
        lines.append((page(crack * flips + shift), FEATURE))
        axes.plot(*lines[-1][0].T, color="black", linewidth=2.2, solid_capstyle="butt")
    if marks and cracks:  # its dimension runs beside it
        (mouth, tip), *_ = cracks
        along = (tip - mouth) / math.dist(mouth, tip)
        end = tip + 0.015 * span * along[::-1] * [1, -1] * np.sign(along[0])
        marks["crack"] = as_point(end - specimen.crack_depth * along), as_point(end)
    symbols = [*_draw_pins(axes, specimen, outline, span)]
    symbols += _draw_remote_loads(axes, specimen, rings, page(window), span)
    symbols += _draw_tractions(axes, outline, span) if specimen.is_drawn_by_user else ()
    reached = page(np.vstack([np.empty((0, 2)), *symbols]))
    low, high = (
        np.vstack([window[0], reached - 0.01 * span]).min(0),
        np.vstack([window[1], reached + 0.01 * span]).max(0),
    )
    frame(axes, specimen, np.array([low, high]))
    axes.locator_params(nbins=5)
    if marks and not values:  # with no numbers, it needs no scale
        axes.set_axis_off()
        symbols += draw_compass(axes, page(low) + 0.01 * span, "yx", span)
    lines += ((each, FEATURE) for each in symbols)
    draw_marks(axes, marks_of(specimen, marks, values), lines)


def _draw_body(
    axes: Axes, specimen: Specimen, outline: Outline, window: Array
) -> tuple[list[Array], list[tuple[Array, float]]]:
    """What of it lies in the window, on the page. Gives its rims, and its edges with the cost of
    hiding each. A small hole is lost under a label, whether or not it is a notch."""
    images, page = _images(specimen, outline), functools.partial(on_page, specimen)
    rims, chains, lines = [], dict[str, list[Array]](), []
    for flips, shift in images:
        loops = [
            [page(polyline(e.curve, 48) * flips + shift) for e in loop] for loop in outline.loops
        ]
        fill_loops(axes, [*map(np.vstack, loops)], MATERIAL)
        rims.append(np.vstack(loops[0]))
        for segment, chain in zip(outline.segments, itertools.chain(*loops), strict=True):
            chains.setdefault(segment.label, []).append(chain)
            if _EDGES.get(segment.label) is not CENTRE_LINE:
                lines.append((chain, EDGE if isinstance(segment.curve, Line) else FEATURE))
    for label, own in chains.items():
        axes.add_collection(LineCollection(own, zorder=2, **_EDGES.get(label, _FREE)))
    for each in (*axes.patches, *axes.collections):
        each.set_clip_box(TransformedBbox(Bbox(window), axes.transData))
    return rims, lines


def _draw_remote_loads(
    axes: Axes, specimen: Specimen, rims: list[Array], window: Array, span: float
) -> Iterator[Array]:
    """Where the body ends, or leaves the window. Loads on one end stand one beyond the other."""
    points, loaded = np.vstack(rims), Counter[tuple[int, int]]()
    box = np.array([points.min(0), points.max(0)]).clip(*window)
    for load in specimen.remote_loads():
        axis = 1 - load.axis  # of the page
        for end in load.ends:
            outward, edge = end * np.eye(2)[axis], box[(end + 1) // 2, axis]
            low, high = _section_at(rims, axis, edge - 1e-3 * end * np.ptp(box[:, axis])).clip(
                *window[:, 1 - axis]
            )
            middle, height = np.roll([edge, (low + high) / 2], axis), high - low
            middle += loaded[axis, end] * ROOM * span * outward
            loaded[axis, end] += 1
            yield from draw_end_load(axes, load, middle, outward, height, span)


def _section_at(rims: list[Array], axis: int, place: float) -> Array:
    """The least and the greatest of the other coordinate, where that line crosses the rims."""
    starts, ends = np.vstack(rims), np.vstack([np.roll(each, -1, 0) for each in rims])
    crosses = (starts[:, axis] < place) != (ends[:, axis] < place)
    starts, steps = starts[crosses], (ends - starts)[crosses]
    found = starts[:, 1 - axis] + (place - starts[:, axis]) * steps[:, 1 - axis] / steps[:, axis]
    return np.array([found.min(), found.max()])


def _draw_tractions(axes: Axes, outline: Outline, span: float) -> Iterator[Array]:
    """An arrow that presses ends on its edge. The longest is that of the greatest traction."""
    u, arrows = np.array([0.1, 0.5, 0.9]), list[tuple[Array, Array, Array]]()
    for each in outline.segments:
        if each.traction and not any(each.traction.bearing):
            tractions = each.traction.on(each.curve, u)[:, :2]
            arrows += zip(each.curve.at(u), tractions, inward(each.curve, u), strict=True)
    greatest = max((math.hypot(*traction) for _, traction, _ in arrows), default=0.0)
    for point, traction, normal in arrows:
        if math.hypot(*traction) > 0.1 * greatest:
            step = 0.75 * ROOM * span * traction / greatest
            start = point - step if step @ normal > 0 else point
            yield arrow(axes, start, start + step)


def _draw_pins(axes: Axes, specimen: Specimen, outline: Outline, span: float) -> Iterator[Array]:
    page = functools.partial(on_page, specimen)
    pins: list[tuple[Point, float, Point | None]] = [
        (each.centre, each.radius, None) for each in pinned_bores(outline)
    ]
    for each in outline.segments:
        if each.traction and any(each.traction.bearing) and isinstance(arc := each.curve, Arc):
            pins.append((arc.centre, arc.semi_axes[0], each.traction.bearing))
    for (centre, radius, push), (flips, shift) in itertools.product(
        pins, _images(specimen, outline)
    ):
        way = None if push is None else page(push * flips)
        yield draw_pin(axes, page(centre * flips + shift), radius, way, span)


def marks_of(specimen: Specimen, ends: dict[str, tuple[Point, Point]], values: bool) -> list[Mark]:
    """The ends are (up, across) the page."""
    return [
        Mark(
            f"{name} = {plain(float(specimen.values()[name]))}" if values else name,
            np.array([start, end], float)[:, ::-1],
            name in ("radius", "outer_radius") or start == end,
        )
        for name, (start, end) in ends.items()
    ]
