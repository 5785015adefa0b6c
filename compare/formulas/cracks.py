"""Predictions of the K_I of a crack in a strip, at a weld toe, and in a compact specimen."""

import functools
from collections.abc import Callable
from math import cos, pi, radians, sin, sqrt, tan
from typing import Any

import numpy as np

from notchproof.compare.formula import formula, own, saying, series, the_solved_value, within
from notchproof.meshes.specimens.compact_tension import CompactTension
from notchproof.meshes.specimens.cracked_strip import CrackedStrip
from notchproof.meshes.specimens.weld_fillet import WeldFillet
from notchproof.solvers.fracture.weight_function import integrate_table

TADA = "Tada, Paris and Irwin's handbook, at second hand"


def is_within_half(specimen: Any) -> bool:
    """a / thickness ≤ 0.5, the weight function's usual limit, which Maeda et al. do not state"""
    return within(0, specimen.crack / specimen.thickness, 0.5)


bueckner = functools.partial(
    formula, "bueckner", quantity="k1", reading=is_within_half, needs={"solved": own("k1_bueckner")}
)
on_residual = functools.partial(formula, "bueckner", quantity="k1_residual", reading=is_within_half)


def bueckner_on_residual(specimen: Any) -> float:
    depths, stresses = np.transpose(specimen.residual_stress)
    return integrate_table(depths, stresses, specimen.crack, specimen.thickness)[0]


for _kind in (CrackedStrip, WeldFillet):
    _source = "Bueckner's weight function for a flat strip, as Maeda et al. use it"
    bueckner(_kind, source=_source)(the_solved_value)
    on_residual(_kind, source=_source)(bueckner_on_residual)


@formula("tada", CrackedStrip, "k1", source=TADA, claimed=0.005)
def tada(strip: CrackedStrip) -> float:
    depth = strip.crack / strip.width
    x = pi * depth / 2
    if strip.load == "tension":
        shape = 0.752 + 2.02 * depth + 0.37 * (1 - sin(x)) ** 3
    else:
        shape = 0.923 + 0.199 * (1 - sin(x)) ** 4
    return strip.stress * sqrt(pi * strip.crack) * sqrt(tan(x) / x) * shape / cos(x)


def plain_k(specimen: Any) -> float:
    """σ√(πa)"""
    return float(specimen.stress * sqrt(pi * specimen.crack))


def _in_tension(place: str) -> Callable[[CrackedStrip], bool]:
    return saying(f"place: {place}, in tension", lambda s: (s.place, s.load) == (place, "tension"))


strip_formula = functools.partial(formula, specimen=CrackedStrip, quantity="k1", variants=["place"])


@strip_formula(
    "feddersen",
    source="Feddersen's secant formula (1966), at second hand",
    applies=_in_tension("centre"),
    valid=saying("2a/W ≤ 0.7", lambda strip: within(0, 2 * strip.crack / strip.width, 0.7)),
    claimed=0.003,
)
def feddersen(strip: CrackedStrip) -> float:
    return plain_k(strip) / sqrt(cos(pi * strip.crack / strip.width))


@strip_formula("tada-centre", source=TADA, applies=_in_tension("centre"), claimed=0.001)
def tada_centre(strip: CrackedStrip) -> float:
    return feddersen(strip) * series([1, -0.025, 0.06], (2 * strip.crack / strip.width) ** 2)


@strip_formula("tada-double-edge", source=TADA, applies=_in_tension("both-edges"), claimed=0.005)
def tada_double_edge(strip: CrackedStrip) -> float:
    fraction = 2 * strip.crack / strip.width
    return (
        plain_k(strip)
        * series([1.122, -0.561, -0.205, 0.471, -0.190], fraction)
        / sqrt(1 - fraction)
    )


def is_slanted(strip: CrackedStrip) -> bool:
    """a slanted centre crack in a long strip, in tension"""
    return _in_tension("centre")(strip) and 0 < abs(strip.angle or 0) < 90


def is_wide(strip: CrackedStrip) -> bool:
    """a/W ≤ 0.001, where the edges add under 0.001 %"""
    return within(0, strip.crack / strip.width, 1e-3)


for _quantity, _part in (("k1", cos), ("k2", sin)):
    formula(
        "slanted-crack",
        CrackedStrip,
        _quantity,
        source="Sih, Paris and Erdogan 1962: exact in an infinite plate",
        applies=is_slanted,
        valid=is_wide,
        exact_to=1e-5,
        variants=["place", "angle"],
    )(lambda s, part=_part: plain_k(s) * cos(radians(s.angle)) * part(radians(s.angle)))


@formula(
    "srawley",
    CompactTension,
    "k1",
    source="Srawley 1976, as in ASTM E399, at second hand",
    valid=saying("a/W ≥ 0.2", lambda compact: within(0.2, compact.crack / compact.width, 1)),
    reading=saying(
        "a/W ≥ 0.4, as a shorter crack feels how widely the pins press",
        lambda compact: within(0.4, compact.crack / compact.width, 1),
    ),
    claimed=0.005,
)
def srawley(compact: CompactTension) -> float:
    fraction = compact.crack / compact.width
    shape = (
        (2 + fraction)
        * series([0.886, 4.64, -13.32, 14.72, -5.6], fraction)
        / (1 - fraction) ** 1.5
    )
    return float(compact.reference_stress * sqrt(compact.width) * shape)
