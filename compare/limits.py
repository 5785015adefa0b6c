"""Finds every interval of one variable in which a formula stays within a tolerance."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.compare.entry import Entry
from notchproof.compare.formula import Formula
from notchproof.compare.predictions import needed_values, solve_entry
from notchproof.compare.solved_study import End, LimitCurve
from notchproof.compare.verification import faults_of
from notchproof.errors import BadInput
from notchproof.solvers.cases.results import ResultsOf

RESOLUTION = 0.005  # of an end's position
LEAST_STEPS = 6  # a sparser sweep is filled in first
SCAN_STEPS = 240
MOST_POINTS = 200


@dataclass(frozen=True)
class _Point:
    deviation: float = math.nan
    error: float = math.nan
    solved: tuple[float, ...] = ()  # the quantity, then what the formula rests on


class LimitSearch:
    """Works in t, which is the variable, or its logarithm if it is positive and spans a decade."""

    def __init__(
        self,
        entry_at: Callable[[float], Entry],
        formula: Formula,
        tolerance: float,
        results_of: ResultsOf,
        grid: Sequence[float],
    ) -> None:
        self.entry_at, self.formula, self.tolerance = entry_at, formula, tolerance
        self.results_of = results_of
        self.low, self.high = min(grid), max(grid)
        self.logarithmic = self.low > 0 and self.high >= 8 * self.low
        self.faults: list[str] = []
        self.points = {x: self._measure(x, verify=False) for x in grid}

    def run(self, others: dict[str, object]) -> LimitCurve:
        for propose in (self._gaps, self._scan, self._bulges, self._ends):
            while wanted := self._fresh(propose()):
                if len(self.points) >= MOST_POINTS:
                    self.faults.append(f"the search stopped unfinished at {MOST_POINTS} points")
                    return self._curve(others)
                self.points |= {x: self._measure(x, verify=True) for x in wanted}
        return self._curve(others)

    def _measure(self, x: float, verify: bool) -> _Point:
        try:
            entry = self.entry_at(x)
        except BadInput:
            return _Point()  # no such specimen, between two that exist
        case = solve_entry(entry, [self.formula], self.results_of)
        if verify:
            self.faults += [f"at {x:g}: {fault}" for fault in faults_of(case)]
        own = [each for each in case.predictions if each.formula == self.formula.name]
        if not own or math.isnan(own[0].deviation):
            return _Point()
        needed = needed_values(entry, self.formula, self.results_of) or {}
        solved = (case[self.formula.quantity].value, *(each.value for each in needed.values()))
        return _Point(own[0].deviation, own[0].deviation_error, solved)

    def _t(self, x: float) -> float:
        return math.log(x) if self.logarithmic else x

    def _x(self, t: float) -> float:
        return math.exp(t) if self.logarithmic else t

    def _between(self, a: float, b: float, fraction: float = 0.5) -> float:
        return self._x(self._t(a) + fraction * (self._t(b) - self._t(a)))

    def _step(self, x: float) -> float:
        """How closely an end near x is located. Near 0, a fraction of the range stands in."""
        return RESOLUTION * (x if self.low > 0 else max(abs(x), 0.01 * (self.high - self.low)))

    def _fresh(self, wanted: list[float]) -> list[float]:
        # Short numbers, so that a slightly different run asks for the same solves.
        digits = 5 + max(0, math.ceil(math.log10(abs(self.high) / (self.high - self.low) + 1e-9)))
        return sorted({float(f"{x:.{min(digits, 12)}g}") for x in wanted} - self.points.keys())

    def _open_pairs(self) -> list[tuple[float, float]]:
        pairs = itertools.pairwise(sorted(self.points))
        return [(a, b) for a, b in pairs if b - a > self._step(min(abs(a), abs(b)))]

    def _side(self, deviation: float) -> str:
        if math.isnan(deviation):
            return "unknown"
        return "within" if abs(deviation) <= self.tolerance else "low" if deviation < 0 else "high"

    def _side_at(self, x: float) -> str:
        return self._side(self.points[x].deviation)

    def _through(self, xs: list[float], field: str) -> Any:
        values = [getattr(self.points[x], field) for x in xs]
        return scipy.interpolate.PchipInterpolator(list(map(self._t, xs)), values)

    def _gaps(self) -> list[float]:
        widest = 1.001 * (self._t(self.high) - self._t(self.low)) / LEAST_STEPS
        return [
            self._between(a, b) for a, b in self._open_pairs() if self._t(b) - self._t(a) > widest
        ]

    def _scan(self) -> list[float]:
        """The solved values are smooth, but a formula may not be. So it is tried densely against
        their interpolant, and a solve is asked for where it differs from both its neighbours."""
        known = sorted(x for x, point in self.points.items() if point.solved)
        if len(known) < 2:
            return []
        solved = self._through(known, "solved")
        dense = np.linspace(self._t(known[0]), self._t(known[-1]), SCAN_STEPS + 1)
        wanted = []
        for a, b in self._open_pairs():
            inside = [float(t) for t in dense if self._t(a) < t < self._t(b)]
            sides = [self._side(self._guess(self._x(t), solved(t))) for t in inside]
            marked = [(self._side_at(a), math.nan), *zip(sides, inside, strict=True)]
            runs = itertools.groupby([*marked, (self._side_at(b), math.nan)], lambda each: each[0])
            for run in [[t for _, t in run] for _, run in runs][1:-1]:
                wanted.append(self._x(run[len(run) // 2]))
        return wanted

    def _guess(self, x: float, solved: Sequence[float]) -> float:
        try:
            entry = self.entry_at(x)
        except BadInput:
            return math.nan
        if not entry.formulas([self.formula]):
            return math.nan
        needed = dict(zip(self.formula.needs, solved[1:], strict=True))
        return self.formula.evaluate(entry.case.specimen, entry.context, needed) / solved[0] - 1

    def _bulges(self) -> list[float]:
        """Between two points on one side, could the curve bend far enough to cross and return?"""
        xs = sorted(self.points)
        ts, values = np.array(list(map(self._t, xs))), [self.points[x].deviation for x in xs]
        slopes = np.diff(values) / np.diff(ts)
        bends = np.nan_to_num(2 * np.diff(slopes) / (ts[2:] - ts[:-2]))
        wanted = []
        for a, b in self._open_pairs():
            i, one, other = xs.index(a), self.points[a], self.points[b]
            if self._side_at(a) != self._side_at(b) or not one.solved:
                continue
            fraction = np.linspace(0, 1, 17)
            chord = one.deviation + fraction * (other.deviation - one.deviation)
            for bend in bends[max(i - 1, 0) : i + 1]:
                # Three times the sag of a parabola, as the curvature is only an estimate.
                sag = -1.5 * bend * (ts[i + 1] - ts[i]) ** 2 * fraction * (1 - fraction)
                visible = abs(sag[8]) > max(one.error, other.error)
                if visible and set(map(self._side, chord + sag)) != {self._side_at(a)}:
                    wanted.append(self._between(a, b))
        return wanted

    def _ends(self) -> list[float]:
        """Locating an end adds points, which can show a bulge, and so another end."""
        return self._fresh(self._crossings()) or self._bulges()

    def _crossings(self) -> list[float]:
        wanted = []
        for a, b in self._open_pairs():
            sides = {self._side_at(a), self._side_at(b)}
            if len(sides) == 1:
                continue
            if "within" not in sides or "unknown" in sides:
                wanted.append(self._between(a, b))
                continue
            # Step just past the estimate, away from the nearer end, to close in from both sides.
            estimate = self._root(a, b)
            nudge = 0.4 * self._step(abs(estimate)) * (1 if estimate - a < b - estimate else -1)
            near = min(estimate - a, b - estimate) < 2 * abs(nudge)
            margin = 0 if near else 0.02 * (b - a)
            wanted.append(min(max(estimate + nudge, a + margin), b - margin))
        return wanted

    def _root(self, a: float, b: float) -> float:
        """Where the deviation meets the tolerance, by a monotone cubic through the points near."""
        one, other = self.points[a].deviation, self.points[b].deviation
        level = math.copysign(self.tolerance, max(one, other, key=abs))
        known = sorted(x for x, point in self.points.items() if point.solved)
        curve = self._through(known, "deviation")
        roots = [self._x(t) for t in curve.solve(level) if self._t(a) <= t <= self._t(b)]
        # A jump in the formula defeats interpolation, so crowded neighbourhoods are bisected.
        crowded = sum(a - (b - a) < x < b + (b - a) for x in known) > 4
        return roots[0] if roots and not crowded else self._between(a, b)

    def _end(self, inside: float, outside: float | None) -> End:
        if outside is None:
            return End(inside, 0.0, "sweep")
        one, other = self.points[inside], self.points[outside]
        if not other.solved:
            return End(inside, abs(outside - inside), "unknown")
        level = math.copysign(self.tolerance, other.deviation)
        fraction = (level - one.deviation) / (other.deviation - one.deviation)
        at = self._between(inside, outside, fraction)
        # The end lies between the nearest points whose error bars keep clear of the tolerance.
        reach = []
        for direction in (-1, 1):
            last, margin = at, -max(one.error, other.error)
            beyond = (x for x in self.points if (x - at) * direction > 0)
            for x in sorted(beyond, reverse=direction < 0):
                clear = abs(self.points[x].deviation - level) - self.points[x].error
                if not clear <= 0:
                    last += (x - last) * (margin / (margin - clear) if clear > 0 else 1)
                    break
                last, margin = x, clear
            reach.append(abs(last - at))
        return End(at, max(*reach, abs(at - inside), abs(at - outside)), self._side_at(outside))

    def _curve(self, others: dict[str, object]) -> LimitCurve:
        xs = sorted(self.points)
        before, after = dict(itertools.pairwise(xs[::-1])), dict(itertools.pairwise(xs))
        intervals = []
        for side, group in itertools.groupby(xs, self._side_at):
            if side == "within":
                run = list(group)
                ends = self._end(run[0], before.get(run[0])), self._end(run[-1], after.get(run[-1]))
                intervals.append(ends)
        points = tuple((x, self.points[x].deviation) for x in xs)
        return LimitCurve(others, tuple(intervals), points, tuple(self.faults))
