"""Real shafts: DIN 743, a solid bar's factor for a tube, and separate factors put together."""

import functools
from dataclasses import replace
from math import inf

from notchproof.compare.formula import formula, saying, the_solved_value, within
from notchproof.compare.formulas.notches import is_plain_u
from notchproof.compare.symbols import sqrt
from notchproof.meshes.specimens.base.bar import PARTS, Bar
from notchproof.meshes.specimens.notched_bar import NotchedBar
from notchproof.meshes.specimens.stepped_bar import SteppedBar

DIN = "DIN 743-2, 2000, at second hand"
# A, B, C and z of its K_t, and the gradient times ρ.
_DIN_TERMS = {
    (SteppedBar.name, "tension"): (0.62, 3.5, 0, 0, 2.3),
    (SteppedBar.name, "bending"): (0.62, 5.8, 0.2, 3, 2.3),
    (SteppedBar.name, "torsion"): (3.4, 19, 1, 2, 1.15),
    (NotchedBar.name, "tension"): (0.22, 1.37, 0, 0, 2),
    (NotchedBar.name, "bending"): (0.2, 2.75, 0, 0, 2),
    (NotchedBar.name, "torsion"): (0.7, 10.3, 0, 0, 1),
}


def is_shaft(bar: Bar) -> bool:
    """a round bar under one load"""
    return bar.is_round and bar.load != "combined"


def is_in_dins_range(bar: Bar) -> bool:
    """a shoulder or one U groove; ρ/h ≥ 0.03, d/D ≤ 0.98, and its K_t ≤ 6"""
    shape = within(0.03, bar.radius / bar.height, inf) and within(0, bar.small / bar.large, 0.98)
    return is_plain_u(bar) and shape and within(1, din_743(bar), 6)


def din_743(bar: Bar) -> float:
    a, b, c, z, _ = _DIN_TERMS[bar.name, bar.load]
    shallow, deep = bar.radius / bar.height, 2 * bar.radius / bar.small
    last = c * shallow**z * bar.small / bar.large
    return 1 + 1 / sqrt(a * shallow + b * deep * (1 + deep) ** 2 + last)


def din_gradient(bar: Bar) -> float:
    psi = 0.0
    if bar.load != "torsion" and bar.height / bar.small <= 0.25 + 1e-9:
        psi = 1 / (4 * sqrt(bar.height / bar.radius) + 2)
    return _DIN_TERMS[bar.name, bar.load][4] * (1 + psi) / bar.radius


def shigley(bar: Bar, **factors: float) -> float:
    """The fibre is taken on which force and moment add up."""
    axial, bending, shear = (
        factors[load] * abs(getattr(bar, name) or 0) / bar.section_modulus(load, bar.small)
        for name, load in PARTS.items()
    )
    return sqrt((axial + bending) ** 2 + 3 * shear**2)


def _alone(load: str, bar: Bar) -> tuple[Bar, str]:
    return bar.under(load), "kt"


for _kind in (SteppedBar, NotchedBar):
    _din = functools.partial(formula, applies=is_shaft)
    _din("din-743", _kind, "kt", source=DIN, valid=is_in_dins_range)(din_743)
    _din("din-gradient", _kind, "gradient", source=DIN, reading=is_in_dins_range)(din_gradient)
    formula(
        "solid-chart",
        _kind,
        "kt",
        source="The same bar without its bore, solved: a perfect chart, used for a tube",
        applies=saying("a bar with a bore", lambda bar: bool(bar.bore)),
        needs={"solved": lambda bar: (replace(bar, bore=None), "kt")},
        tubes=True,
    )(the_solved_value)
    formula(
        "shigley-combined",
        _kind,
        "peak_mises",
        source="The textbook's von Mises stress, as in Shigley, with each load's own solved K_t",
        applies=saying("a combined load", lambda bar: bar.load == "combined"),
        needs={load: functools.partial(_alone, load) for load in PARTS.values()},
        tubes=True,
    )(shigley)
