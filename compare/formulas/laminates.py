"""A round hole in a laminate. Both formulas are at second hand."""

from math import isclose, sqrt

from notchproof.compare.formula import DECLARED, Formula, formula, range_text, saying, within
from notchproof.compare.formulas.fatigue import SETTINGS
from notchproof.compare.formulas.holed_plates import is_long, lekhnitskii
from notchproof.meshes.specimens.base.layup import plies_of
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.holed_plate import HoledPlate


def is_orthotropic_with_round_hole(plate: HoledPlate) -> bool:
    """a circular hole in a plate that is orthotropic along the load, and not all off-axis plies"""
    on_axis = (0, 90)
    turns = ((each + (plate.fibre_angle or 0)) % 180 for each in plies_of(plate.layup or "0"))
    return (
        isclose(plate.semi_across, plate.semi_along)
        and not material_of(plate).coupled
        and any(each in on_axis for each in turns)
    )


@formula(
    "tan",
    HoledPlate,
    "kt_gross",
    source="Tan 1988, at second hand: Lekhnitskii's factor, corrected for the width",
    valid=is_orthotropic_with_round_hole,
    reading=is_long,
    applies=saying(
        "an anisotropic plate or a layup",
        lambda plate: bool(plate.layup) or not material_of(plate).isotropic,
    ),
)
def tan(plate: HoledPlate) -> float:
    fraction, infinite = 2 * plate.semi_across / plate.width, lekhnitskii(plate)
    h = 3 * (1 - fraction) / (2 + (1 - fraction) ** 3)
    m = (sqrt(9 - 8 * h) - 1) / 2
    return infinite / (h + m**3 * (infinite - 3) * (1 - m) / 2)


def is_wide(plate: HoledPlate) -> bool:
    """the hole spans at most a tenth of the width and of the length"""
    return within(0, plate.semi_across / min(plate.width / 2, plate.half_length), 0.1)


def whitney_nuismer(plate: HoledPlate, distance: float) -> float:
    """The plain strength over the notched one, on the net section. Their d₀ is half of L."""
    xi = plate.semi_across / (plate.semi_across + distance / 2)
    gross = (2 + xi**2 + 3 * xi**4 - (lekhnitskii(plate) - 3) * (5 * xi**6 - 7 * xi**8)) / 2
    return gross * 2 * plate.ligament / plate.width


DECLARED.append(
    Formula(
        "whitney-nuismer",
        HoledPlate.name,
        "kf",
        "Whitney and Nuismer 1974, at second hand: the point stress criterion, with d₀ = L/2",
        lambda plate, variables, _: whitney_nuismer(plate, variables[SETTINGS].critical_distance),
        valid=lambda plate, _: is_orthotropic_with_round_hole(plate) and is_wide(plate),
        range=range_text(
            "one central hole in tension, in a study with `fatigue.critical_distance`",
            "a circular hole in an infinite orthotropic plate",
            is_wide.__doc__,
        ),
        applies=lambda plate, variables: (
            plate.is_plain and bool(getattr(variables.get(SETTINGS), "critical_distance", None))
        ),
        unconfirmed=True,
    )
)
