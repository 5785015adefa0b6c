"""Takes out the vertices that a mesh of straight tetrahedra does not need, by collapsing edges."""

import itertools

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array

EDGES = np.array([*itertools.combinations(range(4), 2)])
GOOD = 0.2  # a collapse may not make the worst element's shape worse, unless it stays above this
PASSES = (0.1, 0.3, 0.6, 1.0, 1.0)  # fractions of the spacing, so that the shortest edges go first
SLIGHTLY_WORSE = 0.9  # of the worst shape. Without this slack, few collapses would be allowed


def thinned(points: Array, elements: Array, spacings: Array) -> Array:
    """Each vertex gives way to one within its spacing. Those with none are left alone.

    The points fill a box, whose faces are kept. Elements must have a positive volume.
    """
    elements, alive = elements.copy(), np.ones(len(elements), bool)
    walls = np.hstack([np.isclose(points, each, 1e-9) for each in (points.min(0), points.max(0))])
    for fraction in PASSES:
        for vertex in np.flatnonzero(spacings):
            around = np.flatnonzero(alive & (elements == vertex).any(1))
            others = np.unique(own := elements[around])
            away = norm(points[others] - points[vertex], axis=1)
            fit = (others != vertex) & (spacings[others] > 0) & (away < fraction * spacings[vertex])
            fit &= (walls[others] >= walls[vertex]).all(1)
            if not len(others := others[fit]):
                continue
            stay = (own != others[:, None, None]).all(2)
            moved = np.where(own == vertex, others[:, None, None], own)
            worst = np.where(stay, _shapes(points[moved]), np.inf).min(1)
            if worst[best := worst.argmax()] >= min(
                SLIGHTLY_WORSE * _shapes(points[own]).min(), GOOD
            ):
                elements[around], alive[around] = moved[best], stay[best]
    return np.asarray(elements[alive])


def _shapes(corners: Array) -> Array:
    """The volume over that of the least box on three edges that join all four corners.
    It is small where an element has an angle near 180°, but not for a needle or a slab."""
    edges = corners[..., EDGES[:, 1], :] - corners[..., EDGES[:, 0], :]
    lengths = norm(edges, axis=-1)
    boxes = lengths[..., _TREES].prod(-1).min(-1)
    return np.asarray(np.linalg.det(edges[..., :3, :]) / boxes.clip(1e-300))


_TREES = [each for each in itertools.combinations(range(6), 3) if len({*EDGES[[*each]].flat}) == 4]
