"""Stress intensity factors."""

import functools

from notchproof.dimensions import INTENSITY
from notchproof.solvers.estimation.estimate import Reading
from notchproof.solvers.fracture.crack_line import CrackPath
from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.fracture.weight_function import ALLOWANCE, integrate
from notchproof.solvers.interface.quantity import quantity

factor = functools.partial(
    quantity, dimension=INTENSITY, allowance=ALLOWANCE, general=False, default=True
)


@factor("k1", reads=Intensity)
def k1(tip: Intensity) -> Reading:
    """K_I, from a model that holds the crack. Of several tips, it is the greatest.
    On an elliptical crack, it is that at `phi`."""
    return tip.opening


@factor("k2", reads=Intensity)
def k2(tip: Intensity) -> Reading:
    """K_II, at the same tip. Its allowance is that of K_I, or its own if that is more."""
    return tip.sliding


@factor("k1_bueckner", reads=CrackPath)
def k1_bueckner(path: CrackPath) -> Reading:
    """K_I by Bueckner's weight function, from the stress in the uncracked body."""
    value, error = map(float, integrate(path.profile, path.depth))
    return Reading(value, error, abs(value))
