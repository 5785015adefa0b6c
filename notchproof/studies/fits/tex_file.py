"""A fit as a piece of a paper: its equations, its coefficients, its error and its range."""

from collections.abc import Sequence

from notchproof.compare.solved_fit import SolvedFit
from notchproof.studies.bounds import chained
from notchproof.studies.fits.latex import as_latex, latex_name
from notchproof.studies.fits.validity import in_words

ROWS = 12  # of the table. More coefficients go into further columns


def tex_file(fit: SolvedFit, equations: Sequence[str], conditions: Sequence[str]) -> str:
    cells = [f"${latex_name(c.name)}$ & ${as_latex(f'{c.value:.15g}')}$" for c in fit.terms]
    rows = [" & ".join(cells[first::ROWS]) + r" \\" for first in range(min(ROWS, len(cells)))]
    low, high = (f"${100 * each:+.2g}$" for each in (min(fit.deviations), max(fit.deviations)))
    lines = [
        r"% For \input. It needs \usepackage{amsmath}.",
        *(f"\\begin{{equation}}\n  {each}\n\\end{{equation}}" for each in equations),
        r"\begin{center}",
        rf"\begin{{tabular}}{{{'lr' * -(-len(cells) // ROWS)}}}",
        r"\hline",
        *rows,
        r"\hline",
        r"\end{tabular}",
        r"\end{center}",
        *(each.replace("_", r"\_") for each in fit.warnings),
        f"With these coefficients, the formula is within {low} to {high}\\,\\% of "
        f"{len(fit.deviations)} solved cases. Its range is:",
        ";\n".join(map(_condition, conditions)) + ".",
    ]
    return "\n".join(lines) + "\n"


def _condition(condition: str) -> str:
    if condition.startswith("unset(") or " or " in condition:
        return in_words([condition])
    return f"${as_latex(chained(condition))}$"
