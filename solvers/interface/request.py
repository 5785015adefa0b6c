"""What is asked of a solver, and what it may cost."""

from dataclasses import dataclass

from notchproof.quantity_names import KT


@dataclass(frozen=True)
class Recipe:
    """A pinned mesh: notch elements of the radius over `tip`, of one order, never refined."""

    tip: float
    order: int


@dataclass(frozen=True)
class Limits:
    max_elements: int = 20_000
    seconds: float = 300.0
    max_memory: float = 4.0  # GB, for a solid


@dataclass(frozen=True)
class Request:
    accuracy: float = 1e-3
    quantities: tuple[str, ...] = (KT,)
    angle: float = 0.0  # the error allowed in the peak's angle, if it is to place a crack
    crack_line: bool = False  # whether the stress along the crack's line is wanted
    recipe: Recipe | None = None
    algorithm: str = "frontal"
    crack: float = 0.0  # the depth of a crack that the model holds, in the body's units
    # Rows of a depth and a stress, which then presses on the crack's faces in place of the loads.
    residual: tuple[tuple[float, float], ...] = ()
    critical_distance: float = 0.0  # in the body's units
    superposed: bool = False  # whether to store the surface stress, to add it to other loads'
    notches: tuple[str, ...] = ()  # those that get estimates of their own, beside the whole part
    notch_quantities: tuple[str, ...] = ()  # the quantities that they get

    @property
    def anywhere(self) -> bool:
        """Whether a peak may lie at the notch's very end, as that of a sum of loads may."""
        # Imported here, so that Limits needs no NumPy.
        from notchproof.solvers.interface.quantity import quantities

        return self.superposed or any(quantities()[name].anywhere for name in self.quantities)
