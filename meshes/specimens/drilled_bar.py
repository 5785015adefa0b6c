import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.cad_shape import Shape
from notchproof.meshes.model.boundary_conditions import PARITY
from notchproof.meshes.model.solid import Solid
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.sketch import arc, box
from notchproof.meshes.specimens.base.solid_specimen import Sketch, SolidSpecimen, cut, loaded_end


@dataclass(frozen=True, kw_only=True)
class DrilledBar(SolidSpecimen[Solid]):
    """A round bar or tube along y, with a hole along x through both its walls.
    The hole's mouths are the extreme fibres in bending."""

    name = "drilled-bar"
    example = {"diameter": 40, "hole": 10, "load": "torsion"}
    other_examples = {"bore": {"bore": 24}}
    nominal = "on the gross section, of the undrilled bar or tube"

    load: str = declare("choice", "", choices=tuple(PARITY), also="loading, load type")
    diameter: float = declare("length", "the bar's diameter", also="D, outer diameter, OD")
    hole: float = declare("length", "the hole's diameter", also="d, hole diameter")
    bore: float = declare("length", "a tube's inner diameter", 0.0, also="di, ID, inner diameter")

    @property
    def size(self) -> float:
        return self.diameter

    def check(self) -> None:
        super().check()
        for name in ("hole", "bore"):
            if (value := getattr(self, name)) >= self.diameter:
                raise BadInput(
                    f"the {name} ({value:g}) must be less than the diameter ({self.diameter:g}).",
                    name,
                )

    def features(self) -> dict[str, tuple[str, float]]:
        return {
            "the hole": ("hole", self.hole),
            "the ligament beside the hole": ("hole", (self.diameter - self.hole) / 2),
            "the wall": ("bore", (self.diameter - self.bore) / 2),
        } | ({"the bore": ("bore", self.bore)} if self.bore else {})

    def solid(self) -> Solid:
        own = self.in_ratios()
        # A thin tube turns oval at the hole, and that dies down over √(radius / wall) diameters.
        length = own.hole / 2 + 0.25 + 0.9 / math.sqrt(1 - own.bore)
        middle = (1 + own.bore) / 4 / math.sqrt(2)
        end = loaded_end(self.load, (middle, length, middle), (0.5, 0, 0))
        shape = Shape(_draw, (own.hole / 2, own.bore / 2, length))
        return Solid(shape, (end,), self.load, PARITY[self.load], everywhere=True)

    def sketch(self) -> Sketch:
        outer, hole, bore, aside = self.diameter / 2, self.hole / 2, self.bore / 2, self.diameter
        mouth, apart = math.degrees(math.asin(hole / outer)), 2.1 * aside
        through = [arc(0, apart, outer, each - mouth, each + mouth) for each in (90, 270)]
        return Sketch(
            [box(-outer, outer, -aside, aside), arc(0, apart, outer)],
            [arc(0, 0, hole), np.vstack(through), *[arc(0, apart, bore)] * bool(bore)],
            {"diameter": ((-outer, -0.7 * aside), (outer, -0.7 * aside))}
            | {"hole": ((-1.3 * hole, -hole), (-1.3 * hole, hole))}
            | ({"bore": ((0, apart - bore), (0, apart + bore))} if bore else {}),
            ("yz", "zx"),
        )


def _draw(occ: Any, hole: float, bore: float, length: float) -> None:
    """The eighth with x, y and z above 0."""
    bar, corner = occ.addCylinder(0, 0, 0, 0, length, 0, 0.5), occ.addBox(0, 0, 0, 1, length, 1)
    ((_, eighth),), _ = occ.intersect([(3, bar)], [(3, corner)])
    bores = [occ.addCylinder(0, -1, 0, 0, length + 2, 0, bore)] if bore else []
    cut(occ, eighth, occ.addCylinder(-1, 0, 0, 2, 0, 0, hole), *bores)
