"""Bueckner's weight function for an edge crack in a strip (Maeda et al., equation 1)."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from notchproof.meshes.curves import Array
from notchproof.solvers.crack_line import Profile

# Panels in s = √ξ. They shrink toward the mouth, s = 1, where a sharp toe's stress is steep.
_EDGES = np.append(1 - 0.4 ** np.arange(13), 1)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_S = (_EDGES[:-1, None] + np.diff(_EDGES)[:, None] * (_NODES + 1) / 2).ravel()
_DS = (np.diff(_EDGES)[:, None] * _WEIGHTS / 2).ravel()


def bueckner(stress: Callable[[Array], Array], cracks: ArrayLike, thickness: float) -> Array:
    """K_I = √(2a/π) ∫ (ξ^-½ + m₁ ξ^½ + m₂ ξ^³ᐟ²) P dξ, with ξ measured from the tip, over a.

    `stress` takes depths from the mouth. With ξ = s² the integrand is smooth.
    """
    a = np.asarray(cracks, float)[..., None]
    ratio = a / thickness
    m1 = 0.6147 + 17.1844 * ratio**2 + 8.7822 * ratio**6
    m2 = 0.2502 + 3.2889 * ratio**2 + 70.0444 * ratio**6
    weight = 2 * np.sqrt(2 * a / np.pi) * (1 + m1 * _S**2 + m2 * _S**4)
    return np.asarray((weight * stress(a * (1 - _S**2))) @ _DS)


def integrate(profile: Profile, cracks: ArrayLike) -> tuple[Array, Array]:
    """K_I and its error. The weight is positive, so it carries a bound on the stress over."""
    depths, stresses = np.array(profile.depths), np.array(profile.stresses)
    thickness = float(depths[-1])
    value = bueckner(CubicSpline(depths, stresses), cracks, thickness)
    from_field = bueckner(lambda s: np.interp(s, depths, profile.errors), cracks, thickness)
    sparse = np.unique(np.append(np.arange(0, len(depths), 2), len(depths) - 1))
    rough = bueckner(CubicSpline(depths[sparse], stresses[sparse]), cracks, thickness)
    return value, from_field + np.abs(value - rough)


def worst_relative_error(profile: Profile) -> float:
    """Over cracks of every depth, so that one solve serves them all."""
    value, error = integrate(profile, profile.depths[1:])
    return float((error / np.abs(value)).max())
