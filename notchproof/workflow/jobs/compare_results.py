"""Compares every result with the formulas and the baseline, and writes the tables."""

import datetime
from collections import Counter
from dataclasses import replace
from pathlib import Path

from notchproof.compare.findings import check_requirements, findings_of
from notchproof.compare.regression.changes import Regression, RunContext, regress, without
from notchproof.compare.regression.rows import left_out, rows_of
from notchproof.compare.review import Review
from notchproof.compare.solved_envelope import SolvedEnvelope
from notchproof.compare.solved_study import LimitCurve, SolvedStudy, gathered_notes
from notchproof.compare.tables import comparisons_table, limits_table, results_table
from notchproof.compare.verification import verify
from notchproof.compare.weld_claims import weld_claims
from notchproof.formats.baseline import Baseline
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.result import Result
from notchproof.solvers.interface.solver import solvers
from notchproof.storage.files import read_sealed, write_sealed
from notchproof.storage.fingerprints import of_code, versions
from notchproof.storage.records import typed
from notchproof.storage.store import Store
from notchproof.studies.fatigue_rules import tested_table
from notchproof.studies.project import Project
from notchproof.studies.solving import remembering, solve_study
from notchproof.workflow.folder import TABLES, Folder
from notchproof.workflow.job_list import JobList
from notchproof.workflow.jobs import snapshot
from notchproof.workflow.jobs.solving import Solving
from notchproof.workflow.run_inputs import run_inputs


def run(state: Path, jobs: JobList, output: Path) -> None:
    (project, plan), solved = snapshot.read_plan(state, jobs), snapshot.read_solved(state, jobs)
    integrated = read_sealed(state / "integrated" / output.name)
    searched = Solving(state, jobs, output.stem)
    measured = remembering(lambda task: (solved.get(task.key) or searched.get(task)).read())

    def results(case: Case) -> tuple[Result, ...]:
        if case.key in integrated:
            return typed(tuple[Result, ...], integrated[case.key])
        return measured(case)

    curves: dict[str, list[LimitCurve]] = {study.name: [] for study in project.studies}
    envelopes: dict[str, SolvedEnvelope] = {}
    extra_runs: dict[str, str] = {}
    for search, (name, _) in jobs.searches.items():
        found = read_sealed(state / "searched" / f"{search}.json")
        curves[name] += typed(list[LimitCurve], found["curves"])
        if found["envelope"]:
            envelopes[name] = typed(SolvedEnvelope, found["envelope"])
        extra_runs |= found["runs"]
    studies = tuple(
        solve_study(project, study, results, curves[study.name], envelopes.get(study.name))
        for study in project.studies
    )
    searched.worker.stop()
    entries = [entry for study in project.studies for entry in study.entries]
    tested, test_notes = [], list[str]()
    for name, tests in project.config.fatigue_tests.items():
        place, table = f"fatigue_tests.{name}", tested_table(name, tests)
        tested.append(replace(table, unit=project.places.units.get(place, {}).get("stress", "")))
        test_notes += project.places.notes.get(place, ())
        noted = (each for each in table.series if each.endurance.note)
        test_notes += (f"{name}, {each.name}: {each.endurance.note}" for each in noted)
    inputs = run_inputs(project, studies)
    old = typed(Baseline, plan["baseline"]) if plan["baseline"] else None
    review = Review(
        studies,
        tuple(study.name for study in project.left_out),
        verify(studies, [each.name for each in project.formulas if each.exact]),
        tuple(findings_of(studies, project.formulas)),
        tuple(check_requirements(studies, project.config.require, bool(project.left_out))),
        tuple(weld_claims(studies)),
        _regression(project, studies, old, inputs, plan["strict"]) if old else None,
        (*gathered_notes(studies), *test_notes, *(old.notes if old else ())),
        versions(),
        plan["text"],
        tuple(tested),
        inputs,
        plan["strict"],
        datetime.date.today().isoformat(),
        of_code()[:8],
    )
    folder = Folder(state.parent)
    tables = zip(TABLES, (results_table, comparisons_table, limits_table), strict=True)
    folder.publish({name: table(studies).to_csv().encode() for name, table in tables})
    meshes = _publish_meshes(folder, Store(state, jobs.limits), [entry.case for entry in entries])

    needed_in = {
        (entry.case.id, solved[task.key].run)
        for entry in entries
        for case in entry.all_cases(project.formulas)
        for task in case.tasks
    }
    counts = {"solved": Counter(run for _, run in needed_in), "extra": Counter(extra_runs.values())}
    write_sealed(output, {"review": review, "meshes": meshes} | counts)
    print(f"compared {review.cases} cases")


def _regression(
    project: Project,
    studies: tuple[SolvedStudy, ...],
    old: Baseline,
    inputs: dict[str, str],
    strict: bool,
) -> Regression:
    new = Baseline(rows_of(studies), versions(), inputs=inputs)
    run = RunContext.of(studies, is_whole=not project.left_out)
    if project.left_out:
        old = without(old, left_out(old, new, run.cases, snapshot.other_cases(project)))
    if not strict:  # a case that could not be checked on this machine has a note
        missing = {name for name, each in solvers().items() if each.lacking()}
        old = without(old, [row for row in old.rows if row["solver"] in missing])
    return regress(old, new, project.config.tolerances, run, strict)


def _publish_meshes(folder: Folder, store: Store, cases: list[Case]) -> list[str]:
    """A thousand at a time, to keep the memory small."""
    # Of a case's meshed tasks the last is kept, which is the one with the crack, if any has it.
    tasks = {
        f"meshes/{case.id}.msh": task
        for case in sorted(cases, key=lambda each: -each.accuracy)
        for task in case.tasks
        if solvers()[task.solver].meshers
    }
    names, written = list(tasks), []
    for start in range(0, len(names), 1000):
        texts = {name: store.msh(tasks[name]) for name in names[start : start + 1000]}
        folder.publish({name: text.encode() for name, text in texts.items() if text})
        written += [name for name, text in texts.items() if text]
    folder.withdraw("meshes/", keep=set(written))
    return written
