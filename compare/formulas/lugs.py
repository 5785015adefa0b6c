"""A lug under a pin, and a fastener's hole. A formula's pin may bear otherwise than by our cosine
pressure."""

import functools
import math
from dataclasses import replace

import numpy as np

from notchproof.compare.formula import formula, series, within
from notchproof.compare.formulas.holed_plates import heywood, is_long
from notchproof.compare.formulas.noda_takase import is_isotropic
from notchproof.meshes.specimens.holed_plate import HoledPlate
from notchproof.meshes.specimens.lug import Lug


def has_a_long_end(lug: Lug) -> bool:
    """a close fit; 0.15 ≤ hole/width ≤ 0.75; end_distance ≥ width; isotropic"""
    return within(0.15, lug.hole / lug.width, 0.75) and lug.end >= lug.width and is_isotropic(lug)


@formula(
    "frocht-hill",
    Lug,
    "kt",
    source="Frocht and Hill 1940, in Pilkey's fit, at second hand",
    valid=has_a_long_end,
    unconfirmed=True,
)
def frocht_hill(lug: Lug) -> float:
    return series((12.882, -52.714, 89.762, -51.667), lug.hole / lug.width)


@formula(
    "hart-smith",
    Lug,
    "kt",
    source="Hart-Smith 1977, at second hand",
    reading=is_isotropic,
    unconfirmed=True,
)
def hart_smith(lug: Lug) -> float:
    fraction, theta = lug.hole / lug.width, min(1.0, 1.5 - 0.5 * lug.width / lug.end)
    return 1 + 1 / fraction - 1.5 * theta * (1 - fraction) / (1 + fraction)


# Niu's chart of K_tb, as one public program digitised it, at d/W = 0.05, 0.1 and so on.
NIU_BEARING = (1.045, 1.105, 1.183, 1.282, 1.407, 1.558, 1.746, 1.972, 2.265, 2.651, 3.09, 3.57)


def has_a_pin(plate: HoledPlate) -> bool:
    """a hole with `bearing`"""
    return bool(plate.bearing)


def is_on_the_chart(plate: HoledPlate) -> bool:
    """0.05 ≤ d/W ≤ 0.6; isotropic; at least twice as long as wide"""
    is_charted = within(0.05, 2 * plate.semi_across / plate.width, 0.6)
    return is_charted and is_isotropic(plate) and is_long(plate)


severity = functools.partial(
    formula, specimen=HoledPlate, quantity="peak_stress", applies=has_a_pin, variants=["bearing"]
)


def bearing_plus_bypass(plate: HoledPlate, bearing_factor: float) -> float:
    """With θ = α = β = 1, and Heywood's factor on the gross section."""
    open_hole = heywood(plate) / (1 - 2 * plate.semi_across / plate.width)
    return bearing_factor * (plate.bearing or 0.0) + open_hole * plate.stress


@severity(
    "severity-niu",
    source="The stress severity factor, after Jarfall, with Niu's chart of K_tb, at second hand",
    reading=is_on_the_chart,
    unconfirmed=True,
)
def severity_niu(plate: HoledPlate) -> float:
    fraction, charted = 2 * plate.semi_across / plate.width, 0.05 * np.arange(1, 13)
    return bearing_plus_bypass(plate, float(np.interp(fraction, charted, NIU_BEARING)))


@severity(
    "severity-boeing",
    source="The same with Boeing's fit of K_tb, from report D6-29942, at second hand",
    reading=is_on_the_chart,
    unconfirmed=True,
)
def severity_boeing(plate: HoledPlate) -> float:
    fraction = 2 * plate.semi_across / plate.width
    return bearing_plus_bypass(plate, math.exp(0.75 * fraction + 2.08 * fraction**2))


@severity(
    "severity-sum",
    source="The same with both factors solved, which tests Jarfall's sum of two peaks alone",
    needs={
        "pinned": lambda plate: (
            replace(plate.uncracked(), stress=0.0, bearing=1.0),
            "peak_stress",
        ),
        "open_hole": lambda plate: (
            replace(plate.uncracked(), stress=1.0, bearing=None),
            "kt_gross",
        ),
    },
)
def severity_sum(plate: HoledPlate, pinned: float, open_hole: float) -> float:
    return pinned * (plate.bearing or 0.0) + open_hole * plate.stress
