"""The handbooks' fits for shoulders and U notches: K_t = C1 + C2·x + C3·x² + C4·x³, x = 2h/D.

The coefficients come from public calculators, and were not checked against the books.
"""

from notchproof.compare.formula import formula, saying, within
from notchproof.compare.formulas.noda_takase import is_isotropic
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


def branches(book: str, bar: Bar) -> list[dict[str, str]]:
    key = (book, bar.name, bar.section, bar.load)
    rows = published("handbook_fits.csv")
    return [
        row
        for row in rows
        if (row["handbook"], row["specimen"], row["section"], row["load"]) == key
    ]


def span(rows: list[dict[str, str]]) -> tuple[float, float]:
    """Of h/ρ."""
    return float(rows[0]["h_over_radius_from"]), float(rows[-1]["h_over_radius_to"])


def spans_in_words(book: str, kind: type[Bar]) -> str:
    by_load: dict[str, list[dict[str, str]]] = {}
    for row in published("handbook_fits.csv"):
        if (row["handbook"], row["specimen"]) == (book, kind.name):
            by_load.setdefault(f"{row['section']} {row['load']}", []).append(row)
    by_span: dict[tuple[float, float], list[str]] = {}
    for load, rows in by_load.items():
        by_span.setdefault(span(rows), []).append(load)
    return ", ".join(f"{a:g} to {b:g} ({', '.join(loads)})" for (a, b), loads in by_span.items())


def declare(book: str, kind: type[Bar]) -> None:
    def in_range(bar: Bar) -> bool:
        low, high = span(branches(book, bar))
        plain = not (isinstance(bar, NotchedBar) and (bar.angle or bar.outer_radius or bar.pitch))
        return plain and within(low, bar.height / bar.radius, high) and is_isotropic(bar)

    shape = "one U notch; " * (kind is NotchedBar)
    in_range.__doc__ = f"{shape}isotropic; h/ρ from {spans_in_words(book, kind)}"

    @formula(book, kind, "kt", source=f"{BOOKS[book]}, at second hand", valid=in_range)
    def fit(bar: Bar) -> float:
        return cubic(branches(book, bar), bar.height / bar.radius, 2 * bar.height / bar.large)


def cubic(rows: list[dict[str, str]], depth: float, x: float) -> float:
    """By the branch that holds h/ρ."""
    *lower, last = rows
    row = next((each for each in lower if depth <= float(each["h_over_radius_to"]) + 1e-9), last)
    a, b, c = ([float(row[f"c{i}_{part}"]) for i in (1, 2, 3, 4)] for part in "abc")
    first, second = (depth, depth**2) if row.get("power") == "1" else (sqrt(depth), depth)
    return sum((a[i] + b[i] * first + c[i] * second) * x**i for i in range(4))


def declare_one_sided(book: str, load: str) -> None:
    """With x = h/D."""
    rows = [
        row
        for row in published("single_notch_fits.csv")
        if (row["handbook"], row["load"]) == (book, load)
    ]
    low, high = span(rows)

    def in_range(bar: NotchedBar) -> bool:
        plain = not (bar.angle or bar.outer_radius or bar.pitch) and is_isotropic(bar)
        return plain and within(low, bar.height / bar.radius, high)

    formula(
        book,
        NotchedBar,
        "kt",
        source=f"{ONE_SIDED[book]}, at second hand",
        valid=saying(f"one U notch; isotropic; h/ρ from {low:g} to {high:g}", in_range),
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
