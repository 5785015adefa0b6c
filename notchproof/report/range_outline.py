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

    def spans_at(y: float) -> Spans:
        states = [is_inside(x, y) for x in across]
        ends = [0.0] * states[0]
        for (a, here), (b, there) in itertools.pairwise(zip(across, states, strict=True)):
            while here != there and b - a > FINE:
                a, b = ((a + b) / 2, b) if is_inside((a + b) / 2, y) == here else (a, (a + b) / 2)
            ends += [(a + b) / 2] * (here != there)
        return list(zip(ends[::2], [*ends[1::2], 1.0], strict=False))

    def strips(low: float, below: Spans, high: float, above: Spans) -> Iterator[Any]:
        middle = (low + high) / 2
        if high - low < FINE:
            yield from (shapely.box(a, low, b, high) for a, b in (*below, *above))
        elif len(below) == len(above) and is_straight(below, above, middle):
            for (a, b), (c, d) in zip(below, above, strict=True):
                yield shapely.Polygon([(a, low), (b, low), (d, high), (c, high)])
        else:
            yield from strips(low, below, middle, line(middle))
            yield from strips(middle, line(middle), high, above)

    def is_straight(below: Spans, above: Spans, middle: float) -> bool:
        if below == above:
            return True
        between = line(middle)
        if len(between) != len(below):
            return False
        return bool(np.abs(np.add(below, above) / 2 - between).max() < 2 * FINE)

    line = functools.cache(spans_at)
    pieces = (strips(low, line(low), high, line(high)) for low, high in itertools.pairwise(up))
    return shapely.union_all([*itertools.chain(*pieces)], grid_size=FINE / 100).simplify(FINE)
