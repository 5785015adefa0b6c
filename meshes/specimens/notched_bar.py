import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from notchproof.dimensions import DEGREES
from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Point
from notchproof.meshes.geometry.groove import Groove
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.straight_cracks import Site
from notchproof.meshes.model.boundary_conditions import SYMMETRY_Y, Traction
from notchproof.meshes.model.section import Section
from notchproof.meshes.specimens.base.bar import Bar
from notchproof.meshes.specimens.base.net_section import Wall, Walls
from notchproof.meshes.specimens.base.notch_cracks import (
    INTENSITIES,
    NotchCracks,
    check_crack_all_round,
)
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.specimen import LONG
from notchproof.meshes.specimens.base.standards import RING_GROOVE, Standards, with_sizes
from notchproof.quantity_names import KT


@dataclass(frozen=True, kw_only=True)
class NotchedBar(NotchCracks, Bar):
    """A round or flat bar with a U, V or flat-bottomed notch, one cut into an arc, or two side by
    side. A flat bar is notched on both edges, or on one, and may have cracks at the root. A round
    one in tension may have a crack all round it."""

    name = "notched-bar"
    example = {
        **{"section": "round", "load": "tension", "large": 40, "small": 18, "radius": 2},
        **{"angle": 45, "outer_radius": 14, "outer_depth": 5},
    }
    simplest = {"small": 30}
    _flat = {"section": "flat", "small": 26, "outer_radius": None, "outer_depth": None}
    other_examples = {"sides": _flat | {"sides": 1}, "crack": _flat | {"crack": 5}}
    other_examples["floor"] = _flat | {"section": "round", "angle": None, "floor": 12}
    nominal = "on the uncracked root section, through whose middle the force runs"
    offered = (KT, *INTENSITIES)
    variants = ("sides", "floor")
    feature = "groove"

    angle: float = declare(
        "positive",
        "the opening between the flanks, in degrees; 0 is a U",
        0.0,
        dimension=DEGREES,
        also="θ, theta, α, alpha, ω, opening angle, notch angle",
    )
    outer_radius: float | None = declare("length", "of an arc that the notch is cut into", None)
    outer_depth: float | None = declare("length", "that arc's depth below the surface", None)
    pitch: float | None = declare(
        "length", "between two notches, from centre to centre", None, also="p, spacing"
    )
    sides: float | None = declare(
        "positive", "the edges of a flat bar that are notched: 2 or 1", 2.0, since=2
    )
    floor: float | None = declare(
        "length",
        "the width of a flat-bottomed groove, from wall to wall; radius is its corners'",
        None,
        since=3,
        also="groove width",
    )
    groove: str | None = declare(
        "text", "a standard that sets small, floor and radius", None, (RING_GROOVE,), since=3
    )

    @classmethod
    def in_sizes(cls, given: Mapping[str, Any], standards: Standards) -> Mapping[str, Any]:
        if given.get("groove") is None or given.get("large") is None:
            return given
        try:
            sizes = standards.ring_groove(given["groove"], given["large"], given.get("radius"))
        except BadInput as error:
            raise BadInput(str(error), "groove") from None
        own = {"small": sizes["diameter"], "floor": sizes["width"], "radius": sizes["radius"]}
        return with_sizes(given, "groove", own)

    @property
    def height(self) -> float:
        return (self.large - self.small) / (self.sides or 2)

    @property
    def surface(self) -> float:
        """Its x. That of the root section's middle is 0."""
        return self.large - self.small / 2 if self.sides == 1 else self.large / 2

    @property
    def notch(self) -> Groove:
        radius, depth = self.outer_radius, self.outer_depth
        outer = (radius, depth) if radius and depth else None
        return Groove(
            self.small / 2, self.surface, self.radius, self.angle, outer, self.floor or 0.0
        )

    @property
    def size(self) -> float:
        return max(self.large, self.notch.half_width + (self.pitch or 0) / 2)

    @property
    def gross_over_net(self) -> float:
        """The ratio of the nominal stresses in the plain bar and at the root."""
        net, gross = (self.section_modulus(self.load, each) for each in (self.small, self.large))
        return net / gross

    @property
    def thickness(self) -> float:
        return self.small

    @property
    def crack_limit(self) -> float:
        return self.small / 2 - self.inside if self.is_round else self.small / (self.cracks or 1)

    @property
    def beyond_limit(self) -> str:
        if self.is_round:
            return "reaches the bore" if self.bore else "reaches the axis"
        return "meets the other crack" if self.cracks == 2 else "runs through the root section"

    def check(self) -> None:
        super().check()
        check_crack_all_round(self)
        if self.cracks == 2 and self.is_round:
            raise BadInput("a round bar has one crack, all round it. Take out cracks.", "cracks")
        if self.cracks == 2 and self.sides == 1:
            raise BadInput("two cracks need two notches. Take out sides, or cracks.", "cracks")
        self.check_cracks()
        if self.sides not in (None, 1, 2):
            raise BadInput(f"sides must be 1 or 2, but is {self.sides:g}.", "sides")
        if self.sides == 1 and self.is_round:
            raise BadInput(
                "sides: 1 is for a flat bar. A groove runs all round a round one.", "sides"
            )
        if self.angle >= 180:
            raise BadInput(f"angle must be under 180 degrees, but is {self.angle:g}.", "angle")
        if self.floor:
            self._check_floor(self.floor)
        if (self.outer_radius is None) != (self.outer_depth is None):
            given = "outer_radius" if self.outer_radius else "outer_depth"
            raise BadInput(
                "outer_radius and outer_depth go together. Give both, or neither.", given
            )
        if self.outer_depth and self.outer_depth >= self.height:
            raise BadInput(
                f"the notch does not fit its arc: outer_depth ({self.outer_depth:g}) must be less "
                f"than the whole depth ({self.height:g}).",
                "outer_depth",
            )
        width = 2 * self.notch.half_width
        if self.pitch and self.pitch <= width:
            raise BadInput(
                f"the two notches overlap: each is {width:g} wide at the surface. "
                f"Make pitch ({self.pitch:g}) larger than that.",
                "pitch",
            )

    def _check_floor(self, floor: float) -> None:
        for name in ("angle", "outer_radius", "outer_depth", "crack"):
            if getattr(self, name):
                raise BadInput(
                    f"a flat-bottomed groove takes no {name}. Draw such a part as an `outline`.",
                    name,
                )
        if floor < 2 * self.radius:
            raise BadInput(
                f"the groove's two corners overlap: floor ({floor:g}) runs from wall to wall, so "
                f"it must be at least twice the radius ({self.radius:g}).",
                "floor",
            )

    def features(self) -> dict[str, tuple[str, float]]:
        found = super().features()
        found["the notch's depth"] = ("small", self.height - (self.outer_depth or 0))
        if self.notch.half_flat:
            found["the groove's flat bottom"] = ("floor", 2 * self.notch.half_flat)
        if self.outer_depth:
            found["the arc's depth"] = ("outer_depth", self.outer_depth)
        if self.pitch:
            land = self.pitch - 2 * self.notch.half_width
            found["the land between the notches"] = ("pitch", land)
        return found

    def net_section(self, crack: object) -> Walls:
        root = self.small / 2
        if self.is_round:
            ring = Wall(self.inside, root, 0.0, 1.0)
            return Walls((ring,), (root**2 - self.inside**2) / 2, is_round=True)
        return Walls.under(self.load, self.small, Wall(-root, root, self.cracks == 2, 1.0))

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        root = self.small / 2
        surface = self.surface
        clear = self.notch.half_width + self.large / 4
        marks = {
            "large": ((surface - self.large, clear), (surface, clear)),
            "small": ((-root, 0.0), (root, 0.0)),
            "radius": ((root + min(self.radius, self.large / 2), 0.0), (root, 0.0)),
        }
        if self.outer_depth:
            side = 1 if self.sides == 1 else -1
            floor = surface - self.outer_depth
            marks["outer_depth"] = ((side * surface, 0.0), (side * floor, 0.0))
            x, y = self.notch.half[-1].curve.at(0.7)
            marks["outer_radius"] = ((x + self.outer_depth / 3, y + self.outer_depth), (x, y))
        if self.floor:
            above, corner = surface + self.height / 3, self.notch.half_flat
            marks["floor"] = ((above, -self.floor / 2), (above, self.floor / 2))
            slant = self.radius / math.sqrt(2)
            centre = root + self.radius, corner
            marks["radius"] = (centre, (centre[0] - slant, corner + slant))
        if self.crack:
            marks["small"] = ((-root, -self.radius), (root, -self.radius))
        if self.angle:
            x, y = self.notch.half[-2 if self.outer_depth else -1].curve.at(0.7)
            marks["angle"] = ((x, -y),) * 2
        if self.pitch:
            marks["pitch"] = ((-1.15 * surface, -self.pitch), (-1.15 * surface, 0.0))
        return marks | self.bore_mark(-clear)

    def draw(self, reach: float) -> Section:
        groove, surface = self.notch, self.surface
        end, mouth = groove.half_width + LONG * reach * self.large, (surface, groove.half_width)
        middle = -self.pitch / 2 if self.pitch else 0.0
        back = -self.small / 2 if self.sides == 1 else self.inside
        pen = Outline.start(back, middle)
        if self.pitch:
            pen = pen.line_to(surface, middle, SYMMETRY_Y).line_to(surface, -groove.half_width)
            pen = pen.follow(groove.whole(), mouth)
        else:
            pen = pen.line_to(self.small / 2, 0, SYMMETRY_Y).follow(groove.half, mouth)
        stress = self.gross_over_net
        if self.sides == 1:
            # The force is off the middle of the plain bar, and bends it.
            bent = -3 * stress * self.height / self.large if self.load == "tension" else stress
            mean = stress * (self.load == "tension")
            traction = Traction((mean + bent, mean - bent))
            pen = pen.line_to(surface, end).loaded_to(back, end, traction)
        else:
            pen = pen.across_end(end, surface, self.inside, self.load, stress)
        outline = pen.close(None if self.sides == 1 else self.inner_constraint)
        load = "bending" if self.sides == 1 else self.load
        sides = (1.0, -1.0)[: int(self.cracks or 1)]
        sites = tuple(Site((k * self.small / 2, 0.0), (-k, 0.0)) for k in sides)
        cuts = (len(outline.segments) - 2,)
        return Section(outline, self.section, load, crack_room=self.small, sites=sites, cuts=cuts)
