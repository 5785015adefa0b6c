"""Rigid motions, which make a body's equations singular unless its supports resist them."""

import numpy as np

from notchproof.meshes.geometry.curves import Array


def unresisted(motions: Array, fixed: Array) -> Array:
    """The blends of `motions` [unknown, motion] that move none of the `fixed` unknowns."""
    resistance, blends = np.linalg.eigh(motions[fixed].T @ motions[fixed])
    return np.asarray(motions @ blends[:, resistance <= 1e-13 * resistance.max()])
