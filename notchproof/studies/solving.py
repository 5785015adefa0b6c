"""Takes a study from its cases' results to its comparisons and limits."""

import functools
from collections.abc import Callable
from dataclasses import replace

from notchproof.compare.entry import Entry
from notchproof.compare.limits import LimitSearch
from notchproof.compare.predictions import solve_entry
from notchproof.compare.solved import SolvedCase
from notchproof.compare.solved_envelope import SolvedEnvelope
from notchproof.compare.solved_study import LimitCurve, SolvedLimit, SolvedStudy, named_values
from notchproof.errors import BadInput
from notchproof.solvers.cases.case import Case, Task
from notchproof.solvers.cases.result import Result
from notchproof.solvers.cases.results import ResultsOf, results_of
from notchproof.solvers.cases.tasks import Outcome, run_task
from notchproof.solvers.interface.request import Limits
from notchproof.studies.fits.fitting import Fitting
from notchproof.studies.project import Project
from notchproof.studies.study import Point, Study
from notchproof.wording import assignments


def remembering(outcome_of: Callable[[Task], Outcome]) -> ResultsOf:
    """Asks for each task once, however many cases share it."""
    outcomes: dict[str, Outcome] = {}
    results: dict[str, tuple[Result, ...]] = {}

    def outcome(task: Task) -> Outcome:
        if task.key not in outcomes:
            outcomes[task.key] = outcome_of(task)
        return outcomes[task.key]

    def of_case(case: Case) -> tuple[Result, ...]:
        if case.key not in results:
            results[case.key] = results_of(case, outcome)
        return results[case.key]

    return of_case


def in_this_process(limits: Limits) -> ResultsOf:
    return remembering(lambda task: run_task(task, limits)[0])


def limit_lines(study: Study) -> list[Point]:
    """One for each combination of what else is swept."""
    return list(study.points(without=study.entry.limit.over)) if study.entry.limit else []


def search_line(project: Project, study: Study, line: Point, results: ResultsOf) -> LimitCurve:
    limit = study.entry.limit
    assert limit

    @functools.cache
    def entry_at(x: float) -> Entry:
        return study.entry_at(replace(line, swept=line.swept | {limit.over: x}))

    grid = project.grid(study)
    first = entry_at(grid[0])
    values = first.case.specimen.shown() | {"name": first.name} | first.variables
    columns = [name for name in study.rows[line.row] if name not in study.solved_names]
    others = {name: values[name] for name in (*columns, *line.swept) if name in values}
    # One book may have a formula for each load.
    named = (each for each in first.formulas(project.formulas) if each.name == limit.formula)
    formula = next((each for each in named if each.scope), project.tested_formula(study, "limit"))
    return LimitSearch(entry_at, formula, limit.tolerance, results, grid).run(others)


def solve_study(
    project: Project,
    study: Study,
    results: ResultsOf,
    curves: list[LimitCurve],
    envelope: SolvedEnvelope | None,
) -> SolvedStudy:
    entries = project.with_commands(study)
    cases = tuple(_solved(project, study, entry, results) for entry in entries)
    solved = None
    if limit := study.entry.limit:
        formula = project.tested_formula(study, "limit")
        shown = formula.quantity, formula.title
        solved = SolvedLimit(limit.formula, limit.over, limit.tolerance, tuple(curves), *shown)
    fit = Fitting(study, project.formulas).fit(cases) if study.entry.fit else None
    about, varied = study.entry.about, _varied(study, cases)
    listed = tuple(name for name in varied if name not in (*study.axes, "name"))
    # A label stands for its row, unless the table varies just one thing, which is then the x axis.
    labels = {row.get("name") for row in study.rows} - {None}
    if len(labels) < len(study.rows) or (len(listed) == 1 and not study.axes):
        listed = ()
    varied = tuple(name for name in varied if name not in listed)
    head = (study.name, about, study.kind.name, varied, listed)
    unfitted = "Nothing was fitted, as a case has no value to fit, or one of 0."
    notes = (unfitted,) if study.entry.fit and not fit else ()
    return SolvedStudy(*head, cases, solved, fit, envelope, notes)


def _solved(project: Project, study: Study, entry: Entry, results: ResultsOf) -> SolvedCase:
    """Some input proves bad only once it is solved, as a table of rates that is too short."""
    try:
        return solve_entry(entry, project.formulas, results)
    except BadInput as error:
        names = [name for name in (*study.axes, *study.columns) if name in entry.names]
        values = entry.case.specimen.shown() | entry.variables
        which = f" (With {assignments({name: values[name] for name in names})}.)" * bool(names)
        path = (*study.root, *filter(None, [error.key]), *error.inside)
        raise study.places.error(path, f"{error}{which}") from None


def _varied(study: Study, cases: tuple[SolvedCase, ...]) -> tuple[str, ...]:
    """What tells the cases apart. The number with the most values comes first, as the x axis."""
    columns = [name for row in study.rows for name in row if name not in study.solved_names]
    values = [named_values(case) for case in cases]
    names = dict.fromkeys((*study.axes, *columns))
    counts = {name: len({repr(each.get(name)) for each in values}) for name in names}
    over = study.entry.limit.over if study.entry.limit else None

    def rank(name: str) -> tuple[bool, bool, int]:
        numeric = all(isinstance(each.get(name), float) for each in values)
        return name != over, not numeric, -counts[name]

    return tuple(sorted((name for name in counts if counts[name] > 1 or name == "name"), key=rank))
