"""Where a fit holds: near its samples, as conditions that a formula's `valid` can state."""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from notchproof.inputs.expressions import EQUAL
from notchproof.meshes.geometry.curves import Array
from notchproof.studies.bounds import condition, rounded_outward
from notchproof.studies.fits.exports import tidied

TIED = 0.005  # of its own span: how closely a coordinate must follow others to be tied to them
REACH = 0.9  # a sample speaks for this fraction of the way to the next one
WIDEST_GAP = 3.0  # in usual steps. The space in a wider gap was not sampled.
LONGEST = 1500  # characters for the patches
MOST_CUTS = 4
STEEPEST_POWER = 8


def conditions(coordinates: Mapping[str, Array]) -> list[str]:
    """From each coordinate's expression, and its value in every sample."""
    found = [between(values.min(), text, values.max()) for text, values in coordinates.items()]
    varied = {k: v for k, v in coordinates.items() if not math.isclose(v.min(), v.max())}
    free: dict[str, Array] = {}
    for text in sorted(varied, key=lambda each: len(np.unique(varied[each]))):
        if tie := _tie(text, varied[text], free):
            found.append(tie)
        else:
            free[text] = varied[text]
    return found + _patches(free) if free else found


def between(low: float, text: str, high: float) -> str:
    # Parameters are rounded to 12 digits, so a constant ratio of them scatters in its last two.
    short = float(f"{low:.10g}") + 0.0
    if all(math.isclose(each, short, rel_tol=EQUAL / 2) for each in (low, high)):
        return condition(short, text, short)
    first, last = _bounds(low, high)
    return condition(first, text, last)


def _bounds(low: float, high: float) -> tuple[float, float]:
    """The scatter of the last digits is dropped first, so that 0.30000000000000004 gives 0.3."""
    return rounded_outward(float(f"{low:.11g}"), float(f"{high:.11g}"))


def _tie(text: str, values: Array, free: Mapping[str, Array]) -> str:
    """A narrow band about the simplest polynomial in the free coordinates that it follows."""
    count = len(np.unique(np.column_stack([*free.values(), values]), axis=0))
    for degree, own_log, free_log in itertools.product((1, 2, 3), (False, True), (False, True)):
        own, y = _logged(text, values, own_log)
        bases = dict(_logged(*each, free_log) for each in free.items())
        products = (itertools.combinations_with_replacement(bases, n) for n in range(degree + 1))
        terms = list(itertools.chain(*products))
        if not free or count < len(terms) + min(degree, 2):
            break
        design = np.column_stack([math.prod((bases[k] for k in t), start=y * 0 + 1) for t in terms])
        # Each is rounded to where it moves the band by a tenth of its width, among them all.
        steps = 0.1 * TIED * np.ptp(y) / len(terms) / np.abs(design).max(0)
        exact = zip(np.linalg.lstsq(design, y)[0].tolist(), steps, strict=True)
        weights = [round(each, -math.floor(math.log10(step))) for each, step in exact]
        if (miss := np.abs(design @ weights - y).max()) < TIED * np.ptp(y):
            parts = (
                " * ".join([f"{weight:.15g}", *(f"({each})" for each in term)])
                for weight, term in zip(weights, terms, strict=True)
                if weight
            )
            band = 2 * miss + TIED * np.ptp(y)
            return tidied(f"abs({own} - ({' + '.join(parts) or 0})) <= {band:.2g}")
    return ""


def _logged(text: str, values: Array, wanted: bool) -> tuple[str, Array]:
    return (f"ln({text})", np.log(values)) if wanted and values.min() > 0 else (text, values)


def _patches(free: Mapping[str, Array]) -> list[str]:
    """What keeps to the space near samples: nothing if that is all of the range, or a few slanted
    cuts, or else boxes that cover it."""
    scales = [_Scale(values) for values in free.values()]
    points = np.column_stack([s.to_unit(v) for s, v in zip(scales, free.values(), strict=True)])
    points = np.unique(points.round(9), axis=0)
    lows, highs = _surroundings(points)
    finest = max(2, min(48, int(50_000 ** (1 / len(free)))))
    for count in range(finest, 1, -1):
        near = np.zeros((count,) * len(free), bool)
        for low, high in np.ceil(np.stack([lows, highs], 1) * count - 0.5):
            near[tuple(map(slice, low.clip(0).astype(int), high.astype(int)))] = True
        near[tuple((points * count).astype(int).clip(0, count - 1).T)] = True
        if near.all():
            break
        if count == finest and (cuts := _cuts(free, scales, (np.argwhere(~near) + 0.5) / count)):
            return cuts
        boxes = (
            " and ".join(
                between(scale.at(span.start / count), text, scale.at(span.stop / count))
                for text, scale, span in zip(free, scales, box, strict=True)
                if span.stop - span.start < count
            )
            for box in _boxes(near)
        )
        if len(text := " or ".join(boxes)) < LONGEST:
            return [f"({text})"]
    return []


def _cuts(free: Mapping[str, Array], scales: list["_Scale"], far: Array) -> list[str]:
    """Conditions on two coordinates each, which keep every sample and none of the `far` points.

    `far` is [point, coordinate], from 0 to 1. Nothing if a few of them will not do.
    """
    outside = {
        text: np.array([scale.at(each) for each in column])
        for text, scale, column in zip(free, scales, far.T, strict=True)
    }
    options = {}
    for pair in itertools.combinations(free, 2):
        for text, combine in _slants(*pair, free):
            own, other = (combine(*(each[name] for name in pair)) for each in (free, outside))
            low, high = _bounds(own.min(), own.max())
            options[condition(low, text, high)] = (other < low) | (other > high)
    chosen, is_cut = list[str](), np.zeros(len(far), bool)
    while options and len(chosen) < MOST_CUTS and not is_cut.all():
        chosen.append(max(options, key=lambda each: (options[each] & ~is_cut).sum()))
        is_cut |= options[chosen[-1]]
    return chosen if is_cut.all() else []


def _slants(
    first: str, second: str, values: Mapping[str, Array]
) -> Iterator[tuple[str, Callable[[Array, Array], Array]]]:
    """Power laws and straight lines along the edges of the samples' convex hull."""
    a, b = values[first], values[second]
    if min(a.min(), b.min()) > 0:
        for slope in _hull_slopes(np.log(a), np.log(b)):
            raised = f"({first})" if abs(slope) == 1 else f"({first}) ** {abs(slope):g}"
            if abs(slope) <= STEEPEST_POWER:
                text = f"({second}) {'/' if slope > 0 else '*'} {raised}"
                text = re.sub(r"^\((\w+) / (\w+)\) / \((\w+) / \2\)$", r"\1 / \3", text)
                yield text, lambda x, y, slope=slope: y / x**slope  # type: ignore[misc]
    for slope in _hull_slopes(a, b):
        text = f"({second}) {'-' if slope > 0 else '+'} {abs(slope):g} * ({first})"
        yield text, lambda x, y, slope=slope: y - slope * x  # type: ignore[misc]


def _hull_slopes(x: Array, y: Array) -> list[float]:
    """To two digits, the shortest first."""
    import shapely  # `solve` need not wait for it

    hull = shapely.MultiPoint(np.column_stack([x, y])).convex_hull
    across, up = np.diff(shapely.get_coordinates(hull), axis=0).T
    is_slanted = (np.abs(across) > 1e-6 * np.ptp(x)) & (np.abs(up) > 1e-6 * np.ptp(y))
    slopes = {float(f"{each:.2g}") for each in up[is_slanted] / across[is_slanted]}
    return sorted(slopes, key=lambda each: (len(f"{abs(each):g}"), each))


class _Scale:
    """Linear or logarithmic, whichever spreads the samples more evenly from 0 to 1."""

    def __init__(self, values: Array) -> None:
        def unevenness(each: Array) -> float:
            fractions = np.unique(((each - each.min()) / np.ptp(each)).round(9))
            return float(np.abs(fractions - np.linspace(0, 1, len(fractions))).mean())

        self.low, self.high = float(values.min()), float(values.max())
        self.log = self.low > 0 and unevenness(np.log(values)) < unevenness(values)

    def to_unit(self, values: Array) -> Array:
        if self.log:
            return np.asarray(np.log(values / self.low) / math.log(self.high / self.low))
        return (values - self.low) / (self.high - self.low)

    def at(self, fraction: float) -> float:
        if self.log:
            return float(self.low * (self.high / self.low) ** fraction)
        return self.low + fraction * (self.high - self.low)


def _surroundings(points: Array) -> tuple[Array, Array]:
    """The corners of the box that each sample speaks for."""
    steps = np.empty((2, *points.shape))  # to the next sample, down and up each axis
    for index, point in enumerate(points):
        offsets = points - point
        distances = np.abs(offsets).max(1, keepdims=True)
        for side, sign in enumerate((-1, 1)):
            that_way = (sign * offsets >= distances - 1e-9) & (distances > 0)
            steps[side, index] = np.where(that_way, distances, np.inf).min(0)
    longer = np.where(np.isfinite(steps), steps, 0).max(0)
    usual = np.array([np.quantile(np.append(each[each > 0], 1), 0.25) for each in longer.T])
    reach = np.where(steps <= WIDEST_GAP * usual + 1e-9, REACH * steps, usual / 2)
    return points - reach[0], points + reach[1]


def _boxes(near: Array) -> Iterator[tuple[slice, ...]]:
    """Each grows from a cell that none covers yet, as far as it can."""
    left = near.copy()
    while left.any():
        box = [slice(at, at + 1) for at in np.unravel_index(left.argmax(), near.shape)]
        for axis, size in enumerate(near.shape):
            for down, up in ((0, 1), (1, 0)):
                while box[axis].start - down >= 0 and box[axis].stop + up <= size:
                    wider = slice(box[axis].start - down, box[axis].stop + up)
                    if not near[(*box[:axis], wider, *box[axis + 1 :])].all():
                        break
                    box[axis] = wider
        left[tuple(box)] = False
        yield tuple(box)
