"""The geometry of a step with a fillet, which bars, half planes and welds share."""

import math
from dataclasses import dataclass

from notchproof.meshes.geometry.curves import Point


@dataclass(frozen=True)
class Shoulder:
    """A fillet that rises from a toe at y = 0, then a straight flank at `angle` degrees.

    A step too low for the whole arc has no flank: the arc ends at its top, in a corner.
    """

    height: float
    radius: float
    angle: float = 90.0

    @property
    def flank(self) -> float:
        """The straight part's length. One that is only rounding error is left out."""
        angle = math.radians(self.angle)
        rise = self.height - self.radius * (1 - math.cos(angle))
        return rise / math.sin(angle) if rise > 1e-7 * self.height else 0.0

    @property
    def sweep(self) -> float:
        if self.flank:
            return math.radians(self.angle)
        return 2 * math.asin(math.sqrt(self.height / (2 * self.radius)))

    @property
    def run(self) -> float:
        """From the toe to the top, along the load."""
        return self.radius * math.sin(self.sweep) + self.flank * math.cos(self.sweep)

    def radius_mark(self, face: float) -> tuple[Point, Point]:
        """For a drawing: a stretch of the radius that ends on the middle of the arc."""
        cos, sin = math.cos(self.sweep / 2), math.sin(self.sweep / 2)
        x, y = face + self.radius * (1 - cos), -self.radius * sin
        shown = min(self.radius, 2 * self.run)
        return (x + shown * cos, y + shown * sin), (x, y)
