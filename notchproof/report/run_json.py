"""run.json: the verdicts and findings for programs. Keys are only ever added."""

import json
from dataclasses import asdict

from notchproof.compare.review import Review
from notchproof.compare.solved import without_nan
from notchproof.compare.tables import envelopes_table
from notchproof.formats.baseline import FORMAT

FIT_KEYS = (
    "worst_held_back",
    "name",
    "value",
    "valid",
    "inputs",
    "config",
    "python",
    "spreadsheet",
    *("worst", "objective", "coefficients", "latex", "range", "converged", "undetermined"),
)


def run_json(review: Review, solved: int, extra_solves: int) -> str:
    regression = review.regression
    content = {
        "format": FORMAT,
        "versions": review.versions,
        "passed": review.passed,
        "verdicts": {each.name: each.status for each in review.verdicts},
        "cases": review.cases,
        "solved": solved,
        "limit_solves": extra_solves,
        "partial": bool(review.left_out),
        "studies": [study.name for study in review.studies],
        "faults": list(map(asdict, review.verification.faults)),
        "findings": list(map(asdict, review.findings)),
        "requirements": list(map(asdict, review.requirements)),
        "claims": list(map(asdict, review.claims)),
        "changes": list(map(asdict, regression.changes)) if regression else [],
        "uncompared": regression.uncompared if regression else [],
        "fits": [
            {"study": study.name} | {name: getattr(study.fit, name) for name in FIT_KEYS}
            for study in review.studies
            if study.fit
        ],
        "notes": review.notes,
        "date": review.date,
        "strict": review.strict,
        "inputs": review.inputs,
        "differences": list(map(asdict, regression.differences)) if regression else [],
        "replacements": list(map(asdict, regression.replacements)) if regression else [],
        "envelopes": envelopes_table(review.studies).rows,
    }
    return json.dumps(without_nan(content), indent=1, ensure_ascii=False) + "\n"
