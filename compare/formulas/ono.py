"""Ôno's formulas for notches in bending, and the values that he printed."""

import functools
from math import acos, atan, cos, isclose, log, log1p, pi, radians, sin, sqrt, tan

from notchproof.compare.formula import formula, saying, within
from notchproof.compare.formulas.noda_takase import is_isotropic
from notchproof.compare.published import published, published_table
from notchproof.meshes.specimens.notched_bar import NotchedBar


def notch_term(a: float, h: float, rho: float, phi: float) -> float:
    """Equation 2, less 1. With φ = 0 it is a U notch, and with t = ρ too, equations 1 and 4."""
    t = h - a
    t0 = t - rho * (1 - sin(phi))
    l0 = (1.35 + 0.1 * sqrt(t / h) + 5 * a / h * (t0 / t) ** 2 * sin(pi / 4 - phi) ** 2) * rho
    l0 += t0 * tan(phi)
    gap, ratio = l0 - rho * cos(phi), sqrt((l0 + rho) / (l0 - rho))
    # As printed, the flank's term has L where the integral that it comes from gives L·cot φ.
    flank = (h - t0 / 2) * t0 / gap
    if (slope := tan(phi)) > 1e-5:
        flank = ((h - t0 + gap / slope) * -log1p(-t0 * slope / gap) - t0) / slope
    arc = 2 * l0 / sqrt(l0**2 - rho**2) * (atan(ratio) - atan(ratio * tan(phi / 2))) + phi - pi / 2
    return a**2 / h**3 * (flank + (a + rho) * arc - l0 * log(l0 / gap) + rho * cos(phi))


def outer_term(a: float, h: float, rho: float, t: float, inner_half_width: float) -> float:
    """Equation 6, corrected. For a semicircle it is equation 3, corrected.

    We read the arc as an ellipse of depth t and half-width c = √(tρ), so the bracket's radius is c,
    and θ₀ is where that ellipse is as wide as the inner notch's mouth.
    """
    c = sqrt(t * rho)
    l1, theta = (1.35 + 0.1 * sqrt(t / h)) * c, acos(min(inner_half_width / c, 1))
    turn = 2 * l1 / sqrt(l1**2 - c**2) * atan(sqrt((l1 + c) / (l1 - c)) * tan(theta / 2)) - theta
    depth = c * (1 - cos(theta)) - l1 * log((l1 - c * cos(theta)) / (l1 - c))
    return (a / h) ** 2 * t / c * (turn + depth / h)


def has_whole_root(bar: NotchedBar) -> bool:
    """one notch, deep enough to hold its whole root arc; isotropic. He gives no range, and only
    works out semicircles, a 45° V and two double notches, in strips"""
    root = bar.radius * (1 - sin(radians(bar.angle / 2)))
    return (
        not bar.pitch and within(0, root, bar.height - (bar.outer_depth or 0)) and is_isotropic(bar)
    )


@formula(
    "ono",
    NotchedBar,
    "kt",
    source="Ôno, equations 1 to 7, with three misprints corrected",
    reading=has_whole_root,
    applies=saying("bending", lambda bar: bar.load == "bending"),
)
def ono(bar: NotchedBar) -> float:
    a, h, phi, depth = bar.small / 2, bar.large / 2, radians(bar.angle / 2), bar.outer_depth or 0
    kt = 1 + notch_term(a, h - depth, bar.radius, phi)
    if bar.outer_radius:
        mouth = bar.radius * cos(phi) + (h - depth - a - bar.radius * (1 - sin(phi))) * tan(phi)
        kt += outer_term(a, h, bar.outer_radius, depth, mouth)
    return kt


def printed(bar: NotchedBar, column: str) -> list[float]:
    def matches(row: dict[str, str]) -> bool:
        scale = float(row["large"]) / bar.large
        lengths = ("small", "radius", "outer_radius", "outer_depth")
        same = all(isclose(scale * (getattr(bar, name) or 0), float(row[name])) for name in lengths)
        return same and bar.angle == float(row["angle"]) and bool(row[column])

    tested = bar.load == "bending" and not bar.pitch and (column == "printed" or not bar.is_round)
    return [float(row[column]) for row in published("ono_table_1.csv") if tested and matches(row)]


def declare_table(column: str, source: str) -> None:
    values, shapes = functools.partial(printed, column=column), "his own shapes, in bending"
    published_table(
        f"ono-{column}",
        NotchedBar,
        values,
        shapes,
        quantity="kt",
        source=source,
        valid=is_isotropic,
    )


declare_table("photoelastic", "Ôno, Table 1: photoelastic tests")
declare_table("printed", "Ôno: what he printed as his formulas' values")
