"""One number that was read from a solution, with its error and its place."""

from dataclasses import dataclass, replace

from notchproof.meshes.geometry.curves import Point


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
class AtNotch:
    """A quantity at the peak of one notch, with the K_t there."""

    value: float
    error: float
    kt: float
    kt_error: float


@dataclass(frozen=True)
class Reading:
    """In the body's units."""

    value: float
    error: float
    scale: float  # what `accuracy` is a share of: its own size, unless it may well be 0
    place: Place | None = None
    slack: float = 0.0  # how far the place may be off
    check: tuple[float, float] | None = None  # the same in a second, rougher way, with its error
    near: tuple[Point, ...] = ()  # where a finer mesh would help it
    notches: tuple[AtNotch, ...] = ()  # of a quantity that every notch has one of

    def times(self, factor: float) -> "Reading":
        value, error, scale = self.value * factor + 0.0, self.error, self.scale
        return replace(self, value=value, error=error * abs(factor), scale=scale * abs(factor))
