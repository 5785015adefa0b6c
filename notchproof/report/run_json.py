"""run.json: the verdicts and findings for programs. Keys are only ever added."""

import json
import math
from dataclasses import asdict
from typing import Any

from notchproof.compare.review import Review
from notchproof.formats.baseline import FORMAT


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
            {"study": study.name, "worst_held_back": fit.worst_held_back}
            | {
                name: getattr(fit, name)
                for name in ("name", "value", "valid", "inputs", "config", "python", "spreadsheet")
            }
            for study in review.studies
            if (fit := study.fit)
        ],
        "notes": review.notes,
    }
    return json.dumps(_without_nan(content), indent=1, ensure_ascii=False) + "\n"


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _without_nan(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_without_nan, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
