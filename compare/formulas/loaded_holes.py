"""NASGRO's K_I of one through crack at a hole that a pin loads."""

from math import cos, pi, sin, sqrt

from notchproof.compare.formula import formula, saying, series, within
from notchproof.meshes.specimens.holed_plate import HoledPlate
from notchproof.meshes.specimens.lug import Lug

HANDBOOK = "as the US Air Force's Damage Tolerant Design Handbook reprints it"
# In a wide plate, by z = 1/(1 + 2c/d): under a remote stress, and under the pin's load.
OPEN_HOLE = (0.7071, 0.7548, 0.3415, 0.642, 0.9196)
PIN_LOAD = (0.0, 0.078, 0.7588, -0.4293, 0.0644, 0.651)
LUG_CORRECTION = (  # C₁ to C₄, each by d/W
    (0.688, 0.772, 0.613),
    (4.948, -17.318, 16.785),
    (-14.297, 62.994, -69.818),
    (12.35, -58.664, 66.387),
)


def _in_wide_plate(crack: float, hole: float, width: float) -> tuple[float, float]:
    """The factors on the bypass stress and on the bearing stress, times √(πc)."""
    z = 1 / (1 + 2 * crack / hole)
    bypass, root = series(OPEN_HOLE, z), sqrt(pi * crack)
    return bypass * root, (bypass * hole / (2 * width) + series(PIN_LOAD, z)) * root


def _toward_edge(crack: float, hole: float, edge_distance: float) -> float:
    return 1 / sqrt(cos(pi / 2 * (hole + crack) / (2 * edge_distance - crack)))


@formula(
    "nasgro-lug",
    Lug,
    "k1",
    source=f"NASGRO's TC04 (Forman et al. 1989), {HANDBOOK}",
    applies=saying("one crack", lambda lug: lug.cracks != 2),
    reading=saying("an end distance of width/2", lambda lug: within(0.5, lug.end / lug.width, 0.5)),
)
def nasgro_lug(lug: Lug) -> float:
    crack, hole, width = lug.crack_depth, lug.hole, lug.width
    bearing = lug.stress * (width - hole) / hole
    finite_width = _toward_edge(crack, hole, width / 2) / sqrt(cos(pi * hole / (2 * width)))
    terms = (series(each, hole / width) for each in LUG_CORRECTION)
    correction = series(terms, 2 * crack / (width - hole))
    return bearing * _in_wide_plate(crack, hole, width)[1] * finite_width * correction


def nasgro_loaded_hole(plate: HoledPlate) -> float:
    crack, hole, width = plate.crack_depth, 2 * plate.semi_across, plate.width
    edge_distance = width / 2 - (plate.offset or 0.0)
    beta = hole / edge_distance - 2 * hole / width
    finite_width = _toward_edge(crack, hole, edge_distance) * sqrt(sin(beta) / beta if beta else 1)
    bypass, bearing = _in_wide_plate(crack, hole, width)
    return (plate.stress * bypass + (plate.bearing or 0.0) * bearing) * finite_width


for _scope, _has_pin in (("with a pin", True), ("with no pin", False)):
    formula(
        "nasgro-loaded-hole",
        HoledPlate,
        "k1",
        source=f"NASGRO's TC03, {HANDBOOK}",
        applies=saying(
            f"one crack at a round hole {_scope}",
            lambda plate, has_pin=_has_pin: (  # type: ignore[misc]
                plate.cracks != 2
                and plate.semi_across == plate.semi_along
                and bool(plate.bearing) == has_pin
            ),
        ),
        reading=saying("a crack toward the nearer edge", lambda plate: (plate.offset or 0) >= 0),
        variants=["bearing", "offset"],
        scope=_scope,
        unconfirmed=True,
    )(nasgro_loaded_hole)
