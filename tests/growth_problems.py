"""Lives on a curve of K that is known in closed form, so that nothing need be solved."""

import numpy as np

from notchproof.assessments.life import CrackGrowthLife
from notchproof.assessments.life_settings import LifeSettings, problem_of
from notchproof.dimensions import STRESS
from notchproof.fatigue.growth.straight import StraightCrack

UNITS = {"length": "mm", "stress": "MPa"}
PARIS = {"c": 3e-13, "m": 3}
CENTRE = {"width": 40, "place": "centre", "load": "tension", "solver": "dbem", "units": UNITS}
ROD = [
    {"start": [0, 0]},
    {"line": [10, 0], "support": "y"},
    {"line": [10, 60]},
    {"line": [0, 60], "normal": 100},
    {"line": [0, 0], "support": "x"},
]


def problem(**keys):
    settings, _ = CrackGrowthLife.with_files(LifeSettings(**keys), None)
    return problem_of(settings, UNITS, STRESS)


def plain_k(crack):
    return 1.3 * np.sqrt(np.pi * np.array(crack))


def grown(k=plain_k, share=0.0, **keys):
    """In a ligament of 10. `share` is the error of K."""
    return StraightCrack(problem(**keys), 10).life("k1", lambda a: np.outer(k(a), [1, share]))
