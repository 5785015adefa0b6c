"""The cases along a growing crack, and the lives that their results give."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from notchproof.fatigue.life import CURVES, Life, Paris, grown
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.cases.case import Case, readers
from notchproof.solvers.cases.crack_fit import check_room, crack_limit
from notchproof.solvers.cases.results import Result, best_of
from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.interface.quantity import quantities

ResultsOf: TypeAlias = Callable[[Case], tuple[Result, ...]]


@dataclass(frozen=True)
class Growth:
    case: Case
    paris: Paris
    used: list[Case] = field(default_factory=list)  # those that `lives` came to need

    @classmethod
    def check(cls, specimen: Specimen, paris: Paris) -> None:
        """Refuses a life whose first or last crack does not fit."""

        def check_at(depth: float) -> None:
            material_of(cracked := type(specimen).build(specimen.stated() | {"crack": depth}))
            check_room(cracked)

        check_at(paris.first)
        check_at(paris.last or paris.stretches(crack_limit(specimen))[-1][-1])

    @functools.cached_property
    def limit(self) -> float:
        return crack_limit(self.case.specimen)

    @property
    def curves(self) -> list[str]:
        return [each for each in self.case.quantities if each in CURVES]

    def all_cases(self) -> Iterator[Case]:
        for quantity in self.curves:
            for cracks in self.paris.stretches(self.limit):
                yield from self._along(quantity, cracks)

    def _along(self, quantity: str, cracks: list[float]) -> list[Case]:
        """Where each crack is a model of its own, one solver draws the curve, and all the others
        check its ends."""
        specimen: Any = self.case.specimen
        every = tuple(readers(quantity, self.case.solvers))
        inner = every[-1:] if quantities()[quantity].reads is Intensity else every
        return [
            replace(
                self.case,
                specimen=replace(specimen, crack=a),
                solvers=every if a in (cracks[0], cracks[-1]) else inner,
                quantities=(quantity,),
            )
            for a in cracks
        ]

    def sliding(self, lives: Sequence[Life], results_of: ResultsOf) -> tuple[float, float]:
        """After `lives`: the greatest K_II over K_I on the crack's way, and the crack there."""
        end = max((each.crack for each in lives if each.quantity == "k1"), default=math.nan)
        found = [(0.0, 0.0)]
        for case in self.used:
            crack = case.specimen.crack_depth
            if case.quantities == ("k1",) and "k2" in case.specimen.quantities and crack <= end:
                both = results_of(replace(case, quantities=("k1", "k2")))  # of the same solves
                if (k1 := best_of(both, "k1")) and (k2 := best_of(both, "k2")) and k1.value > 0:
                    found.append((abs(k2.value) / k1.value, crack))
        return max(found)

    def lives(self, results_of: ResultsOf) -> tuple[Life, ...]:
        load = getattr(self.case.specimen, self.paris.range_of)

        def curve(quantity: str, cracks: list[float]) -> Array:
            self.used.extend(cases := self._along(quantity, cracks))
            found = (best_of(results_of(each), quantity) for each in cases)
            rows = [(k.value, k.error) if k else (math.nan, math.nan) for k in found]
            return np.asarray(np.array(rows) / load)

        return tuple(
            grown(self.paris, self.limit, name, functools.partial(curve, name))
            for name in self.curves
        )
