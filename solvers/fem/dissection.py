"""Cuts a mesh in two, and each half in two again, along as few sides as it can."""

import math

import numpy as np

from notchproof.meshes.geometry.curves import Array, norm

CELLS_PER_PATCH = 6  # fewer cost more calls, and more cost more arithmetic


def dissect(corners: Array, neighbours: Array) -> Array:
    """Each cell's patch, from its corners [cell, 3, xy] and the cells [2, side] beside each side.

    The whole mesh is part 1, and the halves of part n are parts 2n and 2n + 1.
    """
    count, (x, y) = len(corners), corners.mean(1).T
    # On a graded mesh, a cut between the small cells and the large is often the shortest.
    sizes = norm(corners - np.roll(corners, 1, axis=1)).sum(1)
    ranks = np.argsort([x, y, x + y, x - y, sizes]).argsort()
    one, other = neighbours[:, neighbours[1] >= 0]
    parts, cells = np.zeros(count, int), np.arange(count)
    depth = max(0, round(math.log2(count / CELLS_PER_PATCH)))
    for _ in range(depth):
        members = np.bincount(parts)
        middles = np.cumsum(members) - members // 2
        beyond = np.argsort(parts * count + ranks).argsort() >= middles[parts]
        cut = (beyond[:, one] != beyond[:, other]) & (parts[one] == parts[other])
        lengths = [np.bincount(parts[one], each, len(members)) for each in cut]
        parts = 2 * parts + beyond[np.argmin(lengths, axis=0)[parts], cells]
    return np.asarray(parts + 2**depth)
