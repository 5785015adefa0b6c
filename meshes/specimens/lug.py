import math
from dataclasses import dataclass

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Arc, Point
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.straight_cracks import Site
from notchproof.meshes.model.boundary_conditions import Traction
from notchproof.meshes.model.section import Section
from notchproof.meshes.specimens.base.bores import close_round_pin
from notchproof.meshes.specimens.base.net_section import Wall, Walls
from notchproof.meshes.specimens.base.notch_cracks import INTENSITIES, NotchCracks
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.remote_loads import RemoteLoad
from notchproof.quantity_names import KT

SHANK = 3.0  # widths, from the hole's centre


@dataclass(frozen=True, kw_only=True)
class Lug(NotchCracks):
    """A lug that a pin pulls, with a cosine pressure over half its hole.
    A crack starts at the peak stress, normal to the hole."""

    name = "lug"
    example = {"width": 40, "hole": 18, "end_distance": 28}
    other_examples = {"crack": {"crack": 5}}
    since = 2
    nominal = "on the net section, beside the hole"
    offered = (KT, *INTENSITIES)

    width: float = declare("length", "the lug's full width", also="W, w, lug width")
    hole: float = declare("length", "the hole's diameter", also="d, D, hole diameter, pin diameter")
    end_distance: float | None = declare(
        "length",
        "from the hole's centre to a square end. Without it, the head is round",
        None,
        also="e, edge distance",
    )

    @property
    def end(self) -> float:
        return self.end_distance or self.width / 2

    @property
    def size(self) -> float:
        return max(self.width, self.end / 2)

    @property
    def traction_driven(self) -> bool:
        return False  # the load on its hole has a resultant, so Poisson's ratio counts

    @property
    def crack_limit(self) -> float | None:
        return None if self.end_distance else (self.width - self.hole) / 2

    @property
    def beyond_limit(self) -> str:
        return "runs out through the lug's head"

    def check(self) -> None:
        if self.hole >= self.width:
            raise BadInput(
                f"the hole ({self.hole:g}) must be narrower than the lug (width = {self.width:g}).",
                "hole",
            )
        if self.hole / 2 >= self.end:
            raise BadInput(
                f"the hole runs through the lug's end. Make end_distance ({self.end:g}) more than "
                f"the hole's radius ({self.hole / 2:g}).",
                "end_distance",
            )
        self.check_cracks()

    def features(self) -> dict[str, tuple[str, float]]:
        return {
            "the hole": ("hole", self.hole),
            "the ligament beside the hole": ("hole", (self.width - self.hole) / 2),
            "the ligament beyond the hole": ("end_distance", self.end - self.hole / 2),
        }

    def net_section(self, crack: object) -> Walls:
        side, radius = self.width / 2, self.hole / 2
        walls = Wall(-side, -radius, 0.0, self.cracks == 2), Wall(radius, side, 1.0)
        return Walls(walls, self.width - self.hole)

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        side, radius = self.width / 2, self.hole / 2
        marks = {"width": ((-side, -1.4 * side), (side, -1.4 * side))}
        along, across = ((0.0, -radius), (0.0, radius)), ((-radius, 0.0), (radius, 0.0))
        marks["hole"] = along if self.crack else across
        if self.end_distance:
            marks["end_distance"] = ((-1.15 * side, 0.0), (-1.15 * side, self.end))
        return marks

    def remote_loads(self) -> tuple[RemoteLoad, ...]:
        return (RemoteLoad("tension", ends=(-1,)),)

    def draw(self, reach: float) -> Section:
        side, radius, foot = self.width / 2, self.hole / 2, -SHANK * self.width
        force = self.width - self.hole
        in_shank = force / self.width
        pen = Outline.start(0, foot).loaded_to(side, foot, Traction(normal=(in_shank, in_shank)))
        if self.end_distance:
            pen = pen.line_to(side, self.end).line_to(0, self.end)
        else:
            head = Arc((0, 0), (side, side), 0, math.pi / 2)
            pen = pen.line_to(side, 0).arc(head, (0, side), notch="")
        outline, is_pair = close_round_pin(pen, radius, force), self.cracks == 2
        return Section(outline, "flat", "tension", 0.0, sites=(Site(),), mirrored_cracks=is_pair)
