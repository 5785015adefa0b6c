import functools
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
from notchproof.meshes.specimens.base.solid_specimen import (
    Sketch,
    SolidSpecimen,
    cut,
    filleted_face,
    loaded_end,
)


@dataclass(frozen=True, kw_only=True)
class KeyedShaft(SolidSpecimen[Solid]):
    """A shaft along y with an end-milled keyseat, and no key.
    The keyseat is at +x, the side that bending stretches."""

    name = "keyed-shaft"
    example = {
        "diameter": 40,
        "width": 10,
        "depth": 5,
        "radius": 1.6,
        "length": 30,
        "load": "torsion",
    }
    nominal = "on the plain shaft"

    load: str = declare("choice", "", choices=tuple(PARITY), also="loading, load type")
    diameter: float = declare("length", "the shaft's diameter", also="D, d, shaft diameter")
    width: float = declare("length", "the keyseat's width", also="b, key width")
    depth: float = declare("length", "of its floor, below the shaft's top", also="t, t1")
    radius: float = declare("length", "of the floor's fillet", also="r, ρ, rho, fillet radius")
    length: float = declare("length", "the keyseat's, with both round ends", also="L, l")

    @property
    def size(self) -> float:
        return self.diameter

    @property
    def wall(self) -> float:
        """The height of its straight side, above the fillet."""
        sag = (self.diameter - math.sqrt(self.diameter**2 - self.width**2)) / 2
        return self.depth - sag - self.radius

    def check(self) -> None:
        super().check()
        for name, most, what in (
            ("width", 0.8 * self.diameter, "0.8 of the diameter"),
            ("depth", self.diameter / 2, "half the diameter"),
            ("radius", self.width / 2, "half the width"),
            ("length", 10 * self.diameter, "10 diameters"),
        ):
            if (value := getattr(self, name)) >= most:
                raise BadInput(f"{name} ({value:g}) must be less than {what} ({most:g}).", name)
        if self.length < self.width:
            raise BadInput(
                f"length ({self.length:g}) takes in both round ends, so it must be at least the "
                f"width ({self.width:g}).",
                "length",
            )
        if self.wall <= 0:
            raise BadInput(
                "the fillet leaves the keyseat no straight side. Make depth more than "
                f"{self.depth - self.wall:.4g}, or radius less.",
                "depth",
            )

    def features(self) -> dict[str, tuple[str, float]]:
        straight = self.length - self.width
        return {
            "the fillet": ("radius", self.radius),
            "the keyseat's straight side": ("depth", self.wall),
            "its flat floor": ("radius", self.width / 2 - self.radius),
        } | ({"its straight part": ("length", straight / 2)} if straight else {})

    def solid(self) -> Solid:
        own = self.in_ratios()
        length, straight = own.length / 2 + 1.25, (own.length - own.width) / 2
        shape = Shape(_draw, (own.width / 2, 0.5 - own.depth, own.radius, straight, length))
        end = loaded_end(self.load, (0, length, 0.25), (0.5, 0, 0))
        return Solid(shape, (end,), self.load, (0, *PARITY[self.load][1:]), everywhere=True)

    def sketch(self) -> Sketch:
        outer, half, r, end = self.diameter / 2, self.width / 2, self.radius, self.length / 2
        shown, floor = end + outer / 2, outer - self.depth
        aside, mouth = shown + 1.8 * outer, math.degrees(math.asin(half / outer))
        plan = np.vstack([arc(0, end - half, half, -90, 90), arc(0, half - end, half, 90, 270)])
        section = [arc(floor + r, aside - half + r, r, 180, 270)]
        section += [arc(floor + r, aside + half - r, r, 270, 360)]
        section += [arc(0, aside, outer, 90 - mouth, 90 + mouth)]
        centre, corner = (floor + r, aside + half - r), r / math.sqrt(2)
        marks = {
            "diameter": ((-outer, -end - outer / 3), (outer, -end - outer / 3)),
            "length": ((-1.5 * half, -end), (-1.5 * half, end)),
            "width": ((1.2 * outer, aside - half), (1.2 * outer, aside + half)),
            "depth": ((floor, aside - half - outer / 5), (outer, aside - half - outer / 5)),
            "radius": (centre, (centre[0] - corner, centre[1] + corner)),
        }
        views = [box(-outer, outer, -shown, shown), arc(0, aside, outer)]
        return Sketch(views, [plan, np.vstack(section)], marks, ("yz", "zx"))


def _draw(occ: Any, half: float, floor: float, r: float, straight: float, length: float) -> None:
    """The quarter with y and z above 0. The cutter's section is swept along, and round the end."""

    corners = [(floor + r, half), (1, half), (1, 0), (floor, 0), (floor, half - r)]
    points, centre = [(x, straight, z) for x, z in corners], (floor + r, straight, half - r)
    section = functools.partial(filleted_face, occ, points, centre)
    swept = occ.revolve(section(), 0, straight, 0, 1, 0, 0, -math.pi / 2)
    swept += occ.extrude(section(), 0, -straight, 0) if straight else []
    shaft, side = occ.addCylinder(0, 0, 0, 0, length, 0, 0.5), occ.addBox(-1, 0, 0, 2, length, 1)
    ((_, quarter),), _ = occ.intersect([(3, shaft)], [(3, side)])
    cut(occ, quarter, *(tag for dimension, tag in swept if dimension == 3))
