"""Heals slivers and tiny edges in the mesh, by edge collapse. The CAD model stays as it is."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.curved_mesh import FACES, RawMesh, codes, edges_of, volumes

# An edge is no fault of the model if it is longer than this fraction of the size that is wanted
# there. So a small fillet stays, and so does all that a peak's small elements can resolve.
TINY = 0.05
LEAST_VOLUME = 0.01  # of an element's, after a collapse beside it


def is_tiny(
    starts: Array, ends: Array, tolerance: float, size_at: Callable[[Array], float]
) -> Array:
    """[edge]: whether it should be healed."""
    lengths = norm(ends - starts, axis=1)
    found: Array = lengths < tolerance
    found[found] = lengths[found] < TINY * np.array([*map(size_at, starts[found])])
    return found


def healed(raw: RawMesh, tolerance: float, size_at: Callable[[Array], float]) -> RawMesh:
    """Merges the ends of the boundary's tiny edges. No vertex moves further than `tolerance`."""
    edges = np.unique(edges_of(raw.facets), axis=0)
    tiny = [*edges[is_tiny(raw.points[edges[:, 0]], raw.points[edges[:, 1]], tolerance, size_at)]]
    points, merged = raw.points, np.arange(len(raw.points))
    # Where more faces meet, a vertex fixes more of the shape, and so the other one should move.
    on_faces = np.unique(np.c_[raw.facets.ravel(), raw.regions.repeat(3)], axis=0)[:, 0]
    faces = np.bincount(on_faces, minlength=len(points))
    for edge in tiny * 2:  # one collapse can make way for another
        one, other = sorted(merged[edge].tolist(), key=faces.__getitem__)
        for gone, kept in ((one, other), (other, one)) if one != other else ():
            is_near = norm(points[merged == gone] - points[kept], axis=1).max() < tolerance
            if is_near and (collapsed := _collapsed(raw, gone, kept)):
                raw, merged[merged == gone] = collapsed, kept
                break
    used, numbers = np.unique(raw.elements), np.zeros(len(points), int)
    numbers[used] = np.arange(len(used))
    return replace(
        raw,
        points=points[used],
        elements=numbers[raw.elements],
        facets=numbers[raw.facets],
    )


def _collapsed(raw: RawMesh, gone: int, kept: int) -> RawMesh | None:
    """None if an element would turn over, or the boundary would no longer be the same surface."""
    has_gone, has_kept = ((raw.elements == each).any(1) for each in (gone, kept))
    elements = np.where(raw.elements == gone, kept, raw.elements)
    before, after = (
        volumes(raw.points, each[has_gone & ~has_kept]) for each in (raw.elements, elements)
    )
    if (after < LEAST_VOLUME * before).any():
        return None
    stays = ~((raw.facets == gone).any(1) & (raw.facets == kept).any(1))
    facets = np.where(raw.facets == gone, kept, raw.facets)[stays]
    around = np.sort(facets[(facets == kept).any(1)])
    faces = np.sort(elements[has_gone ^ has_kept])[:, FACES].reshape(-1, 3)
    uses = Counter(codes(faces[(faces == kept).any(1)]).tolist())
    outer = sorted(face for face, count in uses.items() if count != 2)
    neighbours = Counter(around[around != kept].tolist())
    if outer != sorted(codes(around).tolist()) or {*neighbours.values()} != {2}:
        return None
    return replace(
        raw,
        elements=elements[~(has_gone & has_kept)],
        facets=facets,
        regions=raw.regions[stays],
        facet_points=raw.facet_points[stays],
        is_flat=raw.is_flat[stays],
    )
