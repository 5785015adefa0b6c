"""Cavities: exact solutions, the tables of Murakami, Noda and Nisitani, and the torus's limits."""

import functools
from math import inf, isclose
from typing import Any

from notchproof.compare.formula import formula, saying, within
from notchproof.compare.formulas.neuber import deep_notch
from notchproof.compare.published import published, published_table
from notchproof.meshes.specimens.cavities import SpheroidalCavity, ToroidalCavity

PAPER = "Murakami, Noda and Nisitani"
Cavity = SpheroidalCavity | ToroidalCavity


def printed(cavity: Cavity, column: str) -> list[float]:
    """The tables' value for this very case, if they have one."""
    ring = getattr(cavity, "ring_radius", 0) / cavity.semi_radial
    return [
        float(row[column])
        for row in published("murakami_tables.csv")
        if cavity.load == "bending"
        and row[column]
        and float(row["poisson"]) == cavity.poisson
        and isclose(float(row["across_over_along"]), cavity.semi_radial / cavity.semi_axial)
        and isclose(float(row["ring_over_across"] or 0), ring)
    ]


def declare_table(name: str, kind: type[Cavity], column: str, **declared: Any) -> None:
    shapes = "the table's own shapes and ν, in bending"
    published_table(name, kind, functools.partial(printed, column=column), shapes, **declared)


declare_table("murakami-table", SpheroidalCavity, "kt", quantity="kt", source=f"{PAPER}, Table 1")
for _name in ToroidalCavity.offered:
    _source = f"{PAPER}, Tables 2 to 4"
    declare_table("murakami-table", ToroidalCavity, _name, quantity=_name, source=_source)
# Printed to three decimals, which for the smallest of them, 1.250, is 0.04 %.
_source = f"Neuber's exact spheroid in bending, as printed in Table 1 of {PAPER}"
declare_table(
    "neuber-spheroid", SpheroidalCavity, "kt_neuber", quantity="kt", source=_source, exact_to=4e-4
)


@formula(
    "sphere",
    SpheroidalCavity,
    "kt",
    source="The spherical cavity: Southwell and Gough 1926 in tension, Larmor 1892 in torsion",
    applies=saying(
        "a sphere, in tension or torsion",
        lambda cavity: cavity.semi_radial == cavity.semi_axial and cavity.load != "bending",
    ),
    exact_to=0.0,
)
def sphere(cavity: SpheroidalCavity) -> float:
    nu = cavity.poisson
    return (27 - 15 * nu) / (14 - 10 * nu) if cavity.load == "tension" else 5 / 4


def has_thin_core(torus: ToroidalCavity) -> bool:
    """the core's radius is at most a quarter of semi_radial, as in the paper's Table 2"""
    return within(0, torus.core / torus.semi_radial, 0.25)


@formula(
    "torus-thin-core",
    ToroidalCavity,
    "kt_net",
    source="Neuber's deep notch, the limit as the core thins",
    reading=has_thin_core,
)
def thin_core(torus: ToroidalCavity) -> float:
    return deep_notch("round", torus.load, torus.core / torus.notch_radius, torus.poisson)


def has_wide_ring(torus: ToroidalCavity) -> bool:
    """ring_radius is at least 50 times each semi-axis"""
    return within(50, torus.ring_radius / max(torus.semi_radial, torus.semi_axial), inf)


_PLANE = "The elliptical hole in a plane, the limit as the ring grows"


@formula("torus-wide-ring", ToroidalCavity, "kt_outer", source=_PLANE, reading=has_wide_ring)
@formula("torus-wide-ring", ToroidalCavity, "kt", source=_PLANE, reading=has_wide_ring)
def wide_ring(torus: ToroidalCavity) -> float:
    return 1 + (1 if torus.load == "torsion" else 2) * torus.semi_radial / torus.semi_axial
