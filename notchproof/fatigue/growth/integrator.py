"""Integrates the growth of a crack with one semi-axis or with two, each on its own K.

Each semi-axis a is measured by its logit, ln(a / ligament ahead of it), in which ln K is nearly
straight for short cracks and for deep ones. The sum of the logits, the *size*, only rises, and is
the independent variable. The method is SciPy's Runge–Kutta of order 5(4), with the ends as events.
"""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.fatigue.growth.rate import GrowthRate, Tips
from notchproof.fatigue.growth.spectrum import Spectrum
from notchproof.meshes.geometry.curves import Array

# From the logits to K, along the front. The last drives the depth, and the first the half length.
Intensities: TypeAlias = Callable[[Array], Array]
# From the semi-axes to what rises through 0 where a life ends.
End: TypeAlias = Callable[[Array], float]

THRESHOLD, TOUGHNESS, CRITICAL, STAGE = "threshold", "toughness", "critical", "stage"
# A crack has stopped this near to its threshold. Some laws take for ever to get all the way there.
STOPPED = 1e-6
# Under many levels or a table of residual stress, the rate has too many kinks to follow each. The
# tolerance is then this, and the error in the cycles is taken as so many times it.
ROUGH_TOLERANCE, ROUGH_SAFETY_FACTOR, SMOOTH_LEVELS = 1e-6, 100, 20
BINNING_SAFETY_FACTOR = 2.0  # on the mean error of the rate, which is sampled at only five cracks


@dataclass(frozen=True)
class Front:
    applied: Intensities  # under a load of 1
    residual: Intensities | None = None  # of a straight crack

    def tips(self, logits: Array, axes: Array) -> Tips:
        driving = self.applied(logits)[[-1, 0][: len(axes)]]
        return Tips(driving, self.residual(logits) if self.residual else 0.0, axes)

    def greatest(self, logits: Array, load: float) -> float:
        shift = self.residual(logits) if self.residual else 0.0
        return float((load * self.applied(logits) + shift).max())


@dataclass(frozen=True)
class Leg:
    """Growth under one stage of a spectrum. A state has the logits, and then the cycles."""

    end: str
    sizes: tuple[float, float]  # the first and the last
    state: Callable[[float], Array]


@dataclass(frozen=True)
class GrowthPath:
    legs: tuple[Leg, ...]
    order_error: float = 0.0  # the most cycles whose order was left out

    @property
    def end(self) -> str:
        """critical, toughness, threshold or one of those given. Empty at the last size."""
        return self.legs[-1].end

    @property
    def sizes(self) -> tuple[float, float]:
        return self.legs[0].sizes[0], self.legs[-1].sizes[1]

    def state(self, size: float) -> Array:
        """When it first gets so large."""
        return next((e for e in self.legs if e.sizes[1] >= size), self.legs[-1]).state(size)

    @property
    def last(self) -> Array:
        return self.legs[-1].state(self.sizes[1])


@dataclass(frozen=True)
class GrowingCrack:
    rate: GrowthRate
    first: tuple[float, ...]  # the depth, and perhaps the half length
    limits: tuple[float, ...]  # those that leave no ligament

    tolerance: ClassVar[float] = 1e-8  # of the integration: far below the least error in a K

    @property
    def start(self) -> Array:
        return to_logits(np.array(self.first), np.array(self.limits))

    def axes(self, logits: Array) -> Array:
        return from_logits(logits, np.array(self.limits))

    def tips(self, front: Front, state: Array) -> Tips:
        return front.tips(state[:-1], self.axes(state[:-1]))

    def grow(
        self, front: Front, last_size: float, ends: Mapping[str, End], toughness: float = 0.0
    ) -> GrowthPath:
        """The part breaks once the spectrum's greatest load would break it, wherever in a repeat
        that load comes. By default, that is at the law's own toughness."""
        spectrum, toughness = self.rate.spectrum, toughness or self.rate.toughness
        start = np.append(self.start, 0)

        def broken(state: Array) -> float:
            return front.greatest(state[:-1], spectrum.greatest) / toughness - 1

        stops = {name: self._on_state(end) for name, end in ends.items()} | {TOUGHNESS: broken}
        if broken(start) >= 0:
            return GrowthPath((_standing(CRITICAL, start),))
        whole = self._leg(front, spectrum.binned, start, last_size, stops)
        stages = spectrum.stages(whole.state(whole.sizes[1])[-1])
        legs = [whole]
        if len(stages) > 1 and whole.end != THRESHOLD:
            legs = self._in_order(front, stages, last_size, stops)
        mixed = (each.cycles for each in stages if len(each.counts) > 1)
        return GrowthPath(tuple(legs), max(mixed, default=0.0) * bool(np.ptp(whole.sizes)))

    def _on_state(self, end: End) -> End:
        return lambda state: end(self.axes(state[:-1]))

    def _in_order(
        self, front: Front, stages: list[Spectrum], last_size: float, stops: dict[str, End]
    ) -> list[Leg]:
        legs, state, idle = list[Leg](), np.append(self.start, 0), 0
        for stage in itertools.cycle(stages):
            done = state[-1] + stage.cycles
            within = stops | {STAGE: lambda state, done=done: state[-1] / done - 1}
            legs.append(leg := self._leg(front, stage.binned, state, last_size, within))
            idle = idle + 1 if leg.end == THRESHOLD else 0
            if leg.end not in (STAGE, THRESHOLD) or idle > len(stages):
                break
            state = np.append(leg.state(leg.sizes[1])[:-1], done)
        return legs

    def _leg(
        self, front: Front, levels: Spectrum, start: Array, last_size: float, stops: dict[str, End]
    ) -> Leg:
        stops = stops | {
            THRESHOLD: lambda state: STOPPED - self.rate.margin(self.tips(front, state), levels)
        }
        if reached := [name for name, stop in stops.items() if stop(start) >= 0]:
            return _standing(reached[0], start)
        # The cycles are integrated in this unit, so that they are of order 1.
        unit = self.first[0] / float(self.rate.at(self.tips(front, start), levels).max())
        scale = np.append(np.ones(len(self.first)), unit)

        def slopes(_: float, state: Array) -> Array:
            tips = self.tips(front, state)
            rates = unit * self.rate.at(tips, levels) / tips.crack / (1 - tips.crack / self.limits)
            if not rates.any():  # a trial step past where it stops
                rates = np.ones(len(rates))
            return np.asarray(np.append(rates, 1) / rates.sum())

        def event(stop: End) -> Any:
            ending: Any = lambda _, state: stop(state * scale)  # noqa: E731
            ending.terminal, ending.direction = True, 1
            return ending

        tolerance = max(self.tolerance, ROUGH_TOLERANCE * self._is_rough(front))
        # A crack can stop in a short dip of its K, which a long step would pass over.
        longest = 0.1 if front.residual else 0.25 if self.rate.law.threshold else 0.5
        options: dict[str, Any] = {"rtol": tolerance, "atol": tolerance / 100, "max_step": longest}
        options |= {"events": [*map(event, stops.values())], "dense_output": True}
        span = (float(start[:-1].sum()), last_size)
        if STAGE in stops and span[0] < span[1]:  # most stages end within one step
            options["first_step"] = min(longest / 2, span[1] - span[0])
        solved = scipy.integrate.solve_ivp(slopes, span, start / scale, **options)
        ends = (name for name, at in zip(stops, solved.t_events, strict=True) if len(at))
        # Its steps shrink to nothing only where the rate does.
        end = next(ends, "" if solved.success else THRESHOLD)
        return Leg(end, (span[0], solved.t[-1]), lambda size: solved.sol(size) * scale)

    def _is_rough(self, front: Front) -> bool:
        return bool(front.residual) or len(self.rate.spectrum.counts) > SMOOTH_LEVELS

    def error_of(self, path: GrowthPath, front: Front) -> float:
        """In its cycles, of what a spectrum or a residual stress adds to the integration."""
        spectrum, cycles = self.rate.spectrum, float(path.last[-1])
        relative = ROUGH_SAFETY_FACTOR * ROUGH_TOLERANCE * self._is_rough(front)
        if spectrum.binned is not spectrum and cycles:
            states = np.array([*map(path.state, np.linspace(*path.sizes, 100))])
            times = cycles * np.linspace(0.1, 0.9, 5)
            sampled = [
                self.tips(front, each) for each in states[np.searchsorted(states[:, -1], times)]
            ]
            exact, binned = (
                np.array([self.rate.at(tips, levels).sum() for tips in sampled])
                for levels in (spectrum, spectrum.binned)
            )
            off = np.abs(binned - exact) / np.maximum(exact, binned).clip(1e-300)
            relative += BINNING_SAFETY_FACTOR * float(off.mean())
        return relative * cycles + path.order_error


def _standing(end: str, state: Array) -> Leg:
    size = float(state[:-1].sum())
    return Leg(end, (size, size), lambda _: state)


def to_logits(axes: Array, limits: Array | float) -> Array:
    return np.asarray(np.log(axes / (limits - axes)))


def from_logits(logits: Array, limits: Array | float) -> Array:
    return np.asarray(limits / (1 + np.exp(-logits)))
