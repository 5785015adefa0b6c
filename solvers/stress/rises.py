"""Tells a peak from a stress that only rises toward the zone round a singular point."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from notchproof.meshes.geometry.outline import Outline
from notchproof.solvers.stress.peak import Trace

# A hump on the way is a peak only if it stands out by this many times the difference between the
# two solutions, plus this fraction of the stress at the border. Less is the mesh's ripple.
RIPPLE_SAFETY_FACTOR, LEAST_HUMP = 2.0, 1e-4


def borders(outline: Outline, searched: Collection[int]) -> Iterator[tuple[int, int]]:
    """Each segment that ends at a zone, and that end: 0 or 1."""
    for index in searched:
        for end, other in enumerate(outline.neighbours[index]):
            if outline.segments[other].is_in_zone:
                yield index, end


def without_rises(outline: Outline, traces: dict[int, Trace]) -> dict[int, Trace]:
    """From each border, the stretch down to the stress's first minimum has no local maximum. It
    may run on over several segments."""
    kept: dict[int, list[float]] = {}
    for first, end in borders(outline, traces):
        chain = [first]
        while (following := outline.neighbours[chain[-1]][1 - end]) in traces:
            chain.append(following)
        last, lowest = _first_minimum([traces[each] for each in chain], end)
        far = -math.inf if end else math.inf
        for index in chain[: last + 1]:
            is_passed = index != chain[last] or lowest == 1 - end
            kept.setdefault(index, [0.0, 1.0])[end] = far if is_passed else lowest
    return traces | {index: traces[index].rising_outside(*span) for index, span in kept.items()}


def _first_minimum(chain: list[Trace], end: int) -> tuple[int, float]:
    """Its place in the chain and its u, on the way from that end of the first."""
    steps = [np.unique([0.0, *each.own_u, 1.0])[:: -1 if end else 1] for each in chain]
    values, differences = (
        np.concatenate([getattr(each, part)(u) for each, u in zip(chain, steps, strict=True)])
        for part in ("spline", "difference")
    )
    least_hump = LEAST_HUMP * abs(values[0])
    ripple = RIPPLE_SAFETY_FACTOR * np.abs(differences) + least_hump
    is_climbing = values > np.minimum.accumulate(values) + ripple
    falling = values[: is_climbing.argmax() if is_climbing.any() else None]
    lowest = int((falling <= falling.min() + 1e-9 * least_hump).argmax())
    places = np.repeat(np.arange(len(chain)), [*map(len, steps)])
    return int(places[lowest]), float(np.concatenate(steps)[lowest])
