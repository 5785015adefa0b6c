"""A solved value with its error estimate, in named parts."""

import operator
from dataclasses import dataclass, replace
from typing import NamedTuple

from notchproof.meshes.geometry.curves import Point
from notchproof.meshes.model.model import WHOLE_PART


class NoValue(ArithmeticError):
    """A quantity has none on this notch."""


class NoPeak(NoValue):
    """That is so because the stress has no local maximum there."""


class ErrorParts(NamedTuple):
    """The parts of an error estimate, in the value's own unit. They add up to its error bar."""

    discretisation: float = 0.0  # from comparing two solutions, with its safety factor
    truncation: float = 0.0  # from ending a long body or opening a slit. Refining cannot lower it
    position: float = 0.0  # from the error in the position of the peak that it is read at
    floor: float = 0.0  # what an error floor adds

    @property
    def total(self) -> float:
        return sum(self)

    def times(self, factor: float) -> "ErrorParts":
        return ErrorParts(*[each * abs(factor) for each in self])

    def plus(self, other: "ErrorParts") -> "ErrorParts":
        return ErrorParts(*map(operator.add, self, other))

    def at_least(self, floor: float) -> "ErrorParts":
        """With a total that is no less than an error floor."""
        return self.plus(ErrorParts(floor=floor - self.total)) if floor > self.total else self

    def covering(self, error: float) -> "ErrorParts":
        """With a total that is no less than another estimate of the discretisation error."""
        return self.plus(ErrorParts(max(error - self.total, 0.0)))


@dataclass(frozen=True)
class Place:
    """Where a peak lies. `point` is its x and y in the specimen's drawing, to the digits that hold.

    `angle` is that of the surface there to the load. On a round body that is bent, `theta` is the
    angle round the axis from the fibre that the moment stretches. Both are in degrees.
    On a solid, `point` has a z too, and there is neither angle.
    """

    point: tuple[float, ...]
    angle: float | None
    theta: float | None = None

    def __str__(self) -> str:
        where = ", ".join(f"{each:.15g}" for each in self.point)
        turn = "" if self.theta is None else f", θ = {self.theta:g}°"
        return f"({where})" if self.angle is None else f"({where}), slope {self.angle:g}°{turn}"


@dataclass(frozen=True)
class AtMaximum:
    """A quantity at one local maximum of the stress, with the K_t there."""

    value: float
    error: float
    kt: float
    kt_error: float


@dataclass(frozen=True)
class Estimate:
    """In the body's units. `estimate_all` gives it its key: a notch and a quantity."""

    value: float
    errors: ErrorParts
    scale: float = 0.0  # what `accuracy` is relative to: its own size, unless it may well be 0
    place: Place | None = None
    place_error: float = 0.0
    check: tuple[float, float] | None = None  # the same by a second method, with its error
    refine_near: tuple[Point, ...] = ()  # where smaller elements would lower its error
    maxima: tuple[AtMaximum, ...] = ()  # of a quantity that every local maximum has one of
    notch: str = WHOLE_PART
    quantity: str = ""

    @property
    def error(self) -> float:
        return self.errors.total

    def times(self, factor: float) -> "Estimate":
        value, errors = self.value * factor + 0.0, self.errors.times(factor)
        return replace(self, value=value, errors=errors, scale=self.scale * abs(factor))

    def at_least(self, floor: float) -> "Estimate":
        return replace(self, errors=self.errors.at_least(floor)) if floor > self.error else self
