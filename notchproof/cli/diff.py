import functools
from argparse import Namespace
from dataclasses import replace

from notchproof.cli.words import print_notes
from notchproof.compare.regression.changes import Regression, RunContext, regress
from notchproof.formats.baseline import CASE_KINDS, Baseline
from notchproof.inputs.baseline_file import read_stored
from notchproof.inputs.config_file import read_config
from notchproof.report.change_listings import regression_listings
from notchproof.report.terminal import as_text
from notchproof.studies.repeat import command_of_row
from notchproof.wording import visible


def run(arguments: Namespace) -> int:
    old, new = read_stored(arguments.old), read_stored(arguments.new)
    print_notes((*old.values.notes, *new.values.notes))
    if is_partial := old.is_partial or new.is_partial:
        folder = arguments.new if new.is_partial else arguments.old
        print(f"Partial run: {folder} holds only some of its config's studies.")
    # A results.csv holds no predictions, which does not make them new or gone.
    kinds = old.kinds & new.kinds or old.kinds | new.kinds
    present = {row["kind"] for each in (old, new) for row in each.values.rows}
    if skipped := sorted(present - kinds - {*CASE_KINDS}):
        print_notes(
            [f"Only one of the two can hold a {' or a '.join(skipped)}, so none is compared."]
        )
    config = read_config(arguments.config).config if arguments.config else None
    command = functools.partial(command_of_row, config=str(arguments.config or "CONFIG"))
    changes = regress(
        _only(old.values, kinds),
        _only(new.values, kinds),
        config.tolerances if config else {},
        RunContext(command, is_whole=not is_partial),
        strict=arguments.strict or bool(config and config.strict),
    )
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
