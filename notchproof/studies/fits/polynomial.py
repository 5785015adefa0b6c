"""A base formula times a polynomial in up to four variables."""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np

from notchproof.compare.formula import Formula
from notchproof.compare.symbols import text_of
from notchproof.errors import BadInput
from notchproof.inputs.expressions import CONSTANTS, LONGEST, expression
from notchproof.meshes.geometry.curves import Array
from notchproof.studies.bounds import shortest_number
from notchproof.studies.fits import exports, region
from notchproof.studies.fits.base import base_text
from notchproof.studies.fits.holding_back import held_back, undetermined
from notchproof.studies.fits.latex import as_latex, latex_name, latex_word
from notchproof.studies.fits.model import FitModel, values_of
from notchproof.studies.study import Study

CELL = 8192  # the characters that a spreadsheet's cell holds
LOOSE = 0.02  # of half a variable's span: how far its scale may be rounded


class Polynomial(FitModel):
    """Each variable is scaled to run from about -1 to 1, which keeps the coefficients short."""

    def __init__(self, study: Study, formulas: Sequence[Formula]) -> None:
        spec, path = study.entry.fit, (*study.root, "fit")
        assert spec
        cases = [each.names for each in study.entries]
        with study.places.at(*path):
            if spec.coefficients:
                raise BadInput("form is missing. `coefficients` are the free names of a `form`.")
            if not spec.variables:
                raise BadInput("give `form` and `coefficients`, or else `variables` and `degrees`.")
            if set(spec.degrees) != set(spec.variables):
                raise BadInput(f"give one degree for each variable: {', '.join(spec.variables)}.")
        with study.places.at(*path, "base"):
            self.base = base_text(study, formulas)
            self.base_name = spec.base if any(f.name == spec.base for f in formulas) else ""
            bases = values_of(self.base, cases)
            if not bases.all():
                raise BadInput("the base is 0 for some case, so no factor can correct it.")
        self.variables: dict[str, str] = {}
        columns = []
        for name, text in spec.variables.items():
            with study.places.at(*path, "variables", name):
                source = expression(text).source
                columns.append(self._scaled(name, source, values_of(source, cases)))
        scaled, self.positions = np.array(columns).transpose(1, 2, 0)
        self.shape = [spec.degrees[name] + 1 for name in spec.variables]
        with study.places.at(*path, "degrees"):
            too_many = BadInput(
                f"these degrees have {math.prod(self.shape)} coefficients, and the study's "
                f"{len(cases)} cases cannot fix them with some held back as a test. Lower them, "
                "or add cases."
            )
            if math.prod(self.shape) >= len(cases):
                raise too_many
            self.powers = np.array([*itertools.product(*map(range, self.shape))])
            self.design: Array = bases[:, None] * (scaled[:, None] ** self.powers).prod(2)
            if undetermined(self.design).any() or not held_back(self.positions, self.design).any():
                raise too_many
            text = self.text(np.full(len(self.powers), -1.2345678e-5))
            inputs = [*expression(text).names - {*CONSTANTS}] if len(text) <= LONGEST else []
            if len(text) > LONGEST or len(exports.as_spreadsheet(text, inputs)) > CELL:
                raise BadInput("the fitted formula would be too long to paste. Lower the degrees.")
        self.names = ["c_" + "_".join(map(str, each)) for each in self.powers]
        self.start = np.eye(len(self.powers))[0]

    def _scaled(self, name: str, text: str, values: Array) -> tuple[Array, Array]:
        """With its rounded scale, and with the exact one."""
        low, high = values.min(), values.max()
        if math.isclose(low, high):
            raise BadInput(f"{name} is the same in every case, so nothing can be fitted to it.")
        slack = LOOSE * (high - low) / 2
        middle = shortest_number((low + high) / 2 - slack, 2 * slack)
        middle *= abs(middle) > 2 * slack
        half = shortest_number((high - low) / 2 - slack, 2 * slack)
        self.variables[name] = exports.tidied(f"(({text}) - {text_of(middle)}) / {text_of(half)}")
        self.scales += ((middle, half),)
        self.bounds += (region.between(low, text, high),)
        return (values - middle) / half, (2 * values - low - high) / (high - low)

    def predict(self, coefficients: Array) -> Array:
        return np.asarray(self.design @ coefficients)

    def jacobian(self, coefficients: Array) -> Array:
        return self.design

    def text(self, coefficients: Array) -> str:
        factor = _horner(coefficients.reshape(self.shape), [*self.variables.values()])
        return exports.tidied(factor if self.base == "1" else f"({self.base}) * ({factor})")

    @property
    def terms(self) -> list[str]:
        return [_monomial(self.variables, each, "{} ** {}", " * ") or "1" for each in self.powers]

    def printed(self) -> str:
        factor = "(the sum of each coefficient times its term)"
        base = self.base_name or f"({self.base})"
        scaled = " and ".join(f"{name} = {text}" for name, text in self.variables.items())
        return f"{base} * " * (self.base != "1") + f"{factor}, with {scaled}"

    def latex(self, coefficients: Array | None) -> list[str]:
        symbols = [latex_name(name) for name in self.variables]
        if coefficients is None:
            indices = "ijkl"[: len(symbols)]
            sums = (
                rf"\sum_{{{i}=0}}^{{{n - 1}}}" for i, n in zip(indices, self.shape, strict=True)
            )
            powers = (f"{{{each}}}^{{{i}}}" for each, i in zip(symbols, indices, strict=True))
            factor = " ".join([*sums, f"c_{{{','.join(indices)}}}", *powers])
        else:
            terms = (
                f"{'-' if value < 0 else '+'} {as_latex(text_of(abs(value)))}"
                + _monomial([rf"\,{{{each}}}" for each in symbols], powers, "{}^{{{}}}", "")
                for value, powers in zip(coefficients, self.powers, strict=True)
                if value
            )
            factor = " ".join(terms).removeprefix("+ ")
        scaled = zip(symbols, self.variables.values(), strict=True)
        defined = [f"{symbol} = {as_latex(text)}" for symbol, text in scaled]
        if self.base == "1":
            return [factor, *defined]
        # A built-in formula's expression can run to pages. A paper cites it.
        base = f"K_{{{latex_word(self.base_name)}}}" if self.base_name else as_latex(self.base)
        return [rf"K_0 \left({factor}\right)", *defined, f"K_0 = {base}"]


def _monomial(names: Iterable[str], powers: Array, raised: str, times: str) -> str:
    pairs = zip(names, powers, strict=True)
    return times.join(name if n == 1 else raised.format(name, n) for name, n in pairs if n)


def _horner(coefficients: Array, variables: Sequence[str]) -> str:
    if not variables:
        return f"{float(coefficients):.15g}"
    *lower, text = (_horner(each, variables[1:]) for each in coefficients)
    for term in reversed(lower):
        text = term if text == "0" else f"{term} + ({variables[0]}) * ({text})"
    return text
