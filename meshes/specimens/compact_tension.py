import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Self

from notchproof.dimensions import FORCE, LINE_FORCE, Dimension
from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Arc, Point
from notchproof.meshes.geometry.outline import Outline, Segment
from notchproof.meshes.geometry.straight_cracks import Site
from notchproof.meshes.model.boundary_conditions import SYMMETRY_Y, Traction
from notchproof.meshes.model.section import Section
from notchproof.meshes.specimens.base.net_section import Wall, Walls
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.remote_loads import RemoteLoad
from notchproof.meshes.specimens.base.residual_stress import TakesResidualStress
from notchproof.quantity_names import K1, K2

# ASTM E399's proportions, in widths, from the load line and the crack's plane.
FRONT, HALF_HEIGHT, PIN_HEIGHT, PIN_RADIUS = 0.25, 0.6, 0.275, 0.125


@dataclass(frozen=True, kw_only=True)
class CompactTension(TakesResidualStress):
    """ASTM E399's compact specimen. Each pin presses on half its hole with a cosine pressure,
    and the crack is sharp from the front edge."""

    name = "compact-tension"
    example = {"width": 50, "crack": 25, "force": 400}
    simplest = {"force": 400}
    since = 2
    nominal = "none, as `force` sets the load"
    offered = (K1, K2)
    notched = False
    loaded_by = "force"
    has_lead = True

    width: float = declare("length", "W, from the load line to the back edge", also="W, w")
    crack: float = declare("length", "a, from the load line", also="a, crack depth, crack length")
    force: float = declare(
        "positive",
        "on each pin: whole with `thickness`, or else per unit of it",
        1.0,
        dimension=LINE_FORCE,
        also="P/B, force per thickness",
    )
    thickness: float | None = declare(
        "length", "B. With it, force is the whole force", 1.0, since=3, also="B, t"
    )

    @classmethod
    def dimensions_with(cls, given: Collection[str]) -> dict[str, Dimension]:
        return super().dimensions_with(given) | ({"force": FORCE} if "thickness" in given else {})

    @property
    def size(self) -> float:
        return self.width

    @property
    def section_thickness(self) -> float:
        return self.thickness or 1.0

    @property
    def reference_stress(self) -> float:
        return self.force / self.section_thickness / self.width

    @property
    def crack_limit(self) -> float:
        return self.width

    @property
    def traction_driven(self) -> bool:
        return False  # as for a lug

    def at_unit_stress(self) -> Self:
        return replace(self, force=1.0, thickness=None)

    def uncracked(self) -> Self:
        return replace(self, width=1.0, crack=0.5)

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self._values.items() if name != "stress"}

    def check(self) -> None:
        if self.stress != 1:
            raise BadInput(
                "this specimen has no nominal stress. Take out stress: force sets the load.",
                "stress",
            )
        if self.crack >= self.width:
            raise BadInput(
                f"the crack ({self.crack:g}) runs out through the back edge. Make it shorter than "
                f"width ({self.width:g}). Both are measured from the load line.",
                "crack",
            )

    def net_section(self, crack: object) -> Walls:
        return Walls(
            (Wall(0.0, self.width, 1.0),),
            1 / self.section_thickness,
            is_hinged=True,
            meaning="the ligament's, from the force and from its moment",
        )

    def notes(self) -> list[str]:
        return [
            "The depths of `residual` are from the load line, as `crack` is. The crack's faces "
            "before its first depth carry none."
        ] * bool(self.residual)

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        above, pin = 0.68 * self.width, (0.0, -(PIN_HEIGHT + PIN_RADIUS) * self.width)
        return {
            "width": ((-self.width, above), (0.0, above)),
            "force": (pin, pin),
        }

    def remote_loads(self) -> tuple[RemoteLoad, ...]:
        return ()

    def draw(self, reach: float) -> Section:
        """The upper half, under a force of one width."""
        w = self.width
        front, top, radius = FRONT * w, HALF_HEIGHT * w, PIN_RADIUS * w
        rim = (
            Outline.start(-w, 0).line_to(front, 0, SYMMETRY_Y).line_to(front, top).line_to(-w, top)
        )
        pressed, free = (
            Arc((0, PIN_HEIGHT * w), (radius, radius), a, a - math.pi) for a in (math.pi, 0)
        )
        hole = (
            Segment(pressed, traction=Traction(bearing=(0.0, 2 * w / (math.pi * radius)))),
            Segment(free),
        )
        outline = Outline((*rim.close().loops, hole))
        return Section(
            outline, "flat", "tension", 0.0, sites=(Site((front, 0.0), (-1.0, 0.0), front),)
        )
