"""The laws of fatigue crack growth, each declared once.

A law's fields are the keys of `life` that it takes, and its docstring is its equation. It works in
the units that its constants were published in.
"""

import abc
import functools
import math
from dataclasses import MISSING, dataclass, field, fields
from typing import ClassVar

import numpy as np
from numpy.polynomial.polynomial import polyval

from notchproof.meshes.geometry.curves import Array

INTRINSIC_CRACK = 0.0381  # a₀ of NASGRO's threshold, in mm
TINY = 1e-12  # keeps a rate finite where the crack is unstable, or closed


@dataclass(frozen=True)
class Cycles:
    """The crack tip's K in some cycles of load."""

    delta_k: Array  # K_max − K_min, the part below 0 included
    k_max: Array
    crack: Array  # in mm

    @functools.cached_property
    def ratio(self) -> Array:
        """R = K_min / K_max. Of a cycle that does not open the crack, it is very negative."""
        opening = np.maximum(self.k_max, TINY * (self.delta_k + TINY))
        return np.asarray(1 - np.maximum(self.delta_k / opening, TINY))


@dataclass(frozen=True, kw_only=True)
class Law(abc.ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    takes_ratio: ClassVar[bool] = True  # whether the mean load enters its rate

    threshold: float = 0.0
    toughness: float = math.inf

    @abc.abstractmethod
    def growing_rate(self, cycles: Cycles) -> Array:
        """da/dN, where the crack opens and ΔK is well above the threshold."""

    def least_range(self, cycles: Cycles) -> Array | float:
        """The threshold of each cycle."""
        return self.threshold

    def fading(self, excess: Array) -> Array | float:
        """The factor on the rate near the threshold, from 1 − ΔK_th/ΔK."""
        return 1.0

    def margin(self, cycles: Cycles) -> Array:
        """By what fraction of its ΔK each cycle grows the crack. Below 0, it does not."""
        above = np.minimum(cycles.delta_k - self.least_range(cycles), cycles.k_max)
        return np.asarray(
            np.where(cycles.delta_k > 0, above / np.maximum(cycles.delta_k, TINY), -1)
        )

    def rate(self, cycles: Cycles) -> Array:
        excess = 1 - self.least_range(cycles) / np.maximum(cycles.delta_k, TINY)
        grows = (excess >= 0) & (cycles.k_max > 0) & (cycles.delta_k > 0)
        with np.errstate(over="ignore"):
            return np.where(grows, self.growing_rate(cycles) * self.fading(excess.clip(0)), 0.0)

    @property
    def span(self) -> tuple[float, float]:
        """The ΔK for which it has a rate."""
        return 0.0, math.inf

    @classmethod
    def constants(cls) -> dict[str, bool]:
        """Each with whether it must be given."""
        return {each.name: each.default is MISSING for each in fields(cls)}

    @classmethod
    def equation(cls) -> str:
        return " ".join((cls.__doc__ or "").split("\n\n")[0].split())


@dataclass(frozen=True, kw_only=True)
class Paris(Law):
    """da/dN = C·ΔK^m"""

    name, title, takes_ratio = "paris", "Paris's law", False

    c: float
    m: float

    def growing_rate(self, cycles: Cycles) -> Array:
        return np.asarray(self.c * cycles.delta_k**self.m)


@dataclass(frozen=True, kw_only=True)
class Walker(Law):
    """da/dN = C·(ΔK/(1 − R)^(1 − γ))^m

    Walker 1970. Below R = 0, γ is 0, so that K_max alone counts.
    """

    name, title = "walker", "Walker's law"

    c: float
    m: float
    gamma: float

    def growing_rate(self, cycles: Cycles) -> Array:
        ratio = cycles.ratio
        gamma = np.where(ratio < 0, 0.0, self.gamma)
        return np.asarray(self.c * (cycles.delta_k / (1 - ratio) ** (1 - gamma)) ** self.m)


@dataclass(frozen=True, kw_only=True)
class Forman(Law):
    """da/dN = C·ΔK^m/((1 − R)·K_c − ΔK)

    Forman, Kearney and Engle 1967.
    """

    name, title = "forman", "Forman's law"

    c: float
    m: float
    toughness: float = field()

    def growing_rate(self, cycles: Cycles) -> Array:
        reserve = np.maximum(self.toughness - cycles.k_max, TINY * self.toughness)
        return np.asarray(self.c * cycles.delta_k**self.m / ((1 - cycles.ratio) * reserve))


@dataclass(frozen=True, kw_only=True)
class Nasgro(Law):
    """da/dN = C·((1 − f)·ΔK/(1 − R))^m·(1 − ΔK_th/ΔK)^p/(1 − K_max/K_c)^q

    Forman and Mettu 1992, with Newman's opening function f, and the threshold of NASGRO 3.
    `threshold` is ΔK₀, that of a long crack at R = 0.
    """

    name, title = "nasgro", "the NASGRO equation"

    c: float
    m: float
    p: float
    q: float
    alpha: float
    c_th: float
    threshold: float = field()
    toughness: float = field()
    flow_ratio: float = 0.3
    c_th_negative: float = 0.1

    @functools.cached_property
    def opening_coefficients(self) -> tuple[float, float, float, float]:
        """Newman's A₀ to A₃ (1984)."""
        alpha, stress = self.alpha, self.flow_ratio
        a0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * math.cos(math.pi * stress / 2) ** (
            1 / alpha
        )
        a1 = (0.415 - 0.071 * alpha) * stress
        a3 = 2 * a0 + a1 - 1
        return a0, a1, 1 - a0 - a1 - a3, a3

    def opening(self, ratio: Array) -> Array:
        """f = K_open / K_max"""
        a0, a1, *_ = self.opening_coefficients
        in_tension = np.maximum(ratio, polyval(ratio, self.opening_coefficients))
        return np.where(ratio < 0, a0 + a1 * np.maximum(ratio, -2), in_tension)

    def least_range(self, cycles: Cycles) -> Array:
        ratio = cycles.ratio
        exponent = 1 + np.where(ratio < 0, self.c_th_negative, self.c_th) * ratio
        closure = (1 - self.opening(ratio)) / ((1 - self.opening_coefficients[0]) * (1 - ratio))
        short = np.sqrt(cycles.crack / (cycles.crack + INTRINSIC_CRACK))
        return np.asarray(self.threshold * short * closure**-exponent)

    def growing_rate(self, cycles: Cycles) -> Array:
        ratio = cycles.ratio
        effective = (1 - self.opening(ratio)) / (1 - ratio) * cycles.delta_k
        reserve = np.maximum(1 - cycles.k_max / self.toughness, TINY)
        return np.asarray(self.c * effective**self.m / reserve**self.q)

    def fading(self, excess: Array) -> Array:
        return np.asarray(excess**self.p)


@dataclass(frozen=True, kw_only=True)
class RateTable(Law):
    """da/dN from a table of ΔK, straight between its rows on logarithmic axes"""

    name, title, takes_ratio = "table", "a table of rates", False

    rates: tuple[tuple[float, ...], ...]  # rising rows of ΔK and da/dN

    @property
    def span(self) -> tuple[float, float]:
        return self.rates[0][0], self.rates[-1][0]

    @functools.cached_property
    def _logarithms(self) -> Array:
        """The end segments run on, for the curves at the ends of K's error bar."""
        rows = np.log(self.rates)
        slopes = np.diff(rows, axis=0)[[0, -1]]
        beyond = rows[[0, -1]] + [[-1], [1]] * slopes / slopes[:, :1]
        return np.vstack([beyond[0], rows, beyond[1]]).T

    def growing_rate(self, cycles: Cycles) -> Array:
        return np.asarray(
            np.exp(np.interp(np.log(np.maximum(cycles.delta_k, TINY)), *self._logarithms))
        )


LAWS = {each.name: each for each in Law.__subclasses__()}
