"""Finds which ends of a drawing's curves meet."""

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.typing import ArrayLike

from notchproof.meshes.geometry.curves import Array, Curve, length, norm

GAP = 3e-4  # of the drawing's size: what two decimals can leave of a part 25 across
EXACT = 1e-7  # of that size: nearer ends are one point, and a shorter curve is none


def nodes_of(curves: list[Curve], size: float) -> Array:
    """[curve, end]: a number that the ends which meet have in common.

    Only an end that meets no other exactly may reach over a gap. So a piece that is shorter than
    the gap stays between its neighbours.
    """
    ends = np.reshape([each.at([0.0, 1.0]) for each in curves], (-1, 2))
    reach = np.repeat([min(GAP * size, length(each) / 4) for each in curves], 2)
    pairs = scipy.spatial.KDTree(ends).query_pairs(GAP * size, output_type="ndarray")
    gaps = norm(ends[pairs[:, 0]] - ends[pairs[:, 1]])
    links = pairs[gaps <= EXACT * size].tolist()
    is_loose = ~np.isin(np.arange(len(ends)), links)
    in_reach = (gaps <= reach[pairs].min(1)) & is_loose[pairs].any(1)
    nearest_first = pairs[in_reach][np.argsort(gaps[in_reach], kind="stable")].tolist()
    for are_loose in (all, any):
        for pair in nearest_first:
            if are_loose(is_loose[pair]):
                links.append(pair)
                is_loose[pair] = False
    return components(len(ends), links).reshape(-1, 2)


def components(count: int, links: ArrayLike) -> Array:
    """For each of so many things, the number of the group that the links [link, 2] join it to."""
    one, other = np.reshape(links, (-1, 2)).astype(int).T
    graph = scipy.sparse.coo_array((np.ones(len(one)), (one, other)), (count, count))
    return np.asarray(scipy.sparse.csgraph.connected_components(graph, directed=False)[1])
