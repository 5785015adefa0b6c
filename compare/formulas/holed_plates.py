"""Plates with a hole: Heywood's strip, Lekhnitskii's infinite plate, and Chiang's estimate."""

from dataclasses import replace
from math import inf, isclose, sqrt
from typing import Any

from notchproof.compare.formula import formula, within
from notchproof.meshes.specimens.base.materials import IKEDA, MODULI, material_of
from notchproof.meshes.specimens.holed_plate import HoledPlate


def material_factor(plate: HoledPlate) -> float:
    """Chiang's F_m, which is 2 in an isotropic plate."""
    material = material_of(plate)
    return 2 * sqrt(material.e * (1 + material.g / 4))


def peaks_at_tip(plate: HoledPlate) -> bool:
    material = material_of(plate)
    return material.isotropic or (material.g > -5e-3 and material.e >= 1 and not material.coupled)


def is_long(plate: HoledPlate) -> bool:
    """at least twice as long as wide"""
    return plate.half_length >= plate.width


def is_isotropic_with_round_hole(plate: HoledPlate) -> bool:
    """a circular hole in an isotropic strip"""
    return isclose(plate.semi_across, plate.semi_along) and material_of(plate).isotropic


def is_nearly_infinite(plate: HoledPlate) -> bool:
    """g ≥ 0 and e ≥ 1; the hole spans at most a tenth of the width and of the length"""
    spans = max(2 * plate.semi_across / plate.width, plate.semi_along / plate.half_length)
    return peaks_at_tip(plate) and within(0, spans, 0.1)


def has_wide_ligament(plate: HoledPlate) -> bool:
    """g = 0; l/ρ ≥ 1"""
    return abs(material_of(plate).g) < 5e-3 and within(1, plate.ligament / plate.tip_radius, inf)


def is_long_and_stiff_along(plate: HoledPlate) -> bool:
    """orthotropic with e > 1, and at least twice as long as wide"""
    # In an isotropic plate the estimate only gives its own input back, which tests nothing.
    material = material_of(plate)
    return material.e > 1 and not (material.isotropic or material.coupled) and is_long(plate)


def isotropic_twin(plate: HoledPlate) -> HoledPlate:
    # Poisson's ratio does not change the stresses, so all materials fraction one twin.
    cleared: dict[str, Any] = dict.fromkeys((*MODULI, *IKEDA, "layup", "fibre_angle"))
    return replace(plate, **cleared, poisson=plate.default("poisson"))


@formula(
    "heywood",
    HoledPlate,
    "kt",
    source="Heywood 1952",
    valid=is_isotropic_with_round_hole,
    reading=is_long,
)
def heywood(plate: HoledPlate) -> float:
    return 2 + (1 - 2 * plate.semi_across / plate.width) ** 3


@formula(
    "lekhnitskii",
    HoledPlate,
    "kt_gross",
    source="Lekhnitskii: the stress at the tip, in an infinite plate",
    reading=is_nearly_infinite,
)
def lekhnitskii(plate: HoledPlate) -> float:
    return 1 + material_factor(plate) * plate.semi_across / plate.semi_along


@formula(
    "chiang",
    HoledPlate,
    "kt",
    source="Chiang 1998, with the range of Nagamatsu and Masuhara",
    valid=has_wide_ligament,
    reading=is_long_and_stiff_along,
    claimed=0.10,
    claim_reading="they say about 10 %, and do not say on which section",
    needs={"isotropic": lambda plate: (isotropic_twin(plate), "kt")},
)
@formula(
    "chiang-gross",
    HoledPlate,
    "kt_gross",
    source="The same on the gross section, which Nagamatsu and Masuhara do not rule out",
    valid=has_wide_ligament,
    reading=is_long_and_stiff_along,
    needs={"isotropic": lambda plate: (isotropic_twin(plate), "kt_gross")},
)
def chiang(plate: HoledPlate, isotropic: float) -> float:
    return 1 + material_factor(plate) * (isotropic - 1) / 2
