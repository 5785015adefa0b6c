"""The handbooks' fits for shoulders and U notches: K_t = C1 + C2·x + C3·x² + C4·x³, x = 2h/D.

The coefficients come from public calculators, and were not checked against the books.
"""

import functools
from collections.abc import Sequence

from notchproof.compare.formula import formula, saying, within
from notchproof.compare.formulas.noda_takase import is_isotropic
from notchproof.compare.formulas.notches import is_plain_u
from notchproof.compare.published import published
from notchproof.compare.symbols import sqrt
from notchproof.meshes.specimens.notched_bar import NotchedBar
from notchproof.meshes.specimens.stepped_bar import SteppedBar

BOOKS = {
    "pilkey": "Pilkey, Peterson's Stress Concentration Factors",
    "roark": "Roark's Formulas for Stress and Strain",
}
ONE_SIDED = BOOKS | {"pilkey": "Pilkey, Formulas for Stress, Strain, and Structural Matrices"}
Bar = SteppedBar | NotchedBar


Rows = Sequence[dict[str, str]]


def branches(book: str, bar: Bar) -> Rows:
    kind = {"specimen": bar.name, "section": bar.section, "load": bar.load}
    return published("handbook_fits.csv", handbook=book, **kind)


def is_fitted(rows: Rows, bar: Bar) -> bool:
    low, high = span(rows)
    return is_plain_u(bar) and within(low, bar.height / bar.radius, high) and is_isotropic(bar)


def span(rows: Rows) -> tuple[float, float]:
    """Of h/ρ."""
    return float(rows[0]["h_over_radius_from"]), float(rows[-1]["h_over_radius_to"])


def spans_in_words(book: str, kind: type[Bar]) -> str:
    by_load: dict[str, list[dict[str, str]]] = {}
    for row in published("handbook_fits.csv", handbook=book, specimen=kind.name):
        by_load.setdefault(f"{row['section']} {row['load']}", []).append(row)
    by_span: dict[tuple[float, float], list[str]] = {}
    for load, rows in by_load.items():
        by_span.setdefault(span(rows), []).append(load)
    return ", ".join(f"{a:g} to {b:g} ({', '.join(loads)})" for (a, b), loads in by_span.items())


def declare(book: str, kind: type[Bar]) -> None:
    stated = "one U notch; " * (kind is NotchedBar) + "isotropic; h/ρ from "
    in_range = saying(
        stated + spans_in_words(book, kind), lambda b: is_fitted(branches(book, b), b)
    )

    @formula(book, kind, "kt", source=f"{BOOKS[book]}, at second hand", valid=in_range)
    def fit(bar: Bar) -> float:
        return cubic(branches(book, bar), bar.height / bar.radius, 2 * bar.height / bar.large)


def cubic(rows: Rows, depth: float, x: float) -> float:
    """By the branch that holds h/ρ."""
    *lower, last = rows
    row = next((each for each in lower if depth <= float(each["h_over_radius_to"]) + 1e-9), last)
    a, b, c = ([float(row[f"c{i}_{part}"]) for i in (1, 2, 3, 4)] for part in "abc")
    first, second = (depth, depth**2) if row.get("power") == "1" else (sqrt(depth), depth)
    return sum((a[i] + b[i] * first + c[i] * second) * x**i for i in range(4))


def declare_one_sided(book: str, load: str) -> None:
    """With x = h/D."""
    rows = published("single_notch_fits.csv", handbook=book, load=load)
    stated = "one U notch; isotropic; h/ρ from {:g} to {:g}".format(*span(rows))
    formula(
        book,
        NotchedBar,
        "kt",
        source=f"{ONE_SIDED[book]}, at second hand",
        valid=saying(stated, functools.partial(is_fitted, rows)),
        applies=saying(f"sides: 1, in {load}", lambda bar: (bar.sides, bar.load) == (1, load)),
        variants=["sides"],
        scope=f"one edge in {load}",
        unconfirmed=rows[0]["confirmed"] == "no",
    )(lambda bar: cubic(rows, bar.height / bar.radius, bar.height / bar.large))


for _book in BOOKS:
    declare(_book, SteppedBar)
    declare(_book, NotchedBar)
    declare_one_sided(_book, "tension")
    declare_one_sided(_book, "bending")
