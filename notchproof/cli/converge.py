import json
from argparse import Namespace
from dataclasses import asdict

from notchproof.cli.words import check_new_picture, print_reading, table_choices
from notchproof.inputs.mesh_study_table import read_mesh_study
from notchproof.wording import aligned


def run(arguments: Namespace) -> int:
    check_new_picture(arguments.plot)
    table = read_mesh_study(arguments.table, table_choices(arguments), arguments.dimensions)
    study, notes = table.study, (*table.notes, *table.study.notes)
    if arguments.plot:
        from notchproof.report import canvas, mesh_study_plots

        with canvas.style():
            labels = mesh_study_plots.size_label(arguments.dimensions, table.size_unit), "value"
            figure = mesh_study_plots.mesh_study_figure(study, *labels, table.unit)
            canvas.save(figure, arguments.plot)
    if arguments.json:
        unit = {"unit": table.unit} if table.unit else {}
        print(json.dumps(asdict(study) | {"notes": notes} | unit))
    else:
        print(*aligned(study.rows(table.unit)), sep="\n")
    print_reading(table.reading, notes)
    return 0
