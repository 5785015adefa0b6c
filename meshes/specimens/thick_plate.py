import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.dimensions import DEGREES
from notchproof.errors import BadInput
from notchproof.meshes.geometry.cad_shape import Shape
from notchproof.meshes.model.solid import Solid
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.sketch import box
from notchproof.meshes.specimens.base.solid_specimen import Sketch, SolidSpecimen, cut, loaded_end

HALF_LENGTH = 2.0  # widths


@dataclass(frozen=True, kw_only=True)
class ThickPlate(SolidSpecimen[Solid]):
    """A plate along y, 4 widths long, with a central hole along z that may be countersunk.
    Bending is out of its plane, and stretches the sunk face, at +z."""

    name = "thick-plate"
    example = {"width": 40, "thickness": 10, "hole": 8, "sink_depth": 4, "load": "tension"}
    nominal = "on the gross section"

    load: str = declare("choice", "", "tension", ("tension", "bending"), also="loading, load type")
    width: float = declare("length", "the plate's full width", also="W, w, plate width")
    thickness: float = declare("length", "the plate's thickness", also="t, T, plate thickness")
    hole: float = declare("length", "the hole's diameter", also="d, hole diameter")
    sink_depth: float = declare(
        "length", "the countersink's depth", 0.0, also="Cs, countersink depth"
    )
    sink_angle: float = declare(
        "positive", "its cone's full angle", 100.0, dimension=DEGREES, also="countersink angle"
    )

    @property
    def size(self) -> float:
        return self.width

    @property
    def mouth(self) -> float:
        """The countersink's diameter, on the face."""
        return self.hole + 2 * self.sink_depth * math.tan(math.radians(self.sink_angle / 2))

    def check(self) -> None:
        super().check()
        if not 10 <= self.sink_angle <= 170:
            raise BadInput(
                f"sink_angle must lie between 10 and 170 degrees, but is {self.sink_angle:g}.",
                "sink_angle",
            )
        if self.sink_depth > self.thickness:
            raise BadInput(
                f"the countersink ({self.sink_depth:g}) is deeper than the plate is thick "
                f"({self.thickness:g}).",
                "sink_depth",
            )
        if self.mouth >= self.width:
            raise BadInput(
                f"the hole is {self.mouth:g} across at the plate's face, which must be less than "
                f"the width ({self.width:g}).",
                "hole" if self.hole >= self.width else "sink_depth",
            )
        if self.thickness > 2 * self.width:
            raise BadInput(
                f"the thickness ({self.thickness:g}) may be twice the width ({self.width:g}) at "
                "most. Check its unit.",
                "thickness",
            )

    def features(self) -> dict[str, tuple[str, float]]:
        optional = {"the countersink": self.sink_depth, "the hole below it": self.straight}
        return {
            "the hole": ("hole", self.hole),
            "the thickness": ("thickness", self.thickness),
            "the ligament beside the hole": ("hole", (self.width - self.mouth) / 2),
        } | {what: ("sink_depth", size) for what, size in optional.items() if size}

    @property
    def straight(self) -> float:
        return self.thickness - self.sink_depth

    def solid(self) -> Solid:
        own = self.in_ratios()
        top = own.thickness / 2
        mirror = 0 if own.sink_depth else 1 if self.load == "tension" else -1
        sink = own.mouth / 2, own.sink_depth
        shape = Shape(_draw, (own.hole / 2, 0.0 if mirror else -top, top, *sink))
        end = loaded_end(self.load, (0.25, HALF_LENGTH, top / 2), (0, 0, top))
        return Solid(shape, (end,), self.load, (1, 1, mirror), everywhere=True)

    def sketch(self) -> Sketch:
        side, top, hole, mouth = self.width / 2, self.thickness / 2, self.hole / 2, self.mouth / 2
        wall = np.array([(-top, hole), (knee := top - self.sink_depth, hole), (top, mouth)])
        below, step = -top - 0.05 * self.width, 0.12 * self.width
        marks = {
            "width": ((below - step, -side), (below - step, side)),
            "thickness": ((-top, -side - step / 3), (top, -side - step / 3)),
            "hole": ((below, -hole), (below, hole)),
        }
        sunk = {
            "sink_depth": ((knee, -mouth - step / 3), (top, -mouth - step / 3)),
            "sink_angle": (((knee + top) / 2, (hole + mouth) / 2),) * 2,
        }
        notch = np.vstack([wall, wall[::-1] * [1, -1]])
        marks |= sunk if knee < top else {}
        return Sketch([box(-top, top, -side, side)], [notch], marks, ("xz",))


def _draw(occ: Any, hole: float, bottom: float, top: float, mouth: float, sink: float) -> None:
    """The quarter with x and y above 0."""
    tools = [occ.addCylinder(0, 0, bottom, 0, 0, top - bottom, hole)]
    tools += [occ.addCone(0, 0, top - sink, 0, 0, sink, hole, mouth)] if sink else []
    cut(occ, occ.addBox(0, 0, bottom, 0.5, HALF_LENGTH, top - bottom), *tools)
