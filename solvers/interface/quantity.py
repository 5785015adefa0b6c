"""A quantity is declared once. Results, checks, listings and the reference come from that."""

import functools
import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from notchproof.dimensions import RATIO, STRESS, Dimension
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.estimation.estimate import Reading

Read = TypeVar("Read", bound=Callable[[Any], Reading | None])


@dataclass(frozen=True)
class Quantity:
    name: str
    meaning: str
    read: Callable[[Any], Reading | None]  # gives None where the solution has no such thing
    dimension: Dimension
    reads: type | None  # what a solver must give for it. None if it comes from tests
    allowance: float = 1.0  # the error that it may have, in `accuracy` times its size
    fixed: float = 0.0  # an allowance in its own unit, in place of that
    # Every specimen with a notch has it. Any other is had by the specimens that name it.
    general: bool = True
    # A stored config must keep its verdict, so a new quantity is off until it is asked for.
    default: bool = False
    listed: bool = True  # or else it only serves formulas
    anywhere: bool = False  # it often lies at the notch's very end, which then needs a fine mesh
    also: tuple[str, ...] = ()  # the usual names that a table may have for it
    unsafe: int = -1  # the sign of the deviation that errs on the unsafe side; 0 if neither does

    @property
    def optional(self) -> bool:
        return self.listed and not self.default

    def allowed(self, scale: float, accuracy: float) -> float:
        return self.fixed or self.allowance * accuracy * scale

    def unit(self, specimen: Specimen) -> float:
        """What turns a reading into the user's units."""
        return float(
            specimen.reference_stress**self.dimension.stress * specimen.size**self.dimension.length
        )


_DECLARED: dict[str, Quantity] = {}


def quantity(name: str, **declared: Any) -> Callable[[Read], Read]:
    """Takes the fields of Quantity. The function's docstring is the meaning."""

    def declare(read: Read) -> Read:
        _DECLARED[name] = Quantity(name, " ".join((read.__doc__ or "").split()), read, **declared)
        return read

    return declare


@functools.cache
def quantities() -> dict[str, Quantity]:
    folder = importlib.import_module("notchproof.solvers.quantities")
    for module in pkgutil.iter_modules(folder.__path__):
        importlib.import_module(f"{folder.__name__}.{module.name}")
    return dict(sorted(_DECLARED.items(), key=lambda each: each[1].dimension is not STRESS))


@functools.cache
def offered(kind: type[Specimen]) -> tuple[str, ...]:
    general = (name for name, each in quantities().items() if each.general and each.listed)
    return (*kind.offered, *(general if kind.notched else ()))


@functools.cache
def on_request(kind: type[Specimen]) -> set[str]:
    """Those that a stored config did not get, and so gets only by asking."""
    return {*kind.offered_later, *(name for name in offered(kind) if quantities()[name].optional)}


def quantities_of(specimen: Specimen) -> tuple[str, ...]:
    """Those that this very case has. Loads that act together have no nominal stress for a ratio."""
    general = offered(type(specimen))[len(specimen.offered) :] * specimen.has_notch
    nominal = "stress" in specimen.values()
    kept = (name for name in general if nominal or quantities()[name].dimension is not RATIO)
    return (*specimen.quantities, *kept)
