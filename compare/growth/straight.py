"""The cases along a growing straight crack, and the lives that their results give."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchproof.compare.entry import Entry
from notchproof.compare.formula import Formula
from notchproof.compare.formulas import built_in
from notchproof.compare.growth.curve_cases import (
    cases_along,
    check_crack,
    load_of,
    per_load,
    solved_values,
)
from notchproof.errors import BadInput, unknown
from notchproof.fatigue.growth.integrator import Intensities, from_logits
from notchproof.fatigue.growth.k_curve import (
    Curves,
    cracks_for_residual,
    residual_curves,
)
from notchproof.fatigue.growth.life import Life, LifeProblem
from notchproof.fatigue.growth.straight import StraightCrack
from notchproof.meshes.geometry.curves import Array, Point
from notchproof.meshes.specimens.base.net_section import NetSection
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import K1, K1_BUECKNER, K1_RESIDUAL, K2
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.crack_fit import crack_limit, cracks_of
from notchproof.solvers.cases.result import best_of
from notchproof.solvers.cases.results import ResultsOf
from notchproof.solvers.fracture.weight_function import integrate_table
from notchproof.solvers.interface.quantity import growth_curves


@dataclass(frozen=True)
class Growth:
    case: Case
    problem: LifeProblem
    formulas: tuple[str, ...] = ()  # on whose K it has a life too

    def check(self) -> None:
        """Refuses a life whose first or last crack does not fit."""
        specimen, problem = self.case.specimen, self.problem
        if problem.last_half_length:
            raise BadInput(
                "this is for an elliptical crack. Give `last`.", "life", "last_half_length"
            )
        check_crack(specimen, problem.first)
        check_crack(specimen, problem.last or self.crack.stretches()[-1][-1])
        if self.crack.known_to <= problem.first:
            raise BadInput("`residual` ends at the first crack. Extend it along the crack's way.")
        usable = [name for name, each in self.known_formulas.items() if not each.needs]
        for name in (each for each in self.formulas if each not in usable):
            problem_text = unknown("formula for this case's k1,", name, usable or ["(it has none)"])
            raise BadInput(str(problem_text), "life", "formulas")

    @functools.cached_property
    def section(self) -> NetSection:
        specimen: Any = self.case.specimen
        first = replace(specimen, crack=self.problem.first)
        section: NetSection = specimen.net_section(lambda: cracks_of(first)[0])
        return section

    @functools.cached_property
    def crack(self) -> StraightCrack:
        specimen, problem = self.case.specimen, self.problem
        ends = problem.yielding(self.section) if problem.yield_strength else {}
        known_to = specimen.residual_stress[-1][0] if specimen.residual_stress else math.inf
        return StraightCrack(problem, crack_limit(specimen), ends, known_to)

    @functools.cached_property
    def known_formulas(self) -> dict[str, Formula]:
        found = Entry(self.case.asking(K1)).formulas(built_in())
        return {each.name: each for each in found if each.quantity == K1}

    def specimens_along(self, life: Life) -> Iterator[Specimen]:
        specimen: Any = self.case.specimen
        return (replace(specimen, crack=a) for _, a in life.steps)

    def all_cases(self) -> Iterator[Case]:
        for cracks in self.crack.stretches():
            for quantity in growth_curves(self.case.quantities):
                yield from cases_along(self.case, quantity, cracks)
            if self.case.specimen.residual_stress and K1 in self.case.quantities:
                yield from cases_along(self.case, K1_RESIDUAL, self._residual_cracks(cracks))

    def _residual_cracks(self, stretch: list[float]) -> list[float]:
        return cracks_for_residual(stretch[0], stretch[-1], self.crack.limit)

    def worst_mode_ratio(self, lives: Sequence[Life], results_of: ResultsOf) -> tuple[float, float]:
        """The greatest K_II over K_I on the crack's way, and the crack there."""
        end = max((each.crack for each in lives if each.quantity == K1), default=math.nan)
        found = [(0.0, 0.0)]
        for case in self.all_cases() if K2 in self.case.specimen.quantities else ():
            if case.quantities == (K1,) and case.specimen.crack_depth <= end:
                both = results_of(replace(case, quantities=(K1, K2)))  # of the same solves
                if (k1 := best_of(both, K1)) and (k2 := best_of(both, K2)) and k1.value > 0:
                    found.append((abs(k2.value) / k1.value, case.specimen.crack_depth))
        return max(found)

    def lives(self, results_of: ResultsOf) -> tuple[Life, ...]:
        """On the weight function's curve, the residual stress is by that too."""
        specimen: Any = self.case.specimen
        profile, limit = specimen.residual_stress, self.crack.limit

        def applied(name: str, cracks: list[float]) -> Array:
            if name not in self.formulas:
                return per_load(cases_along(self.case, name, cracks), results_of)
            formula = self.known_formulas[name]
            values = (formula.evaluate(replace(specimen, crack=a), {}, {}) for a in cracks)
            return np.array([(each / load_of(specimen), 0.0) for each in values])

        def residual(name: str, stretch: list[float], k: Intensities) -> Curves | None:
            if name == K1_BUECKNER:
                return lambda side: by_weight_function(profile, limit, specimen.thickness)
            cracks = self._residual_cracks(stretch)
            solved = solved_values(cases_along(self.case, K1_RESIDUAL, cracks), results_of)
            if np.isnan(solved).any():
                return None
            in_half_plane = by_weight_function(profile, limit, math.inf)
            return residual_curves(cracks, limit, solved, in_half_plane, k)

        return tuple(
            self.crack.life(
                name,
                functools.partial(applied, name),
                functools.partial(residual, name) if profile else None,
            )
            for name in (*growth_curves(self.case.quantities), *self.formulas)
        )


def by_weight_function(profile: Sequence[Point], limit: float, thickness: float) -> Intensities:
    """Bueckner's K_I of a residual stress, in a strip so thick."""
    depths, stresses = np.transpose(profile)
    return lambda at: np.array(
        [integrate_table(depths, stresses, a, thickness)[0] for a in from_logits(at, limit)]
    )
