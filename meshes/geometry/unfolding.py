"""Completes a symmetric outline by its mirror images, for what breaks its symmetry."""

import itertools
from dataclasses import replace

from notchproof.meshes.geometry.curves import Point, mirror, signed_area
from notchproof.meshes.geometry.outline import Outline, Segment, Tip
from notchproof.meshes.model.boundary_conditions import MIRRORS

Loop = tuple[Segment, ...]


def unfolded(outline: Outline, load: str, is_round: bool = False) -> Outline:
    """It has no lines of symmetry left but a round body's axis, and its loads balance."""
    for axis in (1,) if is_round else (1, 0):
        if on_mirror := outline.constrained_by(MIRRORS[axis]):
            outline = doubled(outline, load, axis, float(on_mirror[0][1].curve.at(0.0)[axis]))
    return outline


def doubled(outline: Outline, load: str, axis: int, place: float) -> Outline:
    """With its image in one mirror, at which x (0) or y (1) is `place`."""
    sign = -1 if axis == 0 and load == "bending" else 1
    loops = [whole for loop in outline.loops for whole in _with_image(loop, axis, place, sign)]
    loops.sort(key=lambda loop: signed_area(each.curve for each in loop) < 0)
    tips = (Tip(mirror(each.point, axis, place), each.radius) for each in outline.tips)
    return Outline(tuple(loops), tuple(dict.fromkeys((*outline.tips, *tips))))


def _with_image(loop: Loop, axis: int, place: float, sign: int) -> list[Loop]:
    """Each stretch from the mirror back to it closes with its image."""

    def image(path: Loop) -> Loop:
        return tuple(_image(each, axis, place, sign) for each in reversed(path))

    def is_on(segment: Segment) -> bool:
        return (
            segment.constraint == MIRRORS[axis] and abs(segment.curve.at(0.0)[axis] - place) < 1e-8
        )

    first = next((n for n, each in enumerate(loop) if is_on(each)), None)
    if first is None:
        return [loop, image(loop)]
    groups = itertools.groupby(loop[first:] + loop[:first], is_on)
    return [(*path, *image(path)) for path in (tuple(group) for on, group in groups if not on)]


def _image(segment: Segment, axis: int, place: float, sign: int) -> Segment:
    def signed(pair: Point) -> Point:
        return sign * pair[0], sign * pair[1]

    if load := segment.traction:
        vector, bearing = (mirror(each, axis, 0.0) for each in (load.vector, load.bearing))
        load = replace(load, normal=signed(load.normal), vector=signed(vector), bearing=bearing)
    image = segment.curve.mirrored(axis, place)
    return replace(segment, curve=image, traction=load, support="").reversed()
