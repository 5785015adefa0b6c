"""Picks the cases that test a fit, and tells which coefficients the cases determine."""

import hashlib
import math

import numpy as np

from notchproof.meshes.geometry.curves import Array

HELD_BACK = 5  # one case in this many
# Of the Jacobian's singular values, with its columns scaled to 1. Below it, a change of the results
# that is far within their error bars moves a coefficient by more than its own size.
SINGULAR = 1e-7
INVOLVED = 0.01  # a coefficient's part in a direction that the cases do not fix


def held_back(positions: Array, jacobian: Array) -> Array:
    """[case]. Chosen by a hash of the position, so the same every time. The corners stay in, and so
    does any case that a coefficient needs."""
    held, free = np.zeros(len(positions), bool), len(_free_directions(jacobian))
    inner = np.flatnonzero((np.abs(positions) < 1 - 1e-9).any(1))
    hashes = [hashlib.sha256(each.tobytes()).digest() for each in positions.round(6) + 0.0]
    for index in sorted(inner, key=hashes.__getitem__):
        if held.sum() >= math.ceil(len(positions) / HELD_BACK):
            break
        # All cases at one position go together, or the test would have been fitted after all.
        trial = held | (np.abs(positions - positions[index]) < 1e-9).all(1)
        if (~trial).sum() >= jacobian.shape[1] and len(_free_directions(jacobian[~trial])) <= free:
            held = trial
    return held


def undetermined(jacobian: Array) -> Array:
    """[coefficient]: whether it can change, alone or with others, and leave the fit as it is."""
    return np.asarray((np.abs(_free_directions(jacobian)) > INVOLVED).any(0))


def scaled_svd(jacobian: Array) -> tuple[Array, Array, Array, Array]:
    """With its columns scaled to 1: their norms, the singular values, the directions
    [direction, coefficient], and whether the cases leave each direction free."""
    norms = np.linalg.norm(jacobian, axis=0)
    norms = np.where(norms, norms, 1)
    _, singular, directions = np.linalg.svd(jacobian / norms, full_matrices=False)
    return norms, singular, directions, singular <= SINGULAR * singular[0]


def _free_directions(jacobian: Array) -> Array:
    _, _, directions, is_free = scaled_svd(jacobian)
    return np.asarray(directions[is_free])
