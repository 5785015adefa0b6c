import contextlib
import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from notchproof.dimensions import LENGTH, STRESS
from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array, Point, as_point, norm
from notchproof.meshes.geometry.outline import Segment
from notchproof.meshes.geometry.straight_cracks import Site, settled, too_long
from notchproof.meshes.geometry.zones import SHARP_CORNER
from notchproof.meshes.model.boundary_conditions import CLAMP, MIRRORS
from notchproof.meshes.model.model import UNNAMED
from notchproof.meshes.model.resultants import Resultant, resultant
from notchproof.meshes.model.section import Section
from notchproof.meshes.model.supports import pinned_bores
from notchproof.meshes.specimens.base.net_section import Walls
from notchproof.meshes.specimens.base.notch_cracks import INTENSITIES, check_crack_all_round
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.residual_stress import TakesResidualStress
from notchproof.meshes.specimens.drawing.assembly import (
    Drawing,
    Settings,
    labels,
)
from notchproof.meshes.specimens.drawing.balance import check_balance
from notchproof.meshes.specimens.drawing.checks import check_notches
from notchproof.meshes.specimens.drawing.corners import refusal
from notchproof.meshes.specimens.drawing.datum import datum_of, from_datum
from notchproof.meshes.specimens.drawing.entries import Origin, read_pair
from notchproof.meshes.specimens.drawing.mouth import Placed, placed, twin_note
from notchproof.meshes.specimens.drawing.net_section import walls_along
from notchproof.meshes.specimens.drawing.notes import drawing_notes
from notchproof.meshes.specimens.drawing.pieces import Piece
from notchproof.meshes.specimens.drawing.reading import drawing_of
from notchproof.quantity_names import KT
from notchproof.wording import count


@dataclass(frozen=True, kw_only=True)
class UserOutline(TakesResidualStress):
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
    is_drawn_by_user = True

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
    part_at: Any = declare(
        "drawing",
        "[x, y] in the region of the drawing that is the part",
        None,
        since=3,
        dimension=LENGTH,
    )
    notches: str | None = declare(
        "choice", "which get results of their own", "named", ("named", "all"), since=3
    )
    sharp_corners: str | float | None = declare(
        "length", "or the radius that rounds them all", "refuse", ("refuse", "exclude"), since=3
    )
    singular_zone: float | None = declare(
        "length",
        "the radius left out round a singular point (default: a tenth of the shortest piece there)",
        None,
        since=3,
    )

    crack_pressure: float | None = declare(
        "number", "on the crack's faces, as of a fluid in it", 0.0, since=3, dimension=STRESS
    )

    @property
    def _loops(self) -> tuple[Any, Any]:
        """The boundary and the holes. By now, a file's name has given way to its loops."""
        if self.drawing:
            return self.drawing["boundary"], self.drawing["holes"]
        return self.boundary, self.holes

    @property
    def section_thickness(self) -> float:
        return self.thickness or 1.0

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
        boundary, holes, edges = (
            from_datum(each, self.origin) for each in (*self._loops, self.edges)
        )
        settings = Settings(
            self.is_round,
            self.load,
            bool(self.drawing),
            self.section_thickness,
            self._corner_radius,
            self.singular_zone,
        )
        return drawing_of(boundary, holes, edges, settings)

    @property
    def _corner_radius(self) -> float | None:
        return self.sharp_corners if isinstance(self.sharp_corners, float) else None

    @property
    def release(self) -> int:
        """Names, forces and pins came with the third."""
        is_new = self.has_forces or any(each.name or each.has_pin for each in self.drawn.pieces)
        return 3 if is_new else super().release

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
        is_held = outline.constrained_by(CLAMP) or pinned_bores(outline)
        return not (is_held or loaded_hole or max(map(len, planes)) > 1)

    @property
    def has_sharp_corners(self) -> bool:
        return any(each.what == SHARP_CORNER for each in self.drawn.zones)

    @property
    def has_notch(self) -> bool:
        return bool(self.drawn.outline.notch_segments) and self._is_loaded

    @functools.cached_property
    def own_notches(self) -> tuple[str, ...]:
        names = dict.fromkeys(each.notch for _, each in self.drawn.outline.notch_segments)
        is_all = self.notches == "all"
        return tuple(n for n in names if n != UNNAMED and (is_all or not n.startswith(UNNAMED)))

    @property
    def supports(self) -> tuple[str, ...]:
        held = sorted((each for each in self.drawn.pieces if each.segment.support), key=_as_given)
        return tuple(dict.fromkeys(each.segment.support for each in held))

    def in_own_units(self, reaction: Resultant) -> Resultant:
        area = self.size**2 if self.is_round else self.size
        return reaction.scaled(self.stress * area, self.size).placed(
            self.origin, self.section_thickness
        )

    @property
    def has_forces(self) -> bool:
        return any(each.force or each.pin for each in self.drawn.pieces)

    @property
    def quantities(self) -> tuple[str, ...]:
        return (KT,) * self.has_notch + INTENSITIES * bool(self.crack)

    @property
    def nominal_meaning(self) -> str:
        return "given by `stress`"

    @property
    def greatest_traction(self) -> float:
        loads = [each.traction for each in self.drawn.outline.segments if each.traction]
        sizes = [
            max(*map(abs, t.normal + t.twist), math.hypot(*t.vector), math.hypot(*t.bearing))
            for t in loads
        ]
        return max([*sizes, abs(self.crack_pressure or 0.0)])

    def at_unit_stress(self) -> Self:
        """Its loads are stresses, so its kt depends on `stress`."""
        return replace(self, thickness=None) if self.thickness and not self.has_forces else self

    def uncracked(self) -> Self:
        if not self.has_notch:
            return self
        return replace(self, crack=None, mouth=None, direction=None, crack_pressure=None)

    @property
    def _is_loaded(self) -> bool:
        """Without its crack."""
        return any(each.traction for each in self.drawn.outline.segments)

    def net_section(self, crack: Callable[[], Array]) -> Walls:
        start, tip = crack() / self.size
        site = Site(as_point(start), as_point((tip - start) / norm(tip - start)))
        walls = walls_along(*settled((body := self.body()).outline, site), self.size, self.is_round)
        return replace(walls, pressure=body.crack_pressure) if walls.meaning else walls

    @functools.cached_property
    def _crack(self) -> Placed:
        given = {"mouth": from_datum(self.mouth, self.origin, True), "direction": self.direction}
        pairs = (None if given[name] is None else read_pair((name,), given, name) for name in given)
        return placed(self.drawn, *pairs)

    @functools.cached_property
    def _room(self) -> tuple[float, Point, str]:
        body = self.body()
        try:
            return body.room_ahead(body.sites[0])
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
        check_crack_all_round(self)
        if self.crack_pressure and not self.crack:
            raise BadInput(
                "crack_pressure acts on a crack. Give its length, crack.", "crack_pressure"
            )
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
        for name in ("layer", "part_at"):
            if getattr(self, name) is not None:
                raise BadInput(f"{name} goes with a `drawing`, in the same place.", name)
        if not (self.drawing or self.boundary):
            raise BadInput("boundary is missing. Give it: a list of pieces, or else a `drawing`.")
        if self.thickness and self.is_round:
            raise BadInput("a round body has no thickness. Take it out.", "thickness")
        with self._naming_origin():
            if self.mouth is None:
                self._check_corners()
            check_notches(self.drawn, needs_one=self.mouth is None)
            if self._is_loaded or not (self.mouth and self.crack_pressure):
                check_balance(self.drawn, self.is_round, self.load)
            self._check_crack()

    def check_peak(self) -> None:
        with self._naming_origin():
            self._check_corners()

    def _check_corners(self) -> None:
        if (corners := self.drawn.corners_as_drawn) and self.sharp_corners in (None, "refuse"):
            raise refusal(corners, has_crack=self.mouth is not None)

    @contextlib.contextmanager
    def _naming_origin(self) -> Iterator[None]:
        try:
            yield
        except BadInput as error:
            message = f"{error} {self._origin_note}".strip()
            if self.drawing and error.key in ("boundary", "holes"):
                raise BadInput(message, "drawing") from None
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
        called = labels(self.drawn.pieces)
        for piece in sorted(self.drawn.pieces, key=_as_given):
            if piece.segment.traction:
                loaded.setdefault(called[piece.origin], []).append(piece.segment)
        return loaded

    def resultants(self) -> tuple[Resultant, ...]:
        found = (resultant(*each, self.is_round, self.load) for each in self._loaded().items())
        return tuple(each.placed(self.origin, self.section_thickness) for each in found)

    def notes(self) -> list[str]:
        drawn = drawing_notes(self.drawn, self.is_round, self.load)
        own = *self._settings_notes(), *self._crack_notes()
        return [*filter(None, [self._origin_note]), *drawn, *own]

    def _settings_notes(self) -> Iterator[str]:
        if self.has_forces and not (self.thickness or self.is_round):
            yield "`thickness` is not set, so the forces act on a part of thickness 1."
        if self.is_round and self.has_sharp_corners:
            yield (
                "FEM stands alone, as the body force method takes no sharp corner. With "
                "`sharp_corners: R` both solve it."
            )
        fillets = [each for each in self.drawn.pieces if each.origin[0] == "sharp_corners"]
        if radius := self._corner_radius if fillets else None:
            yield f"Rounded with a radius of {radius:g}: {count(len(fillets), 'sharp corner')}."

    def _crack_notes(self) -> Iterator[str]:
        if not self.crack:
            return
        segments = self.drawn.outline.segments
        yield from filter(None, [self._crack.note])
        yield from twin_note(self.drawn, self._crack.site, self.crack)
        if any(each.constraint in MIRRORS[self.is_round :] for each in segments):  # but the axis
            yield (
                "`support: x` and `y` are mirrors, so the crack has an image in each one that it "
                "does not lie on. For one crack alone, draw the whole part."
            )
        is_pressed = any(each.traction and min(each.traction.normal) < 0 for each in segments)
        if is_pressed and self.crack_pressure is None:
            yield (
                "The crack's faces carry no load. A fluid that pressed on them would raise K: "
                "give its `crack_pressure`."
            )

    def body(self, reach: float = 1.0) -> Section:
        return self._body(1 / self.size)

    def draw(self, reach: float) -> Section:
        return self._body(1.0)

    def _body(self, scale: float) -> Section:
        outline, sites = self.drawn.scaled(scale, 1 / self.stress), (self._crack.scaled(scale),)
        zones = tuple(each.scaled(scale) for each in self.drawn.zones)
        body = Section(
            outline, self.section, self.load, 0.0, sites=sites, mirrored_cracks=True, zones=zones
        )
        return replace(body, crack_pressure=(self.crack_pressure or 0.0) / self.stress)


def _as_given(piece: Piece) -> Origin:
    return piece.origin
