import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.cad_shape import Shape
from notchproof.meshes.model.boundary_conditions import PARITY
from notchproof.meshes.model.solid import Solid
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.sketch import arc
from notchproof.meshes.specimens.base.solid_specimen import (
    Sketch,
    SolidSpecimen,
    filleted_face,
    loaded_end,
)

LENGTH = 1.25  # of each part beyond the fillet, in its own diameters


@dataclass(frozen=True, kw_only=True)
class SolidSteppedBar(SolidSpecimen[Solid]):
    """A round stepped bar in three dimensions. It checks the solids against the body force method.
    For its K_t, `stepped-bar` is far quicker."""

    name = "solid-stepped-bar"
    example = {"large": 40, "small": 24, "radius": 4, "load": "bending"}
    nominal = "on the small section"

    load: str = declare("choice", "", choices=tuple(PARITY))
    large: float = declare("length", "the large diameter", also="D")
    small: float = declare("length", "the small diameter", also="d")
    radius: float = declare("length", "the fillet's, less than the step", also="r, ρ")

    @property
    def size(self) -> float:
        return self.large

    def check(self) -> None:
        super().check()
        if self.small + 2 * self.radius >= self.large:
            raise BadInput("small plus twice the radius must be less than large.", "radius")

    def features(self) -> dict[str, tuple[str, float]]:
        return {
            "the fillet": ("radius", self.radius),
            "the small part": ("small", self.small),
            "the shoulder's flat": ("radius", (self.large - self.small) / 2 - self.radius),
        }

    def solid(self) -> Solid:
        own = self.in_ratios()
        small, (x, _, z) = own.small / 2, PARITY[self.load]
        # The wide end carries what balances the narrow one.
        on_end = (small / 2, own.radius + LENGTH * own.small, small / 2)
        narrow = loaded_end(self.load, on_end, (small, 0, 0))
        fraction = own.small ** (2 if self.load == "tension" else 3)
        wide = loaded_end(self.load, (0.25, -LENGTH, 0.25), (0.5, 0, 0), fraction)
        shape = Shape(_draw, (small, own.radius))
        return Solid(shape, (narrow, wide), self.load, (x, 0, z), everywhere=True)

    def sketch(self) -> Sketch:
        large, small, r = self.large / 2, self.small / 2, self.radius
        fillet = arc(small + r, r, r, 180, 270)
        half = np.vstack([[(large, -large), (large, 0)], fillet, [(small, r + large)]])
        return Sketch(
            [np.vstack([half, half[::-1] * [-1, 1]])],
            [np.vstack([each, each[::-1]]) for each in (fillet, fillet * [-1, 1])],
            {
                "large": ((-large, -large / 2), (large, -large / 2)),
                "small": ((-small, r + large / 2), (small, r + large / 2)),
                "radius": ((small + r, r), (fillet[24, 0], fillet[24, 1])),
            },
            ("yx",),
        )


def _draw(occ: Any, small: float, r: float) -> None:
    """The quarter with x and z above 0. The shoulder is at y = 0."""
    end = r + 2 * LENGTH * small
    corners = [(small, r), (small, end), (0, end), (0, -LENGTH), (0.5, -LENGTH), (0.5, 0)]
    points = [(x, y, 0) for x, y in (*corners, (small + r, 0))]
    occ.revolve(filleted_face(occ, points, (small + r, r, 0)), 0, 0, 0, 0, 1, 0, -math.pi / 2)
