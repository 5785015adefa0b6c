"""What the stresses [stress, point, …] do on a surface of revolution."""

import numpy as np

from notchproof.meshes.curves import Array
from notchproof.solvers.bfm.kernels import RINGS, RR, RT, RZ, TT, TZ, ZZ


def tractions(load: str, stresses: Array, normals: Array) -> Array:
    """[direction, point, …], for the directions in which this load's rings act."""
    nr, nz = normals.T.reshape(2, -1, *[1] * (stresses.ndim - 2))
    pairs = {"radial": (RR, RZ), "axial": (RZ, ZZ), "hoop": (RT, TZ)}
    return np.array(
        [stresses[pairs[kind][0]] * nr + stresses[pairs[kind][1]] * nz for kind in RINGS[load]]
    )


def largest_stress(load: str, stresses: Array, tangents: Array) -> Array:
    """The largest principal stress in a free surface, or in torsion the largest shear."""
    tr, tz = tangents.T
    shear = stresses[RT] * tr + stresses[TZ] * tz
    if load == "torsion":
        return np.asarray(np.abs(shear))
    along = stresses[RR] * tr * tr + stresses[ZZ] * tz * tz + 2 * stresses[RZ] * tr * tz
    if load == "tension":
        return np.asarray(np.maximum(along, stresses[TT]))
    # Round the bar, σ₁ = mean·cos θ + √(half²·cos²θ + shear²·sin²θ), which may peak off θ = 0.
    mean, half = np.abs(along + stresses[TT]) / 2, np.abs(along - stresses[TT]) / 2
    excess = shear**2 - half**2
    off_plane = excess > mean * half
    turned = np.abs(shear) * np.sqrt(1 + mean**2 / np.where(off_plane, excess, 1))
    return np.asarray(np.where(off_plane, turned, mean + half))
