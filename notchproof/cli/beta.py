from argparse import Namespace

from notchproof.api.solving import typed_case
from notchproof.assessments.beta import NAMES, Beta
from notchproof.cli.words import print_faults, print_notes, specimen_and_settings
from notchproof.compare.predictions import solve_entry
from notchproof.compare.verification import faults_of
from notchproof.formats.table import Table
from notchproof.quantity_names import K1
from notchproof.studies.solving import in_this_process


def run(arguments: Namespace) -> int:
    specimen, words = specimen_and_settings(arguments.words)
    words |= {f"{Beta.key}.{name}": getattr(arguments, name) for name in ("first", "last")}
    project = typed_case(specimen, {"quantities": K1} | words)
    case = solve_entry(project.only_entry, (), in_this_process(project.config.limits))
    table, faults = case.assessed[Beta.table], faults_of(case)
    print(Table(NAMES, table.records).to_csv(), end="")
    unit = f" Lengths are in {case.units['length']}." if "length" in case.units else ""
    print_notes([table.method + unit, *case.notes])
    print_faults(faults)
    return 1 if faults or table.cautions else 0
