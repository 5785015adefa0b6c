"""Integrates the growth of a crack with one semi-axis or with two, each on its own K.

Each semi-axis a is measured by its logit, ln(a / ligament ahead of it), in which ln K is nearly
straight for short cracks and for deep ones. The sum of the logits, the *size*, only rises, and is
the independent variable. The method is SciPy's Runge–Kutta of order 5(4), with the ends as events.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Protocol, TypeAlias, TypeVar

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array

# From the logits to K under a load of 1, along the front. The last drives the depth, and the first
# the half length.
Intensities: TypeAlias = Callable[[Array], Array]
# From the logits to what rises through 0 where a life ends.
End: TypeAlias = Callable[[Array], float]


class Law(Protocol):
    def rate(self, k: Array) -> Array:
        """da/dN, from K under a load of 1."""

    @property
    def critical(self) -> float:
        """The K under a load of 1 at which the part breaks."""


LawKind = TypeVar("LawKind", bound=Law)


@dataclass(frozen=True)
class GrowthPath:
    end: str  # critical, toughness or one of those given. Empty if it reached the last size
    sizes: tuple[float, float]  # the first and the last
    state: Callable[[Any], Array]  # from sizes to rows of the logits, and then of the cycles

    @property
    def cycles(self) -> float:
        return float(self.state(self.sizes[1])[-1])


@dataclass(frozen=True)
class GrowingCrack(Generic[LawKind]):
    law: LawKind
    first: tuple[float, ...]  # the depth, and perhaps the half length
    limits: tuple[float, ...]  # those that leave no ligament

    tolerance: ClassVar[float] = 1e-8  # of the integration: far below the least error in a K

    @property
    def start(self) -> Array:
        return to_logits(np.array(self.first), np.array(self.limits))

    def axes(self, logits: Array) -> Array:
        return from_logits(logits, np.array(self.limits))

    def grow(
        self, k: Intensities, last_size: float, ends: Mapping[str, End], tougher: float = 1.0
    ) -> GrowthPath:
        first_size, critical = float(self.start.sum()), tougher * self.law.critical
        if k(self.start).max() >= critical:
            return GrowthPath("critical", (first_size,) * 2, lambda _: np.append(self.start, 0))
        ends = {**ends, "toughness": lambda logits: k(logits).max() / critical - 1}
        # The cycles are integrated in this unit, so that they are of order 1.
        unit = self.first[0] / float(self.law.rate(k(self.start).max()))

        def slopes(_: float, state: Array) -> Array:
            axes, driving = self.axes(state[:-1]), k(state[:-1])[[-1, 0][: len(self.first)]]
            rates = unit * self.law.rate(driving) / axes / (1 - axes / self.limits)
            return np.asarray(np.append(rates, 1) / rates.sum())

        def event(end: End) -> Any:
            stop: Any = lambda _, state: end(state[:-1])  # noqa: E731
            stop.terminal, stop.direction = True, 1
            return stop

        options: dict[str, Any] = {"rtol": self.tolerance, "atol": self.tolerance / 100}
        options |= {"events": [*map(event, ends.values())], "dense_output": True, "max_step": 0.5}
        span = (first_size, last_size)
        solved = scipy.integrate.solve_ivp(slopes, span, np.append(self.start, 0), **options)
        end = next((name for name, at in zip(ends, solved.t_events, strict=True) if len(at)), "")
        scale = np.append(np.ones(len(self.first)), unit)
        sizes = (first_size, solved.t[-1])
        return GrowthPath(end, sizes, lambda size: (solved.sol(size).T * scale).T)


def to_logits(axes: Array, limits: Array | float) -> Array:
    return np.asarray(np.log(axes / (limits - axes)))


def from_logits(logits: Array, limits: Array | float) -> Array:
    return np.asarray(limits / (1 + np.exp(-logits)))


def chebyshev_points(first: float, last: float, intervals: int) -> Array:
    """With both ends (Lobatto's). Every second one alone is such a set too."""
    fractions = (1 - np.cos(np.linspace(0, np.pi, intervals + 1))) / 2
    return np.asarray(first + (last - first) * fractions)
