"""Tells a solid's peaks from a stress that only rises toward a singular zone.

A point lies on a peak if every path from it to a zone leads through a lower stress. The highest
level at which such a path can stay is a morphological reconstruction (Vincent 1993).
"""

from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import lattice
from notchproof.solvers.fem.solid.surface import FacetLattice

# A lattice zigzags about a line of maxima, and so shows humps that are not there. They were seen to
# be under this fraction of the stress, times the square of the turn between its points in radians.
ALIASING = 0.6
LEAST_HUMP = 1e-3  # of the stress, on a surface with no turn


@dataclass(frozen=True, eq=False)
class Humps:
    """[facet, point]: which points stand above their way to a zone."""

    sure: Array  # by more than the two solutions differ
    possible: Array  # those, and any that only a finer solve could tell from a ripple


def find_humps(
    points: FacetLattice,
    rows: Array,
    values: Array,
    differences: Array,
    in_zone: Array,
    accuracy: float,
) -> Humps:
    """On those `rows` of the lattice's facets. The other arrays are [row, point].

    A hump that is lower than half the accuracy counts only once it is sure.
    """
    if not in_zone.any():
        return Humps(~in_zone, ~in_zone)
    nodes = points.shared.reshape(len(points.facets), -1)[rows]
    links = nodes[:, lattice(points.steps)[1][:, [0, 1, 1, 2, 2, 0]]].reshape(-1, 2)
    links = np.unique(np.vstack([links, links[:, ::-1]]) @ [nodes.max() + 1, 1])
    links = np.array(np.divmod(links, nodes.max() + 1))
    zigzag = ALIASING * (points.turns[rows, None] / points.steps) ** 2 + LEAST_HUMP
    highest = values + zigzag * np.abs(values)
    sure = values - differences > _levels(nodes, links, highest + differences, in_zone)
    likely = values - accuracy / 2 * np.abs(values) > _levels(nodes, links, highest, in_zone)
    return Humps(sure, sure | likely)


def _levels(nodes: Array, links: Array, heights: Array, in_zone: Array) -> Array:
    """For each point, the lowest height on the highest path from it to a zone."""
    ceiling, level = np.full((2, nodes.max() + 1), -np.inf)
    np.maximum.at(ceiling, nodes, heights)
    ceiling[nodes[in_zone]] = level[nodes[in_zone]] = np.inf
    is_new = level > 0
    while is_new.any():
        sources, targets = links[:, is_new[links[0]]]
        before = level.copy()
        np.maximum.at(level, targets, np.minimum(level[sources], ceiling[targets]))
        is_new = level > before
    return np.asarray(level[nodes])
