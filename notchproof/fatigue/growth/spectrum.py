"""The cycles of load that are repeated to a life's end, and how a history is counted into them."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array

MOST_LEVELS = 200  # of a spectrum that is integrated as it stands. A longer one is binned
# The width of a bin in the logarithm of the range, and in asinh(mean / range). The rate is then
# within about 0.1 %, and what it is off by is measured for each life.
RANGE_BIN, MEAN_BIN = 0.03, 0.12
RANGE_POWER = 3  # a bin's range is this power's mean, which most laws' exponents are near
MANY_REPEATS = 20  # from which the order within one repeat is left out
MOST_STAGES = 100  # in all the repeats of a shorter life. Binned ones take longer, and get half


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Arrays are by level, in the order in which the levels act."""

    highs: Array
    lows: Array
    counts: Array

    @staticmethod
    def constant(stress_range: float, ratio: float) -> "Spectrum":
        high = stress_range / (1 - ratio)
        return Spectrum(np.array([high]), np.array([ratio * high]), np.ones(1))

    @staticmethod
    def counted(history: Array) -> "Spectrum":
        """By rainflow, as a history that repeats (ASTM E1049, section 5.4.5): its end is joined to
        its start, and it is counted from its highest peak round to that again."""
        import rainflow

        peak = int(history.argmax())
        closed = np.append(np.roll(history, -peak), history[peak])
        *_, counts, starts, ends = np.transpose([*rainflow.extract_cycles(closed.tolist())])
        turns = closed[np.array([starts, ends], int)]
        order = np.argsort((ends + peak) % len(history), kind="stable")
        return Spectrum(turns.max(0)[order], turns.min(0)[order], counts[order])

    @functools.cached_property
    def ranges(self) -> Array:
        return np.asarray(self.highs - self.lows)

    @functools.cached_property
    def cycles(self) -> float:
        """In one repeat."""
        return float(self.counts.sum())

    @functools.cached_property
    def greatest(self) -> float:
        return float(self.highs.max())

    @functools.cached_property
    def binned(self) -> "Spectrum":
        """With like levels merged, whatever their order. The greatest range stays as it is, as it
        decides whether the crack stops."""
        if len(self.counts) <= MOST_LEVELS:
            return self
        ranges, means = self.ranges.clip(1e-9 * self.ranges.max()), (self.highs + self.lows) / 2
        by_range = np.ceil(np.log(ranges.max() / ranges) / RANGE_BIN)
        by_mean = np.round(np.arcsinh(means / ranges) / MEAN_BIN)
        bins = np.unique(by_range * 1e4 + by_mean, return_inverse=True)[1]
        counts = np.bincount(bins, self.counts)
        halves = (np.bincount(bins, self.counts * ranges**RANGE_POWER) / counts) ** (
            1 / RANGE_POWER
        ) / 2
        middles = np.bincount(bins, self.counts * means) / counts
        return Spectrum(middles + halves, middles - halves, counts)

    def stages(self, life: float) -> list["Spectrum"]:
        """Its parts, to be taken in their order for a life of about so many cycles. A life of many
        repeats takes it whole."""
        if not 0 < life < MANY_REPEATS * self.cycles:
            return [self]
        most = MOST_STAGES if self.binned is self else MOST_STAGES // 2
        count = min(len(self.counts), most // math.ceil(life / self.cycles))
        return _split(self, count)


@functools.lru_cache(maxsize=4)  # so that each part is binned once, for all the curves of K
def _split(whole: Spectrum, count: int) -> list[Spectrum]:
    parts = (np.array_split(each, count) for each in (whole.highs, whole.lows, whole.counts))
    return [Spectrum(*each) for each in zip(*parts, strict=True)]
