"""Crack growth by Paris's law, da/dN = C·ΔK^m, along a curve of solved K_I."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.dimensions import MM_PER, MPA_PER, rounded
from notchproof.fatigue.integrator import (
    GrowingCrack,
    Intensities,
    chebyshev_points,
    from_logits,
    to_logits,
)
from notchproof.meshes.geometry.curves import Array
from notchproof.quantity_names import K1, K1_BUECKNER
from notchproof.wording import with_error

# K is infinite where the ligament ends, so a crack counts as through at this fraction of it.
THROUGH = 0.99
LOGITS_PER_FOUR = 3.5  # the span that four more points keep within about K's own error
MOSTLY = 0.8  # most parts break before this fraction, so the curve beyond is solved only if needed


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

    @property
    def critical(self) -> float:
        return (self.toughness or math.inf) * (1 - self.ratio) / self.stress_range

    def rate(self, k: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(self.coefficient * (np.maximum(k, 0.0) * self.stress_range) ** self.m)

    def started(self, life: "Life", k: Array) -> "Life":
        """With its first ΔK and da/dN, from the first crack's K_I under a load of 1."""
        delta_k = np.maximum(k, 0.0) * self.stress_range
        return replace(life, first_delta_k=float(delta_k), first_rate=float(self.rate(k)))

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
            low, high = to_logits(np.array([first, last]), limit)
            intervals = 4 * (1 + math.ceil((high - low) / LOGITS_PER_FOUR))
            logits = chebyshev_points(low, high, intervals)
            found.append([first, *map(rounded, from_logits(logits[1:-1], limit)), last])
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
        delta_k = f"{self.first_delta_k:.4g} {paris.stress_unit}·√{paris.length_unit}"
        return delta_k, f"{self.first_rate:.3g} {paris.length_unit}/cycle"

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


def grown(paris: Paris, limit: float, quantity: str, curve: Callable[[list[float]], Array]) -> Life:
    """`curve` gives K_I and its error [crack, 2] under a load of 1, for one stretch at a time."""
    solved = functools.cache(lambda *cracks: curve([*cracks]))
    life = _grown(paris, limit, quantity, lambda cracks: solved(*cracks))
    return paris.started(life, solved(*paris.stretches(limit)[0])[0, 0])


def _grown(
    paris: Paris, limit: float, quantity: str, curve: Callable[[list[float]], Array]
) -> Life:
    """Its error is the most that the life moves with K at either end of its error bar."""
    cycles = error = 0.0
    for cracks in paris.stretches(limit):
        k, errors = curve(cracks).T
        if cracks[0] == paris.first and k[0] >= paris.critical:
            return Life(quantity, 0.0, 0.0, paris.first, 0.0, "critical")
        if not (k > errors).all():
            end = "unknown" if np.isnan(k).any() else "closed"
            return Life(quantity, math.nan, math.nan, end=end)
        crack = GrowingCrack(paris, (cracks[0],), (limit,))
        logits = to_logits(np.array(cracks), limit)
        curves = (_interpolated(logits, k, errors, side) for side in (0, 1, -1))
        path, *others = paths = [crack.grow(each, logits[-1], {}) for each in curves]
        cycles += path.cycles
        error += max(abs(each.cycles - path.cycles) for each in others) + crack.tolerance * cycles
        if path.end:
            last, *bounds = from_logits(np.array([each.sizes[1] for each in paths]), limit).tolist()
            crack_error = max(abs(each - last) for each in bounds)
            return Life(quantity, cycles, error, last, crack_error, "toughness")
    return Life(quantity, cycles, error, cracks[-1], 0.0, "last" if paris.last else "ligament")


def _interpolated(logits: Array, k: Array, errors: Array, side: int) -> Intensities:
    """ln K as a polynomial, with its error added to one side. That of interpolating is the distance
    from the polynomial through every second point."""
    best, lower = (
        scipy.interpolate.BarycentricInterpolator(logits[::n], np.log(k)[::n]) for n in (1, 2)
    )

    def intensity(at: Array) -> Array:
        value = best(at)
        relative = np.interp(at, logits, errors / k)
        return np.asarray(np.exp(value + side * np.abs(value - lower(at))) * (1 + side * relative))

    return intensity


def given_away(lives: Sequence[Life]) -> tuple[float, float] | None:
    """The fraction of the real crack's life that the weight function loses, with its error."""
    found = {each.quantity: each for each in lives if each.cycles > 0}
    if not ((real := found.get(K1)) and (weighted := found.get(K1_BUECKNER))):
        return None
    ratio = weighted.cycles / real.cycles
    return 1 - ratio, ratio * (real.error / real.cycles + weighted.error / weighted.cycles)
