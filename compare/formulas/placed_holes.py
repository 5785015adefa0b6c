"""Round holes off centre, in bending and in pairs. All are at second hand, on the gross stress."""

import functools
from math import sqrt

from notchproof.compare.formula import formula, saying, series, within
from notchproof.compare.formulas.holed_plates import is_isotropic_with_round_hole, is_long
from notchproof.meshes.specimens.holed_plate import HoledPlate

placed = functools.partial(formula, specimen=HoledPlate, quantity="kt_gross")


def off_centre(plate: HoledPlate) -> tuple[float, float]:
    """The radius over the centre's distance from the near edge, and that over the far edge's."""
    near = plate.width / 2 - abs(plate.offset or 0)
    return plate.semi_across / near, near / (plate.width - near)


def is_clear_of_the_edge(plate: HoledPlate) -> bool:
    """a circular hole in an isotropic strip, whose centre is at least a diameter from the edge"""
    return is_isotropic_with_round_hole(plate) and within(0, off_centre(plate)[0], 0.5)


@placed(
    "sjostrom",
    source="Sjöström 1950, in Pilkey's fit, at second hand",
    valid=is_clear_of_the_edge,
    reading=is_long,
    applies=saying("a hole with an offset", lambda plate: bool(plate.offset)),
    variants=["offset"],
)
def sjostrom(plate: HoledPlate) -> float:
    x, y = off_centre(plate)
    rows = (
        (2.9969, -0.0090, 0.01338),
        (0.1217, 0.5180, -0.5297),
        (0.5565, 0.7215, 0.6153),
        (4.082, 6.0146, -3.9815),
    )
    return series((series(row, y) for row in rows), x)


@placed(
    "isida-bending",
    source="Isida 1952, in Pilkey's fit, at second hand",
    valid=is_clear_of_the_edge,
    reading=is_long,
    applies=saying(
        "bending, with an offset above 0",
        lambda plate: plate.load == "bending" and (plate.offset or 0) > 0,
    ),
    variants=["load", "offset"],
)
def isida_bending(plate: HoledPlate) -> float:
    x, y = off_centre(plate)
    rows = (3, -0.631, 4.007), (-5.083, 4.067, -2.795), (2.114, -1.682, -0.273)
    return series((series(row, x) for row in rows), y)


@placed(
    "heywood-bending",
    source="Heywood 1952, at second hand",
    valid=is_isotropic_with_round_hole,
    reading=is_long,
    applies=saying("bending", lambda plate: plate.load == "bending"),
    variants=["load"],
)
def heywood_bending(plate: HoledPlate) -> float:
    fraction = 2 * plate.semi_across / plate.width
    return 2 * fraction / (1 - fraction**3)


def is_small_pair(plate: HoledPlate) -> bool:
    """infinite, which we take as the two holes spanning at most a tenth of the plate each way"""
    x, y = plate.centres[-1]
    spans = (x + plate.semi_across) / (plate.width / 2), (y + plate.semi_along) / plate.half_length
    return within(0, max(spans), 0.1)


def has_round_holes(plate: HoledPlate) -> bool:
    """circular holes in an isotropic plate"""
    return is_isotropic_with_round_hole(plate)


paired = functools.partial(
    placed, applies=saying("two holes", lambda plate: bool(plate.pitch)), variants=["pitch"]
)


@paired(
    "ling-pair",
    source="Ling 1948, in Pilkey's fits, at second hand",
    valid=has_round_holes,
    reading=is_small_pair,
)
def ling_pair(plate: HoledPlate) -> float:
    s = 2 * plate.semi_across / (plate.pitch or 1)
    if plate.row == "across":
        return series((3, -3.0018, 1.0099), s) * sqrt(1 - s**2) / (1 - s)
    return series((3, -0.712, 0.271), s)


@paired(
    "schulz-row",
    source="Schulz 1941, in the handbooks' fits, at second hand",
    valid=saying("an endless row of holes, which two are not", lambda plate: False),
    unconfirmed=True,
)
def schulz_row(plate: HoledPlate) -> float:
    s = 2 * plate.semi_across / (plate.pitch or 1)
    if plate.row == "across":
        return series((3, -3.095, 0.309, 0.786), s) / (1 - s)
    return series((3, -1.061, -2.136, 1.877), s)
