from dataclasses import dataclass

from notchproof.meshes.geometry.curves import Point
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.shoulder import Shoulder
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, SYMMETRY_Y
from notchproof.meshes.model.section import Section
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.specimen import Specimen, end_traction


@dataclass(frozen=True, kw_only=True)
class HalfPlaneStep(Specimen):
    """One shoulder fillet on a half plane in tension."""

    name = "half-plane-step"
    example = {"height": 2, "radius": 1}
    nominal = "the far field"

    height: float = declare("length", "h, the step's height", also="h, step height")
    radius: float = declare(
        "length",
        "ρ, the fillet's radius",
        also="r, R, ρ, rho, notch radius, root radius, fillet radius, fillet",
    )

    @property
    def size(self) -> float:
        return max(self.height, self.radius)

    def features(self) -> dict[str, tuple[str, float]]:
        return {"the radius": ("radius", self.radius), "the height": ("height", self.height)}

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        shoulder = Shoulder(self.height, self.radius)
        back = -shoulder.run - self.height / 2
        return {"height": ((0, back), (self.height, back)), "radius": shoulder.radius_mark(0)}

    def draw(self, reach: float) -> Section:
        # A strip nears the half plane only as height / depth, so it is cut very far out.
        # The second bound keeps the fillet's elements within double precision.
        shoulder = Shoulder(self.height, self.radius)
        depth = min(max(1e5 * self.height, 1e3 * shoulder.run), 1e8 * self.radius)
        end = 2 * reach * depth
        outline = (
            Outline.start(-depth, -end)
            .line_to(self.height, -end, SYMMETRY_Y)
            .line_to(self.height, -shoulder.run)
            .shoulder(shoulder, 0.0)
            .line_to(0, end)
            .loaded_to(-depth, end, end_traction("tension"))
            .close(SYMMETRY_X)
        )
        # The strip's mean stress differs across the step by height / depth. The fillet feels
        # about half of that, so the whole of it is a bound.
        return Section(outline, "flat", "tension", truncation_error=self.height / depth)
