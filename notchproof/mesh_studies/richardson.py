"""Richardson extrapolation from three meshes, and the grid convergence index.

The procedure is that of Celik, Ghia, Roache, Freitas, Coleman and Raad, Journal of Fluids
Engineering 130 (2008) 078001. They take the order's absolute value, which gives a singular stress a
finite limit. Here it keeps its sign.
"""

import math
from dataclasses import dataclass

import scipy  # which loads each of its parts on first use

SAFETY_FACTOR = 1.25
MOST_ORDER = 40.0  # the end of the search, either way


@dataclass(frozen=True)
class ThreeMeshes:
    """The finest comes first, as in the paper."""

    sizes: tuple[float, ...]
    values: tuple[float, ...]

    @property
    def changes(self) -> tuple[float, float]:
        """ε21 and ε32."""
        return self.values[1] - self.values[0], self.values[2] - self.values[1]

    @property
    def log_ratios(self) -> tuple[float, float]:
        """ln r21 and ln r32."""
        return math.log(self.sizes[1] / self.sizes[0]), math.log(self.sizes[2] / self.sizes[1])

    @property
    def oscillates(self) -> bool:
        return (self.changes[0] > 0) != (self.changes[1] > 0)

    @property
    def shrinkage(self) -> float:
        """|ε32/ε21|, over what it would be at an order of 0. Above 1, the changes die away."""
        fine, coarse = self.changes
        return abs(coarse / fine) / self._change_ratio(0.0)

    def _change_ratio(self, order: float) -> float:
        """|ε32/ε21| for an error of C·h^order, whose sign alternates if the values oscillate."""
        fine, coarse = (order * each for each in self.log_ratios)
        if self.oscillates:
            return math.exp(fine) * (math.exp(coarse) + 1) / (math.exp(fine) + 1)
        if order == 0:
            return self.log_ratios[1] / self.log_ratios[0]
        return math.exp(fine) * math.expm1(coarse) / math.expm1(fine)

    @property
    def order(self) -> float:
        """The apparent order. That ratio rises with it, so there is one, which is bracketed."""
        fine, coarse = self.changes
        most = min(MOST_ORDER, 300 / max(self.log_ratios))  # which keeps the powers finite

        def misfit(order: float) -> float:
            return self._change_ratio(order) - abs(coarse / fine)

        if misfit(-most) >= 0 or misfit(most) <= 0:
            return math.copysign(most, self.shrinkage - 1)
        return float(scipy.optimize.brentq(misfit, -most, most))

    def slope(self, finer: int, coarser: int) -> float:
        """Of the values against the sizes, both as logarithms. It is 0 if the sign changes."""
        if self.values[finer] * self.values[coarser] <= 0:
            return 0.0
        return math.log(self.values[finer] / self.values[coarser]) / -sum(
            self.log_ratios[finer:coarser]
        )

    def correction(self, order: float) -> float:
        """What Richardson extrapolation adds to the finest value."""
        return -self.changes[0] / math.expm1(order * self.log_ratios[0])
