"""Cuts a mesh of tetrahedra in two, and each half in two again, by small and smooth surfaces."""

import itertools
import math

import numpy as np
from scipy.sparse import csr_array

from notchproof.meshes.geometry.curves import Array

CELLS_PER_PATCH = 5
SMOOTHINGS = 3
_DIRECTIONS = np.array(
    [each for each in itertools.product((0, 1, -1), repeat=3) if each > (0, 0, 0)]
)


def dissect(centres: Array, sizes: Array, orders: Array, neighbours: Array) -> Array:
    """As `fem.dissection.dissect`. A cell and a face count by the unknowns that they have."""
    count, (one, other) = len(centres), neighbours[:, neighbours[1] >= 0]
    keys = np.vstack([_DIRECTIONS @ centres.T, sizes])
    costs, work = np.maximum(orders[one], orders[other]) ** 2.0, orders**2.0
    parts, cells = np.zeros(count, int), np.arange(count)
    depth = max(0, round(math.log2(count / CELLS_PER_PATCH)))
    for level in range(depth):
        members, inside = np.bincount(parts), costs * (parts[one] == parts[other])
        links = csr_array(
            (np.tile(inside, 2), (np.r_[one, other], np.r_[other, one])), (count,) * 2
        )
        # The last cuts go by the number of cells, so that no patch is left empty.
        weights = work if members.min() >= 8 * 2 ** (depth - level) / 2 else np.ones(count)
        beyond = _halved(keys, parts, weights)
        degrees = links.sum(1)[:, None] + 1e-9
        for _ in range(SMOOTHINGS):  # diffusion flattens a cut, and halving again keeps its place
            blurred = beyond.T.astype(float)
            for _ in range(6):
                blurred = 0.25 * blurred + 0.75 * (links @ blurred) / degrees
            beyond = _halved(blurred.T, parts, weights)
        cuts = inside * (beyond[:, one] != beyond[:, other])
        areas = [np.bincount(parts[one], each, len(members)) for each in cuts]
        parts = 2 * parts + beyond[np.argmin(areas, axis=0)[parts], cells]
    return np.asarray(parts + 2**depth)


def _halved(keys: Array, parts: Array, weights: Array) -> Array:
    """[key, cell]: whether it lies in the upper half of its part."""
    scaled = (keys - keys.min()) / (2 * np.ptp(keys) + 1e-300)
    order, totals = np.argsort(parts + scaled, kind="stable"), np.bincount(parts, weights)
    passed = np.empty(keys.shape)
    np.put_along_axis(passed, order, np.cumsum(weights[order], 1) - weights[order] / 2, 1)
    return np.asarray(passed > (np.cumsum(totals) - totals / 2)[parts])
