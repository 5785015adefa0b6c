"""Grows an elliptical crack's depth and length together, each by Paris's law on its own K.

Each half axis is measured by the logarithm of it over the ligament ahead of it. Their sum, the
*size*, only rises, and stands in for time. Their difference is the *shape*. K is solved at a few
sizes, each at three shapes round the path that a formula predicts, and is interpolated between.
"""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.dimensions import rounded
from notchproof.fatigue.life import Life, Paris
from notchproof.meshes.geometry.curves import Array

# K under a load of 1, at angles from the end of the length to that of the depth.
Along: TypeAlias = Callable[[float, float], Array]

THROUGH = 0.95  # of the way to the back face or the edge, at which a life ends
SLENDER = 0.07, 4.0  # the depth over the half length, beyond which a life is not followed
SHAPES = np.array([-0.2, 0.0, 0.2])  # about the formula's
MARGIN = 0.25  # of size beyond the formula's end, since the real crack may get there later


@dataclass(frozen=True)
class Ellipse:
    paris: Paris
    half_length: float  # of the first crack
    limits: tuple[float, float]  # the depth and the half length that leave no ligament

    @property
    def start(self) -> tuple[float, float]:
        axes = np.array([self.paris.first, self.half_length])
        a, c = np.log(axes / (self.limits - axes))
        return a + c, a - c

    def axes(self, size: float, shape: float) -> Array:
        return np.asarray(self.limits / (1 + np.exp(-np.array([size + shape, size - shape]) / 2)))

    def _ends(self, k: Along, tougher: float) -> dict[str, Callable[[float, float], float]]:
        """Each rises through 0 where the life ends for its reason."""
        paris, (back, edge) = self.paris, self.limits
        critical = tougher * (paris.toughness or 1e300) * (1 - paris.ratio) / paris.stress_range
        axes = self.axes
        return {
            "last" if paris.last else "ligament": lambda *at: (
                axes(*at)[0] - (paris.last or THROUGH * back)
            ),
            "toughness": lambda *at: k(*at).max() / critical - 1,
            "edge": lambda *at: axes(*at)[1] - THROUGH * edge,
            "slender": lambda *at: SLENDER[0] - np.divide(*axes(*at)),
        }

    def path(self, k: Along, last: float, ends: Any = ()) -> Any:
        """SciPy's solution for the shape, and the cycles over those that the first size takes."""

        def rates(size: float, shape: float) -> Array:
            axes, ranges = self.axes(size, shape), k(size, shape)[[-1, 0]].clip(0) / self._first(k)
            return np.asarray(ranges**self.paris.m / axes / (1 - axes / self.limits))

        def slopes(size: float, state: Array) -> list[float]:
            deeper, longer = rates(size, state[0]) * self.paris.first
            return [(deeper - longer) / (deeper + longer), 1 / (deeper + longer)]

        def event(end: Callable[[float, float], float]) -> Any:
            stop: Any = lambda size, state: end(size, state[0])  # noqa: E731
            stop.terminal, stop.direction = True, 1
            return stop

        size, shape = self.start
        options = {"rtol": 1e-6, "atol": 1e-8, "dense_output": True, "max_step": 0.5}
        return scipy.integrate.solve_ivp(
            slopes, (size, last), [shape, 0.0], events=[*map(event, ends)], **options
        )

    def life(self, name: str, k: Along, last: float = 60.0, tougher: float = 1.0) -> "Grown":
        paris, ends, deepest = self.paris, self._ends(k, tougher), k(*self.start)[-1]
        if ends["toughness"](*self.start) >= 0:
            critical = Life(name, 0.0, 0.0, paris.first, 0.0, "critical", self.half_length)
            return Grown(paris.started(critical, deepest), self.start[0])
        path = self.path(k, last, ends.values())
        why = next((n for n, at in zip(ends, path.t_events, strict=True) if len(at)), "unsolved")
        unit = paris.first / (paris.coefficient * (paris.stress_range * self._first(k)) ** paris.m)
        sizes = np.linspace(path.t[0], path.t[-1], 21)
        steps = tuple(
            (float(unit * cycles), *map(rounded, self.axes(size, shape).tolist()))
            for size, (shape, cycles) in zip(sizes, path.sol(sizes).T, strict=True)
        )
        cycles, a, c = steps[-1]
        a = paris.last if paris.last and why == "last" else a
        life = Life(name, cycles, 0.0, a, 0.0, why, c, 0.0, steps)
        return Grown(paris.started(life, deepest), path.t[-1])

    def _first(self, k: Along) -> float:
        return _greatest(k, *self.start)


@functools.lru_cache(maxsize=4)
def _greatest(k: Along, size: float, shape: float) -> float:
    return float(k(size, shape).max())


@dataclass(frozen=True)
class Grown:
    life: Life
    size: float  # at its end


class Corridor:
    """The cracks to solve, round a formula's path. `scale` is smooth, and like K."""

    def __init__(self, ellipse: Ellipse, formula: Along, scale: Along) -> None:
        # A formula may be a fifth too high, and would then reach the toughness too soon.
        first, last = ellipse.start[0], ellipse.life("", formula, tougher=1.2).size + MARGIN
        count = 4 + 2 * (last - first > 2.5) + 2 * (last - first > 4.5) + 4 * (last - first > 9)
        self.sizes = first + (last - first) * (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2
        self.ellipse, self.scale = ellipse, scale
        # The middle is a polynomial too, so that K is smooth in the corridor's own terms.
        shapes = ellipse.path(formula, last).sol(self.sizes)[0]
        self.middle = np.polynomial.Chebyshev.fit(self.sizes, shapes, count)
        self.places = [(size, self.middle(size) + each) for size in self.sizes for each in SHAPES]

    @property
    def cracks(self) -> list[tuple[float, ...]]:
        """Each with its depth and half length."""
        return [tuple(map(rounded, self.ellipse.axes(*each).tolist())) for each in self.places]

    def life(self, name: str, solved: Array) -> Life:
        """`solved` is [crack, angle, K or its error]. Its bar is the most that the life moves with
        K at either end of its own bar, at each of the two ends of the front."""
        if np.isnan(solved).any():
            return Life(name, math.nan, math.nan, end="unknown")
        scales = np.array([self.scale(*each) for each in self.places])[..., None]
        table = (solved / scales).reshape(len(self.sizes), len(SHAPES), -1, 2)
        # Every second size alone gives a rougher curve.
        best, rough = (
            scipy.interpolate.BarycentricInterpolator(self.sizes[::n], table[::n]) for n in (1, 2)
        )

        def k(signs: Array, size: float, shape: float) -> Array:
            off, here = (shape - self.middle(size)) / SHAPES[-1], best(size)
            weights = np.array([off * (off - 1) / 2, 1 - off**2, off * (off + 1) / 2])
            values, errors = np.tensordot(weights, here, 1).T
            bend = (here[0] + here[2] - 2 * here[1])[:, 0] / 2
            # The term after a parabola's last is taken to be as large as that.
            across = np.abs(bend * off * (1 - off**2))
            errors = np.abs(errors) + np.abs(weights @ rough(size)[..., 0] - values) + across
            return np.asarray((values + signs * errors) * self.scale(size, shape))

        found, *others = (
            self.ellipse.life(
                name, functools.partial(k, np.linspace(one, other, table.shape[2])), self.sizes[-1]
            ).life
            for one, other in ((0, 0), *itertools.product((1, -1), repeat=2))
        )
        error, crack, length = (
            max(abs(getattr(each, part) - getattr(found, part)) for each in others)
            for part in ("cycles", "crack", "half_length")
        )
        return replace(found, error=error, crack_error=crack, half_length_error=length)
