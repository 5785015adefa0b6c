"""The net section of a user's outline: all that the crack's line cuts, loaded as statics says."""

import numpy as np
import shapely

from notchproof.meshes.geometry.curves import Array, cross, norm
from notchproof.meshes.geometry.outline import Outline, Segment
from notchproof.meshes.geometry.quadrature import composite_rule
from notchproof.meshes.model.boundary_conditions import MIRRORS
from notchproof.meshes.specimens.base.net_section import Wall, Walls

NEAR = 1e-6  # of the body's size
SLIVER = 1e-5  # a shorter wall comes of drawing a curve as 400 chords
_U, _WEIGHTS = composite_rule(np.linspace(0, 1, 1001), 2)  # the line may cut a loaded piece
MEANING = f"{Walls.meaning}, where the section is all that the crack's line cuts"


def walls_along(
    outline: Outline, mouth: Array, direction: Array, size: float, is_round: bool
) -> Walls:
    """`outline` is in the body's units, and has material on both sides of the line. The walls are
    in the user's, along the line from the mouth, or in a round body from the axis.

    Where supports on both sides take an unknown part of the loads, only the area is known.
    """
    spans = _spans(outline, mouth, direction)
    own = int(np.searchsorted(spans[:, 0], -NEAR))
    normal = np.array([-direction[1], direction[0]])
    sides = (_load_beyond(outline, mouth, side * normal, is_round) for side in (1, -1))
    load = next(filter(None, sides), None)
    if is_round and abs(direction[1]) < NEAR:
        rings = np.sort(mouth[0] + direction[0] * spans, axis=1) * size
        is_outward = direction[0] > 0
        walls = tuple(
            Wall(low, high, n == own and is_outward, n == own and not is_outward)
            for n, (low, high) in enumerate(rings.tolist())
        )
        force = abs(load[0]) * size**2 if load else 0.0
        return Walls(walls, force or 1.0, is_round=True, meaning=MEANING * bool(force))
    walls = tuple(
        Wall(low, high, n == own) for n, (low, high) in enumerate((spans * size).tolist())
    )
    if is_round or not (load and any(load)):
        return Walls(walls, 1.0, line=None, meaning="")
    force, moment = load[0] * size, load[1] * size**2
    ends = mouth + spans.reshape(-1, 1) * direction
    # Where the section runs on into its mirror image, the two moments cancel.
    if any(
        abs(direction[axis]) > 0.5**0.5 or np.abs(ends[:, axis] - place).min() < NEAR
        for axis, place in outline.mirrors().items()
    ):
        return Walls(walls, abs(force), line=None, meaning=MEANING)
    centroid = float(np.average(spans.mean(1), weights=np.diff(spans)[:, 0])) * size
    moment -= force * centroid
    if len(walls) == 1:
        return Walls(walls, abs(force), abs(moment), centroid, meaning=MEANING)
    # Among several walls, the moment is a force in each, as beam theory shares it out.
    levers = spans * size - centroid
    area, inertia = np.diff(levers).sum(), np.diff(levers**3).sum() / 3
    as_force = abs(force + moment * levers[own].mean() * area / inertia)
    return Walls(walls, float(as_force), line=None, meaning=MEANING)


def _spans(outline: Outline, mouth: Array, direction: Array) -> Array:
    """[wall, start or end]: where the line runs through material, in order. The crack's own wall
    starts at the mouth, which is 0, though at a re-entrant corner there is material behind it."""
    u = np.linspace(0, 1, 400, endpoint=False)
    rim, *holes = (np.vstack([each.curve.at(u) for each in loop]) for loop in outline.loops)
    body = shapely.make_valid(shapely.Polygon(rim, holes))
    halves = [shapely.LineString([mouth, mouth + reach * direction]) for reach in (-100, 100)]
    parts = shapely.get_parts(shapely.intersection(body, halves))
    along = (
        (shapely.get_coordinates(each) - mouth) @ direction
        for each in parts
        if each.length > SLIVER
    )
    spans = np.array(sorted((each.min(), each.max()) for each in along))
    spans[np.searchsorted(spans[:, 0], -NEAR), 0] = 0.0
    return spans


def _load_beyond(
    outline: Outline, mouth: Array, normal: Array, is_round: bool
) -> tuple[float, float] | None:
    """The force along `normal` of the loads on that side, and its first moment along the line.
    None if a support there takes some of it."""
    force = moment = 0.0
    for segment in outline.segments:
        points = segment.curve.at(_U)
        is_beyond = (points - mouth) @ normal > NEAR
        if is_beyond.any() and _resists(segment, normal):
            return None
        lengths = _WEIGHTS * norm(segment.curve.velocity(_U)) * is_beyond
        loads = segment.applied(_U)[:, :2] * (lengths * (points[:, 0] if is_round else 1))[:, None]
        force += float(loads.sum(0) @ normal)
        moment += float(cross(points - mouth, loads).sum())
    return force, moment


def _resists(segment: Segment, normal: Array) -> bool:
    if segment.constraint in MIRRORS:
        return bool(abs(normal[MIRRORS.index(segment.constraint)]) > NEAR)
    return bool(segment.constraint or segment.is_pinned)
