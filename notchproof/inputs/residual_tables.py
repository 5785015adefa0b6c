"""Puts the rows of a table of residual stress in place of its file's name."""

from pathlib import Path
from typing import Any

from notchproof.inputs import schema
from notchproof.inputs.number_tables import Layout, names_a_table, read_numbers
from notchproof.inputs.places import Places
from notchproof.inputs.profile_table import DEPTH_AND_STRESS
from notchproof.inputs.units import Measured, unit_named
from notchproof.inputs.used_names import own_names
from notchproof.meshes.specimens.base.residual_stress import RESIDUAL

PROFILE = Layout("profile", (DEPTH_AND_STRESS,))


def with_residual_tables(
    config: schema.Config, name: str, places: Places, folder: Path
) -> schema.Study:
    study, root, notes = config.studies[name], ("studies", name), dict[str, None]()

    def rows_of(given: Any, *path: str | int) -> Any:
        if not names_a_table(given):
            return given
        with places.at(*root, *path, RESIDUAL):
            table, more = read_numbers(given, PROFILE, folder, study.encoding)
        notes.update(dict.fromkeys(more))
        units = [unit_named(each) if each else None for each in table.units]
        return [
            [
                Measured(value, unit, True) if unit else value
                for value, unit in zip(row, units, strict=True)
            ]
            for row in table.values.tolist()
        ]

    update: dict[str, Any] = {}
    if RESIDUAL in study.set:
        update["set"] = study.set | {RESIDUAL: rows_of(study.set[RESIDUAL], "set")}
    if swept := study.sweep.get(RESIDUAL):
        tables = [
            rows_of(each, "sweep") for each in (swept if isinstance(swept, list) else [swept])
        ]
        update["sweep"] = study.sweep | {RESIDUAL: tables}
    if any(RESIDUAL in row for row in study.cases or ()) and RESIDUAL not in own_names(
        config, name
    ):
        update["cases"] = [
            row | {RESIDUAL: rows_of(row.get(RESIDUAL), "cases", number)}
            for number, row in enumerate(study.cases)
        ]
    if notes:
        places.notes[".".join(root)] = (*places.notes.get(".".join(root), ()), *notes)
    return study.model_copy(update=update)
