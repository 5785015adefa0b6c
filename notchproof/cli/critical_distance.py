import json
from argparse import Namespace
from dataclasses import replace
from typing import Any

from notchproof.api.distances import critical_distance, critical_distance_of_profile
from notchproof.cli.words import amount, print_reading, specimen_and_settings, table_choices
from notchproof.compare.solved import without_nan
from notchproof.dimensions import LENGTH, STRESS
from notchproof.errors import BadInput, Unfinished
from notchproof.inputs.profile_table import read_profile
from notchproof.wording import aligned, with_error


def run(arguments: Namespace) -> int:
    names = ["plain", "notched", *["nominal"] * (arguments.nominal is not None)]
    limits = {name: amount(f"--{name}", getattr(arguments, name)) for name in names}
    if bool(arguments.words) == bool(arguments.table):
        raise BadInput("name a specimen, or give a stress path with --table, but not both.")
    if (arguments.nominal is None) == bool(arguments.table):
        raise BadInput("--table and --nominal go together: give the nominal stress of the path.")
    if arguments.table:
        beside = {f"--{name}": (STRESS, [value]) for name, value in limits.items()}
        path = read_profile(arguments.table, table_choices(arguments), beside)
        plain = {name: path.values[f"--{name}"][0] for name in limits}
        found = critical_distance_of_profile(path.values["depth"], path.values["stress"], **plain)
        found = {k: replace(each, unit=LENGTH.label(path.units)) for k, each in found.items()}
        print_reading(path.reading, path.notes)
    else:
        specimen, settings = specimen_and_settings(arguments.words)
        given: dict[str, Any] = limits | settings
        try:
            found = critical_distance(specimen, **given)
        except ArithmeticError as error:
            raise Unfinished(error) from None
    if arguments.json:
        keys = ("value", "error", "note", "unit")
        listed = {method: {k: getattr(each, k) for k in keys} for method, each in found.items()}
        print(json.dumps(without_nan(listed)))
    else:
        lines = [
            (method, f"{with_error(r.value, r.error)} {r.unit * r.sound}", r.note)
            for method, r in found.items()
        ]
        print(*aligned([("Method", "Critical distance L", ""), *lines]), sep="\n")
    return 0 if any(each.sound for each in found.values()) else 1
