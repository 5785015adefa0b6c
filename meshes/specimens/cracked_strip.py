import math
from dataclasses import dataclass, replace
from typing import Self

from notchproof.dimensions import DEGREES
from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Point
from notchproof.meshes.geometry.outline import NOTCH, Outline
from notchproof.meshes.geometry.straight_cracks import GRAZING, Site
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, Traction
from notchproof.meshes.model.section import Gauge, Section
from notchproof.meshes.specimens.base.net_section import Wall, Walls
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.residual_stress import TakesResidualStress
from notchproof.meshes.specimens.base.specimen import LONG, end_traction
from notchproof.quantity_names import K1, K1_BUECKNER, K2, KT


@dataclass(frozen=True, kw_only=True)
class CrackedStrip(TakesResidualStress):
    """A strip with a crack at one edge, at both, or in its centre. Its ends are free to rotate."""

    name = "cracked-strip"
    example = {"width": 10, "crack": 3, "load": "tension"}
    other_examples = {"place": {"place": "centre", "angle": 30, "length": 16}}
    nominal = "on the gross section"
    offered = (K1, K2, K1_BUECKNER)
    offered_since = {K2: 2}
    notched = False
    variants = ("place", "angle", "length")

    width: float = declare("length", "the strip's width", also="W, w")
    crack: float = declare(
        "length",
        "a, an edge crack's length, or half a centre crack's",
        also="a, crack depth, crack length",
    )
    load: str = declare(
        "choice", "bending opens the crack at the greatest x", choices=("tension", "bending")
    )
    place: str | None = declare(
        "choice", "where the crack lies", "edge", ("edge", "centre", "both-edges"), since=2
    )
    angle: float | None = declare(
        "number",
        "turns the crack from its line across the load, from x toward y, in degrees",
        0.0,
        since=2,
        dimension=DEGREES,
        also="β, beta, crack angle",
    )
    length: float | None = declare(
        "length", "a short plate's full length", None, since=2, also="L, plate length"
    )

    @property
    def is_plain(self) -> bool:
        """What the weight function was made for: one square edge crack in a long strip."""
        return self.place in (None, "edge") and not (self.angle or self.length)

    @property
    def quantities(self) -> tuple[str, ...]:
        return self.offered if self.is_plain else (K1, K2)

    @property
    def size(self) -> float:
        return max(self.width, (self.length or 0.0) / 4)

    @property
    def thickness(self) -> float:
        return self.width

    @property
    def _heading(self) -> Point:
        turn = math.radians(self.angle or 0.0)
        return math.cos(turn), math.sin(turn)

    @property
    def _across(self) -> float:
        """The crack that reaches the far edge, or the middle."""
        return self.width / (1 if self.place in (None, "edge") else 2) / self._heading[0]

    @property
    def crack_limit(self) -> float:
        rise = abs(self._heading[1])
        return min(self._across, self.length / 2 / rise if self.length and rise else math.inf)

    def uncracked(self) -> Self:
        # The body is drawn without its crack, so any one depth stands for them all.
        return replace(self, width=1.0, crack=0.5, place=None, angle=None, length=None)

    def check(self) -> None:
        if self.place == "centre" and self.residual and self.residual_stress[0][0] < 0:
            raise BadInput(
                "the depths of residual run from the crack's centre, and serve both halves. Give "
                "those from 0 on.",
                "residual",
            )
        steepest = 90 - math.degrees(GRAZING) * (self.place != "centre")
        if abs(self.angle or 0.0) > steepest or abs(self.angle or 0.0) == steepest != 90:
            raise BadInput(
                f"angle must lie within ±{steepest:g} degrees, but is {self.angle:g}.",
                "angle",
            )
        if self.crack >= (limit := self.crack_limit):
            what = "runs through the strip"
            if limit < self._across:
                what = "runs out through the plate's end"
            elif self.place == "both-edges":
                what = "reaches the middle, and with it the other crack"
            bound = f"width ({limit:g})" if self.is_plain else f"{limit:g}"
            half = " It is half of a centre crack's length." * (self.place == "centre")
            raise BadInput(
                f"the crack ({self.crack:g}) {what}. Make it shorter than {bound}.{half}", "crack"
            )

    def notes(self) -> list[str]:
        both_ways = "The depths of `residual` run from the crack's centre, both ways."
        return [both_ways] * bool(self.residual and self.place == "centre")

    def features(self) -> dict[str, tuple[str, float]]:
        return {
            "the width": ("width", self.width),
            "the length": ("length", self.length or self.width),
        }

    def _sites(self) -> tuple[Site, ...]:
        (x, y), edge = self._heading, self.width / 2
        if self.place == "centre":
            return (Site((0.0, 0.0), (x, y), buried=True),)
        sides = (1, -1)[: 1 + (self.place == "both-edges")]
        return tuple(Site((k * edge, 0.0), (-k * x, -k * y)) for k in sides)

    def net_section(self, crack: object) -> Walls:
        edge, across = self.width / 2, self._heading[0]
        walls = {
            "edge": [Wall(-edge, edge, 0.0, across)],
            "both-edges": [Wall(-edge, edge, across, across)],
            "centre": [Wall(-edge, 0.0, 0.0, across), Wall(0.0, edge, across)],
        }
        return Walls.under(self.load, self.width, *walls[self.place or "edge"])

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        edge, (x, y) = self.width / 2, (self.crack * each for each in self._heading)
        beside = min(edge, 0.4 * (self.length or math.inf))
        marks = {"width": ((-edge, beside), (edge, beside))}
        if self.angle:
            marks["angle"] = ((-x, -y) if self.place == "centre" else (edge - x, -y),) * 2
        if self.length:
            marks["length"] = ((-1.15 * edge, -self.length / 2), (-1.15 * edge, self.length / 2))
        return marks

    def draw(self, reach: float) -> Section:
        edge, traction = self.width / 2, end_traction(self.load)
        end = (
            self.length / 2
            if self.length
            else LONG * self.width + self.crack * abs(self._heading[1])
        )
        near = min(edge, end / 2)
        outline = (
            Outline.start(0, -end)
            .loaded_to(edge, -end, Traction(traction.normal[::-1]))
            .line_to(edge, -near)
            .line_to(edge, near, notch=NOTCH)
            .line_to(edge, end)
            .loaded_to(0, end, traction)
            .close(SYMMETRY_X)
        )
        return Section(
            outline,
            "flat",
            self.load,
            crack_room=self.width,
            sites=self._sites(),
            cuts=() if self.length else (0, 4),
            gauges=(Gauge(KT, 2, 0.5),),
        )
