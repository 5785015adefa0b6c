from argparse import Namespace
from typing import Any

from notchproof.api.solving import typed_case
from notchproof.assessments.life_settings import LifeSettings
from notchproof.assessments.life_tables import LAYOUTS
from notchproof.cli import solve
from notchproof.cli.words import check_new_picture, specimen_and_settings, table_choices
from notchproof.errors import BadInput
from notchproof.studies.solving import in_this_process


def run(arguments: Namespace) -> int:
    """`solve`, with the life's settings from flags."""
    check_new_picture(arguments.plot)
    arguments.c_units = arguments.c_units and " ".join(arguments.c_units)
    life = {name: getattr(arguments, name) for name in LifeSettings.model_fields}
    arguments.words += [f"life.{name}={value}" for name, value in life.items() if value is not None]
    units = {"length": arguments.length_unit, "stress": arguments.stress_unit}
    arguments.words += [f"units.{name}={unit}" for name, unit in units.items()]
    specimen, words = specimen_and_settings(arguments.words)
    project = typed_case(specimen, words | _named_tables(arguments))
    results = in_this_process(project.config.limits)
    case, status = solve.shown(project, project.only_entry, arguments.json, results)
    if arguments.plot:
        from notchproof.report import canvas
        from notchproof.report.life_plots import growth_plot

        with canvas.style():
            canvas.save(growth_plot([case], [""]).figure, arguments.plot)
    return status


def _named_tables(arguments: Namespace) -> dict[str, Any]:
    """Each file, with the flags on how to read it. A column is for the tables that have it."""
    choices = table_choices(arguments)
    files = {key: getattr(arguments, key) for key in LAYOUTS}
    files = {key: each for key, each in files.items() if each and each.lstrip()[:1] not in "[{"}
    fields = {key: {each.name for each in LAYOUTS[key].fields} for key in files}
    if not files and (choices.columns or choices.ignored or choices.sheet):
        raise BadInput(
            "--column, --ignore-column and --sheet are for a table's file, and there is none."
        )
    strange = choices.columns.keys() - set().union(*fields.values())
    return {
        f"life.{key}": {
            "table": file,
            "sheet": choices.sheet if file.lower().endswith((".xlsx", ".xlsm")) else None,
            "columns": {k: v for k, v in choices.columns.items() if k in fields[key] | strange},
            "ignore_columns": choices.ignored,
        }
        for key, file in files.items()
    }
