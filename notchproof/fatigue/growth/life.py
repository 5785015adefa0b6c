"""A life: what is asked, and what a path of growth gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.dimensions import rounded
from notchproof.errors import BadInput
from notchproof.fatigue.growth.integrator import THRESHOLD, End, Front, GrowingCrack, GrowthPath
from notchproof.fatigue.growth.rate import GrowthRate
from notchproof.meshes.specimens.base.net_section import NetSection

YIELD = "yield"


@dataclass(frozen=True)
class LifeProblem:
    """In the study's units. What is None does not end the life."""

    rate: GrowthRate
    first: float
    last: float | None = None
    last_half_length: float | None = None
    yield_strength: float | None = None
    detectable: float | None = None
    counts_repeats: bool = False

    def yielding(self, section: NetSection) -> dict[str, End]:
        if not (strength := self.yield_strength):
            return {}
        load = self.rate.spectrum.greatest
        return {YIELD: lambda axes: load * section.stress(*axes).nominal / strength - 1}


@dataclass(frozen=True)
class Life:
    """Cycles on the curve of `quantity`, and the `crack` at their end.

    `end` is last, toughness, yield, threshold (the crack stops, and `cycles` is infinite), ligament
    (that ended first), critical (the first crack already is), closed (the load closes the crack on
    its way) or unknown (a solve failed). An elliptical crack may also end at its
    last_half_length, at the plate's edge, as too slender, or unsolved.
    Each of `steps` has the cycles and the depth, and then an ellipse's half length.
    `first_delta_k` and `first_rate` are ΔK and da/dN at the first crack, at an ellipse's deepest
    point. Under a spectrum they are the greatest ΔK and the mean rate.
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
    repeats: float | None = field(default=None, repr=False)
    from_detectable: float | None = field(default=None, repr=False)
    from_detectable_error: float | None = field(default=None, repr=False)

    def stated(self) -> tuple[str, ...]:
        """The names of what it has."""
        lacking = () if self.half_length else ("half_length", "half_length_error")
        return tuple(k for k, each in vars(self).items() if k not in lacking and each is not None)

    def cycles_to(self, depth: float) -> float:
        """Between its steps. NaN for a depth that it does not pass."""
        cycles, depths = np.reshape([each[:2] for each in self.steps], (-1, 2)).T
        rises = np.diff(depths, prepend=0.0) > 0
        if rises.sum() < 2 or not depths[0] <= depth <= depths[-1]:
            return math.nan
        curve = scipy.interpolate.PchipInterpolator(np.log(depths[rises]), cycles[rises])
        return float(curve(math.log(depth)))

    def within(self, others: Sequence["Life"], error: float) -> "Life":
        """With the error bars that cover the others, and a further error in its cycles."""

        def spread(name: str) -> float:
            own, theirs = getattr(self, name), [getattr(each, name) for each in others]
            return float(max(abs(each - own) if each != own else 0.0 for each in theirs))

        error = 0.0 if self.end == THRESHOLD else error
        life = replace(self, error=spread("cycles") + error, crack_error=spread("crack"))
        if self.from_detectable is not None:
            further = error if self.from_detectable else 0.0
            life = replace(life, from_detectable_error=spread("from_detectable") + further)
        return replace(life, half_length_error=spread("half_length"))


def no_life(quantity: str, end: str, problem: LifeProblem) -> Life:
    repeats = math.nan if problem.counts_repeats else None
    detected = math.nan if problem.detectable else None
    life = Life(quantity, math.nan, math.nan, end=end, repeats=repeats)
    return replace(life, from_detectable=detected, from_detectable_error=detected)


def life_along(
    path: GrowthPath, crack: GrowingCrack, front: Front, problem: LifeProblem, name: str, rows: int
) -> Life:
    """With no error bar. `rows` is the number of its steps."""
    sizes = np.linspace(*path.sizes, rows if np.ptp(path.sizes) else 1)
    states = [*map(path.state, sizes[:-1]), path.last]
    steps = tuple((float(s[-1]), *map(rounded, crack.axes(s[:-1]).tolist())) for s in states)
    cycles, spectrum = math.inf if path.end == THRESHOLD else steps[-1][0], problem.rate.spectrum
    first = crack.tips(front, states[0])
    life = Life(name, cycles, 0.0, steps[-1][1], 0.0, path.end, *steps[-1][2:])  # type: ignore[arg-type]
    life = replace(
        life,
        steps=steps,
        first_delta_k=max(float(first.k[0]), 0.0) * float(spectrum.ranges.max()),
        first_rate=float(problem.rate.at(first, spectrum.binned)[0]),
        repeats=cycles / spectrum.cycles if problem.counts_repeats else None,
    )
    if not problem.detectable:
        return life
    left = cycles - _cycles_until(path, crack, problem.detectable)
    return replace(life, from_detectable=left, from_detectable_error=0.0)


def _cycles_until(path: GrowthPath, crack: GrowingCrack, depth: float) -> float:
    """Until it is so deep, or ends."""

    def beyond(size: float) -> float:
        return float(crack.axes(path.state(size)[:-1])[0] - depth)

    if beyond(path.sizes[0]) >= 0:
        return 0.0
    if beyond(path.sizes[1]) <= 0:
        return float(path.last[-1])
    return float(path.state(scipy.optimize.brentq(beyond, *path.sizes))[-1])


def check_rates(path: GrowthPath, crack: GrowingCrack, front: Front) -> None:
    """Refuses a path on which ΔK leaves a table of rates, which is not extrapolated."""
    least, most = crack.rate.law.span
    for size in np.linspace(*path.sizes, 200) if least and np.ptp(path.sizes) else ():
        tips = crack.tips(front, path.state(size))
        if (delta_k := crack.rate.outside_law(tips)) is not None:
            advice = "give a `threshold` within it" if delta_k < least else "end the life sooner"
            raise BadInput(
                f"at a crack of {tips.crack[0]:.4g}, ΔK is {delta_k:.5g} {crack.rate.units.label}. "
                f"That is outside the table of rates, which runs from {least:.5g} to {most:.5g}. "
                f"Extend it, or {advice}.",
                "life",
                "rates",
            )
