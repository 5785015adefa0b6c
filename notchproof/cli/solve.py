import json
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace

from notchproof.api.solving import typed_case
from notchproof.cli.words import (
    check_new,
    check_new_picture,
    print_faults,
    print_notes,
    specimen_and_settings,
)
from notchproof.compare.display import as_text
from notchproof.compare.entry import Entry
from notchproof.compare.predictions import solve_entry
from notchproof.compare.solved import SolvedCase
from notchproof.compare.verification import faults_of
from notchproof.errors import BadInput
from notchproof.inputs.config_file import read_config
from notchproof.solvers.calculix import check_exportable
from notchproof.solvers.cases.case import Task
from notchproof.solvers.cases.results import ResultsOf
from notchproof.solvers.cases.tasks import Outcome, run_task
from notchproof.solvers.interface.progress import listening
from notchproof.solvers.interface.solution import Solved
from notchproof.studies.project import Project
from notchproof.studies.solving import remembering
from notchproof.threads import core_count, using_cores
from notchproof.wording import count


def run(arguments: Namespace) -> int:
    check_new_picture(arguments.picture)
    check_new(arguments.field, ".vtu")
    check_new(arguments.export, ".inp")
    is_repeat = arguments.config or arguments.case or arguments.study or arguments.nth
    if is_repeat:
        project, entry = _repeat(arguments)
    else:
        project = typed_case(*specimen_and_settings(arguments.words))
        entry = project.only_entry
    is_drawn = arguments.picture or arguments.field
    drawn = {each.key for each in entry.case.tasks_with_field} if is_drawn else set()
    if is_drawn and not drawn:
        raise BadInput("the picture and the field come from fem. Add it to the solvers.")
    kept, limits = set(drawn), project.config.limits
    if arguments.export:
        check_exportable(entry.case.specimen)
        kept.add(entry.case.task_for_deck.key)
    fields: dict[str, tuple[Outcome, Solved | None]] = {}

    def solve(task: Task) -> tuple[Outcome, Solved | None]:
        found = fields.get(task.key) or run_task(task, limits)
        if task.key in kept:
            fields[task.key] = found
        return found

    results = remembering(lambda task: solve(task)[0])
    _, status = shown(project, entry, arguments.json, results, arguments.cores)
    if drawn:
        _save(arguments, entry, solve)
    if arguments.export:
        from notchproof.report.decks import exported

        deck = exported(entry.case.specimen, entry.case.task_for_deck, limits, entry.units, solve)
        arguments.export.write_text(deck.text, "ascii")
        print_notes(deck.notes)
    return status


def shown(
    project: Project, entry: Entry, as_json: bool, results: ResultsOf, cores: str = "all"
) -> tuple[SolvedCase, int]:
    """Solves the case, and prints it. Also gives the exit status."""
    with _showing_progress(), using_cores(core_count(cores)):
        case = solve_entry(entry, project.formulas, results)
    print(json.dumps(case.to_dict()) if as_json else as_text(case))
    print_notes(case.notes)
    faults = faults_of(case, [each.name for each in project.formulas if each.exact])
    print_faults(faults)
    return case, 1 if faults else 0


def _showing_progress() -> AbstractContextManager[None]:
    started = time.monotonic()

    def show(doing: str) -> None:
        print(f"{time.monotonic() - started:3.0f} s  {doing}", file=sys.stderr, flush=True)

    return listening(show)


def _save(
    arguments: Namespace, entry: Entry, solve: Callable[[Task], tuple[Outcome, Solved | None]]
) -> None:
    from notchproof.report import canvas, solid_figures

    specimen = entry.case.specimen
    figures = solid_figures.figures_for(specimen)(specimen, entry.case.tasks_with_field, solve)
    if figures.drawn and arguments.field:
        arguments.field.write_text(figures.vtu(), "utf-8")
    elif arguments.field:
        print_notes([f"{arguments.field} is not written, as this case has no field."])
    if figures.has_picture and arguments.picture:
        with canvas.style():
            canvas.save(figures.field_figure(), arguments.picture)


def _repeat(arguments: Namespace) -> tuple[Project, Entry]:
    if arguments.words or not (arguments.config and arguments.case):
        raise BadInput("give --config and --case together, and no specimen or key=value with them.")
    file = read_config(arguments.config)
    only = [] if arguments.study is None else [arguments.study]
    project = Project(file.config, file.places, only, str(arguments.config))
    project.check()
    found = [(s.name, e) for s in project.studies for e in s.entries if e.case.id == arguments.case]
    where = f"study {arguments.study} of {file.path}" if only else file.path
    if not found:
        raise BadInput(f"{where} has no case {arguments.case}. Take the id from results.csv.")
    if only or arguments.nth is not None:
        if not 1 <= (nth := 1 if arguments.nth is None else arguments.nth) <= len(found):
            raise BadInput(f"{where} has that case in {count(len(found), 'row')}. Check --nth.")
        return project, found[nth - 1][1]
    name, entry = min(found, key=lambda each: each[1].case.accuracy)
    if len(found) > 1:
        names = ", ".join(dict.fromkeys(each for each, _ in found))
        note = (
            f"This case stands {len(found)} times, in {names}. It is solved here as in {name}. "
            "--study and --nth pick another."
        )
        entry = replace(entry, notes=(note, *entry.notes))
    return project, entry
