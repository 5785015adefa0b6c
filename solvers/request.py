"""What is asked of a solver, and what it may cost."""

from dataclasses import dataclass

K_ALLOWANCE = 3.0  # times `accuracy`
ANGLE_ALLOWANCE = 0.5  # degrees


@dataclass(frozen=True)
class Recipe:
    """A pinned mesh: notch elements of the radius over `tip`, of one order, never refined."""

    tip: float
    order: int


@dataclass(frozen=True)
class Limits:
    max_elements: int = 20_000
    seconds: float = 300.0


@dataclass(frozen=True)
class Request:
    accuracy: float = 1e-3
    angle: float = 0.0  # the error allowed in the peak's angle, if that is wanted
    crack_line: bool = False  # whether the stress along the crack's line is wanted
    recipe: Recipe | None = None
    algorithm: str = "frontal"
    crack: float = 0.0  # the depth of a crack that the model holds, in the body's units
    critical_distance: float = 0.0  # in the body's units


def allowance(quantity: str, value: float, accuracy: float) -> float:
    """The error that `accuracy` permits, in the value's unit."""
    if quantity == "peak_angle":
        return ANGLE_ALLOWANCE
    return accuracy * abs(value) * (1.0 if quantity.startswith("kt") else K_ALLOWANCE)
