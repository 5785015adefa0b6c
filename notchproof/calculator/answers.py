"""The work behind each request. It runs in a worker, and gives its messages one at a time."""

import functools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

from notchproof.calculator.page_units import as_labelled, restated, units_of
from notchproof.calculator.query import Query
from notchproof.compare.entry import Entry
from notchproof.compare.predicted import Prediction
from notchproof.compare.predictions import solve_entry
from notchproof.compare.solved import SolvedCase
from notchproof.compare.verification import faults_of
from notchproof.dimensions import DEGREES, LOADS
from notchproof.meshes.specimens import specimen_named
from notchproof.report import canvas
from notchproof.report.solid_figures import figures_for
from notchproof.solvers.cases.results import Result
from notchproof.solvers.cases.tasks import run_task
from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.request import Limits
from notchproof.studies.solving import in_this_process, remembering
from notchproof.wording import deviation, percent, symbol, with_error
from notchproof.workflow.worker import Send

Job: TypeAlias = Callable[[Query, Limits, Send], None]


def drawing(query: Query, limits: Limits, send: Send) -> None:
    """With no words, it is the specimen's example, marked with the parameters' names."""
    kind = specimen_named(query.specimen)
    specimen = as_labelled(query).entry().case.specimen if query.words else kind.build(kind.example)
    with canvas.style():
        send({"drawing": vars(figures_for(specimen).drawing_of(specimen, bool(query.words), 0.8))})


def in_other_units(units: dict[str, str], query: Query, limits: Limits, send: Send) -> None:
    send({"fields": restated(query, units)})


def as_json(query: Query, limits: Limits, send: Send) -> None:
    project = query.project()
    send(solve_entry(project.only_entry, project.formulas, in_this_process(limits)).to_dict())


def answer(query: Query, limits: Limits, send: Send) -> None:
    """The numbers go first, as the picture takes longer than they do."""
    query.check_accuracy()
    project = (query := as_labelled(query).by_all_solvers()).project()
    entry = with_units(project.only_entry, query)
    solve = functools.cache(functools.partial(run_task, limits=limits))
    case = solve_entry(entry, project.formulas, remembering(lambda task: solve(task)[0]))
    ranges = {
        (f.name, f.quantity): f"{f.source}. Range: {f.range}."
        for f in entry.formulas(project.formulas)
    }
    shown = {
        "inputs": case.title.partition(": ")[2],
        "results": _results(case),
        "nominal": case.nominal_line.replace("`", ""),
        "formulas": [_formula(each, case, ranges) for each in case.shown_predictions],
        "notes": case.notes,
        "faults": faults_of(case, [each.name for each in project.formulas if each.exact]),
        "command": query.command(),
        "config": query.config(),
    }
    send({"answer": shown})
    specimen = entry.case.specimen
    if (figures := figures_for(specimen)(specimen, entry.case.tasks, solve)).drawn:
        with canvas.style():
            picture = canvas.picture(figures.field_figure(), "", figures.field_caption())
        send({"picture": vars(picture)})


def with_units(entry: Entry, query: Query) -> Entry:
    """The page shows the chosen units even where no value has one, and never a ksi·mm²."""
    units = entry.units or units_of(query.words)
    odd = [f" to {each.label(units)}:" for each in LOADS if each.customary(units)[1] != 1]
    notes = tuple(note for note in entry.notes if not any(each in note for each in odd))
    return replace(entry, units=units, notes=notes)


def _results(case: SolvedCase) -> list[dict[str, Any]]:
    def by_solver(result: Result) -> dict[str, str]:
        value = with_error(result.value, result.error)
        return {"solver": result.solver, "value": value, "status": result.status}

    return [
        {
            "name": name,
            "symbol": symbol(name).replace("_", " "),
            "meaning": quantities()[name].meaning.replace("`", ""),
            "uncracked": case.is_of_uncracked(name),
            "unit": case[name].unit or "degrees" * (quantities()[name].dimension == DEGREES),
            "place": str(case[name].place or ""),
            "solvers": [by_solver(each) for each in case.results if each.quantity == name],
        }
        for name in dict.fromkeys(each.quantity for each in case.shown_results)
    ]


def _formula(
    own: Prediction, case: SolvedCase, about: dict[tuple[str, str], str]
) -> dict[str, Any]:
    if own.deviation != own.deviation:
        side = verdict = ""
    elif abs(own.deviation) <= case.accuracy:
        side, verdict = "agrees", f"agrees within {percent(case.accuracy)}"
    elif abs(own.deviation) <= own.deviation_error:
        side, verdict = "undecided", "within the error bar"
    else:
        side = verdict = "unsafe" if own.unsafe else "safe" * abs(quantities()[own.quantity].unsafe)
    return {
        "name": own.title,
        "symbol": symbol(own.quantity) + ", uncracked" * case.is_of_uncracked(own.quantity),
        "value": "–" if math.isnan(own.value) else own.shown,
        "deviation": deviation(own.deviation, own.deviation_error),
        "in_range": own.in_range,
        "side": side,
        "verdict": verdict,
        "about": about[own.formula, own.quantity],
    }


def warm_up() -> None:
    """Loads what the first answer would wait for."""
    bar = {"load": "bending", "large": "4 mm", "small": "3", "radius": "1", "units.length": "mm"}
    for section, job in (("flat", as_json), ("round", answer)):
        job(Query("stepped-bar", bar | {"section": section}), Limits(), lambda _: None)
