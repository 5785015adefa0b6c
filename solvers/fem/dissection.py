"""Nested dissection (George 1973): halves a mesh again and again, by short cuts."""

import itertools
import math

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.space import Topology

# By dimension. Fewer elements in a patch cost more calls, and more cost more arithmetic.
ELEMENTS_PER_PATCH = {2: 6, 3: 5}
# Tetrahedra of a mean order below this have few functions, so more of them make a patch.
LOW_ORDER, LOW_ORDER_PATCH = 2.75, 40
# Diffusion flattens a ragged cut. That pays for itself only in 3D, where the fronts are large.
SMOOTHING_PASSES = {2: 0, 3: 3}
DAMPING = 0.75  # of those sweeps. Undamped, they would oscillate between neighbours


def dissect(topology: Topology, orders: Array) -> Array:
    """Each element's patch. The whole mesh is part 1, and part n has the halves 2n and 2n + 1.

    Every part is halved along each axis and diagonal, and by element size, which on a graded mesh
    is often the shortest cut. It keeps the cut with the fewest degrees of freedom.
    """
    count, dimension, neighbours = len(orders), topology.dimension, topology.skfem.f2t
    one, other = neighbours[:, neighbours[1] >= 0]
    directions = [
        d for d in itertools.product((0, 1, -1), repeat=dimension) if d > (0,) * dimension
    ]
    keys = np.vstack([directions @ topology.centres.T, topology.sizes])
    ranks = keys.argsort(kind="stable").argsort() / count
    costs = np.maximum(orders[one], orders[other]) ** 2.0
    parts, elements = np.zeros(count, int), np.arange(count)
    is_low = dimension == 3 and orders.mean() < LOW_ORDER
    per_patch = LOW_ORDER_PATCH if is_low else ELEMENTS_PER_PATCH[dimension]
    depth = max(0, round(math.log2(count / per_patch)))
    for level in range(depth):
        members, inside = np.bincount(parts), costs * (parts[one] == parts[other])
        # The last cuts go by the number of elements, so that no patch is left empty.
        weights = orders**2.0 if members.min() >= 4 * 2 ** (depth - level) else np.ones(count)
        beyond = _halved(ranks, parts, weights)
        for _ in range(SMOOTHING_PASSES[dimension]):
            beyond = _halved(_diffused(beyond, one, other, inside), parts, weights)
        cuts = inside * (beyond[:, one] != beyond[:, other])
        areas = [np.bincount(parts[one], each, len(members)) for each in cuts]
        parts = 2 * parts + beyond[np.argmin(areas, axis=0)[parts], elements]
    return np.asarray(parts + 2**depth)


def _halved(keys: Array, parts: Array, weights: Array) -> Array:
    """[key, element]: whether it lies in the upper half of its part. Keys lie between 0 and 1."""
    order, totals = (parts + keys / 2).argsort(kind="stable"), np.bincount(parts, weights)
    passed, in_order = np.empty(keys.shape), weights[order]
    passed[np.arange(len(keys))[:, None], order] = in_order.cumsum(1) - in_order / 2
    return np.asarray(passed > (totals.cumsum() - totals / 2)[parts])


def _diffused(values: Array, one: Array, other: Array, weights: Array) -> Array:
    """[key, element], after six damped Jacobi sweeps over the links between those elements."""
    links = scipy.sparse.csr_array(
        (np.tile(weights, 2), (np.r_[one, other], np.r_[other, one])), (values.shape[1],) * 2
    )
    blurred, degrees = values.T.astype(float), links.sum(1)[:, None] + 1e-9
    for _ in range(6):
        blurred = (1 - DAMPING) * blurred + DAMPING * (links @ blurred) / degrees
    return np.asarray(blurred.T)
