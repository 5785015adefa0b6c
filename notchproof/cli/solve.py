import json
import sys
from argparse import Namespace

from notchproof.api.solving import solve
from notchproof.api.steps import in_this_process
from notchproof.cli.words import specimen_and_settings
from notchproof.compare.formulas import built_in
from notchproof.compare.predictions import solve_entry
from notchproof.compare.solved import SolvedCase
from notchproof.compare.verification import faults_of
from notchproof.inputs.config_file import read_config
from notchproof.inputs.project import Project
from notchproof.meshes.parameters import BadInput


def run(arguments: Namespace) -> int:
    if arguments.config or arguments.case:
        case = _repeat(arguments)
    else:
        specimen, settings = specimen_and_settings(arguments.words)
        if "formulas" in settings:
            raise BadInput("formulas of your own go in a config. Then use --config and --case.")
        case = solve(specimen, **settings)  # type: ignore[arg-type]
    print(json.dumps(case.to_dict()) if arguments.json else case)
    faults = faults_of(case, [each.name for each in built_in() if each.exact])
    for line in [
        *(f"Note: {note}" for note in case.notes),
        *(f"Verification failed: {f}" for f in faults),
    ]:
        print(line, file=sys.stderr)
    return 1 if faults else 0


def _repeat(arguments: Namespace) -> SolvedCase:
    if arguments.words or not (arguments.config and arguments.case):
        raise BadInput("give --config and --case together, and no specimen or key=value with them.")
    file = read_config(arguments.config)
    project = Project(file.config, file.places, source=str(arguments.config))
    project.check()
    found = [e for study in project.studies for e in study.entries if e.case.id == arguments.case]
    if not found:
        raise BadInput(f"{file.path} has no case {arguments.case}. Take the id from results.csv.")
    tightest = project.with_command(min(found, key=lambda entry: entry.case.accuracy))
    return solve_entry(tightest, project.formulas, in_this_process(file.config.limits))
