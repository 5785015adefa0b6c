"""Cuts across a bar at its notches. Statics gives the force and moment that pass through each.

A fit leaks a little load between its samples. On the long lever from a wide part to a thin neck
that is a large moment, unless the fit is held to the right one at the neck itself.
"""

from collections.abc import Iterator

import numpy as np

from notchproof.meshes.geometry.curves import Array, Line, norm
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.quadrature import graded_rule
from notchproof.meshes.model.boundary_conditions import SYMMETRY_Y
from notchproof.solvers.bfm.layout import CollocationPoints

FACING_OUT = 0.9  # the radial part of the normal, above which a point is a notch's root
CLEARANCE = 0.3  # of a point's distance from the root, which is about its panel's width


def necks(
    outline: Outline, samples: list[CollocationPoints]
) -> Iterator[tuple[CollocationPoints, list[int]]]:
    """Each cut, and the segments of the part beyond it, which has no support."""
    segments = outline.segments
    notches = [each.points for each in samples if segments[each.segment].notch]
    for part in samples if len(outline.loops) == 1 else ():
        root = int(part.points[:, 0].argmin())
        if not segments[part.segment].notch or part.outward[root, 0] < FACING_OUT:
            continue
        inside, across = _toward_axis(outline, part.segment, part.points[root])
        if across is None or segments[across].traction or segments[part.segment].traction:
            continue
        ring = [(part.segment + step) % len(segments) for step in range(1, len(segments))]
        ahead, behind = ring[: ring.index(across)], ring[ring.index(across) + 1 :]
        for beyond, outward in ((ahead, -1.0), (behind, 1.0)):
            if all(segments[index].constraint != SYMMETRY_Y for index in beyond):
                cut = _cut(inside, part.points[root], float(part.spacing[root]), outward)
                if _is_clear(cut, part.points[root], notches):
                    yield cut, beyond
                break


def _is_clear(cut: CollocationPoints, root: Array, notches: list[Array]) -> bool:
    """A cut's panels grow from its root, so they cannot follow a deeper notch that it grazes."""
    nearest = norm(cut.points[:, None] - np.vstack(notches)).min(1)
    return bool((nearest > CLEARANCE * norm(cut.points - root)).all())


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


def _cut(inside: float, root: Array, first: float, outward: float) -> CollocationPoints:
    """Panels double in width from the root."""
    depths, lengths = graded_rule(first, root[0] - inside)
    r = root[0] - depths
    points = np.column_stack([r, np.full(len(r), root[1])])
    return CollocationPoints(
        -1, r, points, np.tile([0.0, outward], (len(r), 1)), 3 * lengths, lengths
    )
