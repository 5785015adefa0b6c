"""Finds where a surface's straight facets cut through each other, as they can in a thin wall."""

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.curved_mesh import edges_of

NEIGHBOURS = 40  # the nearest edges, which each facet is tried against
TOUCHING = 1e-6  # of an edge or a facet


def crossings(points: Array, facets: Array) -> tuple[Array, Array]:
    """The places, and the length of the edge at each. The test is Möller and Trumbore's (1997)."""
    edges = np.unique(edges_of(facets), axis=0)
    tree = scipy.spatial.KDTree(points[edges].mean(1))
    near = tree.query(points[facets].mean(1), min(NEIGHBOURS, len(edges)))[1]
    own, edges = facets.repeat(near.shape[1], 0), edges[near.ravel()]
    is_apart = (own[:, :, None] != edges[:, None]).all((1, 2))
    (a, b, c), (start, end) = (points[each[is_apart]].swapaxes(0, 1) for each in (own, edges))
    systems = np.stack([b - a, c - a, start - end], 2)
    is_slanted = np.abs(np.linalg.det(systems)) > TOUCHING * norm(systems, axis=1).prod(1)
    u, v, t = np.linalg.solve(systems[is_slanted], (start - a)[is_slanted, :, None])[..., 0].T
    is_hit = np.min([u, v, 1 - u - v, t, 1 - t], axis=0) > -TOUCHING
    start, along = (each[is_slanted][is_hit] for each in (start, end - start))
    return start + t[is_hit, None] * along, norm(along, axis=1)
