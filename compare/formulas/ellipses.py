"""Predictions of K_I along the front of an elliptical crack."""

from collections.abc import Callable
from dataclasses import replace
from math import cos, hypot, pi, radians, sin, sqrt

import scipy  # which loads each of its parts on first use

from notchproof.compare.formula import formula, saying, series, within
from notchproof.compare.formulas.cracks import TADA, plain_k, tada
from notchproof.meshes.specimens.cracked_strip import CrackedStrip
from notchproof.meshes.specimens.surface_crack import SurfaceCrack


def is_in_newmans_range(crack: SurfaceCrack) -> bool:
    """a/c ≤ 2; a/t ≤ 0.8; 2c/W < 0.5"""
    a, c = crack.crack, crack.half_length
    return within(0, a / c, 2) and within(0, a / crack.thickness, 0.8) and 4 * c < crack.width


def is_well_open(crack: SurfaceCrack) -> bool:
    """in bending, K is at least half the front's greatest, since a percentage of a K near 0
    misleads"""
    greatest = max(newman_raju(replace(crack, phi=each)) for each in (0.0, 90.0))
    return crack.load == "tension" or newman_raju(crack) >= greatest / 2


@formula(
    "newman-raju",
    SurfaceCrack,
    "k1",
    source="Newman and Raju 1981 and 1984, at second hand",
    applies=saying("a surface crack", lambda crack: not crack.is_buried),
    valid=is_in_newmans_range,
    reading=is_well_open,
    claimed=0.05,
)
def newman_raju(crack: SurfaceCrack) -> float:
    a, c, phi = crack.crack, crack.half_length, radians(crack.angle)
    r, x = min(a / c, c / a), a / crack.thickness
    if a <= c:
        m = 1.13 - 0.09 * r, -0.54 + 0.89 / (0.2 + r), 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24
        near_surface, f = 0.1 + 0.35 * x**2, sqrt(hypot(r * cos(phi), sin(phi)))
        at_surface = 1, -0.34 - 0.11 * r, 0.0
        deepest = 1, -1.22 - 0.12 * r, series((0.55, -1.05, 0.47), r**0.75)
    else:
        m = sqrt(r) * (1 + 0.04 * r), 0.2 * r**4, -0.11 * r**4
        near_surface, f = 0.1 + 0.35 * r * x**2, sqrt(hypot(r * sin(phi), cos(phi)))
        at_surface = 1, -0.04 - 0.41 * r, series((0.55, -1.93, 1.38), r**0.75)
        deepest = 1, -2.11 + 0.77 * r, series((0.55, -0.72, 0.14), r**0.75)
    k = plain_k(crack) / sqrt(1 + 1.464 * r**1.65) * series(m, x**2) * f
    k *= (1 + near_surface * (1 - sin(phi)) ** 2) / sqrt(cos(pi * c * sqrt(x) / crack.width))
    if crack.load == "tension":
        return k
    fraction: float = sin(phi) ** (0.2 + r + 0.6 * x)
    return k * ((1 - fraction) * series(at_surface, x) + fraction * series(deepest, x))


def is_remote(crack: SurfaceCrack) -> bool:
    """a/t and c/W ≤ 0.025, where the faces add under 0.15 %"""
    return within(0, max(crack.crack / crack.thickness, crack.half_length / crack.width), 0.025)


@formula(
    "irwin",
    SurfaceCrack,
    "k1",
    source="Irwin 1962: exact in an infinite solid",
    applies=saying("a buried crack in tension", lambda c: c.is_buried and c.load == "tension"),
    valid=is_remote,
    exact_to=1.5e-3,
)
def irwin(crack: SurfaceCrack) -> float:
    """The longer half axis may be either."""
    a, c, phi = crack.crack, crack.half_length, radians(crack.angle)
    r, speed = min(a / c, c / a), hypot(a * cos(phi), c * sin(phi))
    return crack.stress * sqrt(pi * r * speed) / float(scipy.special.ellipe(1 - r**2))


@formula(
    "through-crack",
    SurfaceCrack,
    "k1",
    source=f"A common shortcut: an edge crack of the same depth, right across, by {TADA}",
    applies=saying("a surface crack's deepest point", lambda c: not c.is_buried and c.angle == 90),
    reading=is_well_open,
)
def through_crack(crack: SurfaceCrack) -> float:
    same = {name: getattr(crack, name) for name in ("crack", "load", "stress")}
    return tada(CrackedStrip(width=crack.thickness, **same))


def front_formula(crack: SurfaceCrack) -> tuple[str, Callable[[SurfaceCrack], float]] | None:
    """The one that engineers would use all along this crack's front, and its name."""
    if not crack.is_buried:
        return "newman-raju", newman_raju
    return ("irwin", irwin) if crack.load == "tension" else None
