"""The life of a straight crack, along a curve of solved K_I."""

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from notchproof.dimensions import rounded
from notchproof.errors import BadInput
from notchproof.fatigue.growth.integrator import End, Front, GrowingCrack, Intensities, to_logits
from notchproof.fatigue.growth.k_curve import (
    Curves,
    applied_curves,
    cracks_between,
    curves_through_zero,
    joined,
)
from notchproof.fatigue.growth.life import Life, LifeProblem, check_rates, life_along, no_life
from notchproof.meshes.geometry.curves import Array

# K is infinite where the ligament ends, so a crack counts as through at this fraction of it.
THROUGH = 0.99
MOSTLY = 0.8  # most parts break before this fraction, so the curve beyond is solved only if needed
STEPS = 41

# From the cracks of a stretch to K_I and its error [crack, 2], under a load of 1.
Solve = Callable[[list[float]], Array]
# From those cracks and that K, to the curves of a residual stress's. None if a solve failed.
SolveResidual = Callable[[list[float], Intensities], Curves | None]


@dataclass(frozen=True)
class StraightCrack:
    problem: LifeProblem
    limit: float  # the crack that leaves no ligament
    ends: Mapping[str, End] = field(default_factory=dict)
    known_to: float = math.inf  # the depth at which its table of residual stress ends

    @property
    def farthest(self) -> float:
        first = self.problem.first
        return self.problem.last or rounded(max(THROUGH * self.limit, (first + self.limit) / 2))

    @property
    def _stops_before_closing(self) -> bool:
        """At its threshold. Under compression, a crack that tension closes would open instead."""
        rate = self.problem.rate
        return bool(rate.law.threshold) and rate.spectrum.lows.min() >= 0

    def stretches(self) -> list[list[float]]:
        """The cracks at which K_I is solved, for one polynomial after another."""
        ends = [self.problem.first, min(self.farthest, self.known_to)]
        middle = rounded(MOSTLY * self.limit)
        if not self.problem.last and ends[0] < MOSTLY**2 * self.limit and middle < ends[1]:
            ends.insert(1, middle)
        return [cracks_between(*each, self.limit) for each in itertools.pairwise(ends)]

    def life(self, quantity: str, solve: Solve, residual: SolveResidual | None = None) -> Life:
        """Its error is the most that it moves with K at either end of its error bar."""
        crack = GrowingCrack(self.problem.rate, (self.problem.first,), (self.limit,))
        starts, applied, residuals = list[float](), list[Curves](), list[Curves]()

        def front(side: int) -> Front:
            shift = joined(starts, [each(side) for each in residuals]) if residuals else None
            return Front(joined(starts, [each(side) for each in applied]), shift)

        for cracks in self.stretches():
            solved = solve(cracks)
            if np.isnan(solved).any():
                return no_life(quantity, "unknown", self.problem)
            is_open = (solved[:, 0] > solved[:, 1]).all()
            if not (is_open or (self._stops_before_closing and not residual)):
                return no_life(quantity, "closed", self.problem)
            first, last = to_logits(np.array([cracks[0], cracks[-1]]), self.limit)
            starts.append(first)
            applied.append(
                (applied_curves if is_open else curves_through_zero)(cracks, self.limit, solved)
            )
            if residual:
                if not (curves := residual(cracks, applied[-1](0))):
                    return no_life(quantity, "unknown", self.problem)
                residuals.append(curves)
            if (path := crack.grow(front(0), last, self.ends)).end:
                break
        check_rates(path, crack, front(0))
        paths = {0: path} | {side: crack.grow(front(side), last, self.ends) for side in (1, -1)}
        life, *others = (
            life_along(each, crack, front(side), self.problem, quantity, STEPS)
            for side, each in paths.items()
        )
        life = life.within(others, crack.error_of(path, front(0)) + crack.tolerance * life.cycles)
        return life if path.end else self._at_last_crack(life, cracks[-1])

    def _at_last_crack(self, life: Life, crack: float) -> Life:
        if crack < self.farthest * (1 - 1e-9):
            raise BadInput(
                f"the crack grows past the end of `residual`, at a depth of {crack:g}. Extend that "
                "table, or give `last`.",
                "life",
            )
        steps = (*life.steps[:-1], (life.cycles, crack))
        end = "last" if self.problem.last else "ligament"
        return replace(life, crack=crack, crack_error=0.0, end=end, steps=steps)
