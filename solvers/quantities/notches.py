"""The radius and the gradient at every notch that could govern in fatigue.

A blunt notch can have a higher fatigue notch factor than a sharp one with a higher K_t. One that
is both lower and sharper than another cannot, and is left out.
"""

import functools
import itertools
from collections.abc import Callable

from notchproof.dimensions import LENGTH, PER_LENGTH
from notchproof.meshes.geometry.curves import turning
from notchproof.solvers.estimation.estimate import AtNotch, Reading
from notchproof.solvers.interface.quantity import quantity
from notchproof.solvers.quantities.factors import kt
from notchproof.solvers.quantities.gradient import (
    GENTLE,
    falls_of,
    gradient_at,
    has_gradient,
    highest_gradient,
)
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress
from notchproof.solvers.stress.tensors import largest_principal

for_formulas = functools.partial(quantity, general=False, listed=False)
FLATTEST = 1e-9  # the curvature that stands for a straight or convex surface
BLUNTER = 0.999  # of the least sharpness so far. Twin notches differ by less


@for_formulas("peak_radii", dimension=LENGTH, reads=NotchStress)
def peak_radii(stress: NotchStress) -> Reading | None:
    """The radius at each notch's peak, if the surface is hollow at the highest."""

    def curvatures(peak: Peak) -> list[float]:
        u = [min(max(peak.u + side * peak.u_error, 0), 1) for side in (0, -1, 1)]
        curve = stress.body.outline.segments[peak.segment].curve
        return [max(-each, FLATTEST) for each in turning(curve, u).tolist()]

    def radius(peak: Peak) -> tuple[float, float]:
        own, *aside = (1 / each for each in curvatures(peak))
        return own, max(abs(each - own) for each in aside)

    if (sharpest := curvatures(stress.peak)[0]) == FLATTEST:
        return None
    others = _blunter(stress, sharpest, lambda peak: curvatures(peak)[0])
    highest = Reading(1 / sharpest, 0.0, 1 / sharpest)  # a radius asks nothing of the mesh
    return _of_all(stress, highest, radius(stress.peak), {each: radius(each) for each in others})


@for_formulas("peak_gradients", dimension=PER_LENGTH, reads=NotchSlope, allowance=3.0)
def peak_gradients(slope: NotchSlope) -> Reading | None:
    """The relative stress gradient at each notch's peak, if there is one at the highest."""
    if not has_gradient(stress := slope.stress):
        return None
    falls = falls_of(slope)
    highest = highest_gradient(slope, falls)

    def at(peak: Peak) -> tuple[float, float]:
        value, error = gradient_at(slope, falls, peak, [])
        return max(value, 0.0), error  # a stress that rises inward gives no support

    others = {each: at(each) for each in _blunter(stress, highest.value, lambda peak: at(peak)[0])}
    errors = [
        error / max(value, GENTLE) * peak.stress / stress.peak.stress
        for peak, (value, error) in others.items()
        if not stress.is_at_kink(peak)  # where no mesh would narrow it
    ]
    worst = max([highest.error, *(highest.scale * each for each in errors)])
    first = highest.value, highest.error
    return _of_all(stress, Reading(highest.value, worst, highest.scale), first, others)


def _blunter(
    stress: NotchStress, sharpest: float, sharpness: Callable[[Peak], float]
) -> list[Peak]:
    """The lower peaks, each blunter than all that are higher."""
    found = []
    for peak in () if stress.body.gauges else itertools.islice(stress.local_maxima(), 1, None):
        if peak.stress <= 0 or stress.is_faint(peak.stress):
            break
        if (own := sharpness(peak)) < BLUNTER * sharpest:
            found.append(stress.whole(largest_principal, peak))
            sharpest = own
    return found


def _of_all(
    stress: NotchStress,
    highest: Reading,
    first: tuple[float, float],
    others: dict[Peak, tuple[float, float]],
) -> Reading:
    """`highest`, with an error that also holds the mesh to each notch's K_t."""
    own, net = kt(stress), stress.body.net
    notches = [AtNotch(*first, own.value, own.error)]
    notches += (
        AtNotch(*each, peak.stress / net, peak.error / net) for peak, each in others.items()
    )
    error = max(highest.error, highest.scale * max(each.kt_error for each in notches) / own.scale)
    near = (*own.near, *(point for peak in others for point in stress.reading(peak).near))
    return Reading(highest.value, error, highest.scale, near=near, notches=tuple(notches))
