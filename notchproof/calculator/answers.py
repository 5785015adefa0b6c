"""The work behind each request. It runs in a worker, and gives its messages one at a time."""

import base64
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from notchproof.calculator import exports
from notchproof.calculator.completion import completed
from notchproof.calculator.forms import simplest_words
from notchproof.calculator.page_units import as_labelled, restated, units_of
from notchproof.calculator.query import Query
from notchproof.calculator.scenes.fields import field_scene
from notchproof.calculator.scenes.plane import drawing_scene
from notchproof.calculator.scenes.solid import model_scene
from notchproof.calculator.sections import sections
from notchproof.calculator.shown_case import shown_case
from notchproof.compare.entry import Entry
from notchproof.compare.predictions import solve_entry
from notchproof.dimensions import LOADS
from notchproof.errors import BadInput
from notchproof.inputs.places import Places
from notchproof.inputs.yaml_file import parse_yaml
from notchproof.meshes.specimens import specimen_named
from notchproof.report import canvas
from notchproof.report.decks import exported
from notchproof.report.life_plots import crack_plots
from notchproof.report.solid_figures import figures_for
from notchproof.solvers.cases.case import Task
from notchproof.solvers.cases.tasks import Outcome, run_task
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.interface.solution import Solved
from notchproof.studies.solving import in_this_process, remembering
from notchproof.workflow.worker import Send

Job: TypeAlias = Callable[[Query, Limits, Send], None]
SCENES = {"DXF": drawing_scene, "STEP": model_scene}


def drawing(query: Query, limits: Limits, send: Send) -> None:
    """With no words, it is the specimen's simplest example, marked with the parameters' names."""
    kind, typed = specimen_named(query.specimen), bool(query.words)
    shape = as_labelled(query if typed else query.plus(**simplest_words(kind)))
    try:
        specimen = shape.without("quantities", *sections()).entry().case.specimen
    except BadInput:
        if "find.vary" not in shape.words:  # which may give the size that is missing
            raise
        specimen = shape.entry().case.specimen
    with canvas.style():
        send({"drawing": vars(figures_for(specimen).drawing_of(specimen, typed, 0.9))})


def survey(query: Query, limits: Limits, send: Send) -> None:
    """What an uploaded file offers to click on: its parts, or the chosen one's edges or faces."""
    if not (upload := query.upload):
        raise BadInput("drop a file first.", "upload")
    send({"title": upload.title})
    tell("reading the file")
    part_at = parse_yaml(query.words.get("part_at", ""), Places("part_at"))
    send({"scene": SCENES[upload.format.name](upload.path, query.words.get("layer"), part_at)})


def saved(query: Query, limits: Limits, send: Send) -> None:
    if not query.upload:
        raise BadInput("drop a file first.", "upload")
    send({"archive": base64.b64encode(exports.archive(completed(query))).decode()})


def deck(query: Query, limits: Limits, send: Send) -> None:
    query = completed(query)
    entry = with_units(query.entry(), query)
    found = exported(entry.case.specimen, entry.case.task_for_deck, limits, entry.units)
    send({"deck": vars(found)})


def in_other_units(units: dict[str, str], query: Query, limits: Limits, send: Send) -> None:
    send({"fields": restated(query, units)})


def as_json(query: Query, limits: Limits, send: Send) -> None:
    project = query.project()
    send(solve_entry(project.only_entry, project.formulas, in_this_process(limits)).to_dict())


def answer(query: Query, limits: Limits, send: Send) -> None:
    """The numbers go first, as the picture takes longer than they do."""
    project = (query := completed(query)).project()
    entry = with_units(project.only_entry, query)
    solves: dict[str, tuple[Outcome, Solved | None]] = {}

    def solve(task: Task) -> tuple[Outcome, Solved | None]:
        """Once, for the numbers and for the picture."""
        if task.key not in solves:
            tell(f"solving by {task.solver.upper()}")
            solves[task.key] = run_task(task, limits)
        return solves[task.key]

    case = solve_entry(entry, project.formulas, remembering(lambda task: solve(task)[0]))
    repeats = {"command": exports.command(query), "config": exports.config(query)}
    with canvas.style():
        plots = [vars(canvas.picture(*each)) for each in crack_plots([case])]
    send({"answer": shown_case(case, entry, project.formulas) | repeats | {"plots": plots}})
    specimen = entry.case.specimen
    if not (figures := figures_for(specimen)(specimen, entry.case.tasks, solve)).drawn:
        return
    with canvas.style():
        if query.upload:
            send({"stress": field_scene(figures, case)})
        else:
            picture = canvas.picture(figures.field_figure(), "", figures.field_caption())
            send({"picture": vars(picture)})


def with_units(entry: Entry, query: Query) -> Entry:
    """The page shows the chosen units even where no value has one, and never a ksi·mm²."""
    units = entry.units or units_of(query.words)
    odd = [f" to {each.label(units)}:" for each in LOADS if each.customary(units)[1] != 1]
    notes = tuple(note for note in entry.notes if not any(each in note for each in odd))
    return replace(entry, units=units, notes=notes)


def warm_up() -> None:
    """Loads what the first answer would wait for."""
    bar = {"load": "bending", "large": "4 mm", "small": "3", "radius": "1", "units.length": "mm"}
    for section, job in (("flat", as_json), ("round", answer)):
        job(Query("stepped-bar", bar | {"section": section}), Limits(), lambda _: None)
