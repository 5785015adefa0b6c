import functools
from argparse import Namespace
from dataclasses import replace

from notchproof.cli.words import print_notes
from notchproof.compare.regression import Regression, regress
from notchproof.formats.baseline import Baseline
from notchproof.inputs.baseline_file import read_stored
from notchproof.inputs.config_file import read_config
from notchproof.report.rows import regression_listings
from notchproof.report.summary import as_text
from notchproof.studies.repeat import command_of_row
from notchproof.wording import visible


def run(arguments: Namespace) -> int:
    (old, old_partial), (new, new_partial) = map(read_stored, (arguments.old, arguments.new))
    print_notes((*old.notes, *new.notes))
    if old_partial or new_partial:
        folder = arguments.new if new_partial else arguments.old
        print(f"Partial run: {folder} holds only some of its config's studies.")
    # A results.csv holds no predictions, which does not make them new or gone.
    kinds = [{row["kind"] for row in each.rows} for each in (old, new)]
    if shared := kinds[0] & kinds[1]:
        old, new = (_only(each, shared) for each in (old, new))
    tolerances = read_config(arguments.config).config.tolerances if arguments.config else {}
    commands = functools.partial(command_of_row, config=str(arguments.config or "CONFIG"))
    changes = regress(old, new, tolerances, commands, is_whole=not (old_partial or new_partial))
    print_changes(changes, most=len(changes.changes))
    if changes.empty:
        print(visible(changes.empty))
    return 0 if changes.passed else 1


def _only(stored: Baseline, kinds: set[str]) -> Baseline:
    return replace(stored, rows=tuple(row for row in stored.rows if row["kind"] in kinds))


def print_changes(changes: Regression, most: int) -> None:
    for listing in regression_listings(changes):
        if listing.rows:
            print(as_text(listing, max(most, 20)), end="\n\n")
    print(f"{changes.tally()}.")
