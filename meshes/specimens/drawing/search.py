"""Where on a drawing peaks are sought: its notches, less a zone round each singular point."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.meshes.geometry.curves import Line, as_point, even_steps, length, tangent, turning
from notchproof.meshes.geometry.outline import KINK, Joint
from notchproof.meshes.geometry.zones import (
    CLAMP_END,
    LOAD_STEP,
    SHARP_CORNER,
    ZONE_FRACTION,
    Zone,
    cut_at_zones,
)
from notchproof.meshes.model.model import UNNAMED
from notchproof.meshes.specimens.drawing.forces import is_one_circle
from notchproof.meshes.specimens.drawing.pieces import Loop, Piece, runs_of, with_neighbours


def with_notches(loops: list[Loop]) -> list[Loop]:
    """Unless the user marks some, every curve is searched, if it is not supported. A piece with a
    name always is. Of the others, a hole is one notch, and so is each hollow stretch of the rim.
    A convex curve of the rim is searched, but is no notch of its own, and so has no number."""
    any_marked, numbers = any(piece.marked for loop in loops for piece in loop), itertools.count(1)
    found = []
    for place, loop in enumerate(loops):
        names = [_own_notch(piece, any_marked) for piece in loop]
        unnamed = [n for n, name in enumerate(names) if name == UNNAMED]
        hollow = [n for n in unnamed if place or _is_hollow(loop[n])]
        for run in [hollow] if place else runs_of(hollow, len(loop)):
            key = f"{UNNAMED}{next(numbers)}"
            for n in run:
                names[n] = key
        pairs = zip(loop, names, strict=True)
        found.append(
            [replace(each, segment=replace(each.segment, notch=name)) for each, name in pairs]
        )
    return found


def _own_notch(piece: Piece, any_marked: bool) -> str:
    if piece.segment.constraint:
        return ""
    if piece.name and piece.marked is False:
        raise piece.fault("a name makes it a notch, but it has `notch: false`. Keep one of those.")
    is_usual = piece.marked is None and not any_marked and not isinstance(piece.segment.curve, Line)
    return piece.name or (UNNAMED if piece.marked or is_usual else "")


def _is_hollow(piece: Piece) -> bool:
    curve = piece.segment.curve
    return bool(piece.marked or turning(curve, even_steps(curve, 16)).min() < 0)


def named_all_round(loop: Loop, typed: Loop) -> Loop:
    """A name from `edges` runs on over the arcs of one circle, which a drawing does not show
    apart. `typed` is the loop before it had any."""
    own, loop = {each.name for each in typed}, [*loop]
    for step in (1, -1):
        for place in [*range(len(loop))][::step] * 2:
            named, piece = loop[(place - step) % len(loop)], loop[place]
            is_open = not piece.name and piece.marked is not False and not piece.segment.constraint
            if is_open and named.name not in own | {""} and is_one_circle(named, piece):
                loop[place] = replace(piece, name=named.name)
    return loop


def with_zones(loops: list[Loop], radius: float | None) -> tuple[list[Loop], tuple[Zone, ...]]:
    """A zone of the default radius takes only from the two pieces that meet there, so that a hole
    near the end of a long clamp stays whole. One of the user's takes all that lies in it."""
    zones, taking = [], dict[Any, list[Zone]]()
    for loop in loops:
        lengths = defaultdict[Any, float](float)
        for piece in loop:
            lengths[piece.whole] += length(piece.segment.curve)
        for before, after in with_neighbours(loop):
            if what := _kind_of(joint := Joint(before.segment, after.segment)):
                shortest = min(lengths[before.whole], lengths[after.whole])
                zone = Zone(
                    what, as_point(joint.point), radius or ZONE_FRACTION * shortest, shortest
                )
                zones.append(zone)
                for piece in (before, after):
                    if what != LOAD_STEP or piece.segment.traction or _is_infinite_beside(joint):
                        taking.setdefault(piece.whole, []).append(zone)

    def parts(piece: Piece) -> Iterator[Piece]:
        if not piece.segment.notch or piece.has_pin:
            yield piece
            return
        own = taking.get(piece.whole, [])
        if radius:
            middle, reach = piece.segment.curve.at(0.5), length(piece.segment.curve)
            own = [each for each in zones if each.beyond(middle) < reach]
        yield from (replace(piece, segment=each) for each in cut_at_zones(piece.segment, own))

    return [[part for piece in loop for part in parts(piece)] for loop in loops], tuple(zones)


def _kind_of(joint: Joint) -> str:
    if joint.is_sharp:
        return SHARP_CORNER
    if joint.ends_clamp:
        return CLAMP_END
    return LOAD_STEP if joint.steps_load or joint.shears_mirror else ""


def _is_infinite_beside(joint: Joint) -> bool:
    """On the free side of a step in a load. A shear makes it so. Under a pressure it only jumps."""
    loaded, u = (joint.before, 1.0) if joint.before.traction else (joint.after, 0.0)
    *in_plane, hoop = loaded.applied(np.array(u))
    is_sliding = abs(tangent(loaded.curve, u) @ in_plane) > 1e-9 * math.hypot(*in_plane)
    return bool((is_sliding and joint.turn < math.pi / 2 - KINK) or (hoop and joint.turn < KINK))
