"""Places a row of nodes under an outline's notches.

On a coarse mesh, gmsh lets a large element reach right up to a hole, where the stress is steep. A
row of well-shaped elements between the two divides the error by ten or more.
"""

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array, norm

CLEARANCE = 0.7  # of a node's depth: how near it may come to another edge, or to another such node


def first_layer(ring: Array, facets: Array, is_under: Array, depth: float) -> Array:
    """[node, xy]: under the middle of some facets, at so many times their length. The material is
    on their left."""
    import shapely

    starts, ends = ring[facets[is_under]].swapaxes(0, 1)
    normals = depth * (ends - starts)[:, ::-1] * [-1, 1]
    points, depths = (starts + ends) / 2 + normals, norm(normals)
    # The way there must be clear too, or a node could lie beyond a thin wall.
    edges = shapely.STRtree(shapely.linestrings(ring[facets]))
    ways = shapely.linestrings(np.stack([points - 0.9 * normals, points], 1))
    is_kept = np.ones(len(points), bool)
    is_kept[edges.query(ways, "intersects")[0]] = False
    is_kept[edges.query(shapely.points(points), "dwithin", CLEARANCE * depths)[0]] = False
    neighbours = scipy.spatial.KDTree(points).query_ball_point(points, CLEARANCE * depths)
    for own in np.argsort(-depths, kind="stable"):  # so the finer of two stays
        is_kept[own] &= is_kept[neighbours[own]].sum() == 1
    return np.asarray(points[is_kept])
