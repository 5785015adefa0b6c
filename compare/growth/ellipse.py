"""The cases round a growing elliptical crack, and its lives on their K and on a formula's."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.compare.formulas.ellipses import front_formula, irwin
from notchproof.compare.growth.curve_cases import per_load
from notchproof.compare.growth.straight import Growth
from notchproof.errors import BadInput
from notchproof.fatigue.growth.ellipse import SLENDER, THROUGH, Corridor, Ellipse
from notchproof.fatigue.growth.integrator import Intensities
from notchproof.fatigue.growth.life import Life, LifeProblem
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.meshes.specimens.surface_crack import SurfaceCrack
from notchproof.quantity_names import K1
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.results import ResultsOf

ANGLES = (0.0, 10.0, 30.0, 60.0, 90.0)  # the largest K is sought among these


class EllipseGrowth(Growth):
    def check(self) -> None:
        problem = self.problem
        first = SurfaceCrack.build(self.case.specimen.stated() | {"crack": problem.first})
        if not front_formula(first):
            raise BadInput("bending closes half of a buried crack, so it cannot be grown.")
        if max(problem.first, problem.last or 0) > (most := THROUGH * first.crack_limit):
            raise BadInput(
                f"the crack would all but reach the back face. A life ends at a depth of {most:g} "
                "at most."
            )
        if first.half_length >= THROUGH * first.width / 2:
            raise BadInput("the first crack all but reaches the plate's edges.")
        longest = problem.last_half_length
        if longest and not first.half_length < longest <= THROUGH * first.width / 2:
            raise BadInput(
                f"this must be more than the first crack's half_length ({first.half_length:g}), "
                "and "
                f"at most {THROUGH * first.width / 2:g}, where it all but reaches the plate's "
                "edges.",
                "life",
                "last_half_length",
            )
        if self.formulas:
            raise BadInput(
                "an elliptical crack always has its life on a formula too. Take this out.",
                "life",
                "formulas",
            )
        if not SLENDER[0] < first.crack / first.half_length <= SLENDER[1]:
            raise BadInput(
                f"first / half_length must lie between {SLENDER[0]:g} and {SLENDER[1]:g}, but is "
                f"{first.crack / first.half_length:.3g}."
            )

    @functools.cached_property
    def _plan(self) -> tuple[Corridor, Life]:
        crack: Any = self.case.specimen
        return _planned(replace(crack, phi=90.0, stress=1.0), self.problem)

    def all_cases(self) -> Iterator[Case]:
        for a, c in self._plan[0].cracks:
            for phi in ANGLES:
                shape = {"crack": a, "half_length": c, "phi": phi, "stress": 1.0}
                yield replace(self.case, specimen=replace(self.case.specimen, **shape))  # type: ignore[arg-type]

    def specimens_along(self, life: Life) -> Iterator[Specimen]:
        crack: Any = self.case.specimen
        return (replace(crack, crack=a, half_length=c, phi=0.0) for _, a, c in life.steps)

    def lives(self, results_of: ResultsOf) -> tuple[Life, ...]:
        corridor, by_formula = self._plan
        solved = per_load(self.all_cases(), results_of)
        return corridor.life(K1, solved.reshape(-1, len(ANGLES), 2)), by_formula


@functools.lru_cache(maxsize=64)
def _planned(crack: SurfaceCrack, problem: LifeProblem) -> tuple[Corridor, Life]:
    first, limits = (problem.first, crack.half_length), (crack.crack_limit, crack.width / 2)
    ellipse = Ellipse(problem.rate, first, limits, problem, crack.net_section(None))

    def along(formula: Callable[[SurfaceCrack], float]) -> Intensities:
        def k(logits: Array) -> Array:
            a, c = ellipse.axes(logits).tolist()
            return np.array(
                [formula(replace(crack, crack=a, half_length=c, phi=p)) for p in ANGLES]
            )

        return k

    found = front_formula(crack)
    assert found
    name, formula = found[0], along(found[1])
    return Corridor(ellipse, formula, along(irwin)), ellipse.life(name, formula)


def growth_of(case: Case, problem: LifeProblem, formulas: tuple[str, ...] = ()) -> Growth:
    return (EllipseGrowth if case.specimen.dimension == 3 else Growth)(case, problem, formulas)
