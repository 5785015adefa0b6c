"""K_I along the front of a crack in a solid. One solve serves every angle and both loads."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.estimation.estimate import Reading

# A K below this share of the front's greatest is held to the accuracy of that. The second is for a
# front on which K passes through 0.
FAINT = 0.2, 0.6
CLOSED = (
    "The load closes a part of the crack's front (K_I < 0). We model no contact, so the faces pass "
    "through each other there, and K_I is off along the rest of the front too."
)


@dataclass(frozen=True)
class Along:
    """Under one load, at each of the front's angles."""

    values: tuple[float, ...]
    errors: tuple[float, ...]
    by_opening: tuple[float, ...]
    opening_errors: tuple[float, ...]

    @property
    def scales(self) -> Array:
        sizes = np.abs(self.values)
        return np.asarray(sizes.clip(FAINT[min(self.values) < 0] * sizes.max()))


@dataclass(frozen=True)
class Front:
    angles: tuple[float, ...]  # in degrees
    loads: dict[str, Along]

    def worst_share(self) -> float:
        """The greatest error over its scale. The opening is only a check, and the rougher one."""
        return max(
            float((np.maximum(each.errors, np.divide(each.opening_errors, 3)) / each.scales).max())
            for each in self.loads.values()
        )

    def read(self, crack: Any) -> tuple[Reading, list[str]]:
        """At a SurfaceCrack's angle and under its load, with what there is to say of it."""
        along, angle = self.loads[crack.load], crack.angle_read
        value, second = (
            float(scipy.interpolate.CubicSpline(self.angles, each)(angle))
            for each in (along.values, along.by_opening)
        )
        error, doubt, scale = (
            float(np.interp(angle, self.angles, each))
            for each in (along.errors, along.opening_errors, along.scales)
        )
        is_closed = bool(np.add(along.values, along.errors).min() < 0)
        return Reading(value, error, scale, check=(second, doubt)), [CLOSED] * is_closed
