"""Noda and Takase's idea, fitted anew to our own results. `make refit` writes its coefficients."""

from notchproof.compare.formula import formula, within
from notchproof.compare.formulas.noda_takase import (
    has_papers_material,
    neuber_fillet,
    not_twisted,
    ratios,
)
from notchproof.compare.published import published
from notchproof.compare.symbols import log, sqrt
from notchproof.meshes.shapes.stepped_bar import SteppedBar


def in_refitted_range(bar: SteppedBar) -> bool:
    """0.03 ≤ 2ρ/D ≤ 1, 0.05 ≤ 2h/D ≤ 0.9; isotropic; ν = 0.3 if round"""
    epsilon, step = ratios(bar)
    return within(0.03, epsilon, 1) and within(0.05, step, 0.9) and has_papers_material(bar)


@formula(
    "fillet-refit",
    SteppedBar,
    "kt",
    source="notchproof: neuber-fillet times a polynomial in ln(2ρ/D) and √(2h/D)",
    valid=in_refitted_range,
    claimed=0.003,
    applies=not_twisted,
)
def fillet_refit(bar: SteppedBar) -> float:
    epsilon, step = ratios(bar)
    rows = [
        row
        for row in published("fillet_refit.csv")
        if (row["section"], row["load"]) == (bar.section, bar.load)
    ]
    x = (log(epsilon) - float(rows[0]["x_middle"])) / float(rows[0]["x_half"])
    y = (sqrt(step) - float(rows[0]["y_middle"])) / float(rows[0]["y_half"])
    correction = 0.0
    for row in reversed(rows):  # a row for each power of x, with a column for each power of y
        in_y = 0.0
        for column in reversed([name for name in row if name.startswith("c")]):
            in_y = float(row[column]) + y * in_y
        correction = in_y + x * correction
    return correction * neuber_fillet(bar)
