"""A study's `fit:`. Everything that needs no solve is worked out, and refused, beforehand."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.compare.formula import Formula
from notchproof.compare.solved import SolvedCase
from notchproof.compare.solved_study import SolvedFit
from notchproof.compare.symbols import Symbol, as_expression, text_of
from notchproof.dimensions import LENGTH
from notchproof.errors import BadInput
from notchproof.inputs.expressions import CONSTANTS, LONGEST, expression, finite
from notchproof.solvers.interface.quantity import quantities
from notchproof.studies.fits import exports, polynomial, region
from notchproof.studies.study import Study

CELL = 8192  # the characters that a spreadsheet's cell holds


class Fitting:
    def __init__(self, study: Study, formulas: Sequence[Formula]) -> None:
        assert study.entry.fit
        self.study, self.spec, path = study, study.entry.fit, (*study.root, "fit")
        self.names = [each.case.specimen.values() | each.variables for each in study.entries]
        self.degrees = [self.spec.degrees.get(name, -1) for name in self.spec.variables]
        with study.places.at(*path):
            if set(self.spec.degrees) != set(self.spec.variables):
                raise BadInput(
                    f"give one degree for each variable: {', '.join(self.spec.variables)}."
                )
            if any(self.spec.quantity not in each.case.quantities for each in study.entries):
                raise BadInput(f"not every case of this study has {self.spec.quantity}.")
            self.dimension, self.valid = quantities()[self.spec.quantity].dimension, self._choices()
        with study.places.at(*path, "base"):
            self.base = self._base_text(formulas)
            self.bases = self._values(self.base)
            if not self.bases.all():
                raise BadInput("the base is 0 for some case, so no factor can correct it.")
        self.variables, self.scales, columns = [], [], []
        for name, text in self.spec.variables.items():
            with study.places.at(*path, "variables", name):
                values = self._values(text := exports.tidied(expression(text).source))
                low, high = values.min(), values.max()
                if math.isclose(low, high):
                    raise BadInput(
                        f"{name} is the same in every case, so nothing can be fitted to it."
                    )
            middle, half = float(f"{(low + high) / 2:.6g}"), float(f"{(high - low) / 2:.6g}")
            self.variables.append(f"((({text}) - {text_of(middle)}) / {half!r})")
            self.scales.append((middle, half))
            self.valid.append(region.between(low, text, high))
            columns.append(((values - middle) / half, (2 * values - low - high) / (high - low)))
        self.scaled, exact = np.array(columns).transpose(1, 2, 0)
        with study.places.at(*path, "degrees"):
            terms = math.prod(each + 1 for each in self.degrees)
            if terms >= len(exact) or not (held := polynomial.held_back(exact, self.degrees)).any():
                raise BadInput(
                    f"these degrees have {terms} coefficients, and the study's {len(exact)} cases "
                    "cannot fix them with some held back as a test. Lower them, or add cases."
                )
            self.held = held
            longest = np.full([each + 1 for each in self.degrees], -1.2345678e-5)
            text = self._text(longest)
            inputs = [*expression(text).names - {*CONSTANTS}] if len(text) <= LONGEST else []
            if len(text) > LONGEST or len(exports.as_spreadsheet(text, inputs)) > CELL:
                raise BadInput("the fitted formula would be too long to paste. Lower the degrees.")

    def _values(self, text: str) -> np.ndarray:
        return np.array([finite(expression(text)(names)) for names in self.names])

    def _text(self, coefficients: np.ndarray) -> str:
        factor = polynomial.horner(coefficients, self.variables)
        return exports.tidied(f"({self.base}) * ({factor})")

    def _base_text(self, formulas: Sequence[Formula]) -> str:
        entries, base = self.study.entries, self.spec.base
        named = [each for each in formulas if each.name == base]
        if not named:
            return expression(base).source
        named = [each for each in named if each.quantity == self.spec.quantity]
        fitting = [each for each in named if all(entry.formulas([each]) for entry in entries)]
        if not fitting:
            raise BadInput(
                f"{base} does not predict {self.spec.quantity} for every case of this study."
            )
        if base in self.study.config.formulas and not fitting[0].needs:
            return expression(self.study.config.formulas[base].value).source
        first, declared = entries[0].case.specimen, self.study.kind.parameters()
        symbols: dict[str, Any] = {
            name: Symbol(name)
            for name, value in first.stated().items()
            if isinstance(value, float) and declared[name].dimension == LENGTH
        }
        symbols |= {name: Symbol(name) for name in declared if len(self._distinct(name)) > 1}
        try:
            text = as_expression(lambda: fitting[0].function(replace(first, **symbols), {}, {}))
        except TypeError:
            raise BadInput(
                f"{base} cannot be written out as one expression, so it cannot be a base. "
                "Use another formula, or an expression of your own."
            ) from None
        return exports.tidied(text)

    def _distinct(self, name: str) -> list[Any]:
        values = [each.case.specimen.values().get(name) for each in self.study.entries]
        return list({repr(each): each for each in values}.values())

    def _choices(self) -> list[str]:
        """The fit says nothing of another choice, or of a parameter that the study left out."""
        conditions, unset = [], []
        for name, declared in self.study.kind.parameters().items():
            values = self._distinct(name)
            is_users_name = declared.added and name in self.names[0] and values == [None]
            if declared.kind == "drawing" or is_users_name:
                continue
            if len(values) > 1 and (None in values or declared.is_text):
                raise BadInput(
                    f"the cases differ in {name}. Make one study for each, and fit each."
                )
            if values == [None]:
                unset.append(repr(name))
            elif declared.is_text:
                conditions.append(f"{name} == {values[0]!r}")
        return conditions + [f"unset({', '.join(unset)})"] * bool(unset)

    def _coordinates(self, value: str) -> dict[str, np.ndarray]:
        """All the numbers that tell one case from another. Lengths count by their ratios alone,
        if the formula scales with the part as its quantity does."""
        declared, first = self.study.kind.parameters(), self.study.entries[0]
        drawn = any(each.kind == "drawing" for each in declared.values())
        unused = set() if drawn else first.variables.keys() - {*declared, *expression(value).names}
        unused |= set() if drawn or self.dimension.stress else {"stress"}
        used = [name for name in self.names[0] if name not in unused]
        numbers = [k for k in used if all(isinstance(each.get(k), float) for each in self.names)]
        lengths = [k for k in numbers if k in declared and declared[k].dimension == LENGTH]
        unit = next((name for name in lengths if self._values(name).all()), None)
        if unit is None or not self._scales(value, lengths):
            return {name: self._values(name) for name in numbers}
        texts = (f"{k} / {unit}" if k in lengths else k for k in numbers if k != unit)
        return {text: self._values(text) for text in texts}

    def _scales(self, value: str, lengths: list[str]) -> bool:
        factor = 4.0**self.dimension.length
        try:
            larger = [
                expression(value)(names | {name: 4 * names[name] for name in lengths})
                for names in self.names
            ]
        except BadInput:
            return False
        return bool(np.allclose(larger, factor * self._values(value), rtol=1e-9, atol=0))

    def fit(self, cases: Sequence[SolvedCase]) -> SolvedFit | None:
        """None if a case could not be solved, which verification reports."""
        solved = np.array([case[self.spec.quantity].value for case in cases])
        if not np.isfinite(solved).all():
            return None
        kept, name = ~self.held, self.spec.name or f"{self.study.name}-fit"
        ratios = (solved / self.bases)[kept]
        coefficients = polynomial.least_squares(self.scaled[kept], self.degrees, ratios)
        value = self._text(coefficients)
        conditions = self.valid + region.conditions(self._coordinates(value))
        valid = " and ".join(dict.fromkeys(conditions))
        # From the very text that is handed out, so the errors are those that a user will get.
        deviations = self._values(value) / solved - 1
        known = [each for each in self.names[0] if each not in CONSTANTS]
        inputs = [each for each in known if each in expression(value).names]
        range_inputs = [each for each in known if each in {*inputs, *expression(valid).names}]
        claimed = math.ceil(1e4 * np.abs(deviations).max() + 1e-9) / 100
        entry = {"specimen": self.study.kind.name, "quantity": self.spec.quantity}
        entry |= {"value": value, "valid": valid, "claimed": f"{claimed:g}%"}
        entry["source"] = f"fitted by notchproof to {kept.sum()} solved cases"
        return SolvedFit(
            name,
            self.spec.base,
            tuple(map(float, deviations)),
            tuple(map(bool, self.held)),
            value,
            valid,
            tuple(inputs),
            exports.as_config(name, entry),
            exports.as_python(name, value, valid, inputs, range_inputs),
            exports.as_spreadsheet(value, inputs),
            tuple(self.scales),
            tuple(map(float, coefficients.ravel())),
        )
