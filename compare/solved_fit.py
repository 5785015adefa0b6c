"""The record of a fitted formula."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.wording import count, deviation


@dataclass(frozen=True)
class Coefficient:
    name: str
    value: float
    term: str = ""  # what it multiplies, in a polynomial


class Coefficients(dict[str, float]):
    """By name. Programs that take them by position, or as an array, can do that too."""

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(key) if isinstance(key, str) else tuple(self.values())[key]

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        return np.array([*self.values()], dtype)


@dataclass(frozen=True)
class SolvedFit:
    """A fitted formula. `deviations` and `held_back` have an entry for each case of the study.

    `config`, `python` and `spreadsheet` are the formula as text. In the spreadsheet's, `inputs`
    stand in row 2, from column A.
    """

    name: str
    base: str
    objective: str
    deviations: tuple[float, ...]
    held_back: tuple[bool, ...]
    worst_held_back: float  # on those cases, of a fit to the others. NaN if none could be spared
    error: float  # how far the results' error bars and the rounding could move a deviation
    failure: str  # why it did not converge
    undetermined: tuple[str, ...]  # the coefficients that the cases do not fix
    terms: tuple[Coefficient, ...]
    # A polynomial's variables are each taken less the first, over the second.
    scales: tuple[tuple[float, float], ...]
    printed: str  # the formula, in the coefficients' names
    value: str
    valid: str
    range: str  # the same for a person to read
    inputs: tuple[str, ...]
    latex: str
    config: str = ""
    python: str = ""
    spreadsheet: str = ""
    tex: str = ""  # the formula, its coefficients, its error and its range, for a paper

    @property
    def coefficients(self) -> Coefficients:
        return Coefficients({each.name: each.value for each in self.terms})

    @property
    def converged(self) -> bool:
        return not self.failure

    @property
    def worst(self) -> float:
        return max(self.deviations, key=abs)

    @property
    def warnings(self) -> list[str]:
        found = [f"The fit did not converge: {self.failure}"] if self.failure else []
        if self.undetermined:
            found.append(
                f"The cases do not determine {', '.join(self.undetermined)}: other values fit as "
                "well. Take a coefficient out, vary more parameters, or start from other values."
            )
        return found

    def __str__(self) -> str:
        held, total = sum(self.held_back), len(self.held_back)
        tested = deviation(self.worst_held_back)
        if self.objective == "least-squares" and held:
            found = (
                f"{self.name} was fitted to {total - held} cases. On the {held} that were held "
                f"back it is at worst {tested} off, and on all {deviation(self.worst)}."
            )
        else:
            span = f"{deviation(min(self.deviations))} to {deviation(max(self.deviations))}"
            found = (
                f"{self.name} was fitted to {total} cases ({self.objective}), and is {span} off."
            )
            if held:
                found += (
                    f" Fitted without {count(held, 'case')}, it is at worst {tested} off there."
                )
            else:
                found += " No case could be held back to test it."
        return " ".join([*self.warnings, found])

    def __repr__(self) -> str:
        return f"<Fit: {self}>"

    def _repr_latex_(self) -> str:
        """For notebooks."""
        return f"$\\displaystyle {self.latex}$"
