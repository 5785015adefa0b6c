"""K_I along the front of a crack in a solid. One solve serves every angle and both loads."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate

# For a K below this fraction of the front's greatest, `accuracy` is relative to that fraction.
NEGLIGIBLE_K = 0.2
NEGLIGIBLE_K_THROUGH_ZERO = 0.6  # on a front where K changes its sign, and is small over a long way
OPENING_ALLOWANCE = 3.0  # the crack's opening is only a check, and converges more slowly
CLOSED = (
    "The load closes a part of the crack's front (K_I < 0). We model no contact, so the faces pass "
    "through each other there, and K_I is off along the rest of the front too."
)


@dataclass(frozen=True)
class AlongFront:
    """K_I under one load, at each of the front's angles."""

    values: tuple[float, ...]
    errors: tuple[ErrorParts, ...]
    by_opening: tuple[float, ...]
    opening_errors: tuple[float, ...]

    @property
    def error_bars(self) -> Array:
        return np.asarray(np.sum(self.errors, 1))

    @property
    def scales(self) -> Array:
        sizes = np.abs(self.values)
        least = NEGLIGIBLE_K_THROUGH_ZERO if min(self.values) < 0 else NEGLIGIBLE_K
        return np.asarray(sizes.clip(least * sizes.max()))


@dataclass(frozen=True)
class FrontIntensity:
    angles: tuple[float, ...]  # in degrees
    loads: dict[str, AlongFront]

    def worst_relative_error(self) -> float:
        worst = 0.0
        for each in self.loads.values():
            errors = np.maximum(each.error_bars, np.divide(each.opening_errors, OPENING_ALLOWANCE))
            worst = max(float((errors / each.scales).max()), worst)
        return worst

    def read(self, crack: Any) -> tuple[Estimate, list[str]]:
        """At a specimen's `angle_read` and under its `load`, with what there is to say of it."""
        along, angle = self.loads[crack.load], crack.angle_read
        both = np.transpose([along.values, along.by_opening])
        value, by_opening = scipy.interpolate.CubicSpline(self.angles, both)(angle).tolist()
        *errors, opening_error, scale = (
            float(np.interp(angle, self.angles, each))
            for each in (*np.transpose(along.errors), along.opening_errors, along.scales)
        )
        estimate = Estimate(value, ErrorParts(*errors), scale, check=(by_opening, opening_error))
        return estimate, [CLOSED] if (along.values + along.error_bars).min() < 0 else []
