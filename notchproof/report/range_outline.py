"""The outline of a formula's stated range on a map, from the range's own condition."""

import functools
import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import shapely

from notchproof.meshes.geometry.curves import Array

FINE = 1e-3  # of the map's width and height: how closely a border is located
PROBES = 12  # steps across and up, beside those of the samples
Spans = list[tuple[float, float]]


def range_outline(is_inside: Callable[[float, float], bool], xs: Array, ys: Array) -> Any:
    """A Shapely region in the unit square. `xs` and `ys` are the samples' places in it.

    Borders are bisected along lines of constant y. Lines are added between two until the borders
    run straight from one to the next.
    """
    across, up = (np.unique(np.append(each, np.linspace(0, 1, PROBES + 1))) for each in (xs, ys))

    test = functools.cache(is_inside)

    def spans_at(y: float, *near: Spans) -> Spans:
        """It also looks inside the spans of the lines near, which may taper to between two
        probes."""
        within = (x for spans in near for a, b in spans for x in (a + FINE, (a + b) / 2, b - FINE))
        probes = np.unique([*across, *within]).clip(0, 1)
        states = [test(x, y) for x in probes]
        ends = [0.0] * states[0]
        for (a, here), (b, there) in itertools.pairwise(zip(probes, states, strict=True)):
            while here != there and b - a > FINE:
                a, b = ((a + b) / 2, b) if test((a + b) / 2, y) == here else (a, (a + b) / 2)
            ends += [(a + b) / 2] * (here != there)
        return list(zip(ends[::2], [*ends[1::2], 1.0], strict=False))

    def strips(low: float, below: Spans, high: float, above: Spans) -> Iterator[Any]:
        middle = (low + high) / 2
        if high - low < FINE:
            yield from (shapely.box(a, low, b, high) for a, b in (*below, *above))
            return
        # Borders that stand still from one line to the next need no line between.
        between = below if _is_midway(below, above, above) else spans_at(middle, below, above)
        if _is_midway(between, below, above):
            for (a, b), (c, d) in zip(below, above, strict=True):
                yield shapely.Polygon([(a, low), (b, low), (d, high), (c, high)])
        else:
            yield from strips(low, below, middle, between)
            yield from strips(middle, between, high, above)

    lines: list[Spans] = [[] for _ in up]
    for number in (*range(len(up)), *reversed(range(len(up)))):  # each way, to follow any taper
        lines[number] = spans_at(up[number], *lines[max(number - 1, 0) : number + 2])
    pieces = (
        strips(*one, *other) for one, other in itertools.pairwise(zip(up, lines, strict=True))
    )
    return shapely.union_all([*itertools.chain(*pieces)], grid_size=FINE / 100).simplify(FINE)


def _is_midway(middle: Spans, below: Spans, above: Spans) -> bool:
    if not len(below) == len(middle) == len(above):
        return False
    return bool(np.abs(np.add(below, above) / 2 - middle).max(initial=0) < 2 * FINE)
