"""A quantity is declared once. Results, checks, listings and the reference come from that."""

import contextlib
import functools
import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from notchproof.dimensions import RATIO, STRESS, Dimension
from notchproof.discovery import import_all
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.specimens.base.residual_stress import RESIDUAL
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.estimation.estimate import Estimate, NoPeak, NoValue
from notchproof.solvers.interface.request import Request
from notchproof.solvers.stress.notch_stress import NotchStress
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.section_stress import SectionStress

Read = TypeVar("Read", bound=Callable[[Any], Estimate | None])


@dataclass(frozen=True)
class Quantity:
    name: str
    meaning: str
    read: Callable[[Any], Estimate | None]  # gives None where the solution has no such thing
    dimension: Dimension
    reads: type | None  # what a solver must give for it. None if it comes from tests
    allowance: float = 1.0  # the error that it may have, in `accuracy` times its size
    fixed: float = 0.0  # an allowance in its own unit, in place of that
    # Every specimen with a notch has it. Any other is had by the specimens that name it.
    general: bool = True
    since: int = 3  # the release that it came in
    listed: bool = True  # or else it only serves formulas
    anywhere: bool = False  # it often lies at the notch's very end, which then needs a fine mesh
    also: tuple[str, ...] = ()  # the usual names that a table may have for it
    unsafe: int = -1  # the sign of the deviation that errs on the unsafe side; 0 if neither does

    on_nominal: bool = False  # it is a ratio to the nominal stress
    stress_of: str = ""  # the quantity that it is such a ratio of
    grows_crack: bool = False  # it is a K_I, on which a life can be integrated
    of_residual: bool = False  # it is of the residual stress alone, so it has a solve of its own

    @property
    def optional(self) -> bool:
        return self.listed and self.since > 1

    def allowed(self, scale: float, accuracy: float) -> float:
        return self.fixed or self.allowance * accuracy * scale

    def unit(self, specimen: Specimen) -> float:
        """What turns an estimate into the user's units."""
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
    import_all("notchproof.solvers.quantities")
    return dict(sorted(_DECLARED.items(), key=lambda each: each[1].dimension is not STRESS))


@functools.cache
def offered(kind: type[Specimen]) -> tuple[str, ...]:
    return (*kind.offered, *_of_residual(RESIDUAL in kind.parameters()), *_general(kind))


def _of_residual(has_one: bool) -> list[str]:
    return [name for name, each in quantities().items() if each.of_residual and has_one]


@functools.cache
def _general(kind: type[Specimen]) -> tuple[str, ...]:
    """A solid has those that need nothing but the stress on its notch."""
    return kind.notched * tuple(
        name
        for name, each in quantities().items()
        if each.general and each.listed and (kind.dimension == 2 or each.reads is NotchStress)
    )


def estimate_all(request: Request, *sources: Any) -> tuple[Estimate, ...]:
    """Each quantity on the whole part and on each notch, from the source of the kind that it
    reads."""
    found = []
    on_whole = ((WHOLE_PART, name) for name in request.quantities)
    for notch, name in (*on_whole, *itertools.product(request.notches, request.notch_quantities)):
        declared = quantities()[name]
        source: Any = next(each for each in sources if isinstance(each, declared.reads or ()))
        with contextlib.suppress(NoPeak if notch == WHOLE_PART else NoValue):
            if estimate := declared.read(source if notch == WHOLE_PART else source.on(notch)):
                found.append(replace(estimate, notch=notch, quantity=name))
    return tuple(found)


def peaks_read(names: Iterable[str], notches: tuple[str, ...], stress: SectionStress) -> list[Peak]:
    """Those that the surface's quantities rest on, before the solver has estimated their errors."""
    listing = stress.without_estimator()
    own = tuple(name for name in names if isinstance(listing, quantities()[name].reads or ()))
    estimate_all(Request(quantities=(), notches=notches, notch_quantities=own), listing)
    return [*listing.peaks.values()]


def growth_curves(names: Iterable[str]) -> list[str]:
    """Those of the quantities on which a crack can be grown."""
    return [name for name in names if quantities()[name].grows_crack]


def quantities_of(specimen: Specimen) -> tuple[str, ...]:
    """Those that this very case has. Loads that act together have no nominal stress for a ratio."""
    general = _general(type(specimen)) * specimen.has_notch
    nominal = "stress" in specimen.values() and not specimen.is_combined
    kept = (name for name in general if nominal or quantities()[name].dimension is not RATIO)
    return (*specimen.quantities, *_of_residual(bool(specimen.residual_stress)), *kept)
