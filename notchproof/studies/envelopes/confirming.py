"""Tests an interval on fresh solves near its border, and narrows it until it holds on them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from notchproof.compare.solved_envelope import Confirmation, Interval, Sample
from notchproof.studies.envelopes.case_space import CaseSpace
from notchproof.studies.envelopes.intervals import condition_of, fullest_interval, ranks_of
from notchproof.studies.study import Point

DRAWS_PER_SOLVE = 30  # cases that are drawn, from which those near the border are picked
PATHS_PER_SOLVE = 10  # lines across the border that are looked at, from which the worst are picked
BORDER = 0.25  # the fraction of the interval's cases, at each end, that count as near it
BISECTIONS = 10
MOST_ROUNDS = 6


@dataclass(frozen=True)
class Located:
    point: Point
    case: str  # its id
    place: float  # the value of the interval's expression


@dataclass
class Confirming:
    """`locate` gives None where there is no case for the formula. `measure` solves, and also gives
    what failed verification."""

    space: CaseSpace
    locate: Callable[[Point], Located | None]
    measure: Callable[[list[Point]], list[tuple[Sample, list[str]]]]
    tolerance: float
    solves: int  # in each round
    cases: list[Located]  # the study's own, and then the fresh ones
    samples: list[Sample]

    def run(self, interval: Interval) -> Confirmation:
        listed, faults = len(self.cases), list[str]()
        ends, valid, confirmed, passed = (interval.low, interval.high), interval.valid, "", 0
        for seed in range(MOST_ROUNDS):
            chosen = self._fresh(ends, seed)
            self.cases += chosen
            for sample, found in self.measure([each.point for each in chosen]):
                self.samples.append(sample)
                faults += found
            if not (misses := [n for n in self._inside(ends) if not self._is_within(n)]):
                confirmed, passed = valid * bool(chosen), len(chosen)
                break
            if not (narrower := self._narrowed(interval.over, ends, misses)):
                break
            ends, valid = narrower
        places = tuple(each.place for each in self.cases[listed:])
        return Confirmation(places, tuple(self.samples[listed:]), confirmed, passed, tuple(faults))

    def _inside(self, ends: tuple[float, float]) -> list[int]:
        return [n for n, each in enumerate(self.cases) if ends[0] <= each.place <= ends[1]]

    def _is_within(self, number: int) -> bool:
        return abs(self.samples[number].deviation) <= self.tolerance

    def _fresh(self, ends: tuple[float, float], seed: int) -> list[Located]:
        """Up to half are where the formula is expected to be worst, and the rest are at random."""
        chosen, known = dict[str, Located](), {each.case for each in self.cases}
        sources = (
            (self._worst_on_border(ends), self.solves // 2),
            (self._drawn(ends, seed), self.solves),
        )
        for source, total in sources:
            for each in source if len(chosen) < total else ():
                chosen |= {} if each.case in known else {each.case: each}
                if len(chosen) >= total:
                    break
        return [*chosen.values()]

    def _paths(self, failing: Sequence[int], ends: tuple[float, float]) -> list[tuple[int, int]]:
        """Each from the nearest case that is inside and within, to a failing one. Shortest
        first."""
        sound = [n for n in self._inside(ends) if self._is_within(n)]
        points = ([self.cases[n].point for n in each] for each in (failing, sound))
        return [(sound[good], failing[bad]) for _, bad, good in sorted(self.space.nearest(*points))]

    def _along(self, path: tuple[int, int], fraction: float) -> Located | None:
        good, bad = (self.cases[n].point for n in path)
        return self.locate(self.space.between(good, bad, fraction))

    def _worst_on_border(self, ends: tuple[float, float]) -> Iterator[Located]:
        """Where each path leaves the interval, by the deviation that is interpolated there."""
        failing = [n for n in range(len(self.cases)) if not self._is_within(n)]
        found = []
        for path in self._paths(failing, ends)[: PATHS_PER_SOLVE * self.solves]:
            last, fraction = None, 0.0
            for step in 0.5 ** np.arange(1, BISECTIONS + 1):
                trial = self._along(path, fraction + step)
                if trial and ends[0] <= trial.place <= ends[1]:
                    last, fraction = trial, fraction + step
            good, bad = (self.samples[n].deviation for n in path)
            expected = math.inf if math.isnan(bad) else abs(good + fraction * (bad - good))
            found += [(expected, last)] if last else []
        return (each for _, each in sorted(found, key=lambda each: -each[0]))

    def _drawn(self, ends: tuple[float, float], seed: int) -> Iterator[Located]:
        """They crowd toward each end that has cases beyond it, or toward both if neither has."""
        drawn = filter(
            None, map(self.locate, self.space.drawn(DRAWS_PER_SOLVE * self.solves, seed))
        )
        inside = sorted((e for e in drawn if ends[0] <= e.place <= ends[1]), key=lambda e: e.place)
        places = [each.place for each in self.cases]
        beyond = min(places) < ends[0], max(places) > ends[1]
        sides = [side for side in (0, 1) if beyond[side] or not any(beyond)]
        for turn in range(len(inside)):
            depth = int(BORDER * len(inside) * min(2 * turn / self.solves, 1) ** 2)
            yield inside.pop(-1 - depth if sides[turn % len(sides)] else depth)

    def _narrowed(
        self, over: str, ends: tuple[float, float], misses: list[int]
    ) -> tuple[tuple[float, float], str] | None:
        """It leaves out each miss, up to where the deviation is interpolated to meet the
        tolerance."""
        places = np.array([each.place for each in self.cases])
        is_free = (ends[0] <= places) & (places <= ends[1])
        is_free[misses] = False
        for path in self._paths(misses, ends):
            good, bad = (self.samples[n].deviation for n in path)
            fraction = (math.copysign(self.tolerance, bad) - good) / (bad - good)
            if not math.isnan(fraction) and (crossing := self._along(path, fraction)):
                low, high = sorted((crossing.place, places[path[1]]))
                is_free &= (places < low) | (places > high)
        if not (is_inside := fullest_interval(ranks_of(places), is_free)).any():
            return None
        narrower = float(places[is_inside].min()), float(places[is_inside].max())
        return narrower, condition_of(over, places, is_inside)
