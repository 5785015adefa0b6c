"""What a drawing offers, before any load is given: its regions, their pieces and their holes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from notchproof.errors import BadInput
from notchproof.inputs.dxf.drawings import as_typed, open_drawing
from notchproof.inputs.dxf.regions import Broken, Region, at
from notchproof.inputs.dxf.sheet import Sheet
from notchproof.meshes.geometry.curves import (
    Arc,
    Array,
    Curve,
    Line,
    Point,
    as_point,
    norm,
    polyline,
)
from notchproof.meshes.specimens.drawing.assembly import Settings
from notchproof.meshes.specimens.drawing.datum import datum_of, from_datum
from notchproof.meshes.specimens.drawing.entries import Origin
from notchproof.meshes.specimens.drawing.pieces import Piece
from notchproof.meshes.specimens.drawing.reading import drawing_of
from notchproof.wording import count


@dataclass(frozen=True)
class SurveyedPiece:
    number: int | None  # as messages count it. A whole circle or ellipse has none
    kind: str
    at: Point
    length: float
    centre: Point | None
    radius: float | None


@dataclass(frozen=True)
class SurveyedRegion:
    part_at: Point
    size: Point
    loops: list[list[SurveyedPiece]]  # the boundary, and then the holes. None if it has a fault
    curves: list[list[Array]]  # the same as polylines, to draw
    sharp_corners: list[Point]
    notes: list[str]
    fault: str = ""
    fault_points: Sequence[Array] = ()


@dataclass(frozen=True)
class Survey:
    unit: str
    regions: list[SurveyedRegion]
    notes: list[str]
    strokes: list[Array]  # all that may be a part's, as polylines
    loose_ends: list[Array]


def survey(path: Path, layer: str | None) -> Survey:
    opened = open_drawing(path, layer)
    choice = opened.selection.likeliest()
    left_out = [*opened.selection.notes(choice), *opened.contents.notes]
    try:
        sheet = opened.selection.sheet(choice)
    except BadInput as error:
        raise BadInput(" ".join([f"{path}: {error}", *left_out])) from None
    regions = [_surveyed(sheet, each) for each in sheet.nest.regions]
    notes = [*sheet.notes_on_lines(), *left_out]
    ends = [end for each in sheet.chains for end in each.loose_ends]
    if ends:
        notes.append(
            f"Left out: {count(len(sheet.chains), 'open curve')}, with loose ends{at(ends)}."
        )
    strokes = [polyline(each.curve, 64) for each in sheet.strokes]
    return Survey(opened.contents.unit, regions, notes, strokes, ends)


def _surveyed(sheet: Sheet, region: Region) -> SurveyedRegion:
    curves = [[polyline(curve, 64) for curve in loop.curves] for loop in region.loops]
    found = SurveyedRegion(
        region.point, _rounded(np.array(region.extent), region.size / 100), [], curves, [], []
    )
    try:
        part = sheet.part_in(region)
        typed = as_typed(part)
        datum = datum_of(typed["boundary"], False)
        boundary, holes = (from_datum(typed[each], datum) for each in ("boundary", "holes"))
        drawing = drawing_of(boundary, holes, None, Settings(is_from_file=True))
    except BadInput as error:
        points = error.points if isinstance(error, Broken) else []
        return replace(found, fault=str(error), fault_points=points)
    corners = [
        _rounded(each.joint.point + datum, drawing.size / 1e3) for each in drawing.corners_as_drawn
    ]
    loops = [_pieces(loop, datum) for loop in drawing.loops]
    return replace(found, loops=loops, sharp_corners=corners, notes=[*part.repairs, *drawing.notes])


def _pieces(loop: Sequence[Piece], datum: Point) -> list[SurveyedPiece]:
    parts: dict[Origin, list[Curve]] = {}
    for piece in sorted(loop, key=lambda each: each.origin):
        parts.setdefault(piece.origin, []).append(piece.segment.curve)
    found = []
    for origin, curves in parts.items():
        total = sum(float(norm(np.diff(polyline(each, 512), axis=0)).sum()) for each in curves)
        curve, is_whole = curves[len(curves) // 2], len(origin) == 1 + (origin[0] == "holes")
        kind, centre, radius = "line" if isinstance(curve, Line) else "curve", None, None
        if isinstance(curve, Arc):
            is_round, centre = (
                math.isclose(*curve.semi_axes),
                _rounded(np.add(curve.centre, datum), total / 100),
            )
            kind = (("elliptical arc", "arc"), ("ellipse", "circle"))[is_whole][is_round]
            radius = float(f"{curve.semi_axes[0]:.6g}") if is_round else None
        point = _rounded(curve.at(0.5) + datum, total / 10)
        number = None if is_whole else origin[-1] + 1
        found.append(SurveyedPiece(number, kind, point, float(f"{total:.5g}"), centre, radius))
    return found


def _rounded(point: Array, length: float) -> Point:
    """To a thousandth of that length."""
    return as_point(point.round(3 - math.floor(math.log10(length))) + 0.0)
