import functools
from dataclasses import dataclass

from notchproof.meshes.geometry.curves import Point
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.shoulder import Shoulder
from notchproof.meshes.model.boundary_conditions import SYMMETRY_Y
from notchproof.meshes.model.section import Section
from notchproof.meshes.specimens.base.bar import Bar
from notchproof.meshes.specimens.base.specimen import LONG
from notchproof.quantity_names import KT, PEAK_ANGLE


@dataclass(frozen=True, kw_only=True)
class SteppedBar(Bar):
    """A round or flat bar with a shoulder fillet. A flat bar has it on both edges."""

    name = "stepped-bar"
    example = {"section": "round", "load": "tension", "large": 40, "small": 24, "radius": 5}
    other_examples = {"bore": {"bore": 12}}
    nominal = "on the small section"
    offered = (KT, PEAK_ANGLE)

    @functools.cached_property
    def size(self) -> float:
        return max(self.large, Shoulder(self.height, self.radius).run)

    def features(self) -> dict[str, tuple[str, float]]:
        return super().features() | {"the step's height": ("small", self.height)}

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        wide, narrow = -Shoulder(self.height, self.radius).run - self.large / 3, self.small / 2
        return {
            "large": ((-self.large / 2, wide), (self.large / 2, wide)),
            "small": ((-self.small / 2, narrow), (self.small / 2, narrow)),
            "radius": Shoulder(self.height, self.radius).radius_mark(self.small / 2),
        } | self.bore_mark(0.0)

    def draw(self, reach: float) -> Section:
        shoulder = Shoulder(self.height, self.radius)
        wide_end = -shoulder.run - LONG * reach * self.large
        narrow_end = LONG * reach * self.small
        outline = (
            Outline.start(self.inside, wide_end)
            .line_to(self.large / 2, wide_end, SYMMETRY_Y)
            .line_to(self.large / 2, -shoulder.run)
            .shoulder(shoulder, self.small / 2)
            .across_end(narrow_end, self.small / 2, self.inside, self.load, 1.0)
            .close(self.inner_constraint)
        )
        return Section(outline, self.section, self.load, cuts=(0, len(outline.segments) - 2))
