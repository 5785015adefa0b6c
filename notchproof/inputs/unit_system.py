"""Decides which units a set of values is to be in, and converts them."""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from notchproof.dimensions import (
    DEGREES,
    LENGTH,
    LOADS,
    MM_PER,
    MODULUS,
    MPA_PER,
    RATIO,
    STRESS,
    Dimension,
    rounded,
)
from notchproof.errors import BadInput
from notchproof.inputs.places import Path
from notchproof.inputs.units import Measured, Unit, unit_named

_STATE = "or state `units: {length: mm, stress: MPa}`"


@dataclass(frozen=True)
class Use:
    """A name's values of one unit, or of none."""

    name: str
    dimension: Dimension
    unit: Unit | None
    tabled: bool = False
    own: bool = False  # it is the user's own name, which only an expression reads
    path: Path = field(default=(), compare=False)


class UnitSystem:
    """First `meet` every value, then `settle`, and then take each one `plain`.

    A BadInput has the path of the value at fault as its `inside`.
    """

    def __init__(
        self, stated: Mapping[str, str] | None = None, advice: str = f", {_STATE}"
    ) -> None:
        self.stated, self.advice = dict(stated or {}), advice
        self.uses: dict[Use, None] = {}
        self.bases: dict[Dimension, Unit] = {}
        self._notes: list[str] = []
        self._converted: dict[str, dict[str, None]] = {}

    @staticmethod
    def of(length: str, stress: str) -> "UnitSystem":
        (system := UnitSystem({"length": length, "stress": stress})).settle()
        return system

    def meet(
        self, name: str, value: Any, dimension: Dimension | None, path: Path = (), own: bool = False
    ) -> None:
        """Without a `dimension`, the value may have any."""
        if isinstance(value, Measured):
            found = value.unit.dimension
            if dimension and not dimension.measures_like(found):
                message = f"{name} is {_a(dimension)}, but {value.unit} is the unit of {_a(found)}."
                raise BadInput(message, name, *path)
            self.uses.setdefault(Use(name, dimension or found, value.unit, value.tabled, own, path))
        elif dimension and value:  # 0 is 0 in any unit
            self.uses.setdefault(Use(name, dimension, None, own=own, path=path))

    @property
    def has_units(self) -> bool:
        return any(each.unit for each in self.uses)

    def so_far(self) -> "UnitSystem":
        """Settled on the units that it has met, whatever has none."""
        system = UnitSystem(self.stated)
        system.uses = {use: None for use in self.uses if use.unit}
        with contextlib.suppress(BadInput):  # a load that has met no length yet
            system.settle()
        return system

    def can_take(self, dimension: Dimension | None) -> bool:
        """Once it is settled: whether it has a unit for such a value."""
        if dimension is None or dimension == MODULUS:
            return dimension is None or MODULUS in self.bases
        has_stress = not dimension.stress or STRESS in self.bases
        return has_stress and (not dimension.length or LENGTH in self.bases)

    def settle(self) -> None:
        for dimension, key in ((LENGTH, "length"), (STRESS, "stress"), (MODULUS, "stress")):
            if base := _named(self.stated[key]) if key in self.stated else self._first(dimension):
                self.bases[dimension] = base
        loads = [each for each in self.uses if each.dimension in LOADS]
        if not (carried := [each for each in loads if each.unit]):
            return
        if LENGTH not in self.bases:
            message = (
                f"{carried[0].name} has a unit, so the lengths need one too. Give it{self.advice}."
            )
            raise BadInput(message, None, *carried[0].path)
        if "stress" not in self.stated:
            self._refuse_bare(loads, carried[0])
        self.bases.setdefault(
            STRESS, _named("psi" if str(self.bases[LENGTH]) in ("in", "ft") else "MPa")
        )

    def _first(self, dimension: Dimension) -> Unit | None:
        uses = sorted(
            (use for use in self.uses if use.dimension == dimension), key=lambda use: use.own
        )
        if not (carried := [use for use in uses if use.unit]):
            return None
        first = carried[0].unit
        assert first
        # A table may name one unit for all. Elsewhere, a bare number may have been meant in any.
        if other := next((u for u in carried if u.unit and not u.unit.is_like(first)), None):
            self._refuse_bare(
                (u for u in self.uses if dimension == LENGTH and u.dimension.length), other
            )
            self._refuse_bare(uses, other)
        if typed := next((use for use in carried if not use.tabled), None):
            self._refuse_bare(uses, typed)
        known = (_named(each) for each in (MM_PER if dimension == LENGTH else MPA_PER))
        base = next((each for each in known if each.is_like(first)), first)
        if bare := [*dict.fromkeys(use.name for use in uses if not use.unit)]:
            self._notes.append(f"Taken to be in {base}, as no unit is given: {', '.join(bare)}.")
        return base

    def _refuse_bare(self, uses: Iterable[Use], beside: Use) -> None:
        if bare := next((use for use in uses if not use.unit), None):
            message = f"{bare.name} has no unit, but {beside.name} is in {beside.unit}."
            raise BadInput(
                f"{message} Give {bare.name} its unit too{self.advice}.", None, *bare.path
            )

    def factor(self, unit: Unit, dimension: Dimension | None) -> float:
        """What has no unit to go to stays in its own."""
        dimension = dimension or unit.dimension
        length = self.bases.get(LENGTH)
        stress = self.bases.get(MODULUS if dimension == MODULUS else STRESS)
        if (dimension.length and not length) or (dimension.stress and not (stress or length)):
            return 1.0
        lengths, stresses = length.size if length else 1.0, stress.size if stress else unit.stress
        factor = unit.size / (lengths**dimension.length * stresses**dimension.stress)
        return 1.0 if rounded(factor) == 1 else float(factor)

    def plain(self, name: str, value: Any, dimension: Dimension | None) -> Any:
        if not isinstance(value, Measured):
            return value
        if (factor := self.factor(value.unit, dimension)) == 1:
            return value.value
        dimension = dimension or value.unit.dimension
        units = self.units | ({"stress": str(self.bases[MODULUS])} if dimension == MODULUS else {})
        change = f"from {value.unit} to {dimension.label(units) or 'degrees'}"
        self._converted.setdefault(change, {})[name] = None
        return rounded(value.value * factor)

    @property
    def units(self) -> dict[str, str]:
        return {each.name: str(self.bases[each]) for each in (LENGTH, STRESS) if each in self.bases}

    @property
    def notes(self) -> list[str]:
        done = (f"Converted {how}: {', '.join(names)}." for how, names in self._converted.items())
        return [*done, *self._notes]


def in_one_system(
    given: Mapping[str, tuple[Dimension, list[Any]]], stated: Mapping[str, str] | None = None
) -> tuple[dict[str, list[float]], UnitSystem]:
    """For a few named lists of values. The first that has a unit sets it for all."""
    system = UnitSystem(stated, advice="")
    for name, (dimension, values) in given.items():
        for value in values:
            system.meet(name, value, dimension)
    if system.has_units:
        system.settle()
    return {
        name: [system.plain(name, value, dimension) for value in values]
        for name, (dimension, values) in given.items()
    }, system


def _named(text: str) -> Unit:
    unit = unit_named(text)
    assert unit
    return unit


def _a(dimension: Dimension) -> str:
    return {RATIO: "a plain number", DEGREES: "an angle"}.get(dimension, f"a {dimension.name}")
