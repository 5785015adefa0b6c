"""A DXF file's scene: its regions, and the chosen one's edges, holes and repairs."""

import functools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from notchproof.calculator.scenes.scene import Choice, Remark, Scene, Target, listed
from notchproof.inputs.dxf.survey import Survey, SurveyedPiece, SurveyedRegion, survey
from notchproof.meshes.geometry.circles import OUT_OF_ROUND, as_circle
from notchproof.meshes.geometry.curves import Array, inward, polyline
from notchproof.wording import count

MOST_UNUSED = 5000  # curves that are drawn though they are no part of any outline
_survey = functools.lru_cache(maxsize=2)(survey)  # picking a region reads the file no second time


def drawing_scene(path: Path, layer: str | None, part_at: Any) -> dict[str, Any]:
    found = _survey(path, layer)
    box = _box(found.strokes)
    size = float(np.ptp(box, axis=0).max())
    choices = [_choice(number, each, size) for number, each in enumerate(found.regions, 1)]
    chosen = next((n for n, each in enumerate(choices) if each.at == part_at), None)
    chosen = 0 if len(choices) == 1 else chosen
    region = None if chosen is None else found.regions[chosen]
    geometry = {
        "strokes": [listed(each, size) for each in found.strokes],
        "unused": [listed(each, size) for each in found.unused[:MOST_UNUSED]],
    }
    return Scene(
        box.tolist(),
        found.unit,
        choices,
        chosen,
        [*_targets(region, size)] if region else [],
        [*_remarks(found, region, size)],
        geometry,
        _box(region.curves[0]).tolist() if region else None,
        found.layers,
    ).to_dict()


def _box(lines: Sequence[Array]) -> Array:
    points = np.vstack(lines)
    return np.array([points.min(0), points.max(0)])


def _choice(number: int, region: SurveyedRegion, size: float) -> Choice:
    (width, height), holes = region.size, count(len(region.curves) - 1, "hole")
    label = f"region {number}: {width:.5g} × {height:.5g}, {holes}" + ", faulty" * bool(
        region.fault
    )
    rings = region.rings or [*map(np.vstack, region.curves)]
    return Choice(label, [*region.part_at], [listed(each, size) for each in rings])


def _targets(region: SurveyedRegion, size: float) -> Iterator[Target]:
    """A circular hole is one, however many arcs it is drawn with."""
    for hole, loop in enumerate(region.loops):
        curves = (curve for piece in loop for curve in piece.curves)
        if hole and (circle := as_circle(curves, OUT_OF_ROUND)):
            label = f"hole {hole}, of diameter {2 * circle.radius:.4g}"
            centre = listed(np.add(circle.centre, region.datum), size)
            yield _target(label, loop, region, size, centre)
            continue
        for piece in loop:
            name = f"piece {piece.number}" if piece.number else "rim"
            name = f"hole {hole}" + f", {name}" * bool(piece.number) if hole else name
            extent = f"radius {piece.radius:.4g}" if piece.radius else f"length {piece.length:.4g}"
            yield _target(f"{name}: {piece.kind} of {extent}", [piece], region, size, None)


def _target(
    label: str, pieces: Sequence[SurveyedPiece], region: SurveyedRegion, size: float, centre: Any
) -> Target:
    points = [[*each.at] for each in pieces]
    middle = pieces[0].curves[len(pieces[0].curves) // 2]
    curves = (curve for piece in pieces for curve in piece.curves)
    return Target(
        label,
        points if len(points) > 1 else points[0],
        points[0],
        (-inward(middle, 0.5)).tolist(),
        centre,
        lines=[listed(polyline(each, 64) + region.datum, size) for each in curves],
    )


def _remarks(found: Survey, region: SurveyedRegion | None, size: float) -> Iterator[Remark]:
    if not found.regions:
        note = "The drawing has no closed outline. Close it in your CAD program, or pick a layer."
        yield Remark(note, "fault", listed(np.reshape(found.loose_ends, (-1, 2)), size))
    if region and region.fault:
        points = listed(np.reshape(region.fault_points, (-1, 2)), size)
        yield Remark(f"This region cannot be solved, as {region.fault}", "fault", points)
    for each in (*(region.repairs if region else ()), *found.repairs):
        points = listed(np.reshape(each.points, (-1, 2)), size)
        yield Remark(each.note, "repair" if points else "note", points)
    if region and region.sharp_corners:
        note = (
            f"It has {count(len(region.sharp_corners), 'sharp re-entrant corner')}, where the "
            "stress is infinite. Under sharp corners, type exclude, or a radius to round them with."
        )
        yield Remark(note, "corner", [[*each] for each in region.sharp_corners])
