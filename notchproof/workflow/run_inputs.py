"""What a run rests on besides its cases, so that a later run can say what has changed."""

from collections.abc import Sequence

from notchproof.compare.assessment import assessments
from notchproof.compare.solved_study import SolvedStudy
from notchproof.inputs.number_tables import PACKED
from notchproof.solvers.cases.compatibility import digest
from notchproof.solvers.interface.solver import solvers
from notchproof.storage import fingerprints
from notchproof.studies.project import Project
from notchproof.studies.study import Study
from notchproof.wording import percent


def run_inputs(project: Project, studies: Sequence[SolvedStudy]) -> dict[str, str]:
    """Each is a list of settings with "; " between them. Users store the names and the texts."""
    cases = [case for study in studies for case in study.cases]
    used = {each.formula for case in cases for each in case.predictions}
    found = {}
    for name, formula in project.config.formulas.items():
        if name in used:
            valid = f"; valid: {formula.valid}" * bool(formula.valid)
            found[f"formula {name}"] = " ".join(f"value: {formula.value}{valid}".split())
    found |= {f"study {study.name}": _settings(study) for study in project.studies}
    for solver in sorted({each.solver for case in cases for each in case.results}):
        code, version = fingerprints.of_solver_code(solver)[:8], solvers()[solver].program_version()
        found[f"solver {solver}"] = f"code {code}" + f"; version {version}" * bool(version)
    if used - {"given", *project.config.formulas}:
        found["built-in formulas"] = f"code {fingerprints.of_formulas()[:8]}"
    return found


def _settings(study: Study) -> str:
    """Those that can move a value, and leave its case's id as it is."""
    accuracy = study.entries[0].case.accuracy
    settings = {"accuracy": percent(accuracy), "mesh_algorithm": study.config.mesh_algorithm}
    for key in ("limit", "envelope", "fit", "fatigue", *assessments()):
        if section := getattr(study.entry, key):
            given = section.model_dump(exclude_defaults=True).items()
            settings |= {f"{key}.{name}": _as_text(value) for name, value in given}
    return "; ".join(f"{name}: {value}" for name, value in settings.items())


def _as_text(value: object) -> str:
    if isinstance(value, dict) and PACKED in value:
        return f"a table with the checksum {digest([value[PACKED], value['units']])[:8]}"
    return " ".join(str(value).split())
