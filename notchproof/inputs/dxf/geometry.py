"""The exact curves of one DXF entity, where its blocks have placed it.

Each is made in its own block's axes, and then mapped. ezdxf would map the entity itself, but a
block that is turned inside a stretched one is sheared, which no entity can hold.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import (
    Arc,
    Array,
    Curve,
    Line,
    Point,
    Spline,
    as_point,
    cross,
    nearest,
    norm,
)

CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
OVERRUN = 1e-3  # radians. An arc that passes a whole turn by less is that turn, rounded up
MANY_POINTS = 12  # through so many, every smooth curve is much the same
_SPLINE_FIT, _FRAME_VERTEX = 4, 16  # flags, of a POLYLINE and of its vertices


def curves_of(entity: Any, matrix: Any) -> Iterator[Curve]:
    """A Spline here only runs straight through points of the file's own."""
    kind = entity.dxftype()
    if kind == "LINE":
        yield Line(*_flat([entity.dxf.start, entity.dxf.end], matrix))
    elif kind == "SPLINE":
        yield from _spline(entity, matrix)
    elif kind == "POLYLINE" and entity.dxf.flags & _SPLINE_FIT:
        yield from _spline_fit(entity, matrix)
    elif kind in ("LWPOLYLINE", "POLYLINE"):
        # ezdxf reads a name such as "Cut 1/2", which AutoCAD forbids, but gives it to no new piece.
        (unnamed := entity.copy()).update_dxf_attribs({"layer": "0", "linetype": "BYLAYER"})
        for piece in unnamed.virtual_entities():
            yield from curves_of(piece, matrix)
    else:
        yield from _arc(entity, matrix)


def _arc(entity: Any, matrix: Any) -> Iterator[Arc]:
    from ezdxf.math import ConstructionEllipse

    kind, data = entity.dxftype(), entity.dxf
    if kind == "ELLIPSE":
        shape, turn = entity.construction_tool(), data.end_param - data.start_param
    else:
        angles = (data.start_angle, data.end_angle) if kind == "ARC" else (0, 360)
        shape = ConstructionEllipse.from_arc(data.center, abs(data.radius), data.extrusion, *angles)
        turn = math.radians(angles[1] - angles[0])
    sweep = math.tau if 0 <= turn - math.tau < OVERRUN else shape.param_span
    rim = (shape.center + shape.major_axis, shape.center + shape.minor_axis)
    centre = _flat([shape.center, *rim], matrix)[0]
    u, v = (
        np.array(matrix.transform_direction(each).xyz[:2])
        for each in (shape.major_axis, shape.minor_axis)
    )
    # u·cos t + v·sin t is an ellipse whatever the map did, with its major axis at this t.
    skew, stretch = 2 * u @ v, u @ u - v @ v
    is_circle = math.hypot(skew, stretch) < 1e-12 * (u @ u)
    start = 0.0 if is_circle else math.atan2(skew, stretch) / 2
    major = u * math.cos(start) + v * math.sin(start)
    minor = v * math.cos(start) - u * math.sin(start)
    side = math.copysign(1, cross(major, minor))  # seen from −z, it runs the other way round
    if sweep and norm(minor):
        axes = float(norm(major)), float(norm(major if is_circle else minor))
        first = side * (shape.start_param - start)
        yield Arc(centre, axes, first, first + side * sweep, math.atan2(major[1], major[0]))


def _spline(spline: Any, matrix: Any) -> Iterator[Curve]:
    """ezdxf would give a corner to a closed one that has only the points that it runs through."""
    points = np.array([tuple(each) for each in spline.fit_points], float).reshape(-1, 3)
    if not len(spline.control_points) and len(points) >= 3:
        is_shut = math.dist(points[0], points[-1]) < 1e-9 * np.ptp(points, axis=0).max()
        ring = np.vstack([points[: -1 if is_shut else None], points[0]])
        if (is_shut or spline.closed) and len(ring) > 3:
            yield through_points(
                _flat(ring if len(ring) > MANY_POINTS else _periodic(ring), matrix)
            )
            return
    yield from _sampled(spline.construction_tool(), matrix)


def _periodic(ring: Array) -> Array:
    """Many points of the curve that CAD programs draw through a few: a cubic in their chords."""
    knots = np.append(0, np.cumsum(np.linalg.norm(np.diff(ring, axis=0), axis=1)))
    steps = np.linspace(0, len(ring) - 1, 32 * (len(ring) - 1) + 1)
    cubic = scipy.interpolate.CubicSpline(knots, ring, bc_type="periodic")
    return np.vstack([cubic(np.interp(steps[:-1], range(len(ring)), knots)), ring[0]])


def _spline_fit(polyline: Any, matrix: Any) -> Iterator[Curve]:
    """Such a polyline holds both the frame of a B-spline and points along it."""
    from ezdxf.math import Vec3, closed_uniform_bspline, open_uniform_bspline

    frame, along = list[Any](), list[Any]()
    for vertex in polyline.vertices:
        point = vertex.dxf.location
        if polyline.is_2d_polyline:
            point = polyline.ocs().to_wcs(Vec3(point.x, point.y, Vec3(polyline.dxf.elevation).z))
        (frame if vertex.dxf.flags & _FRAME_VERTEX else along).append(point)
    order = 3 if polyline.dxf.smooth_type == 5 else 4
    if len(frame) >= order - polyline.is_closed:
        spline = (closed_uniform_bspline if polyline.is_closed else open_uniform_bspline)(
            frame, order
        )
        curves = [*_sampled(spline, matrix)]
        if not along or _runs_through(curves, _flat(along, matrix)):
            yield from curves
            return
    if len(along) > 1:
        yield through_points(_flat(along + along[:1] * polyline.is_closed, matrix))


def _runs_through(curves: list[Curve], points: list[Point]) -> bool:
    """Within the sag of the chords by which a spline is sampled."""
    slack = 2e-3 * np.ptp(points, axis=0).max()
    some = points[:: len(points) // 50 + 1]
    return all(min(nearest(curve, point)[1] for curve in curves) < slack for point in some)


def through_points(points: list[Point]) -> Spline:
    return Spline((0.0, *np.linspace(0, 1, len(points)).tolist(), 1.0), tuple(points), 0.0, 1.0)


def _sampled(spline: Any, matrix: Any) -> Iterator[Curve]:
    """Closely, and cut wherever it may have a corner."""
    knots = list(spline.knots())
    spans = sorted({*knots[spline.degree : len(knots) - spline.degree]})
    steps = min(max(12, 96 // len(spans)), 1900 // len(spans) + 1)
    cuts = [
        n
        for n, knot in enumerate(spans)
        if n in (0, len(spans) - 1)
        or (knots.count(knot) >= spline.degree and _is_kinked(spline, knot, knot, spans))
    ]
    for first, last in itertools.pairwise(cuts):
        count = min((last - first) * steps, 1900)
        points = _flat(
            spline.points(np.interp(np.linspace(first, last, count + 1), range(len(spans)), spans)),
            matrix,
        )
        chord, offsets = np.subtract(points[-1], points[0]), np.subtract(points, points[0])
        if np.abs(cross(offsets, chord)).max() < 1e-9 * norm(chord) ** 2:
            yield Line(points[0], points[-1])
        else:
            shut = norm(chord) < 1e-9 * np.abs(offsets).max()
            # A closed curve is taken to be smooth all round, so one with a corner goes in two.
            if shut and _is_kinked(spline, spans[last], spans[first], spans):
                yield from (
                    through_points(points[: count // 2 + 1]),
                    through_points(points[count // 2 :]),
                )
            else:
                yield through_points(points)


def _is_kinked(spline: Any, arriving: float, leaving: float, spans: list[float]) -> bool:
    step = 1e-7 * (spans[-1] - spans[0])
    before, after = (spline.derivative(each, 1)[1] for each in (arriving - step, leaving + step))
    return bool(before.angle_between(after) > 1e-3)


def _flat(points: Iterable[Any], matrix: Any) -> list[Point]:
    xyz = np.array([each.xyz for each in matrix.transform_vertices(map(tuple, points))], float)
    if not np.isfinite(xyz).all() or np.ptp(xyz[:, 2]) > 1e-6 * np.ptp(xyz[:, :2], axis=0).max():
        raise BadInput(
            f"a curve near ({xyz[0, 0]:.6g}, {xyz[0, 1]:.6g}) does not lie in the x-y plane. Save "
            "a flat view."
        )
    return [*map(as_point, xyz)]
