import json
from argparse import Namespace
from dataclasses import asdict

from notchproof.api.sizing import sized
from notchproof.api.solving import typed_case
from notchproof.cli.words import print_faults, print_notes, specimen_and_settings
from notchproof.compare.display import as_text
from notchproof.compare.sizing import MET
from notchproof.compare.solved import without_nan
from notchproof.studies.solving import in_this_process
from notchproof.threads import core_count, using_cores


def run(arguments: Namespace) -> int:
    specimen, words = specimen_and_settings(arguments.words)
    words |= {f"find.{key}": getattr(arguments, key) for key in ("vary", "between", "target")}
    project = typed_case(specimen, words)
    with using_cores(core_count("all")):
        sizing, case = sized(project, in_this_process(project.config.limits))
    if arguments.json:
        print(json.dumps(without_nan(asdict(sizing)) | {"case": case and case.to_dict()}))
    else:
        print(f"{sizing}." + (f"\n\n{as_text(case)}" if case else ""))
    print_notes(sizing.notes)
    print_faults(sizing.faults)
    return 0 if sizing.outcome == MET and not sizing.faults else 1
