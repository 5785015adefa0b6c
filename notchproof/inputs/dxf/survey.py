"""What a drawing offers, before any load is given: its regions, their pieces and their holes."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from notchproof.errors import BadInput
from notchproof.inputs.dxf.drawings import as_typed, open_drawing
from notchproof.inputs.dxf.regions import Broken, Pointers, Region, at
from notchproof.inputs.dxf.repairs import Repair
from notchproof.inputs.dxf.selection import Selection
from notchproof.inputs.dxf.sheet import Part, Sheet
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
    curves: list[Curve]  # from its region's datum, with the material on the left


@dataclass(frozen=True)
class SurveyedRegion:
    part_at: Point
    size: Point
    loops: list[list[SurveyedPiece]]  # the boundary, and then the holes. None if it has a fault
    curves: list[list[Array]]  # the same as polylines, to draw
    sharp_corners: list[Point]
    repairs: list[Repair]
    fault: str = ""
    fault_points: Sequence[Array] = ()
    datum: Point = (0.0, 0.0)
    rings: Sequence[Array] = ()  # each loop as it is solved, as one polyline

    @property
    def notes(self) -> list[str]:
        return [each.note for each in self.repairs]


@dataclass(frozen=True)
class Survey:
    unit: str
    regions: list[SurveyedRegion]
    repairs: list[Repair]  # of the whole sheet, and what it leaves out
    strokes: list[Array]  # all that may be a part's, as polylines
    loose_ends: list[Array]
    unused: list[Array]  # the other curves, such as centre lines
    layers: list[str]

    @property
    def notes(self) -> list[str]:
        return [each.note for each in self.repairs]


def survey(path: Path, layer: str | None) -> Survey:
    opened = open_drawing(path, layer)
    choice = opened.selection.likeliest()
    left_out = [*opened.selection.notes(choice), *opened.contents.notes]
    try:
        sheet = opened.selection.sheet(choice)
    except BadInput as error:
        raise BadInput(" ".join([f"{path}: {error}", *left_out])) from None
    regions = [_surveyed(opened.selection, sheet, each) for each in sheet.nest.regions]
    repairs = [*sheet.repairs_of_lines(), *map(Repair, left_out)]
    if ends := [end for each in sheet.chains for end in each.loose_ends]:
        note = f"Left out: {count(len(sheet.chains), 'open curve')}, with loose ends{at(ends)}."
        repairs.append(Repair(note, ends))
    strokes, unused = (
        [polyline(each.curve, 64) for each in some]
        for some in (sheet.strokes, opened.selection.unused(choice))
    )
    contents = opened.contents
    return Survey(contents.unit, regions, repairs, strokes, ends, unused, contents.layers)


def _as_solved(selection: Selection, sheet: Sheet, region: Region) -> Part:
    """A solve with its `part_at` may take in other curves, such as dashed ones, than `sheet`."""
    with contextlib.suppress(BadInput):
        return selection.part(Pointers(region.point))
    return sheet.part_in(region)


def _surveyed(selection: Selection, sheet: Sheet, region: Region) -> SurveyedRegion:
    curves = [[polyline(curve, 64) for curve in loop.curves] for loop in region.loops]
    found = SurveyedRegion(
        region.point, _rounded(np.array(region.extent), region.size / 100), [], curves, [], []
    )
    try:
        part = _as_solved(selection, sheet, region)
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
    rings = [
        np.vstack([polyline(each.segment.curve, 64) for each in loop]) + datum
        for loop in drawing.loops
    ]
    # There is a note for each point that moved, or else one for them all.
    moved = np.array_split(np.reshape(drawing.moved, (-1, 2)) + datum, len(drawing.notes) or 1)
    repairs = [*part.repairs, *map(Repair, drawing.notes, map(list, moved))]
    return replace(
        found, loops=loops, sharp_corners=corners, repairs=repairs, datum=datum, rings=rings
    )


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
        length = float(f"{total:.5g}")
        found.append(SurveyedPiece(number, kind, point, length, centre, radius, curves))
    return found


def _rounded(point: Array, length: float) -> Point:
    """To a thousandth of that length."""
    return as_point(point.round(3 - math.floor(math.log10(length))) + 0.0)
