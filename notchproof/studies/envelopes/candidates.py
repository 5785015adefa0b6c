"""The expressions that may govern a formula's error, with their values in each case."""

import ast
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.dimensions import LENGTH
from notchproof.errors import BadInput
from notchproof.inputs.expressions import expression
from notchproof.meshes.geometry.curves import Array
from notchproof.studies.envelopes.intervals import ranks_of
from notchproof.studies.study import Study

POWERS = (1, -1, 2, -2, 0.5, -0.5)
_RAISED = {1: "({})", 2: "({}) ** 2", 0.5: "sqrt({})"}
# The simplest come first, so that a pair is written as a / b, and not as sqrt(a) / sqrt(b).
_PAIRS = sorted(
    itertools.product(POWERS, repeat=2),
    key=lambda pair: (max(pair) < 0, sum(abs(each) != 1 for each in pair)),
)


@dataclass(frozen=True, eq=False)
class Candidate:
    text: str
    values: Array  # [case]
    is_product: bool = False

    @property
    def varies(self) -> bool:
        return bool(np.isfinite(self.values).all() and ranks_of(self.values).any())

    @property
    def complexity(self) -> tuple[bool, int]:
        nodes = ast.walk(expression(self.text).tree)
        return self.is_product, sum(isinstance(node, ast.BinOp | ast.Call) for node in nodes)


def value_of(text: str, names: Mapping[str, Any]) -> float:
    value = expression(text)(names)
    if isinstance(value, str | bool) or not abs(value) < 1e300:
        raise BadInput(f"{text!r:.40} gives {value!r:.40}, which is not a finite number.")
    return float(value)


def candidates_of(study: Study) -> list[Candidate]:
    """The user's, or else the default ones. Raises BadInput."""
    assert study.entry.envelope
    path, cases = (*study.root, "envelope"), [each.names for each in study.entries]
    found = []
    for number, text in enumerate(study.entry.envelope.candidates):
        with study.places.at(*path, "candidates", number):
            values = np.array([value_of(text, names) for names in cases])
            found.append(Candidate(expression(text).source, values))
            if not found[-1].varies:
                raise BadInput(f"{text!r:.40} is the same in every case. Vary it, or take it out.")
    found = found or [each for each in _defaults(study, cases) if each.varies]
    if not found:
        message = (
            "no variable and no ratio of lengths varies here. Sweep one, or give `candidates`."
        )
        raise study.places.error(path, message)
    return found


def _defaults(study: Study, cases: Sequence[Mapping[str, Any]]) -> Iterator[Candidate]:
    """The study's variables, its other numbers, and the ratios of its lengths."""
    declared, variables = study.kind.parameters(), study.entries[0].variables
    numbers = {
        name: np.array([each[name] for each in cases])
        for name in dict.fromkeys((*variables, *cases[0]))
        if name.isidentifier() and all(isinstance(each.get(name), float) for each in cases)
    }
    lengths = [name for name in numbers if name in declared and declared[name].dimension == LENGTH]
    for name, values in numbers.items():
        if name in variables or name not in lengths:
            yield Candidate(name, values)
    for first, second in itertools.combinations(lengths, 2):
        # A length that may be 0, as a bore, goes on top.
        top, bottom = (second, first) if numbers[first].all() else (first, second)
        if numbers[bottom].all():
            yield Candidate(f"{top} / {bottom}", numbers[top] / numbers[bottom])


def products_of(candidates: Sequence[Candidate]) -> Iterator[Candidate]:
    """Of each two, with every pair of powers that gives every case a value."""
    for one, other in itertools.combinations(candidates, 2):
        is_positive = min(one.values.min(), other.values.min()) > 0
        ratios = set()
        for first, second in _PAIRS:
            if is_positive and first / second in ratios:
                continue  # it is a power of one that was tried, so it puts the cases in that order
            ratios.add(first / second)
            with np.errstate(all="ignore"):
                values = one.values ** float(first) * other.values ** float(second)
            if np.isfinite(values).all():
                text = _product_text((one.text, first), (other.text, second))
                yield Candidate(text, values, is_product=True)


def _product_text(*factors: tuple[str, float]) -> str:
    def joined(sign: int) -> str:
        own = (_RAISED[abs(power)].format(text) for text, power in factors if power * sign > 0)
        return " * ".join(own)

    top, bottom = joined(1) or "1", joined(-1)
    return expression(f"{top} / ({bottom})" if bottom else top).source
