"""Whether closed loops of curves cross, touch or enclose each other, by Shapely.

Shapely is imported on first use, since only a user's own outline needs it.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from notchproof.meshes.geometry.curves import Array, Curve, Line, even_steps, length, norm, polyline

Loops: TypeAlias = Sequence[Sequence[Curve]]
SHARED_END = 0.02  # of each of two neighbours, which is left out where they join
ZOOMS = 4  # each follows the curves at least ten times more closely


def first_contact(loops: Loops, least_gap: float) -> tuple[int, int, Array] | None:
    """Two curves that come within that gap, by their numbers through all loops, and where."""
    import shapely

    curves, following = list[Curve](), list[int]()
    for loop in loops:
        following += [len(curves) + (number + 1) % len(loop) for number in range(len(loop))]
        curves += loop
    # A polyline leaves its curve by less than a hundredth of its length.
    lines = [shapely.LineString(polyline(each)) for each in curves]
    reach = [least_gap + (0 if isinstance(each, Line) else 0.02 * length(each)) for each in curves]
    near = shapely.STRtree(lines).query(lines, "dwithin", reach).T
    for one, other in np.unique(np.sort(near[near[:, 0] != near[:, 1]]), axis=0).tolist():
        before, after = (SHARED_END * (following[a] == b) for a, b in ((other, one), (one, other)))
        spans = [(before, 1 - after), (after, 1 - before)]
        gap, point = _closest_approach([curves[one], curves[other]], spans)
        if gap < (1e-3 * least_gap if before or after else least_gap):
            return one, other, point.round(6)
    return None


def _closest_approach(pair: list[Curve], spans: list[tuple[float, float]]) -> tuple[float, Array]:
    """The least distance between stretches of two curves, and where, by zooming in on it."""
    import shapely

    for _ in range(1 if all(isinstance(each, Line) for each in pair) else ZOOMS):
        steps = [
            np.linspace(*span, len(even_steps(c, 32))) for c, span in zip(pair, spans, strict=True)
        ]
        chains = [curve.at(u) for curve, u in zip(pair, steps, strict=True)]
        ends = np.array(shapely.shortest_line(*map(shapely.LineString, chains)).coords)
        for index, (u, chain, end) in enumerate(zip(steps, chains, ends, strict=True)):
            closest = int(norm(chain - end).argmin())
            spans[index] = u[max(closest - 2, 0)], u[min(closest + 2, len(u) - 1)]
        if math.dist(*ends) > max(norm(np.diff(each, axis=0)).max() for each in chains) / 2:
            break  # farther apart than the chords can leave their curves
    return math.dist(*ends), ends[0]


def enclosing(loops: Loops) -> list[list[int]]:
    """For each of some loops that do not cross, the numbers of those round it."""
    import shapely

    regions = [*map(polygon, loops)]
    if not regions:
        return []
    starts = shapely.points([loop[0].at(0.0) for loop in loops])
    found: list[list[int]] = [[] for _ in loops]
    for around, own in shapely.STRtree(starts).query(regions, "contains").T.tolist():
        if around != own:
            found[own].append(around)
    return [*map(sorted, found)]


def polygon(loop: Sequence[Curve]) -> Any:
    import shapely

    return shapely.Polygon(np.vstack([polyline(curve, 512) for curve in loop]))
