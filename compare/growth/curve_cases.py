"""The cases that draw a curve of K over a crack's length, and their results."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.dimensions import rounded
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.cases.case import Case, readers
from notchproof.solvers.cases.crack_fit import check_room
from notchproof.solvers.cases.result import best_of
from notchproof.solvers.cases.results import ResultsOf
from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.interface.quantity import quantities


def check_crack(specimen: Specimen, crack: float) -> None:
    """Refuses a crack that does not fit."""
    material_of(cracked := type(specimen).build(specimen.stated() | {"crack": crack}))
    check_room(cracked)


def cases_along(case: Case, quantity: str, cracks: Sequence[float]) -> list[Case]:
    """Where each crack is a model of its own, one solver draws the curve, and all the others check
    its ends."""
    specimen: Any = case.specimen
    every = tuple(readers(quantity, case.solvers))
    inner = every[-1:] if quantities()[quantity].reads is Intensity else every
    return [
        replace(
            case.asking(quantity),
            specimen=replace(specimen, crack=rounded(a)),  # as a job that builds it again has it
            solvers=every if a in (cracks[0], cracks[-1]) else inner,
        )
        for a in cracks
    ]


def solved_values(cases: Iterable[Case], results_of: ResultsOf) -> Array:
    """[case, its one quantity or the error of that]. NaN where a solve failed."""
    found = (best_of(results_of(case), case.quantities[0]) for case in cases)
    return np.array([(each.value, each.error) if each else (math.nan, math.nan) for each in found])


def load_of(specimen: Specimen) -> float:
    """That of which a life has the range."""
    return float(getattr(specimen, specimen.loaded_by))


def per_load(cases: Iterable[Case], results_of: ResultsOf) -> Array:
    """The same, under a load of 1."""
    cases = [*cases]
    return np.asarray(solved_values(cases, results_of) / load_of(cases[0].specimen))
