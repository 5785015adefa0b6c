"""Cross holes, countersinks and keyseats, and the two checks of a solid against a section."""

import math

from notchproof.compare.formula import formula, saying, series, within
from notchproof.meshes.specimens.drilled_bar import DrilledBar
from notchproof.meshes.specimens.holed_plate import HoledPlate
from notchproof.meshes.specimens.keyed_shaft import KeyedShaft
from notchproof.meshes.specimens.solid_stepped_bar import SolidSteppedBar
from notchproof.meshes.specimens.stepped_bar import SteppedBar
from notchproof.meshes.specimens.thick_plate import ThickPlate


def is_in_pilkeys_charts(bar: DrilledBar) -> bool:
    """hole/diameter ≤ 0.45 in tension, and else 0.4; bore/diameter ≤ 0.9, and 0.8 in torsion"""
    hole, bore = {"tension": (0.45, 0.9), "bending": (0.4, 0.9), "torsion": (0.4, 0.8)}[bar.load]
    return within(0, bar.hole / bar.diameter, hole) and within(0, bar.bore / bar.diameter, bore)


@formula(
    "pilkey-cross-hole",
    DrilledBar,
    "kt",
    source="Pilkey 1997, at second hand",
    valid=is_in_pilkeys_charts,
)
def pilkey_cross_hole(bar: DrilledBar) -> float:
    x, b = bar.hole / bar.diameter, bar.bore / bar.diameter
    if bar.load == "tension":
        rows = [(0.427, -6.770, 22.698, -16.670), (11.357, 15.665, -60.929, 41.501)]
        return series((3, *(series(row, b) for row in rows)), x)
    if bar.load == "bending":
        thirds = [(-6.250, -0.585, 3.115), (41, -1.071, -6.746), (-45, 1.389, 13.889)]
        return series((3, *(series(row, b) for row in thirds)), x)
    first, second = series((-6.055, 3.184, -3.461), b), series((32.764, -30.121, 39.887), b)
    return series((4, first, second, series((-38.330, 51.542, -27.483), b**0.5)), x)


def is_straight(plate: ThickPlate) -> bool:
    """a straight hole in tension"""
    return plate.load == "tension" and not plate.sink_depth


def _thickness_factor(plate: ThickPlate) -> float:
    tau = 2 * plate.thickness / plate.hole
    return 1 + 0.3 * tau / (5 + tau**2)


@formula(
    "shivakumar-straight",
    ThickPlate,
    "kt",
    source="Shivakumar, Bhargava and Hamoush 2007, at second hand",
    applies=is_straight,
    reading=saying("ν = 0.3", lambda plate: math.isclose(plate.poisson, 0.3)),
)
def shivakumar_straight(plate: ThickPlate) -> float:
    net = 1 - plate.hole / plate.width
    return _thickness_factor(plate) * (2 + net**3) / net


@formula(
    "darwish",
    ThickPlate,
    "kt",
    source="Darwish and others 2012, a revision of Shivakumar's countersink, at second hand",
    applies=saying("a countersink in tension", lambda p: p.load == "tension" and p.sink_depth > 0),
    valid=saying("a 100° cone", lambda plate: math.isclose(plate.sink_angle, 100)),
    reading=saying("ν = 0.3", lambda plate: math.isclose(plate.poisson, 0.3)),
    unconfirmed=True,
)
def darwish(plate: ThickPlate) -> float:
    fraction, tau = plate.hole / plate.width, 2 * plate.thickness / plate.hole
    s = plate.sink_depth / plate.thickness
    sunk = 1 + fraction**1.8 * tau * s + 0.28 * tau**0.1 * s + 0.1 * tau**1.5 * s**2
    return float(_thickness_factor(plate) * (3 + fraction**1.4) * sunk)


def _flat(plate: ThickPlate) -> tuple[HoledPlate, str]:
    radius = plate.hole / 2
    return HoledPlate(width=plate.width, semi_across=radius, semi_along=radius), "kt_gross"


@formula(
    "plane-stress",
    ThickPlate,
    "kt",
    source="The plate in plane stress, by the BEM",
    applies=is_straight,
    needs={"flat": _flat},
    by="bem",
)
@formula(
    "thin-plate",
    ThickPlate,
    "kt",
    source="Plane stress, by the BEM, as the limit of a thin plate",
    applies=saying(
        "a straight hole in tension, with thickness ≤ hole/25",
        lambda plate: is_straight(plate) and within(0, plate.thickness / plate.hole, 0.04),
    ),
    needs={"flat": _flat},
    by="bem",
    exact_to=2e-3,  # for the layer at the hole, in which a plate of any thickness is not plane
)
def plane_stress(plate: ThickPlate, flat: float) -> float:
    return flat


def _revolved(bar: SolidSteppedBar) -> tuple[SteppedBar, str]:
    same = {name: getattr(bar, name) for name in ("load", "large", "small", "radius", "poisson")}
    return SteppedBar(section="round", **same), "kt"


@formula(
    "ring-forces",
    SolidSteppedBar,
    "kt",
    source="The same bar as a body of revolution, by the body force method",
    needs={"rings": _revolved},
    by="bfm",
    exact_to=0.0,
)
def ring_forces(bar: SolidSteppedBar, rings: float) -> float:
    return rings


def _is_standard(shaft: KeyedShaft, least: float, most: float) -> bool:
    """Within 2 % of the handbooks' proportions, which allows for the rounding of a real one."""
    sizes = 4 * shaft.width / shaft.diameter, 8 * shaft.depth / shaft.diameter
    is_alike = all(within(0.98, each, 1.02) for each in sizes)
    return is_alike and within(least, shaft.radius / shaft.diameter, most)


def _u(shaft: KeyedShaft) -> float:
    return 0.1 * shaft.diameter / shaft.radius


BENT_OR_TWISTED = saying("bending or torsion", lambda shaft: shaft.load != "tension")


@formula(
    "peterson-keyseat",
    KeyedShaft,
    "kt",
    source="Peterson 1974, in Pilkey's fits, at second hand",
    applies=BENT_OR_TWISTED,
    valid=saying(
        "width D/4; depth D/8; 0.005 ≤ ρ/D ≤ 0.04 in bending, and to 0.07 in torsion",
        lambda shaft: _is_standard(shaft, 0.005, 0.04 if shaft.load == "bending" else 0.07),
    ),
)
def peterson_keyseat(shaft: KeyedShaft) -> float:
    """The greater of the surface's, at the round end, and the floor fillet's."""
    if shaft.load == "bending":
        return max(1.6, series((1.426, 0.1643, -0.0019), _u(shaft)))
    return max(3.4, series((1.953, 0.1434, -0.0021), _u(shaft)))


@formula(
    "pedersen",
    KeyedShaft,
    "kt",
    source="Pedersen 2010, at second hand",
    applies=saying("torsion", lambda shaft: shaft.load == "torsion"),
    valid=saying("the fillet of the straight part alone, and so never the peak", lambda _: False),
    unconfirmed=True,
)
def pedersen(shaft: KeyedShaft) -> float:
    return series((1.8755, 0.1397, -0.0018), _u(shaft))


@formula(
    "shigley-keyseat",
    KeyedShaft,
    "kt",
    source="Shigley's first estimates, at second hand",
    applies=BENT_OR_TWISTED,
    valid=saying("ρ/D = 0.02", lambda shaft: math.isclose(shaft.radius / shaft.diameter, 0.02)),
    reading=saying("width D/4; depth D/8", lambda shaft: _is_standard(shaft, 0, 1)),
    unconfirmed=True,
)
def shigley_keyseat(shaft: KeyedShaft) -> float:
    return 2.14 if shaft.load == "bending" else 3.0
