"""What is fitted: an expression that has free coefficients, on the cases of one study."""

import abc
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from notchproof.inputs.expressions import expression, finite
from notchproof.meshes.geometry.curves import Array


class FitModel(abc.ABC):
    """Making one raises BadInput for all that can be refused before a solve."""

    names: list[str]  # of the coefficients
    start: Array  # [coefficient]
    positions: Array  # [case, variable]: what tells the cases apart for it, from -1 to 1
    scales: tuple[tuple[float, float], ...] = ()
    bounds: tuple[str, ...] = ()  # conditions on its own variables

    @abc.abstractmethod
    def predict(self, coefficients: Array) -> Array:
        """[case]. NaN where it has no value."""

    @abc.abstractmethod
    def jacobian(self, coefficients: Array) -> Array:
        """[case, coefficient]"""

    @abc.abstractmethod
    def text(self, coefficients: Array) -> str:
        """One expression in the parameters and the study's variables."""

    @abc.abstractmethod
    def printed(self) -> str:
        """For a person to read beside the table of coefficients."""

    @abc.abstractmethod
    def latex(self, coefficients: Array | None) -> list[str]:
        """The right-hand side, and then the equations that define its symbols. With no
        `coefficients` it has their names."""

    @property
    def terms(self) -> list[str]:
        """What each coefficient multiplies, if that is all that it does."""
        return [""] * len(self.names)


def values_of(text: str, cases: Sequence[Mapping[str, Any]]) -> Array:
    return np.array([finite(expression(text)(names)) for names in cases])
