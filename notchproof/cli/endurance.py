from argparse import Namespace
from dataclasses import replace

from notchproof.cli.words import amount, check_new_picture, print_reading, table_choices
from notchproof.errors import BadInput
from notchproof.fatigue.endurance import evaluate_tests
from notchproof.inputs.fatigue_tests import grouped, read_tests, series_named
from notchproof.report.rows import endurance_listing
from notchproof.report.terminal import as_text


def run(arguments: Namespace) -> int:
    check_new_picture(arguments.plot)
    runout = arguments.runout and amount("--runout", arguments.runout)
    if arguments.runout is not None and not (isinstance(runout, float) and 100 <= runout < 1e300):
        raise BadInput("--runout is the count of cycles at which tests were stopped, such as 1e7.")
    read = read_tests(arguments.table, table_choices(arguments), runout)
    groups = grouped(read.rows)
    plain = arguments.plain and series_named(arguments.plain, groups)
    tested = replace(evaluate_tests(arguments.table.name, groups, plain, {}), unit=read.unit)
    if arguments.plot:
        from notchproof.report import canvas, sn_plot

        with canvas.style():
            canvas.save(sn_plot.sn_figure(tested.series, read.unit), arguments.plot)
    print(as_text(endurance_listing(tested), len(groups)))
    print_reading(read.reading, read.notes)
    return 0
