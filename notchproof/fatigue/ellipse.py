"""The life of an elliptical crack, whose depth and length grow together.

The difference of its two logits is its *shape*. K is solved at a few sizes, each at three shapes
round the path that a formula predicts, and is interpolated between.
"""

import functools
import itertools
import math
from dataclasses import replace

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.dimensions import rounded
from notchproof.fatigue.integrator import (
    End,
    GrowingCrack,
    GrowthPath,
    Intensities,
    chebyshev_points,
)
from notchproof.fatigue.life import Life, Paris
from notchproof.meshes.geometry.curves import Array

THROUGH = 0.95  # of the way to the back face or the edge, at which a life ends
SLENDER = 0.07, 4.0  # the depth over the half length, beyond which a life is not followed
SHAPES = np.array([-0.2, 0.0, 0.2])  # about the formula's
MARGIN = 0.25  # of size beyond the formula's end, since the real crack may get there later
FORMULA_EXCESS = 1.2  # a formula may be a fifth too high, and would reach the toughness too soon
# The intervals between the sizes that are solved, by the greatest span that each serves.
INTERVALS = {2.5: 4, 4.5: 6, 9.0: 8, math.inf: 12}
LAST_SIZE = 60.0  # beyond any end


class Ellipse(GrowingCrack[Paris]):
    tolerance = 1e-6  # its K is known to 1 % or so, and a formula is slow to evaluate

    def path(
        self, k: Intensities, last_size: float = LAST_SIZE, tougher: float = 1.0
    ) -> GrowthPath:
        last, (back, edge), axes = self.law.last, self.limits, self.axes
        deepest = last or THROUGH * back
        ends: dict[str, End] = {
            "last" if last else "ligament": lambda logits: axes(logits)[0] - deepest,
            "edge": lambda logits: axes(logits)[1] - THROUGH * edge,
            "slender": lambda logits: SLENDER[0] - np.divide(*axes(logits)),
        }
        return self.grow(k, last_size, ends, tougher)

    def life(self, name: str, k: Intensities, last_size: float = LAST_SIZE) -> Life:
        path = self.path(k, last_size)
        life = Life(name, 0.0, 0.0, self.first[0], 0.0, path.end or "unsolved", self.first[1])
        if path.end != "critical":
            states = path.state(np.linspace(*path.sizes, 21)).T
            steps = tuple((float(s[-1]), *map(rounded, self.axes(s[:-1]).tolist())) for s in states)
            cycles, depth, half_length = steps[-1]
            depth = self.law.last if self.law.last and path.end == "last" else depth
            life = replace(life, cycles=cycles, crack=depth, half_length=half_length, steps=steps)
        return self.law.started(life, k(self.start)[-1])


class Corridor:
    """The cracks to solve, round a formula's path. `scale` is smooth, and like K."""

    def __init__(self, ellipse: Ellipse, formula: Intensities, scale: Intensities) -> None:
        self.ellipse, self.scale = ellipse, scale
        first, last = ellipse.path(formula, tougher=FORMULA_EXCESS).sizes
        last += MARGIN
        intervals = next(count for span, count in INTERVALS.items() if last - first <= span)
        self.sizes = chebyshev_points(first, last, intervals)
        depths, lengths, _ = ellipse.grow(formula, last, {}, math.inf).state(self.sizes)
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
            return Life(name, math.nan, math.nan, end="unknown")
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
            self.ellipse.life(name, functools.partial(k, each), self.sizes[-1]) for each in signs
        )
        error, crack, length = (
            max(abs(getattr(each, part) - getattr(found, part)) for each in others)
            for part in ("cycles", "crack", "half_length")
        )
        return replace(found, error=error, crack_error=crack, half_length_error=length)
