import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from notchproof.dimensions import LENGTH
from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Point
from notchproof.meshes.geometry.outline import Segment
from notchproof.meshes.geometry.straight_cracks import room_ahead, too_long
from notchproof.meshes.model.boundary_conditions import CLAMP, MIRRORS
from notchproof.meshes.model.resultants import Resultant, resultant
from notchproof.meshes.model.section import Section
from notchproof.meshes.specimens.base.notch_cracks import INTENSITIES
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.meshes.specimens.drawing.assembly import (
    MOST_PIECES,
    Drawing,
    count_pieces,
    read_drawing,
)
from notchproof.meshes.specimens.drawing.checks import check_drawing
from notchproof.meshes.specimens.drawing.datum import datum_of, from_datum
from notchproof.meshes.specimens.drawing.entries import read_pair
from notchproof.meshes.specimens.drawing.mouth import Placed, placed, twin_note
from notchproof.meshes.specimens.drawing.notes import drawing_notes
from notchproof.meshes.specimens.drawing.repair import repaired
from notchproof.quantity_names import KT


@dataclass(frozen=True, kw_only=True)
class UserOutline(Specimen):
    """Your own shape, typed or from a DXF file, with its loads and supports."""

    name = "outline"
    example = {
        "boundary": [
            {"start": [0, 0]},
            {"line": [4, 0], "support": "y"},
            {"line": [4, 2]},
            {"line": [2, 2], "fillet": 1},
            {"line": [2, 7]},
            {"line": [0, 7], "normal": 1},
            {"line": [0, 0], "support": "x"},
        ]
    }
    nominal = "`stress`, in the unit of the loads"
    offered = (KT, *INTENSITIES)
    offered_since = dict.fromkeys(INTENSITIES, 2)

    boundary: Any = declare("drawing", "a list of pieces, the first of them a start", None)
    holes: Any = declare("drawing", "a list of circles, ellipses or further boundaries", None)
    section: str = declare("choice", "round turns it about x = 0", "flat", ("round", "flat"))
    load: str = declare(
        "choice",
        "how a round body's loads vary round it",
        "tension",
        ("tension", "bending", "torsion"),
    )
    drawing: Any = declare("drawing", "a DXF file, in place of boundary and holes", None, since=2)
    layer: str | None = declare("text", "the one layer of it to read", None, since=2)
    edges: Any = declare(
        "drawing",
        "a list of points, each with what acts on the piece nearest to it",
        None,
        since=2,
    )
    crack: float | None = declare(
        "length",
        "a, a straight crack's length; 0 is none",
        0.0,
        since=2,
        also="crack depth, crack length",
    )
    mouth: Any = declare(
        "drawing",
        "[x, y] on the surface, where it starts (default: at the peak)",
        None,
        since=2,
        dimension=LENGTH,
    )
    direction: Any = declare(
        "drawing", "[x, y], the way it runs (default: normal to the surface)", None, since=2
    )
    thickness: float | None = declare(
        "length", "of a flat body, whose forces are then whole forces", 1.0, since=3
    )

    @property
    def _loops(self) -> tuple[Any, Any]:
        """The boundary and the holes. By now, a file's name has given way to its loops."""
        if self.drawing:
            return self.drawing["boundary"], self.drawing["holes"]
        return self.boundary, self.holes

    @functools.cached_property
    def origin(self) -> Point:
        return datum_of(self._loops[0], self.is_round)

    @property
    def _origin_note(self) -> str:
        return (
            "The part lies far from (0, 0), so messages, pictures and mesh files measure from "
            "({:.15g}, {:.15g}). The places of results are in your own coordinates."
        ).format(*self.origin) * any(self.origin)

    @functools.cached_property
    def drawn(self) -> Drawing:
        """Repaired only if it must be, so that what is drawn well enough stays as it is."""
        boundary, typed_holes = (from_datum(each, self.origin) for each in self._loops)
        try:
            return self._checked(boundary, typed_holes)
        except BadInput:
            holes = typed_holes if isinstance(typed_holes, list) else []
            given: list[tuple[Any, Any]] = [(("boundary",), boundary)]
            given += [(("holes", n), each) for n, each in enumerate(holes)]
            if count_pieces(each for _, each in given) > MOST_PIECES:
                raise
            loops, notes = zip(*itertools.starmap(repaired, given), strict=True)
            if not any(notes):
                raise
        drawing = self._checked(loops[0], [*loops[1:]] if holes else typed_holes)
        return replace(drawing, notes=tuple(itertools.chain(*notes)))

    def _checked(self, boundary: Any, holes: Any) -> Drawing:
        edges = from_datum(self.edges, self.origin)
        drawing = read_drawing(boundary, holes, edges, self.is_round, self.load, bool(self.drawing))
        check_drawing(drawing, self.section, self.load, needs_notch=self.mouth is None)
        return drawing

    @property
    def size(self) -> float:
        return self.drawn.size

    @property
    def traction_driven(self) -> bool:
        outline = self.drawn.outline
        planes = [
            {round(each.curve.at(0.0)[axis] / self.size, 9) for _, each in on_mirror}
            for axis, on_mirror in enumerate(map(outline.constrained_by, MIRRORS))
        ]
        loaded_hole = any(each.traction for loop in outline.loops[1:] for each in loop)
        return not (outline.constrained_by(CLAMP) or loaded_hole or max(map(len, planes)) > 1)

    @property
    def has_notch(self) -> bool:
        return bool(self.drawn.outline.notch_segments)

    @property
    def quantities(self) -> tuple[str, ...]:
        return (KT,) * self.has_notch + INTENSITIES * bool(self.crack)

    @property
    def nominal_meaning(self) -> str:
        return "given by `stress`"

    @property
    def greatest_traction(self) -> float:
        loads = [each.traction for each in self.drawn.outline.segments if each.traction]
        return max(max(*map(abs, t.normal + t.twist), math.hypot(*t.vector)) for t in loads)

    def at_unit_stress(self) -> Self:
        """Its loads are stresses, so its kt depends on `stress`."""
        return replace(self, thickness=None) if self.thickness else self

    def uncracked(self) -> Self:
        return replace(self, crack=None, mouth=None, direction=None) if self.has_notch else self

    @functools.cached_property
    def _crack(self) -> Placed:
        given = {"mouth": from_datum(self.mouth, self.origin, True), "direction": self.direction}
        pairs = (None if given[name] is None else read_pair((name,), given, name) for name in given)
        return placed(self.drawn, *pairs)

    @functools.cached_property
    def _room(self) -> tuple[float, Point, str]:
        body = self.body()
        try:
            return room_ahead(body.outline, body.sites[0])
        except BadInput as error:
            key = "direction" if "direction" in str(error) else "mouth"
            raise BadInput(str(error), key) from None

    @property
    def crack_limit(self) -> float | None:
        return None if self.mouth is None else self._room[0] * self.size

    def _check_crack(self) -> None:
        if given := [each for each in ("mouth", "direction") if getattr(self, each) is not None]:
            if self.crack is None:
                raise BadInput(f"{given[0]} places a crack. Give its length, crack.", given[0])
            _ = self._crack
        if self.crack and self.is_round:
            raise BadInput("a crack needs section: flat. We have none in a round body.", "crack")
        if (limit := self.crack_limit) and self.crack_depth >= limit:
            raise too_long(self.crack_depth, self.size, *self._room)

    def check(self) -> None:
        if self.load != "tension" and not self.is_round:
            raise BadInput(
                "a flat outline takes no `load`. Bend it with an edge's `normal: [first, last]`.",
                "load",
            )
        if self.drawing and (self.boundary or self.holes):
            raise BadInput("give a `drawing`, or `boundary` and `holes`, but not both.", "drawing")
        is_read = isinstance(self.drawing, dict) and {*self.drawing} == {"boundary", "holes"}
        if self.drawing and not is_read:
            raise BadInput("drawing takes the name of a DXF file.", "drawing")
        if self.layer is not None:
            raise BadInput("layer goes with a `drawing`, in the same place.", "layer")
        if not (self.drawing or self.boundary):
            raise BadInput("boundary is missing. Give it: a list of pieces, or else a `drawing`.")
        if self.thickness and self.is_round:
            raise BadInput("a round body has no thickness. Take it out.", "thickness")
        try:
            _ = self.drawn
            self._check_crack()
        except BadInput as error:
            message = f"{error} {self._origin_note}".strip()
            raise BadInput(message, error.key, *error.inside) from None

    def check_unsymmetric(self) -> None:
        if any(map(self.drawn.outline.constrained_by, MIRRORS)):
            raise BadInput(
                "this material has no mirror symmetry, so `support: x` or `y` cannot stand for the "
                "part's other half. Draw all of it, with loads that balance, or a clamp.",
                "fibre_angle" if self.fibre_angle else "layup",
            )

    def _loaded(self) -> dict[str, list[Segment]]:
        loaded: dict[str, list[Segment]] = {}
        pieces = (piece for loop in self.drawn.loops for piece in loop if piece.segment.traction)
        for piece in sorted(pieces, key=lambda each: each.origin):
            loaded.setdefault(str(piece), []).append(piece.segment)
        return loaded

    def resultants(self) -> tuple[Resultant, ...]:
        found = (resultant(*each, self.is_round, self.load) for each in self._loaded().items())
        return tuple(each.placed(self.origin, self.thickness or 1.0) for each in found)

    def notes(self) -> list[str]:
        drawn = drawing_notes(self.drawn, self.is_round, self.load)
        return [*filter(None, [self._origin_note]), *drawn, *self._crack_notes()]

    def _crack_notes(self) -> Iterator[str]:
        if not self.crack:
            return
        segments = self.drawn.outline.segments
        yield from filter(None, [self._crack.note])
        yield from twin_note(self.drawn, self._crack.site, self.crack)
        if any(each.constraint in MIRRORS for each in segments):
            yield (
                "`support: x` and `y` are mirrors, so the crack has an image in each one that it "
                "does not lie on. For one crack alone, draw the whole part."
            )
        if any(each.traction and min(each.traction.normal) < 0 for each in segments):
            yield "The crack's faces carry no load. A fluid that pressed on them would raise K."

    def body(self, reach: float = 1.0) -> Section:
        return self._body(1 / self.size)

    def draw(self, reach: float) -> Section:
        return self._body(1.0)

    def _body(self, scale: float) -> Section:
        outline, sites = self.drawn.scaled(scale, 1 / self.stress), (self._crack.scaled(scale),)
        return Section(outline, self.section, self.load, 0.0, sites=sites, mirrored_cracks=True)
