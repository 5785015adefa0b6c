"""Stress intensity factors."""

import functools

from notchproof.dimensions import INTENSITY
from notchproof.quantity_names import K1, K1_BUECKNER, K1_RESIDUAL, K2
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate
from notchproof.solvers.fracture.crack_line import CrackPath
from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.fracture.weight_function import K_ALLOWANCE, integrate
from notchproof.solvers.interface.quantity import quantity

factor = functools.partial(
    quantity, dimension=INTENSITY, allowance=K_ALLOWANCE, general=False, since=1
)


@factor(K1, reads=Intensity, grows_crack=True)
def k1(tip: Intensity) -> Estimate:
    """K_I, from a model that holds the crack. Of several tips, it is the greatest.
    On an elliptical crack, it is that at `phi`."""
    return tip.opening


@factor(K2, reads=Intensity)
def k2(tip: Intensity) -> Estimate:
    """K_II, at the same tip. Its allowance is that of K_I, or its own if that is more."""
    return tip.sliding


@factor(K1_RESIDUAL, reads=Intensity, since=3, of_residual=True)
def k1_residual(tip: Intensity) -> Estimate:
    """K_I of the `residual` stress alone, applied to the crack's faces. It adds to k1.
    Of several tips, it is the greatest."""
    return tip.opening


@factor(K1_BUECKNER, reads=CrackPath, grows_crack=True)
def k1_bueckner(path: CrackPath) -> Estimate:
    """K_I by Bueckner's weight function, from the stress in the uncracked body."""
    value, error = map(float, integrate(path.profile, path.depth))
    return Estimate(value, ErrorParts(error), abs(value))
