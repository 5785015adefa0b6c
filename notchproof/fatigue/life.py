"""Crack growth by Paris's law, da/dN = C·ΔK^m, along a curve of solved K_I."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.dimensions import MM_PER, MPA_PER, rounded
from notchproof.meshes.geometry.curves import Array
from notchproof.wording import with_error

CURVES = ("k1", "k1_bueckner")  # the quantities on which a crack is grown
# K is infinite where the ligament ends, so a crack counts as through at this share of it.
THROUGH = 0.99
MOSTLY = 0.8  # most parts break before this share, so the curve beyond is solved only if needed


@dataclass(frozen=True)
class Paris:
    first: float
    last: float | None
    c: float
    m: float
    stress_range: float
    length_unit: str
    stress_unit: str
    toughness: float | None = None
    ratio: float = 0.0
    range_of: str = "stress"  # the parameter whose range `stress_range` is
    range_unit: str = ""  # if that is not the unit of stress
    c_units: str = ""  # the length and the stress that `c` is for, if they are not those above

    @property
    def _units_of_c(self) -> list[str]:
        return self.c_units.split() or [self.length_unit, self.stress_unit]

    @property
    def coefficient(self) -> float:
        """C, in the study's own units."""
        length, stress = self._units_of_c
        lengths = MM_PER[self.length_unit] / MM_PER[length]
        intensities = MPA_PER[self.stress_unit] / MPA_PER[stress] * math.sqrt(lengths)
        return float(self.c * intensities**self.m / lengths)

    def started(self, life: "Life", k: float) -> "Life":
        """With its first ΔK and da/dN, from the first crack's K_I under a load of 1."""
        delta_k = np.maximum(k, 0.0) * self.stress_range
        with np.errstate(over="ignore"):
            rate = self.coefficient * delta_k**self.m
        return replace(life, first_delta_k=float(delta_k), first_rate=float(rate))

    def __str__(self) -> str:
        length, stress = self.length_unit, self.stress_unit
        c_length, c_stress = self._units_of_c
        load = f"{self.stress_range:g} {self.range_unit or stress}"
        ends = [f"to {self.last:g} {length}"] if self.last else []
        if self.toughness:
            ends.append(
                f"until the largest K_I, at a load ratio of {self.ratio:g}, reaches "
                f"{self.toughness:g} {stress}·√{length}"
            )
        return (
            f"da/dN = C·ΔK^m with m = {self.m:g} and C = {self.c:g}, for da/dN in {c_length}/cycle "
            f"and ΔK in {c_stress}·√{c_length}. The {self.range_of} range is {load}, and the crack "
            f"grows from {self.first:g} {f'{length} ' * (not self.last)}{', or '.join(ends)}."
        )

    def stretches(self, limit: float) -> list[list[float]]:
        """Where K_I is solved: at Chebyshev's points, of which every second one is a rule too.

        `limit` is the crack that leaves no ligament.
        """
        ends = [self.first, self.last or rounded(max(THROUGH * limit, (self.first + limit) / 2))]
        if not self.last and self.first < MOSTLY**2 * limit:
            ends.insert(1, rounded(MOSTLY * limit))
        found = []
        for first, last in itertools.pairwise(ends):
            low, high = _stretch(np.array([first, last]), limit)
            count = 4 * (1 + math.ceil((high - low) / 3.5))
            t = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2
            found.append([first, *map(rounded, _crack(t[1:-1], limit)), last])
        return found


@dataclass(frozen=True)
class Life:
    """Cycles on the curve of `k1` or of `k1_bueckner`, and the `crack` at their end.

    `end` is last, toughness, ligament (that ended first), critical (the first crack already is),
    closed (the load closes the crack on its way) or unknown (a solve failed). An elliptical crack
    may also end at the plate's edge, as too slender, or unsolved. It has a last `half_length`,
    and `steps` on its way, each with its cycles, depth and half length.
    `first_delta_k` and `first_rate` are ΔK and da/dN at the first crack, at an ellipse's deepest
    point.
    """

    quantity: str
    cycles: float
    error: float
    crack: float = math.nan
    crack_error: float = 0.0
    end: str = "last"
    half_length: float = field(default=0.0, repr=False)
    half_length_error: float = field(default=0.0, repr=False)
    steps: tuple[tuple[float, ...], ...] = field(default=(), repr=False)
    first_delta_k: float = math.nan
    first_rate: float = math.nan

    def stated(self) -> tuple[str, ...]:
        """The names of what it has."""
        lacking = () if self.half_length else ("half_length", "half_length_error", "steps")
        return tuple(name for name in vars(self) if name not in lacking)

    def shown_start(self, paris: Paris) -> tuple[str, str]:
        """Its first ΔK and da/dN, with their units."""
        if math.isnan(self.first_delta_k):
            return "–", "–"
        return (
            f"{self.first_delta_k:.4g} {paris.stress_unit}·√{paris.length_unit}",
            f"{self.first_rate:.3g} {paris.length_unit}/cycle",
        )

    @property
    def shown_shape(self) -> str:
        """The last half length, and a/c at the start and at the end."""
        shapes = " → ".join(f"{a / c:.2f}" for _, a, c in self.steps[:: len(self.steps) - 1])
        length = with_error(self.half_length, self.half_length_error)
        return length + f" (a/c {shapes})" * bool(shapes) if self.half_length else "–"

    @property
    def shown_crack(self) -> str:
        return with_error(self.crack, self.crack_error)

    @property
    def note(self) -> str:
        """Where it did not end as it was asked to."""
        early = f"The life on {self.quantity} ends at a depth of {self.crack:.4g}, where the crack"
        return {
            "critical": f"The first crack is already critical: the largest {self.quantity} is at "
            "or above the toughness, so the life is 0.",
            "ligament": f"The ligament ends before {self.quantity} reaches the toughness. The life "
            f"is that up to a crack of {self.crack:.4g}, which all but parts it. We model "
            "no yield, which can end it sooner.",
            "closed": f"There is no life on {self.quantity}: the load closes the crack on its way.",
            "edge": f"{early} all but reaches the plate's edges.",
            "slender": f"{early} is too slender for us to follow. It would grow on.",
            "unsolved": f"{early} outgrows those that were solved. To go on, give `last`.",
        }.get(self.end, "")


def _stretch(depths: Array, limit: float) -> Array:
    """ln K is nearly straight in this, for short cracks and for deep ones."""
    return np.asarray(np.log(depths / (limit - depths)))


def _crack(t: Array, limit: float) -> Array:
    return np.asarray(limit / (1 + np.exp(-t)))


def grown(paris: Paris, limit: float, quantity: str, curve: Callable[[list[float]], Array]) -> Life:
    """`curve` gives K_I and its error [crack, 2] under a load of 1, for one stretch at a time."""
    solved = functools.cache(lambda *cracks: curve([*cracks]))
    life = _grown(paris, limit, quantity, lambda cracks: solved(*cracks))
    return paris.started(life, solved(*paris.stretches(limit)[0])[0, 0])


def _grown(
    paris: Paris, limit: float, quantity: str, curve: Callable[[list[float]], Array]
) -> Life:
    cycles = error = 0.0
    critical = math.log((paris.toughness or math.inf) * (1 - paris.ratio) / paris.stress_range)
    for cracks in paris.stretches(limit):
        k, errors = curve(cracks).T
        if cracks[0] == paris.first and k[0] >= math.exp(critical):
            return Life(quantity, 0.0, 0.0, paris.first, 0.0, "critical")
        if not (k > errors).all():
            return Life(
                quantity, math.nan, math.nan, end="unknown" if np.isnan(k).any() else "closed"
            )
        along = _Stretch(paris, limit, _stretch(np.array(cracks), limit), k, errors / k)
        early, end, late = (along.reaching(critical, side) for side in (1, 0, -1))
        found, doubt = along.cycles(end)
        cycles += found
        error += doubt + max(abs(along.cycles(each)[0] - found) for each in (early, late))
        if end < along.t[-1]:
            crack, *others = _crack(np.array([end, early, late]), limit).tolist()
            return Life(
                quantity, cycles, error, crack, max(abs(a - crack) for a in others), "toughness"
            )
    return Life(quantity, cycles, error, cracks[-1], 0.0, "last" if paris.last else "ligament")


class _Stretch:
    def __init__(self, paris: Paris, limit: float, t: Array, k: Array, shares: Array) -> None:
        """`shares` are the relative errors of k."""
        self.paris, self.limit, self.t, self.shares = paris, limit, t, shares
        # Every second point alone gives a rougher curve.
        self.best, self.rough = (
            scipy.interpolate.BarycentricInterpolator(t[::n], np.log(k)[::n]) for n in (1, 2)
        )

    def reaching(self, log_k: float, side: int) -> float:
        """The first t at which ln K, with its error added to one side, gets there. Or the last."""
        t = np.linspace(self.t[0], self.t[-1], 4001)
        errors = np.interp(t, self.t, self.shares) + np.abs(self.best(t) - self.rough(t))
        return float(np.interp(log_k, np.maximum.accumulate(self.best(t) + side * errors), t))

    def cycles(self, end: float) -> tuple[float, float]:
        """With their error. The rougher curve's misfit cannot cancel along the way."""
        paris, (nodes, weights) = self.paris, np.polynomial.legendre.leggauss(80)
        a = _crack(t := self.t[0] + (end - self.t[0]) * (nodes + 1) / 2, self.limit)
        steps = weights * (end - self.t[0]) / 2 * a * (1 - a / self.limit)
        with np.errstate(over="ignore"):
            best, rough = (
                steps
                * np.exp(-paris.m * (log_k(t) + math.log(paris.stress_range)))
                / paris.coefficient
                for log_k in (self.best, self.rough)
            )
        from_k = best @ ((1 - np.interp(t, self.t, self.shares)) ** -paris.m - 1)
        return float(best.sum()), float(from_k + np.abs(best - rough).sum())


def given_away(lives: Sequence[Life]) -> tuple[float, float] | None:
    """The share of the real crack's life that the weight function does not count, and its error."""
    found = {each.quantity: each for each in lives if each.cycles > 0}
    if not set(CURVES) <= found.keys():
        return None
    real, weighted = (found[name] for name in CURVES)
    ratio = weighted.cycles / real.cycles
    return 1 - ratio, ratio * (real.error / real.cycles + weighted.error / weighted.cycles)
