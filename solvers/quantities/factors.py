"""Stress concentration factors, and where their peak lies."""

import functools
import math
from typing import Any

from notchproof.dimensions import DEGREES, RATIO
from notchproof.quantity_names import (
    KT,
    KT_GROSS,
    KT_NET,
    KT_OUTER,
    KT_ROOT,
    KT_TOE,
    PEAK_ANGLE,
    PEAK_STRESS,
)
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate
from notchproof.solvers.interface.quantity import quantity
from notchproof.solvers.stress.notch_stress import NotchStress
from notchproof.solvers.stress.section_stress import SectionStress
from notchproof.solvers.stress.tensors import largest_principal

own = functools.partial(quantity, reads=NotchStress, general=False, since=1)
factor = functools.partial(own, dimension=RATIO, on_nominal=True)
# A factor is held to `accuracy` of itself, unless the notch has next to no tension.
NEXT_TO_NONE = 1e-3


@factor(KT, also=("SCF", "stress concentration factor"), stress_of=PEAK_STRESS)
def kt(stress: NotchStress[Any]) -> Estimate:
    """The largest principal stress on the notch, over the nominal stress."""
    return stress.gauged(KT) or kt_gross(stress).times(1 / stress.notch.nominal_stress)


@factor(KT_GROSS)
def kt_gross(stress: NotchStress[Any]) -> Estimate:
    """The same, over the stress in the gross section."""
    return stress.greatest(largest_principal, NEXT_TO_NONE)


@factor(KT_TOE)
def kt_toe(stress: NotchStress[Any]) -> Estimate:
    """The largest principal stress at the toe on a joint's loaded plate, over the nominal one."""
    return kt(stress.on("toe"))


@factor(KT_ROOT)
def kt_root(stress: NotchStress[Any]) -> Estimate:
    """The same in the keyhole at its root."""
    return kt(stress.on("root"))


@factor(KT_OUTER)
def kt_outer(stress: NotchStress[Any]) -> Estimate | None:
    """The stress at a ring's outer equator, over the far field's there."""
    return stress.gauged(KT_OUTER)


@factor(KT_NET)
def kt_net(stress: NotchStress[Any]) -> Estimate | None:
    """The stress at a ring's inner equator, over the nominal stress in its core."""
    return stress.gauged(KT_NET)


@own(PEAK_ANGLE, reads=SectionStress, dimension=DEGREES, fixed=0.5, unsafe=0)
def peak_angle(stress: SectionStress) -> Estimate | None:
    """The angle between the load and the surface at the largest principal stress."""
    if stress.is_negligible((peak := stress.peak).stress):
        return None
    # An error that both solutions share can tilt the stress too, by its own size in a radian.
    errors = ErrorParts(peak.angle_error).covering(math.degrees(peak.error / abs(peak.stress)))
    return Estimate(peak.angle, errors, 90.0, refine_near=kt(stress).refine_near)
