"""The files of a fitted formula, by their endings."""

from notchproof.compare.solved_fit import SolvedFit
from notchproof.formats.table import Table


def fit_files(fit: SolvedFit) -> dict[str, str]:
    inputs = f"In row 2, from column A: {', '.join(fit.inputs)}"
    rows = [
        {"coefficient": c.name, "term": c.term, "fitted": c.value}
        | {"determined": c.name not in fit.undetermined}
        for c in fit.terms
    ]
    return {
        "yaml": fit.config,
        "py": fit.python,
        "txt": "\n".join([inputs, fit.spreadsheet, *fit.warnings, ""]),
        "tex": fit.tex,
        "csv": Table(tuple(rows[0]), tuple(rows)).to_csv(),
    }
