"""Turns the entries of one loop of a drawing into curves, remembering where each came from."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import (
    Arc,
    Array,
    Curve,
    Line,
    Point,
    Spline,
    inward,
    length,
    tangent,
)
from notchproof.meshes.geometry.outline import Segment
from notchproof.meshes.model.boundary_conditions import (
    CLAMP,
    MIRRORS,
    SYMMETRY_X,
    SYMMETRY_Y,
    Traction,
)
from notchproof.meshes.specimens.drawing.arcs import arc_between, round_corner
from notchproof.meshes.specimens.drawing.entries import (
    Origin,
    check_keys,
    fault,
    name_of,
    read_axes,
    read_end,
    read_name,
    read_number,
    read_pair,
    read_points,
    read_word,
    shown,
)
from notchproof.meshes.specimens.drawing.smooth import in_parts, through

MARKS = ("notch", "name")
ANY_PIECE = ("support", "normal", "twist", "traction", "force", "pin", *MARKS)
_KEYS = {
    "line": ("fillet", *ANY_PIECE),
    "arc": ("centre", "radius", "semi_axes", "tilt", "turn", *ANY_PIECE),
    "curve": ANY_PIECE,
}
PIN_ADVICE = (
    "Give it to a hole such as {centre: [0, 0], radius: 4}, or to an entry of `edges` that lies on "
    "one. Where a line of symmetry halves the hole, draw both sides."
)
_SUPPORTS = {"x": SYMMETRY_X, "y": SYMMETRY_Y, "both": CLAMP}


@dataclass(frozen=True)
class Piece:
    segment: Segment
    origin: Origin
    marked: bool | None = None  # the user's own `notch`
    ambiguity: str = ""  # what a curve's points leave open
    notes: tuple[str, ...] = ()  # on how it came by its load
    name: str = ""  # the user's own
    # Whole forces, until they have become its segment's traction.
    force: Point | None = None
    pin: Point | None = None

    @property
    def whole(self) -> tuple[Origin, type]:
        """Shared by the parts of a piece, as a circle's halves. A fillet and its line are two."""
        return self.origin, type(self.segment.curve)

    @property
    def has_pin(self) -> bool:
        return self.segment.is_pinned or self.pin is not None

    @property
    def is_free(self) -> bool:
        return not (self.segment.constraint or self.segment.traction or self.has_pin)

    def __str__(self) -> str:
        return name_of(self.origin)

    def fault(self, message: str) -> BadInput:
        return fault(self.origin, message)


Loop: TypeAlias = list[Piece]


def with_neighbours(loop: Sequence[Piece]) -> Iterator[tuple[Piece, Piece]]:
    """Each piece, after the one before it."""
    return zip([loop[-1], *loop], loop, strict=False)


def runs_of(places: list[int], count: int) -> list[list[int]]:
    """Rising places in a loop of so many, in runs of neighbours."""
    runs: list[list[int]] = []
    for place in places:
        if runs and runs[-1][-1] == place - 1:
            runs[-1].append(place)
        else:
            runs.append([place])
    if len(runs) > 1 and runs[0][0] == 0 and runs[-1][-1] == count - 1:
        runs[0] = runs.pop() + runs[0]
    return runs


def read_loop(origin: Origin, given: Any, major: bool = False) -> list[Piece]:
    """With `major`, an arc may be more than a half turn. In a typed one that is likelier a slip."""
    if isinstance(given, dict) and "curve" in given:
        first, *rest = read_points(origin, given)
        closed = [*map(list, rest), list(first)][: -1 if rest[-1] == first else None]
        given = [{"start": list(first)}, given | {"curve": closed}]
    if isinstance(given, dict):
        return _ellipse(origin, given)
    if not (
        isinstance(given, list) and len(given) > 1 and all(isinstance(each, dict) for each in given)
    ):
        raise fault(origin, "give a list: {start: [x, y]}, then pieces such as {line: [x, y]}.")
    if given[0].keys() - {"name"} != {"start"}:
        raise fault((*origin, 0), "the first piece must be {start: [x, y]}, with no load.")
    points = [read_pair((*origin, 0), given[0], "start")]
    for place, entry in enumerate(given[1:], 1):
        kind = next((each for each in _KEYS if each in entry), None)
        check_keys(
            (*origin, place),
            entry,
            (kind, *_KEYS[kind]) if kind else (*_KEYS, *_KEYS["arc"], "fillet"),
        )
        if kind is None:
            raise fault(
                (*origin, place), "it needs `line: [x, y]` or `arc: [x, y]`, its end, or a `curve`."
            )
        if "pin" in entry or str(entry.get("support")).strip().lower() == "pin":
            raise fault((*origin, place), f"a pin bears on a whole circular hole. {PIN_ADVICE}")
        points.append(read_end((*origin, place), entry, kind))
    if math.dist(points[0], points[-1]) > 1e-7 * np.ptp(points, axis=0).max():
        message = (
            f"the outline is open: it ends at {shown(points[-1])}, but starts at "
            f"{shown(points[0])}."
        )
        raise fault((*origin, len(given) - 1), message)
    points[-1] = points[0]
    pieces = [
        _piece((*origin, n), given[n], points[n - 1], points[n], major)
        for n in range(1, len(given))
    ]
    for n, entry in enumerate(given[1:]):
        if "curve" in entry and len(pieces) > 1:  # now that its neighbours are known
            beside = (
                _directions(pieces[n - 1], 1.0),
                _directions(pieces[(n + 1) % len(pieces)], 0.0),
            )
            pieces[n] = _curve(pieces[n].origin, entry, points[n], points[n + 1], beside)
    fillets: dict[int, Piece] = {}
    for place, entry in enumerate(given[1:]):
        if "fillet" in entry:
            one, other = pieces[place], pieces[following := (place + 1) % len(pieces)]
            try:
                radius = read_number(one.origin, entry["fillet"], "fillet", "length")
                before, arc, after = round_corner(one.segment, other.segment, radius)
            except BadInput as error:
                raise error if error.key else one.fault(str(error)) from None
            pieces[place] = replace(one, segment=before)
            pieces[following] = replace(other, segment=after)
            fillets[place] = Piece(Segment(arc), one.origin, one.marked, name=one.name)
            pieces[place] = replace(pieces[place], marked=None, name="")  # those are the fillet's
    loop = [
        each
        for place, piece in enumerate(pieces)
        for each in (piece, fillets.get(place))
        if each and each.segment.curve != each.segment.curve.reversed()  # a fillet may use it all
    ]
    name = read_name((*origin, 0), given[0])
    return [replace(each, name=each.name or name) if _is_usual(each) else each for each in loop]


def _is_usual(piece: Piece) -> bool:
    """Whether it is one that a name for its whole loop takes in."""
    is_curved = not isinstance(piece.segment.curve, Line)
    return not piece.segment.constraint and (is_curved if piece.marked is None else piece.marked)


def _ellipse(origin: Origin, entry: dict[str, Any]) -> list[Piece]:
    shape = ("centre", "radius", "semi_axes", "tilt")
    check_keys(origin, entry, (*shape, "normal", "force", "pin", "support", *MARKS))
    if "centre" not in entry or ("radius" in entry) == ("semi_axes" in entry):
        raise fault(origin, "it needs `centre`, and either `radius` or `semi_axes`.")
    axes, tilt = read_axes(origin, entry)
    assert axes
    halves = (
        Arc(read_pair(origin, entry, "centre"), axes, turn, turn + math.pi, tilt)
        for turn in (-math.pi / 2, math.pi / 2)
    )
    return [loaded(origin, entry, arc) for arc in halves]


def _piece(origin: Origin, entry: dict[str, Any], start: Point, end: Point, major: bool) -> Piece:
    if "curve" in entry:
        return _curve(origin, entry, start, end, ([], []))
    if start == end:
        raise fault(origin, f"it starts and ends at {shown(end)}. Draw a full circle as two arcs.")
    if "line" in entry:
        return loaded(origin, entry, Line(start, end))
    centre = read_pair(origin, entry, "centre") if "centre" in entry else None
    axes, tilt = read_axes(origin, entry)
    turn = read_word(origin, entry, "turn", ("left", "right"))
    try:
        return loaded(origin, entry, arc_between(start, end, centre, axes, tilt, turn, major))
    except BadInput as error:
        raise error if error.key else fault(origin, error) from None


def _curve(
    origin: Origin,
    entry: dict[str, Any],
    start: Point,
    end: Point,
    beside: tuple[list[Array], list[Array]],
) -> Piece:
    given = [start, *read_points(origin, entry)[:-1], end]
    points = np.array([point for point, _ in itertools.groupby(given)])
    if len(points) < 3 + 2 * (start == end):
        raise fault(
            origin, "a curve needs 3 points that differ, its start included, or 4 to close."
        )
    curve, ambiguity = through(points, beside)
    return replace(loaded(origin, entry, curve), ambiguity=ambiguity)


def _directions(neighbour: Piece, u: float) -> list[Array]:
    """Those in which a curve joins it smoothly, or joins its own image in it."""
    segment = neighbour.segment
    return [(inward if segment.constraint in MIRRORS else tangent)(segment.curve, u)]


def in_short_parts(piece: Piece) -> list[Piece]:
    """None turns much past a half turn, so each point of it has one u. They share its load."""
    curve, load = piece.segment.curve, piece.segment.traction
    parts: list[Any] = in_parts(curve) if isinstance(curve, Spline) else [curve]
    if isinstance(curve, Arc) and abs(curve.last - curve.first) > math.pi * (1 + 1e-9):
        parts = [curve.part(0, 0.25), curve.part(0.25, 0.75), curve.part(0.75, 1)]
    if len(parts) == 1:
        return [piece]
    ends = np.cumsum([0, *map(length, parts)])
    loads = (load and load.part(*span) for span in itertools.pairwise(ends / ends[-1]))
    return [
        replace(piece, segment=replace(piece.segment, curve=part, traction=each))
        for part, each in zip(parts, loads, strict=True)
    ]


def loaded(origin: Origin, entry: dict[str, Any], curve: Curve) -> Piece:
    keys = ("normal", "twist", "traction")
    loads = {key: read_pair(origin, entry, key) for key in keys if key in entry}
    force, pin = (
        read_pair(origin, entry, key) if key in entry else None for key in ("force", "pin")
    )
    support, marked = read_word(origin, entry, "support", (*_SUPPORTS, "pin")), entry.get("notch")
    if marked is not None and not isinstance(marked, bool):
        raise fault(origin, f"notch must be true or false, not {marked!r:.40}.")
    is_marked_support = marked and "fillet" not in entry and support != "pin"
    if support and (loads or force or pin or is_marked_support):
        raise fault(origin, "a supported piece takes no load, and is no notch. Keep one of those.")
    segment = Segment(curve, _SUPPORTS.get(support or ""), is_pinned=support == "pin")
    force = force if force and any(force) else None
    if force or any(map(any, loads.values())):
        segment = replace(segment, traction=Traction(*(loads.get(key, (0.0, 0.0)) for key in keys)))
    return Piece(segment, origin, marked, name=read_name(origin, entry), force=force, pin=pin)
