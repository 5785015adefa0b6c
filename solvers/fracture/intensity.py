"""K_I and K_II as a solver gives them, and which of a body's crack tips is reported."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from notchproof.meshes.geometry.curves import Array, length
from notchproof.meshes.geometry.outline import Outline
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.estimate import Estimate
from notchproof.solvers.interface.request import Request
from notchproof.solvers.stress.notch_stress import NEGLIGIBLE

OVERLAP = 0.01  # of the widest opening. Faces that overlap by less do so by discretisation error
NEXT_TO_NONE = 0.01  # of the K that the greatest load would give such a crack in a wide plate
# The same for a residual stress, whose K often passes through 0 as its parts cancel.
SMALL_RESIDUAL = 0.2
CLOSED = (
    "The load closes a crack (K_I < 0). We model no contact, so its faces pass through each other. "
    "A closed crack really has K_I = 0, and the K of any other tip is then off too."
)
PARTLY_CLOSED = (
    "The load closes a part of the crack behind its tip. We model no contact, so the faces pass "
    "through each other there, and K_I is too low."
)


@dataclass(frozen=True)
class Intensity:
    """K_I and K_II, from a model that holds the crack."""

    opening: Estimate
    sliding: Estimate

    @staticmethod
    def governing(tips: Sequence["Intensity"], outline: Outline, request: Request) -> "Intensity":
        """That of the tip with the greatest K_I. Of tips that are alike, the first gives K_II.

        Each K is held to `accuracy` of itself, unless it is negligible beside the other or the
        load.
        """
        top = max((each.opening for each in tips), key=lambda each: each.value)
        loads = max(np.abs(each.applied(np.linspace(0, 1, 9))).max() for each in outline.segments)
        crack = length(outline.crack_faces[0][1].curve)
        least = residual_scale(request) or NEXT_TO_NONE * float(loads) * math.sqrt(math.pi * crack)
        scale = max(abs(top.value), least)
        alike = top.value - request.accuracy * scale
        k2 = next(each.sliding for each in tips if each.opening.value >= alike)
        highest = max(each.opening.value + each.opening.error for each in tips)
        opening_scale = max(scale, NEGLIGIBLE * abs(k2.value))
        errors = top.errors.covering(highest - top.value)
        if request.residual:
            errors = errors.at_least(floors.RESIDUAL_STRESS.relative(request.accuracy) * scale)
        return Intensity(
            replace(top, errors=errors, scale=opening_scale),
            replace(k2, scale=max(scale, abs(k2.value))),
        )


def residual_scale(request: Request) -> float:
    """The least K that the accuracy of a residual stress's is relative to. 0 without one."""
    if not request.residual:
        return 0.0
    greatest = max(abs(stress) for _, stress in request.residual) or 1.0
    return SMALL_RESIDUAL * greatest * math.sqrt(math.pi * request.crack)


def contact_notes(tips: Sequence[Intensity], jumps: Array, request: Request) -> tuple[str, ...]:
    """`jumps` are those of the displacement between the faces: [point, across or along]."""
    if request.residual:  # it is only a part of the load
        return ()
    if any(each.opening.value < -each.opening.error for each in tips):
        return (CLOSED,)
    return (PARTLY_CLOSED,) if jumps[:, 0].min() < -OVERLAP * np.abs(jumps).max() else ()
