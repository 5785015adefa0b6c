"""Cuts across a bar at its notches. Statics gives the force and moment that pass through each.

A fit leaks a little load between its samples. On the long lever from a wide part to a thin neck
that is a large moment, unless the fit is held to the right one at the neck itself.
"""

from collections.abc import Iterator

import numpy as np

from notchproof.meshes.geometry.curves import Array, Line, norm
from notchproof.meshes.geometry.outline import Edge, Outline
from notchproof.solvers.bfm.layout import Samples

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def necks(outline: Outline, samples: list[Samples]) -> Iterator[tuple[Samples, list[int]]]:
    """Each cut, and the segments of the part beyond it, which has no support."""
    segments = outline.segments
    notches = [each.points for each in samples if segments[each.segment].edge is Edge.NOTCH]
    for part in samples if len(outline.loops) == 1 else ():
        root = int(part.points[:, 0].argmin())
        if segments[part.segment].edge is not Edge.NOTCH or part.outward[root, 0] < 0.9:
            continue
        inside, across = _toward_axis(outline, part.segment, part.points[root])
        if across is None or segments[across].traction or segments[part.segment].traction:
            continue
        ring = [(part.segment + step) % len(segments) for step in range(1, len(segments))]
        ahead, behind = ring[: ring.index(across)], ring[ring.index(across) + 1 :]
        for beyond, outward in ((ahead, -1.0), (behind, 1.0)):
            if all(segments[index].edge is not Edge.HELD for index in beyond):
                cut = _cut(inside, part.points[root], float(part.spacing[root]), outward)
                if _is_clear(cut, part.points[root], notches):
                    yield cut, beyond
                break


def _is_clear(cut: Samples, root: Array, notches: list[Array]) -> bool:
    """A cut's panels grow from its root, so they cannot follow a deeper notch that it grazes."""
    nearest = norm(cut.points[:, None] - np.vstack(notches)).min(1)
    return bool((nearest > 0.3 * norm(cut.points - root)).all())


def _toward_axis(outline: Outline, notch: int, root: Array) -> tuple[float, int | None]:
    """Where a cut from the root leaves the material, and on which segment if that is straight."""
    hits = []
    for index, segment in enumerate(outline.segments):
        x, y = segment.curve.at(np.linspace(0, 1, 65)).T
        for step in np.flatnonzero((y[:-1] > root[1]) & (y[1:] <= root[1])):
            at = np.interp(root[1], y[[step + 1, step]], x[[step + 1, step]])
            straight = isinstance(segment.curve, Line) and index != notch
            hits += [(float(at), index if straight else None)] * bool(at < root[0])
    return max(hits, key=lambda each: each[0], default=(0.0, None))


def _cut(inside: float, root: Array, first: float, outward: float) -> Samples:
    """Panels double in width from the root."""
    edges = np.unique(np.append(0, first * 2.0 ** np.arange(40)).clip(max=root[0] - inside))
    halves = np.diff(edges)[:, None] / 2
    r = root[0] - (edges[:-1, None] + halves * (_NODES + 1)).ravel()
    points, lengths = np.column_stack([r, 0 * r + root[1]]), (halves * _WEIGHTS).ravel()
    return Samples(-1, r, points, np.tile([0.0, outward], (len(r), 1)), 3 * lengths, lengths)
