"""The cases round a growing elliptical crack, and its lives on their K and on a formula's."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.compare.formulas.ellipses import front_formula, irwin
from notchproof.compare.growth import Growth
from notchproof.errors import BadInput
from notchproof.fatigue.ellipse import SLENDER, THROUGH, Corridor, Ellipse
from notchproof.fatigue.integrator import Intensities
from notchproof.fatigue.life import Life, Paris
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.surface_crack import SurfaceCrack
from notchproof.quantity_names import K1
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.results import ResultsOf

ANGLES = (0.0, 10.0, 30.0, 60.0, 90.0)  # the largest K is sought among these


class EllipseGrowth(Growth):
    def check(self) -> None:
        paris = self.paris
        first = SurfaceCrack.build(self.case.specimen.stated() | {"crack": paris.first})
        if not front_formula(first):
            raise BadInput("bending closes half of a buried crack, so it cannot be grown.")
        if max(paris.first, paris.last or 0) > (most := THROUGH * first.crack_limit):
            raise BadInput(
                f"the crack would all but reach the back face. A life ends at a depth of {most:g} "
                "at most."
            )
        if first.half_length >= THROUGH * first.width / 2:
            raise BadInput("the first crack all but reaches the plate's edges.")
        if not SLENDER[0] < first.crack / first.half_length <= SLENDER[1]:
            raise BadInput(
                f"first / half_length must lie between {SLENDER[0]:g} and {SLENDER[1]:g}, but is "
                f"{first.crack / first.half_length:.3g}."
            )

    @functools.cached_property
    def _plan(self) -> tuple[Corridor, Life]:
        crack: Any = self.case.specimen
        return _planned(replace(crack, phi=90.0, stress=1.0), self.paris)

    def all_cases(self) -> Iterator[Case]:
        for a, c in self._plan[0].cracks:
            for phi in ANGLES:
                shape = {"crack": a, "half_length": c, "phi": phi, "stress": 1.0}
                yield replace(self.case, specimen=replace(self.case.specimen, **shape))  # type: ignore[arg-type]

    def lives(self, results_of: ResultsOf) -> tuple[Life, ...]:
        corridor, by_formula = self._plan
        solved = self.intensities(self.all_cases(), results_of)
        return corridor.life(K1, solved.reshape(-1, len(ANGLES), 2)), by_formula


@functools.lru_cache(maxsize=64)
def _planned(crack: SurfaceCrack, paris: Paris) -> tuple[Corridor, Life]:
    ellipse = Ellipse(paris, (paris.first, crack.half_length), (crack.crack_limit, crack.width / 2))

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


def growth_of(case: Case, paris: Paris) -> Growth:
    return (EllipseGrowth if case.specimen.dimension == 3 else Growth)(case, paris)
