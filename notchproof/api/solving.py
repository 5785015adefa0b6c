"""Solves one case, or one study, without Snakemake."""

import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from notchproof.api.cases import SolvedCase
from notchproof.api.functions import Formula, declared, name_of
from notchproof.api.session import Session
from notchproof.api.studies import StudyResult
from notchproof.compare.assessment import assessments
from notchproof.compare.solved_study import SolvedStudy
from notchproof.errors import BadInput
from notchproof.inputs.config_file import with_tables
from notchproof.inputs.frames import frame_sheet, is_frame
from notchproof.inputs.places import Path as Place
from notchproof.inputs.places import Places
from notchproof.inputs.schema import Config, validated
from notchproof.inputs.schema_types import flow_read
from notchproof.meshes.specimens import specimen_named
from notchproof.studies.envelopes.search import EnvelopeSearch
from notchproof.studies.own_formulas import variables_of
from notchproof.studies.project import Project
from notchproof.studies.solving import (
    limit_lines,
    remembering,
    search_line,
    solve_study,
)

Formulas: TypeAlias = Sequence[Formula | Callable[..., float]]
TYPED_GROUPS = ("units", "fatigue", *assessments())
FURTHER_SOLVERS = "solvers_if_installed"
TYPED_OPTIONS = ("solver", "accuracy", "quantities")


def solve(
    specimen: str,
    *,
    solver: str | Sequence[str] | None = None,
    accuracy: float | str | None = None,
    quantities: str | Sequence[str] | None = None,
    formulas: Formulas = (),
    units: Mapping[str, str] | None = None,
    life: Mapping[str, Any] | None = None,
    fatigue: Mapping[str, float] | None = None,
    cache: str | os.PathLike[str] | None = None,
    cores: int | str = 1,
    progress: bool | None = None,
    **parameters: Any,
) -> SolvedCase:
    """Solves one case with every solver that takes it, and compares it with the formulas.

    `accuracy` is 0.1% unless it is given, and 0.5% on a solid.
    `units`, `life`, `beta`, `fatigue`, `safety`, `find`, `mesh_study` and
    `solvers_if_installed` are as in a study. `cache`, `cores` and `progress` are as for
    `run_study`.
    Raises BadInput, before any meshing, if the case makes no sense.
    """
    parameters |= {"units": units, "life": life, "fatigue": fatigue}
    parameters |= {"solver": solver, "accuracy": accuracy, "quantities": quantities}
    project = prepare(specimen, study_of_call(parameters), formulas, brief=True)
    limits = project.config.limits
    (case,) = _run(project, Session(limits, cache, cores, progress)).cases
    return SolvedCase._of(case, project.only_entry.case, limits)


def study_of_call(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The study of one case, from its parameters, options and sections side by side."""
    given = {name: value for name, value in arguments.items() if value is not None}
    for key in ("limit", "envelope", "fit"):
        if key in given:
            raise BadInput(f"`{key}` needs several cases, so give it to run_study.")
    groups = {name: given.pop(name, None) for name in (*TYPED_GROUPS, FURTHER_SOLVERS)}
    options = [given.pop(name, None) for name in TYPED_OPTIONS]
    return one_case(given, *options) | groups


def one_case(
    parameters: Mapping[str, Any], solver: Any, accuracy: Any, quantities: Any
) -> dict[str, Any]:
    given = {name: value for name, value in parameters.items() if value is not None}
    return {"set": given, "solvers": solver, "quantities": quantities, "accuracy": accuracy}


def typed_case(specimen: str, words: Mapping[str, Any]) -> Project:
    """From the `key=value` pairs of a command line or an address."""
    return prepare(specimen, typed_study(words), brief=True)


def typed_study(words: Mapping[str, Any]) -> dict[str, Any]:
    """`life.first=1` becomes `life: {first: 1}`."""
    found = {
        key: flow_read(e) if key in TYPED_GROUPS else e
        for key, e in words.items()
        if "." not in key
    }
    for key in sorted((each for each in words if "." in each), key=lambda each: each.count(".")):
        *groups, name = key.split(".", 2)
        within = found
        for group in groups:
            if not isinstance(within := within.setdefault(group, {}), dict):
                raise BadInput(f"{group} is given twice. Keep one.")
        if name in within:
            raise BadInput(f"{key} is given twice. Keep one.")
        within[name] = words[key]
    return study_of_call(found)


def run_study(
    specimen: str,
    *,
    set: Mapping[str, Any] | None = None,
    sweep: Mapping[str, Any] | None = None,
    variables: Mapping[str, Any] | None = None,
    cases: str | os.PathLike[str] | Sequence[Mapping[str, Any]] | Any = None,
    limit: Mapping[str, Any] | None = None,
    envelope: Mapping[str, Any] | None = None,
    formulas: Formulas = (),
    cache: str | os.PathLike[str] | None = None,
    cores: int | str = 1,
    progress: bool | None = None,
    **options: Any,
) -> StudyResult:
    """Runs one study. The arguments are a config's keys for a study.

    `cases` may also be a pandas DataFrame. The `formula` of a limit or an envelope may be a name,
    a function or a Formula.

    `cache` is a folder in which solves are kept, for any later call. `cores` is how many to use,
    or "all". Each takes a case, and where there are fewer cases, a solid uses several. `progress`
    turns a line of progress on standard error on or off. By default it shows in a terminal and in
    a notebook.
    """
    formulas = list(formulas)
    study: dict[str, Any] = {"set": set, "sweep": sweep, "variables": variables, "cases": cases}
    for key, given in (("limit", limit), ("envelope", envelope)):
        if isinstance(given, Mapping) and not isinstance(chosen := given.get("formula", ""), str):
            formulas += [chosen] * (chosen not in formulas)
            given = {**given, "formula": name_of(chosen)}
        study[key] = given
    project = prepare(specimen, study | options, formulas)
    session = Session(project.config.limits, cache, cores, progress)
    return StudyResult._of(_run(project, session), project)


@dataclass
class _Arguments(Places):
    """Places in a call's arguments, which stand for the one study of a config."""

    brief: bool = False

    def name(self, path: Place) -> str:
        if path[:4] in self.elsewhere:
            return super().name(path)
        if not self.brief:
            return super().name(path[2:])
        return ".".join(map(str, path[2:4])) if path[2:3] and path[2] in TYPED_GROUPS else ""


def prepare(
    specimen: str, study: dict[str, Any], formulas: Formulas = (), brief: bool = False
) -> Project:
    """A checked project of one study. A `brief` error message names no place."""
    kind, places = specimen_named(specimen), _Arguments(brief=brief)
    content = {"studies": {"study": _plain(study) | {"specimen": kind.name}}}
    config = with_tables(validated(Config, content, places), places, Path())
    own = [declared(each, kind, variables_of(config, kind.name)) for each in formulas]
    if len({each.name for each in own}) < len(own):
        raise BadInput("two formulas have one name. Name them with notchproof.Formula(…, name=…).")
    project = Project(config, places, formulas=own)
    project.check()
    return project


def _run(project: Project, session: Session) -> SolvedStudy:
    results, (only,) = remembering(session.outcome), project.studies
    with session.running(project.tasks.values()):
        curves = session.each(
            lambda line: search_line(project, only, line, results), limit_lines(only)
        )
        envelope = None
        if only.entry.envelope:
            envelope = EnvelopeSearch(project, only, results, session.each).run()
        return solve_study(project, only, results, curves, envelope)


def _plain(value: Any) -> Any:
    """As YAML would give it: arrays and tuples become lists, and NumPy's numbers floats."""
    if type(value) is float:  # at once, as a history has millions
        return value
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    if is_frame(value):
        return frame_sheet(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, numbers.Real) and not isinstance(value, int):
        return float(value)
    if hasattr(value, "magnitude") and hasattr(value, "units"):  # Pint's
        unit, number = f"{value.units:~C}", _plain(value.magnitude)
        if isinstance(number, list):
            return [f"{each!r} {unit}" for each in number]
        return f"{number!r} {unit}"
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_plain(each) for each in value]
    return value
