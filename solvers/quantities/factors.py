"""Stress concentration factors, and where their peak lies."""

import functools
import math

from notchproof.dimensions import DEGREES, RATIO
from notchproof.solvers.estimation.estimate import Reading
from notchproof.solvers.interface.quantity import quantity
from notchproof.solvers.stress.section_stress import NotchStress
from notchproof.solvers.stress.tensors import largest_principal

own = functools.partial(quantity, reads=NotchStress, general=False, default=True)
# A factor is held to `accuracy` of itself, unless the notch has next to no tension.
NEXT_TO_NONE = 1e-3


@own("kt", dimension=RATIO, also=("SCF", "stress concentration factor"))
def kt(stress: NotchStress) -> Reading:
    """The largest principal stress on the notch, over the nominal stress."""
    if stress.body.gauges:
        return stress.gauged("kt")
    return kt_gross(stress).times(1 / stress.body.net)


@own("kt_gross", dimension=RATIO)
def kt_gross(stress: NotchStress) -> Reading:
    """The same, over the stress in the gross section."""
    return stress.greatest(largest_principal, NEXT_TO_NONE)


@own("kt_toe", dimension=RATIO)
def kt_toe(stress: NotchStress) -> Reading:
    """The largest principal stress at the toe on a joint's loaded plate, over the nominal one."""
    return stress.greatest(largest_principal, NEXT_TO_NONE, "toe")


@own("kt_root", dimension=RATIO)
def kt_root(stress: NotchStress) -> Reading:
    """The same in the keyhole at its root."""
    return stress.greatest(largest_principal, NEXT_TO_NONE, "root")


@own("kt_outer", dimension=RATIO)
def kt_outer(stress: NotchStress) -> Reading:
    """The stress at a ring's outer equator, over the far field's there."""
    return stress.gauged("kt_outer")


@own("kt_net", dimension=RATIO)
def kt_net(stress: NotchStress) -> Reading:
    """The stress at a ring's inner equator, over the nominal stress in its core."""
    return stress.gauged("kt_net")


@own("peak_angle", dimension=DEGREES, fixed=0.5, unsafe=0)
def peak_angle(stress: NotchStress) -> Reading | None:
    """The angle between the load and the surface at the largest principal stress."""
    if stress.is_faint((peak := stress.peak).stress):
        return None
    # An error that the gap does not show can tilt the stress too, by its own size in a radian.
    unseen = math.degrees(peak.error / abs(peak.stress))
    return Reading(peak.angle, max(peak.angle_error, unseen), 90.0, near=kt(stress).near)
