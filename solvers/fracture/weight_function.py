"""Bueckner's weight function for an edge crack in a strip (Maeda et al., equation 1)."""

from collections.abc import Callable

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.typing import ArrayLike

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import composite_rule, gauss_rule
from notchproof.solvers.fracture.crack_line import Profile

# Panels in s = √ξ. They shrink toward the mouth, s = 1, where a sharp toe's stress is steep.
_S, _DS = composite_rule(np.append(1 - 0.4 ** np.arange(13), 1), 6)
_NODES, _WEIGHTS = gauss_rule(6)

K_ALLOWANCE = 3.0  # the error that a K may have, in `accuracy` times its size
TABLE_SAFETY_FACTOR = 1.5  # the smooth curve through a table's points is itself only a guess
PAST_HALF = (
    "The weight function is used past a crack of half the width, where it does not hold. In a "
    "strip, k1_bueckner is about 3 % too low at 0.6 of the width and 10 % at 0.7, which is unsafe. "
    "Its error bar does not include that."
)


def is_past_half(crack: float, thickness: float) -> bool:
    return crack > 0.5 * thickness * (1 + 1e-9)


def bueckner(stress: Callable[[Array], Array], cracks: ArrayLike, thickness: float) -> Array:
    """K_I = √(2a/π) ∫ (ξ^-½ + m₁ ξ^½ + m₂ ξ^³ᐟ²) P dξ, with ξ measured from the tip, over a.

    `stress` takes depths from the mouth. With ξ = s² the integrand is smooth.
    """
    a = np.asarray(cracks, float)[..., None]
    return np.asarray((_weight(a, thickness, _S) * stress(a * (1 - _S**2))) @ _DS)


def _weight(a: Array, thickness: float, s: Array) -> Array:
    ratio = a / thickness
    m1 = 0.6147 + 17.1844 * ratio**2 + 8.7822 * ratio**6
    m2 = 0.2502 + 3.2889 * ratio**2 + 70.0444 * ratio**6
    return np.asarray(2 * np.sqrt(2 * a / np.pi) * (1 + m1 * s**2 + m2 * s**4))


def integrate_table(
    depths: Array, stresses: Array, crack: float, thickness: float
) -> tuple[float, float]:
    """K_I for straight lines between the points, exactly, and its change for a smooth curve."""
    value = error = 0.0
    # Between jumps, each step of the table is a panel of its own.
    for run in np.split(np.arange(len(depths)), np.flatnonzero(np.diff(depths) == 0) + 1):
        if len(run) > 1:
            ends = np.sqrt(1 - (depths[run] / crack).clip(0, 1))[:, None]
            s = ends[:-1] + np.diff(ends, axis=0) * _NODES
            weights = _weight(np.array(crack), thickness, s) * -np.diff(ends, axis=0) * _WEIGHTS
            at = (crack * (1 - s * s)).clip(depths[run[0]], depths[run[-1]])
            straight = np.interp(at, depths[run], stresses[run])
            smooth = scipy.interpolate.PchipInterpolator(depths[run], stresses[run])(at)
            value += float((weights * straight).sum())
            error += TABLE_SAFETY_FACTOR * float((weights * np.abs(smooth - straight)).sum())
    return value, error


def integrate(profile: Profile, cracks: ArrayLike) -> tuple[Array, Array]:
    """K_I and its error. The weight is positive, so it carries a bound on the stress over."""
    depths, stresses = np.array(profile.depths), np.array(profile.stresses)
    thickness = float(depths[-1])
    value = bueckner(scipy.interpolate.CubicSpline(depths, stresses), cracks, thickness)
    from_field = bueckner(lambda s: np.interp(s, depths, profile.errors), cracks, thickness)
    sparse = np.unique(np.append(np.arange(0, len(depths), 2), len(depths) - 1))
    lower = bueckner(
        scipy.interpolate.CubicSpline(depths[sparse], stresses[sparse]), cracks, thickness
    )
    return value, from_field + np.abs(value - lower)


def worst_relative_error(profile: Profile) -> float:
    """Over cracks of every depth, so that one solve serves them all."""
    value, error = integrate(profile, profile.depths[1:])
    return float((error / np.abs(value)).max())
