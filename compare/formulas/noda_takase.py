"""Shoulder fillets: Noda and Takase's formulas and tables."""

import functools
from math import isclose

from notchproof.compare.formula import formula, within
from notchproof.compare.formulas.neuber import with_deep_notch
from notchproof.compare.published import published, published_table
from notchproof.compare.symbols import sqrt
from notchproof.meshes.specimens.base.bar import Bar
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.meshes.specimens.half_plane_step import HalfPlaneStep
from notchproof.meshes.specimens.stepped_bar import SteppedBar
from notchproof.meshes.specimens.weld_fillet import WeldFillet

PAPER = "Noda and Takase"


def is_isotropic(specimen: Specimen) -> bool:
    """isotropic"""
    return material_of(specimen).isotropic


def has_papers_material(bar: Bar) -> bool:
    """isotropic; ν = 0.3 if round"""
    return is_isotropic(bar) and (not bar.is_round or isclose(bar.poisson, 0.3))


def in_fitted_range(bar: SteppedBar) -> bool:
    """0.03 ≤ 2ρ/D ≤ 1, 2h/D ≤ 0.9; isotropic; ν = 0.3 if round"""
    epsilon, step = ratios(bar)
    return within(0.03, epsilon, 1) and within(0, step, 0.9) and has_papers_material(bar)


def ratios(bar: Bar) -> tuple[float, float]:
    """The paper's ε = 2ρ/D and λ = 2h/D."""
    return 2 * bar.radius / bar.large, 2 * bar.height / bar.large


def not_twisted(bar: SteppedBar) -> bool:
    """tension or bending"""
    return bar.load != "torsion"


@formula(
    "half-plane-fillet",
    HalfPlaneStep,
    "kt",
    source=f"{PAPER}, equation 2",
    valid=is_isotropic,
    claimed=0.002,
    claim_reading="they say about 0.2 %",
)
def half_plane_fillet(step: HalfPlaneStep | SteppedBar) -> float:
    xi = sqrt(step.height / step.radius)
    if xi < 1:
        return (1.000 + 0.159 * xi - 0.127 * xi**2 + 0.050 * xi**3) * (1 + xi)
    return (1.106 + 0.016 / xi - 0.059 / xi**2 + 0.019 / xi**3) * (1 + xi)


@formula(
    "neuber-fillet",
    SteppedBar,
    "kt",
    source=f"{PAPER}, equations 1 to 6, with the range of their tables",
    valid=in_fitted_range,
    claimed=0.10,
    applies=not_twisted,
)
def neuber_fillet(bar: SteppedBar) -> float:
    return with_deep_notch(half_plane_fillet(bar), bar)


@formula(
    "noda-takase",
    SteppedBar,
    "kt",
    source=f"{PAPER}, equations 7 to 10, with three misprints corrected",
    valid=in_fitted_range,
    claimed=0.01,
    applies=not_twisted,
)
def noda_takase(bar: SteppedBar) -> float:
    epsilon, step = ratios(bar)
    lowest = "0.03" if epsilon <= 0.1 + 1e-10 else "0.1"
    branch = {"section": bar.section, "load": bar.load, "eps_from": lowest}
    correction = sum(
        (float(row["c0"]) + float(row["c1"]) * epsilon + float(row["c2"]) * epsilon**2)
        * step ** int(row["lambda_power"])
        for row in published("noda_takase_eq_7_10.csv", **branch)
    )
    return correction * neuber_fillet(bar)


def as_flat_bar(weld: WeldFillet) -> SteppedBar:
    large = weld.thickness + 2 * weld.height
    return SteppedBar(
        section="flat", load=weld.load, large=large, small=weld.thickness, radius=weld.radius
    )


def is_long_and_square(weld: WeldFillet) -> bool:
    """isotropic, angle 90°, two sides, no stem, and with D = thickness + 2 × height: length ≥ 2 D,
    0.03 ≤ 2ρ/D ≤ 1, 2h/D ≤ 0.9"""
    bar = as_flat_bar(weld)
    long = weld.length >= 2 * bar.large and weld.sides == 2 and not weld.stem
    return weld.angle == 90 and long and in_fitted_range(bar) and is_isotropic(weld)


@formula(
    "noda-takase",
    WeldFillet,
    "kt",
    source=f"{PAPER}, equations 9 and 10: a long projection is a flat stepped bar",
    reading=is_long_and_square,
    claimed=0.01,
    claim_reading="they claim it for a stepped bar, and say nothing of welds",
)
def noda_takase_at_weld(weld: WeldFillet) -> float:
    return noda_takase(as_flat_bar(weld))


def printed_for_bar(bar: SteppedBar) -> list[float]:
    epsilon, step = ratios(bar)
    return [
        float(row["kt"])
        for row in published("noda_takase_tables_1_4.csv", section=bar.section, load=bar.load)
        if isclose(float(row["two_h_over_large"]), step, rel_tol=1e-6)
        and isclose(float(row["two_radius_over_large"]), epsilon, rel_tol=1e-6)
    ]


def printed_for_step(step: HalfPlaneStep) -> list[float]:
    return [
        float(row["kt"])
        for row in published("noda_takase_table_5.csv")
        # The table cuts 1/3 and 2/3 off at four digits.
        if isclose(float(row["height_over_radius"]), step.height / step.radius, rel_tol=2e-4)
    ]


_table = functools.partial(published_table, "noda-takase-table", quantity="kt")
_shapes = "the tables' own shapes, in tension or bending"
_table(
    SteppedBar,
    printed_for_bar,
    _shapes,
    source=f"{PAPER}, Tables 1 to 4",
    valid=has_papers_material,
)
_shapes = "the table's own shapes"
_table(HalfPlaneStep, printed_for_step, _shapes, source=f"{PAPER}, Table 5", valid=is_isotropic)
