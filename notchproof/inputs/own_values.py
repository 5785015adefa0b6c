"""The units of the user's own names, which only expressions read."""

import ast
import contextlib
import itertools
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from notchproof.dimensions import DEGREES, LENGTH, LOADS, MODULUS, STRESS, Dimension
from notchproof.errors import BadInput
from notchproof.inputs.expressions import Expression
from notchproof.inputs.own_factors import OwnFactors, rescaled
from notchproof.inputs.study_values import Slot
from notchproof.inputs.unit_system import UnitSystem
from notchproof.inputs.units import Measured, Unit

# Where a study names no units, an expression may be converting to any of these.
_USUAL_SYSTEMS = (("mm", "MPa"), ("m", "Pa"), ("in", "psi"), ("in", "ksi"))
_BY_ITSELF = "an expression converts it"


class OwnValues:
    """First `add` every value and expression, then `join` a system, and `decide` once it is
    settled. A BadInput has the path of the value at fault as its `inside`."""

    def __init__(self, formulas: list[Expression]) -> None:
        self.formulas = [*{each.text: each for each in formulas}.values()]
        self.values: list[tuple[Slot, Any]] = []
        self.units: dict[str, dict[Unit, Slot]] = {}
        self.expressions: dict[Expression, Slot] = {}
        self.variables: dict[str, Expression | float] = {}
        self.staying: dict[str, str] = {}  # the names that are not converted, each with why
        self._by_text = {each.text: each for each in formulas}  # so that each has one tree
        self._moduli: set[str] = set()
        self._rescaled: dict[ast.Name, float] = {}

    def add(self, slot: Slot, value: Any, is_only_value: bool) -> None:
        if isinstance(value, Expression):
            value = self._by_text.setdefault(value.text, value)
        if slot.path[0] == "variables" and is_only_value and isinstance(value, Expression | float):
            self.variables[slot.name] = value
        if isinstance(value, Expression):
            self.expressions.setdefault(value, slot)
        elif slot.dimension is None:
            self.values.append((slot, value))
            if isinstance(value, Measured):
                self.units.setdefault(slot.name, {}).setdefault(value.unit, slot)

    def dimension(self, name: str) -> Dimension | None:
        if name not in self.units:
            return None
        found = next(iter(self.units[name])).dimension
        return MODULUS if found == STRESS and name in self._moduli else found

    def join(self, system: UnitSystem) -> None:
        """Has it meet the values, but for those that must not choose its units."""
        if not self.units:
            return
        moduli = [each for each, slot in self.expressions.items() if slot.dimension == MODULUS]
        self._moduli = self._read_by(moduli)
        known = system.so_far()
        unplaced = {name for name in self.units if not known.can_take(self.dimension(name))}
        converting = self._always_converted(known) - unplaced
        for length, stress in _USUAL_SYSTEMS if unplaced else ():
            converting |= self._always_converted(UnitSystem.of(length, stress)) & unplaced
        self.staying = dict.fromkeys(converting, _BY_ITSELF)
        lengths = {name for name in self.units if self.dimension(name) == LENGTH} - converting
        if not (lengths or known.can_take(LENGTH)):
            self.staying |= dict.fromkeys(
                self._harmless_loads() - converting, "the lengths have no unit"
            )
        for slot, value in self.values:
            if slot.name in self.units and slot.name not in self.staying:
                system.meet(slot.name, value, self.dimension(slot.name), slot.path, own=True)

    def _always_converted(self, system: UnitSystem) -> set[str]:
        """The names whose every use applies the factor to that system."""
        return {
            name
            for found in self._readings(system, self.units)
            for name in {use.id for use in found.converting} - {use.id for use in found.plain}
        }

    def _harmless_loads(self) -> set[str]:
        """Those that bare lengths cannot spoil: in N and mm, or read by formulas alone."""
        in_cases = self._read_by(
            [each for each, slot in self.expressions.items() if slot.dimension]
        )
        usual = UnitSystem.of(*_USUAL_SYSTEMS[0])
        return {
            name
            for name, (first, *others) in self.units.items()
            if first.dimension in LOADS and not others
            if name not in in_cases or usual.factor(first, None) == 1
        }

    def decide(self, system: UnitSystem) -> None:
        """A name stays as it is where its every use converts it, or a formula's use does. In the
        study's own expressions, a use that needs the other unit is given a factor."""
        for name in [each for each in self.staying if system.can_take(self.dimension(each))]:
            del self.staying[name]  # it is judged again, now that the units are known
        found, *others = self._readings(system, self.units.keys() - self.staying.keys())
        converted = {use.id for each in (found, *others) for use in each.converting}
        for name in sorted(converted | self.staying.keys()):
            first, *more = self.units[name]
            is_split = any(use.id == name for use in found.converting & found.plain)
            if is_split or not all(first.is_like(each) for each in more):
                why = (
                    "for only some of its uses" if is_split else "though its values differ in unit"
                )
                raise BadInput(
                    f"an expression converts {name} itself, {why}. Take that factor out, and state "
                    "`units`: every value is converted to them.",
                    name,
                    *self.units[name][first].path,
                )
        in_formulas = {node for each in self.formulas for node in ast.walk(each.tree)}
        for name in sorted(converted):
            own, plain = (
                {u for u in uses if u.id == name} for uses in (found.converting, found.plain)
            )
            factor = system.factor(next(iter(self.units[name])), self.dimension(name))
            if not plain or own & in_formulas:
                self.staying[name] = _BY_ITSELF
                self._rescaled |= dict.fromkeys(plain, factor)
            else:
                self._rescaled |= dict.fromkeys(own, 1 / factor)

    def text_of(self, text: str) -> str:
        whole = self._by_text[text]
        is_changed = self._rescaled and not self._rescaled.keys().isdisjoint(ast.walk(whole.tree))
        return rescaled(whole, self._rescaled) if is_changed else whole.text

    @property
    def notes(self) -> list[str]:
        notes = [
            f"{name} stays in {next(iter(self.units[name]))}, as {why}."
            for name, why in sorted(self.staying.items())
        ]
        return notes + [
            f"{name} stays in {next(iter(self.units[name]))} where an expression converts it."
            for name in sorted({use.id for use in self._rescaled} - self.staying.keys())
        ]

    def _read_by(self, expressions: Collection[Expression]) -> set[str]:
        """Directly, or through variables."""
        found, waiting = set[str](), [name for each in expressions for name in each.names]
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += getattr(self.variables.get(name), "names", ())
        return found

    def _readings(self, system: UnitSystem, names: Collection[str]) -> Iterator[OwnFactors]:
        """One with each name in its first unit, and more if a name has several."""
        cycles = {name: itertools.cycle(self.units[name]) for name in names}
        for _ in range(max(map(len, self.units.values()), default=1)):
            factors = {
                n: system.factor(next(units), self.dimension(n)) for n, units in cycles.items()
            }
            yield self._reading(factors)

    def _reading(self, factors: Mapping[str, float]) -> OwnFactors:
        angles = [name for name in factors if self.dimension(name) == DEGREES]
        variables = {name: each for name, each in self.variables.items() if name not in factors}
        found = OwnFactors(factors, variables, angles)
        read = self._read_by([*self.expressions, *self.formulas])
        wholes: dict[Expression, Slot | None] = dict.fromkeys(self.formulas)
        # A variable that another expression reads is judged as a part of that one.
        wholes |= {
            each: slot
            for each, slot in self.expressions.items()
            if not (variables.get(slot.name) is each and slot.name in read)
        }
        for whole, slot in wholes.items() if factors else ():
            alike = [n for n in factors if slot and self.dimension(n) == slot.dimension]
            try:
                with contextlib.suppress(RecursionError):  # it is refused when the case is built
                    found.read(whole, alike)
            except BadInput as error:
                raise BadInput(str(error), None, *(slot.path if slot else ())) from None
        return found
