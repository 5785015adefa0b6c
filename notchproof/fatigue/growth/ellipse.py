"""The life of an elliptical crack, whose depth and length grow together.

The difference of its two logits is its *shape*. K is solved at a few sizes, each at three shapes
round the path that a formula predicts, and is interpolated between.
"""

import functools
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.dimensions import rounded
from notchproof.fatigue.growth.integrator import (
    THRESHOLD,
    End,
    Front,
    GrowingCrack,
    GrowthPath,
    Intensities,
)
from notchproof.fatigue.growth.k_curve import chebyshev_points
from notchproof.fatigue.growth.laws import Law
from notchproof.fatigue.growth.life import Life, LifeProblem, check_rates, life_along, no_life
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.base.net_section import NetSection

THROUGH = 0.95  # of the way to the back face or the edge, at which a life ends
SLENDER = 0.07, 4.0  # the depth over the half length, beyond which a life is not followed
SHAPES = np.array([-0.2, 0.0, 0.2])  # about the formula's
MARGIN = 0.25  # of size beyond the formula's end, since the real crack may get there later
FORMULA_EXCESS = 1.2  # a formula may be a fifth too high, and would reach the toughness too soon
# The intervals between the sizes that are solved, by the greatest span that each serves.
INTERVALS = {2.5: 4, 4.5: 6, 9.0: 8, math.inf: 12}
LAST_SIZE = 60.0  # beyond any end
STEPS = 21


@dataclass(frozen=True)
class Ellipse(GrowingCrack):
    problem: LifeProblem
    section: NetSection

    tolerance = 1e-6  # its K is known to 1 % or so, and a formula is slow to evaluate

    def path(
        self, k: Intensities, last_size: float = LAST_SIZE, toughness: float = 0.0
    ) -> GrowthPath:
        last, longest, (back, edge) = self.problem.last, self.problem.last_half_length, self.limits
        ends: dict[str, End] = {
            "last" if last else "ligament": lambda axes: axes[0] - (last or THROUGH * back),
            "last_half_length" if longest else "edge": lambda axes: (
                axes[1] - (longest or THROUGH * edge)
            ),
            "slender": lambda axes: SLENDER[0] - axes[0] / axes[1],
        }
        return self.grow(Front(k), last_size, ends | self.problem.yielding(self.section), toughness)

    def life(
        self, name: str, k: Intensities, last_size: float = LAST_SIZE, is_best: bool = False
    ) -> Life:
        """Its error is only that of integrating a spectrum. The curve that `is_best` must keep
        within a table of rates."""
        path = self.path(k, last_size)
        if is_best:
            check_rates(path, self, Front(k))
        life = life_along(path, self, Front(k), self.problem, name, STEPS)
        life = life.within([life], self.error_of(path, Front(k)))
        depth = self.problem.last if self.problem.last and path.end == "last" else life.crack
        return replace(life, crack=depth, end=path.end or "unsolved")

    def with_law(self, law: Law) -> "Ellipse":
        return replace(self, rate=replace(self.rate, law=law))


class Corridor:
    """The cracks to solve, round a formula's path. `scale` is smooth, and like K."""

    def __init__(self, ellipse: Ellipse, formula: Intensities, scale: Intensities) -> None:
        self.ellipse, self.scale = ellipse, scale
        # The real crack may grow on where the formula's becomes unstable, or stops.
        law, toughness = ellipse.rate.law, FORMULA_EXCESS * ellipse.rate.toughness
        law = replace(law, toughness=FORMULA_EXCESS**3 * law.toughness)
        for planned in map(ellipse.with_law, (law, replace(law, threshold=0.0))):
            first, last = planned.path(formula, toughness=toughness).sizes
            last += MARGIN
            if (path := planned.grow(Front(formula), last, {}, math.inf)).end != THRESHOLD:
                break
        intervals = next(count for span, count in INTERVALS.items() if last - first <= span)
        self.sizes = chebyshev_points(first, last, intervals)
        depths, lengths, _ = np.transpose([*map(path.state, self.sizes)])
        # The middle is a polynomial too, so that K is smooth in the corridor's own terms.
        self.middle = np.polynomial.Chebyshev.fit(self.sizes, depths - lengths, intervals)
        shapes = [(size, self.middle(size) + each) for size in self.sizes for each in SHAPES]
        self.logits = np.array([(size + shape, size - shape) for size, shape in shapes]) / 2

    @property
    def cracks(self) -> list[tuple[float, ...]]:
        """Each with its depth and half length."""
        return [tuple(map(rounded, each)) for each in self.ellipse.axes(self.logits).tolist()]

    def life(self, name: str, solved: Array) -> Life:
        """`solved` is [crack, angle, K or its error]. The life's error is the most that it moves
        with K at either end of its error bar, at each of the two ends of the front."""
        if np.isnan(solved).any():
            return no_life(name, "unknown", self.ellipse.problem)
        scales = np.array([*map(self.scale, self.logits)])[..., None]
        table = (solved / scales).reshape(len(self.sizes), len(SHAPES), -1, 2)
        # Every second size alone gives a curve of lower degree.
        best, lower = (
            scipy.interpolate.BarycentricInterpolator(self.sizes[::n], table[::n]) for n in (1, 2)
        )

        def k(signs: Array, logits: Array) -> Array:
            size, shape = logits[0] + logits[1], logits[0] - logits[1]
            off, here = (shape - self.middle(size)) / SHAPES[-1], best(size)
            weights = np.array([off * (off - 1) / 2, 1 - off**2, off * (off + 1) / 2])
            values, errors = np.tensordot(weights, here, 1).T
            bend = (here[0] + here[2] - 2 * here[1])[:, 0] / 2
            # The term after a parabola's last is taken to be as large as that.
            across = np.abs(bend * off * (1 - off**2))
            errors = np.abs(errors) + np.abs(weights @ lower(size)[..., 0] - values) + across
            return np.asarray((values + signs * errors) * self.scale(logits))

        ends = ((0, 0), *itertools.product((1, -1), repeat=2))
        signs = (np.linspace(first, last, table.shape[2]) for first, last in ends)
        found, *others = (
            self.ellipse.life(name, functools.partial(k, each), self.sizes[-1], not each.any())
            for each in signs
        )
        return found.within(others, found.error)
