from dataclasses import dataclass, replace
from typing import Self

from notchproof.meshes.outline import Edge, Outline, Shoulder
from notchproof.meshes.parameters import BadInput, declare
from notchproof.meshes.specimen import LONG, Body, Specimen, end_traction


@dataclass(frozen=True, kw_only=True)
class WeldFillet(Specimen):
    """A plate with a projection on both faces, and perhaps one crack at the fillet's peak."""

    name = "weld-fillet"
    nominal = "in the plate, at its face"
    offered = ("kt", "peak_angle", "k1_bueckner")

    thickness: float = declare("length", "2b, the plate's thickness")
    height: float = declare("length", "B − b, the projection's height")
    length: float = declare("length", "the length of the projection's flat top")
    radius: float = declare("length", "ρ, the toe's radius")
    angle: float = declare("positive", "of the flank to the plate, in degrees", 90.0)
    crack: float = declare("length", "a, the crack's length, normal to the surface; 0 is none", 0.0)
    load: str = declare("choice", "the plate's load", "tension", choices=("tension", "bending"))

    @property
    def quantities(self) -> tuple[str, ...]:
        return self.offered if self.crack else ("kt", "peak_angle")

    @property
    def shoulder(self) -> Shoulder:
        return Shoulder(self.height, self.radius, self.angle)

    @property
    def size(self) -> float:
        return max(self.thickness + 2 * self.height, self.length + 2 * self.shoulder.run)

    @property
    def crack_depth(self) -> float:
        return self.crack

    def uncracked(self) -> Self:
        return replace(super().uncracked(), crack=0.0)

    def check(self) -> None:
        if self.angle > 90:
            raise BadInput(f"angle must be 90 degrees or less, but is {self.angle:g}.", "angle")
        if self.crack >= self.thickness:
            raise BadInput(
                f"the crack ({self.crack:g}) runs through the plate. "
                f"Make it shorter than thickness ({self.thickness:g}).",
                "crack",
            )

    def features(self) -> dict[str, tuple[str, float]]:
        names = ("thickness", "height", "length", "radius", "crack")
        return {f"the {name}": (name, getattr(self, name)) for name in names if getattr(self, name)}

    def draw(self, reach: float) -> Body:
        face, top = self.thickness / 2, -self.shoulder.run
        middle, end = top - self.length / 2, LONG * reach * self.thickness
        outline = (
            Outline.start(0, middle)
            .line_to(face + self.height, middle, Edge.HELD)
            .line_to(face + self.height, top)
            .shoulder(self.shoulder)
            .line_to(face, end)
            .loaded_to(0, end, end_traction(self.load, face))
            .close(Edge.AXIS)
        )
        return Body(outline, "flat", self.load, crack_room=self.thickness)
