"""Neuber's rule times a polynomial, as Noda and Takase had it, fitted to our own results.

`make refit` writes the coefficients.
"""

from notchproof.compare.formula import formula, saying, series, within
from notchproof.compare.formulas.neuber import with_deep_notch
from notchproof.compare.formulas.noda_takase import (
    has_papers_material,
    is_isotropic,
    neuber_fillet,
    ratios,
)
from notchproof.compare.formulas.notches import is_plain_u, neuber_notch
from notchproof.compare.published import published
from notchproof.compare.symbols import log, sqrt
from notchproof.meshes.specimens.base.bar import Bar
from notchproof.meshes.specimens.notched_bar import NotchedBar
from notchproof.meshes.specimens.stepped_bar import SteppedBar

POLYNOMIAL = "times a polynomial in ln(2ρ/D) and √(2h/D)"
under_one_load = saying("one load", lambda bar: bar.load != "combined")


def in_refitted_range(bar: Bar) -> bool:
    """0.015 ≤ ρ/D ≤ 0.5, 0.1 ≤ d/D ≤ 0.95; isotropic; ν = 0.3 if round, but for torsion"""
    epsilon, step = ratios(bar)
    material = is_isotropic(bar) if bar.load == "torsion" else has_papers_material(bar)
    return within(0.03, epsilon, 1) and within(0.05, step, 0.9) and material


def correction(file: str, bar: Bar) -> float:
    """The file has a row for each power of x, with a column for each power of y."""
    epsilon, step = ratios(bar)
    rows = published(file, section=bar.section, load=bar.load)
    x = (log(epsilon) - float(rows[0]["x_middle"])) / float(rows[0]["x_half"])
    y = (sqrt(step) - float(rows[0]["y_middle"])) / float(rows[0]["y_half"])
    return series(
        (series((float(row[name]) for name in row if name.startswith("c")), y) for row in rows), x
    )


def twisted_fillet(bar: SteppedBar) -> float:
    """A shallow shoulder is taken to have half a shallow groove's excess."""
    return with_deep_notch(1 + sqrt(bar.height / bar.radius) / 2, bar)


@formula(
    "fillet-refit",
    SteppedBar,
    "kt",
    source=f"notchproof: neuber-fillet, or its like in torsion, {POLYNOMIAL}",
    valid=in_refitted_range,
    claimed=0.003,
    applies=under_one_load,
)
def fillet_refit(bar: SteppedBar) -> float:
    base = twisted_fillet if bar.load == "torsion" else neuber_fillet
    return correction("fillet_refit.csv", bar) * base(bar)


@formula(
    "groove-refit",
    NotchedBar,
    "kt",
    source=f"notchproof: neuber-notch {POLYNOMIAL}",
    valid=saying(
        f"one U groove; {in_refitted_range.__doc__}",
        lambda bar: is_plain_u(bar) and in_refitted_range(bar),
    ),
    claimed=0.005,
    applies=under_one_load,
)
def groove_refit(bar: NotchedBar) -> float:
    return correction("groove_refit.csv", bar) * neuber_notch(bar)
