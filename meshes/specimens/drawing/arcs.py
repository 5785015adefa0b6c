"""Constructs the arcs of a drawing so that they meet their neighbours exactly."""

import cmath
import math
from dataclasses import replace

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Arc, Line, Point
from notchproof.meshes.geometry.outline import Segment

SLACK = 1e-4  # of a radius: what numbers typed to five digits can be off by


def arc_between(
    start: Point,
    end: Point,
    centre: Point | None,
    axes: Point | None,
    tilt: float,
    turn: str | None,
    major: bool = False,
) -> Arc:
    """The shorter arc, unless `major` allows the longer. Its centre or size is adjusted within
    SLACK, to pass through both ends."""
    if centre is None and not (axes and turn):
        raise BadInput("an arc needs its `centre`, or its `radius` and `turn: left` or `right`.")
    a, b = axes or (math.dist(start, centre or start),) * 2
    if not a:
        raise BadInput("the arc starts at its own centre.")

    def on_circle(point: Point) -> complex:
        turned = complex(*point) * cmath.exp(-1j * tilt)
        return complex(turned.real / a, turned.imag / b)

    p, q = on_circle(start), on_circle(end)
    middle, left, half = (p + q) / 2, 1j * (q - p) / abs(q - p), abs(q - p) / 2
    if centre is None:
        if half > 1 + SLACK:
            raise BadInput("the arc's ends are further apart than its diameter.")
        offset = math.sqrt(max(1 - half**2, 0)) * (1 if turn == "left" else -1)
    else:
        if (miss := max(abs(abs(each - on_circle(centre)) - 1) for each in (p, q))) > SLACK:
            raise BadInput(
                f"an end misses the arc about that centre, by {100 * miss:.2g} % of its radius. "
                "That is more than rounding. Check both ends and the centre."
            )
        offset = ((on_circle(centre) - middle) / left).real
    long = False
    if abs(offset) < SLACK:
        if turn is None:
            raise BadInput("this is a half turn, so say which way: `turn: left` or `right`.")
        offset = 0.0
    elif (long := bool(turn and (turn == "left") != (offset > 0))) and not major:
        raise BadInput(f"turning {turn}, this is more than a half turn. Draw it as two arcs.")
    hub = middle + offset * left
    first, scale = cmath.phase(p - hub), abs(p - hub)
    sweep = 2 * math.atan2(half, abs(offset) * (-1 if long else 1))
    sweep *= 1 if turn == "left" or (offset > 0 and not long) else -1
    placed = complex(hub.real * a, hub.imag * b) * cmath.exp(1j * tilt)
    return Arc((placed.real, placed.imag), (a * scale, b * scale), first, first + sweep, tilt)


def round_corner(before: Segment, after: Segment, radius: float) -> tuple[Segment, Arc, Segment]:
    """Shortens two lines, and gives the arc that is tangent to both."""
    one, other = before.curve, after.curve
    if not (isinstance(one, Line) and isinstance(other, Line)) or before.traction or after.traction:
        raise BadInput("a fillet joins two straight pieces that carry no load.")
    start, corner, end = complex(*one.start), complex(*one.end), complex(*other.end)
    room = min(abs(corner - start), abs(end - corner))
    turn = cmath.phase((end - corner) / (corner - start)) if room else math.pi / 2
    reach = radius * math.tan(abs(turn) / 2)
    if not 0 < reach <= room * (1 + 1e-9):
        raise BadInput(
            f"the fillet needs {reach:g} of each line, and has {room:g}."
            if reach
            else "there is no corner here to round."
        )

    def toward(far: complex) -> Point:
        point = (
            far
            if abs(far - corner) < reach * (1 + 1e-7)
            else corner + reach * (far - corner) / abs(far - corner)
        )
        return point.real, point.imag

    inward = 1j * math.copysign(radius, turn) * (corner - start) / abs(corner - start)
    hub, first = complex(*toward(start)) + inward, cmath.phase(-inward)
    return (
        replace(before, curve=Line(one.start, toward(start))),
        Arc((hub.real, hub.imag), (radius, radius), first, first + turn),
        replace(after, curve=Line(toward(end), other.end)),
    )
