"""The residual stress along a straight crack, which the specimens that can have one share."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from notchproof.dimensions import LENGTH, STRESS, rounded
from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array, Point
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.specimen import Specimen

RESIDUAL = "residual"
MOST_POINTS = 10_000


def checked_profile(
    depths: Sequence[float], stresses: Sequence[float], may_start_early: bool = False
) -> tuple[Array, Array]:
    """From the surface inward."""
    try:
        x, y = np.array([list(depths), list(stresses)], float)
    except (ValueError, TypeError):
        raise BadInput(
            "depths and stresses must be numbers, and as many of one as of the other."
        ) from None
    if len(x) < 2 or not np.isfinite([x, y]).all():
        raise BadInput("a profile needs at least two points, all of them finite.")
    if x[0] > x[-1]:
        x, y = x[::-1], y[::-1]
    if (falls := np.flatnonzero(np.diff(x) < 0)).size:
        raise BadInput(
            f"the depths must be in order, but {x[falls[0] + 1]:g} follows {x[falls[0]]:g}."
        )
    if (x[0] if may_start_early else abs(x[0])) > 1e-9 * abs(x[-1]):
        raise BadInput(f"the profile must start at the surface, depth 0, but starts at {x[0]:g}.")
    return x, y


def check_reach(depths: Array, crack: float) -> None:
    if depths[-1] < crack and not math.isclose(depths[-1], crack):
        raise BadInput(
            f"the profile ends at depth {depths[-1]:g}, and does not reach the crack's tip at "
            f"{crack:g}."
        )


@dataclass(frozen=True, kw_only=True)
class TakesResidualStress(Specimen):
    # Whether its crack starts before the point that `crack` is measured from.
    has_lead: ClassVar[bool] = False

    residual: Any = declare(
        "drawing",
        "the residual stress across the crack's line: a table, or a list of [depth, stress]",
        None,
        since=3,
        row=(LENGTH, STRESS),
    )

    @property
    def residual_stress(self) -> tuple[Point, ...]:
        if not self.residual or self.residual[0][0] < self.residual[-1][0]:
            return self.residual or ()
        return tuple(self.residual[::-1])

    def without_residual_stress(self) -> Self:
        return replace(self, residual=None) if self.residual else self

    def check_residual_stress(self) -> None:
        if self.residual is None:
            return
        if self.is_round:
            raise BadInput("a residual stress is for the crack of a flat body.", RESIDUAL)
        if not self.crack_depth:
            raise BadInput("a residual stress acts on a crack. Give its length, crack.", RESIDUAL)
        try:
            if len(self.residual) > MOST_POINTS:
                raise BadInput(f"it has more points than the limit of {MOST_POINTS:,}.")
            depths, stresses = zip(*self.residual, strict=True)
            check_reach(checked_profile(depths, stresses, self.has_lead)[0], self.crack_depth)
        except BadInput as error:
            raise BadInput(f"{RESIDUAL}: {error}", RESIDUAL) from None

    def shown(self) -> dict[str, Any]:
        if not (rows := self.residual_stress):
            return self.values()
        stresses = [rounded(stress) for _, stress in rows]
        checksum = hashlib.sha256(repr(rows).encode()).hexdigest()[:8]
        label = f"{len(rows)} points from {min(stresses):.4g} to {max(stresses):.4g} ({checksum})"
        return self.values() | {RESIDUAL: label}
