"""A butt weld's K_t in bending. Both formulas are taken at second hand, from public code."""

import functools

from notchproof.compare.formula import formula, saying, within
from notchproof.compare.formulas.noda_takase import is_isotropic
from notchproof.compare.symbols import exp, radians, sin
from notchproof.meshes.specimens.weld_fillet import WeldFillet


def is_double_butt(weld: WeldFillet) -> bool:
    """an isotropic butt joint with a bead on each side"""
    return weld.sides == 2 and not weld.stem and is_isotropic(weld)


def in_anthes_range(weld: WeldFillet) -> bool:
    """thickness / ρ ≤ 200"""
    return within(0, weld.thickness / weld.radius, 200)


def in_kiyak_range(weld: WeldFillet) -> bool:
    """10° ≤ angle ≤ 60°; 0.01 ≤ ρ / thickness ≤ 0.4"""
    return within(10, weld.angle, 60) and within(0.01, weld.radius / weld.thickness, 0.4)


is_bent = saying("bending", lambda weld: weld.load == "bending")
at_toe = functools.partial(
    formula, specimen=WeldFillet, quantity="kt", reading=is_double_butt, applies=is_bent
)


@at_toe("anthes", source="Anthes et al. 1993, at second hand", valid=in_anthes_range)
def anthes(weld: WeldFillet) -> float:
    x, s = weld.thickness / weld.radius, sin(radians(weld.angle))
    rise = 0.181 + 1.207 * s - 1.737 * s**2 + 0.689 * s**3
    power = 0.2919 + 0.3491 * sin(radians(weld.angle + 3.283))
    kt: float = (1 - 0.156 * x**0.207) * (1 + rise * x**power)
    return kt


@at_toe("kiyak", source="Kiyak et al., at second hand", valid=in_kiyak_range)
def kiyak(weld: WeldFillet) -> float:
    theta = radians(weld.angle)
    rho = weld.radius / weld.thickness
    height = weld.height / weld.thickness
    flank = height ** (0.2062 * theta) * theta**1.067 * exp(-1.6775 * theta)
    kt: float = 1 + 1.1399 * flank * rho ** (-0.295 * theta) * (0.021 + rho) ** -0.4711
    return kt
