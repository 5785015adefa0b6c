"""Cavities: exact solutions, the tables of Murakami, Noda and Nisitani, and the torus's limits."""

from math import inf, isclose

from notchproof.compare.formula import formula, saying, within
from notchproof.compare.formulas.neuber import deep_notch
from notchproof.compare.published import published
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


def declare_table(
    name: str,
    kind: type[Cavity],
    quantity: str,
    column: str,
    source: str,
    exact_to: float | None = None,
) -> None:
    formula(
        name,
        kind,
        quantity,
        source=source,
        applies=saying(
            "the table's own shapes and ν, in bending", lambda cavity: bool(printed(cavity, column))
        ),
        exact_to=exact_to,
    )(lambda cavity: printed(cavity, column)[0])


declare_table("murakami-table", SpheroidalCavity, "kt", "kt", f"{PAPER}, Table 1")
for _quantity in ToroidalCavity.offered:
    declare_table("murakami-table", ToroidalCavity, _quantity, _quantity, f"{PAPER}, Tables 2 to 4")
# Printed to three decimals, which for the smallest of them, 1.250, is 0.04 %.
declare_table(
    "neuber-spheroid",
    SpheroidalCavity,
    "kt",
    "kt_neuber",
    f"Neuber's exact spheroid in bending, as printed in Table 1 of {PAPER}",
    exact_to=4e-4,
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
