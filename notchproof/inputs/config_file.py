"""Reads a config file, and the case tables that it names, into one validated whole."""

import contextlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from notchproof.compare.assessment import assessments
from notchproof.errors import BadInput
from notchproof.formats.baseline import FORMAT
from notchproof.inputs.baseline_file import newer_format
from notchproof.inputs.case_table import read_case_table
from notchproof.inputs.fatigue_tests import (
    MOST_TESTS,
    checked_test,
    grouped,
    listed_tests,
    read_tests,
    series_named,
)
from notchproof.inputs.headers import Choices, Column
from notchproof.inputs.places import Places
from notchproof.inputs.residual_tables import with_residual_tables
from notchproof.inputs.schema import Config, FatigueTests, Study, validated
from notchproof.inputs.sheets import Sheet
from notchproof.inputs.study_units import converted
from notchproof.inputs.text import decode, not_unicode, read_bytes
from notchproof.inputs.units import Measured
from notchproof.inputs.used_names import names_analysed, names_used
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.residual_stress import RESIDUAL
from notchproof.solvers.interface.quantity import offered


@dataclass(frozen=True)
class ConfigFile:
    path: Path
    text: str
    config: Config
    places: Places

    @property
    def out(self) -> Path:
        return _beside(self.path, self.config.out, "results")

    @property
    def baseline(self) -> Path:
        return _beside(self.path, self.config.baseline, "baseline.csv")


def _beside(config: Path, given: str | None, default: str) -> Path:
    prefix = "" if config.stem == "config" else f"{config.stem}."
    return config.parent / (given or prefix + default)


def result_folder(path: Path) -> Path:
    """Of a config that may be faulty. If it is not even YAML, its `out:` line is read alone."""
    from notchproof.inputs.yaml_file import MOST_BYTES, parse_yaml

    text = decode(read_bytes(path, "config", MOST_BYTES), path)[0] if path.exists() else ""
    for part in (text, *re.findall(r"^out\s*:.*", text, re.M)):
        with contextlib.suppress(BadInput):
            if isinstance(content := parse_yaml(part, Places()), dict) and content.get("out"):
                return _beside(path, str(content["out"]), "results")
    return _beside(path, None, "results")


def read_config(path: Path) -> ConfigFile:
    from notchproof.inputs.yaml_file import MOST_BYTES, parse_yaml  # `solve` need not wait for it

    if not path.exists():
        raise BadInput(f"{path}: there is no such config. `notchproof init` writes one.")
    (text, legacy), places = decode(read_bytes(path, "config", MOST_BYTES), path), Places(str(path))
    if legacy:
        places.readings.append(not_unicode(path, legacy))
    content = parse_yaml(text, places)
    if content is None:
        raise places.error((), "the config is empty. It needs `studies:`.")
    found = content.get("format") if isinstance(content, dict) else None
    if isinstance(found, int | float) and found > FORMAT:
        raise newer_format(path, found)
    config = with_tables(validated(Config, content, places), places, path.parent)
    return ConfigFile(path, text, config, places)


def with_tables(config: Config, places: Places, folder: Path) -> Config:
    """Puts the rows of each table in place of its file's name, and converts every unit."""
    studies = dict(config.studies)
    config = config.model_copy(update={"studies": studies})
    for name, study in studies.items():
        root = ("studies", name)
        if not name.strip() or not name.isprintable():
            raise places.error(root, "a study's name must be one line of visible text.")
        with places.at(*root, "specimen"):
            kind = specimen_named(study.specimen)
        rows: Any = study.cases
        if isinstance(rows, str | Sheet):
            source = folder / rows if isinstance(rows, str) else rows
            studies[name] = study.model_copy(update={"cases": _cases(config, name, places, source)})
        elif study.columns:
            raise places.error(
                (*root, "columns"), "this names the headers of a file, but `cases` is none."
            )
        elif rows is not None and not (
            rows and isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
        ):
            message = "give a CSV or XLSX file's name, or a list of rows such as {radius: 2}."
            raise places.error((*root, "cases"), message)
        studies[name] = _with_assessed_files(config, name, places, folder)
        if RESIDUAL in kind.parameters():
            studies[name] = with_residual_tables(config, name, places, folder)
        if "drawing" in kind.parameters():
            from notchproof.inputs.dxf.drawings import with_drawings

            studies[name] = with_drawings(config, name, places, folder)
        studies[name] = converted(config, name, places)
        if "model" in kind.parameters():
            from notchproof.inputs.step_files import with_models

            studies[name] = with_models(config, name, places, folder)
    unit = config.units.stress if config.units else None
    tests = {
        name: _with_rows(each, places, folder, ("fatigue_tests", name), unit)
        for name, each in config.fatigue_tests.items()
    }
    return config.model_copy(update={"fatigue_tests": tests})


def _with_assessed_files(config: Config, name: str, places: Places, folder: Path) -> Study:
    study, place, update = config.studies[name], f"studies.{name}", {}
    for key, kind in assessments().items():
        if settings := getattr(study, key):
            with places.at("studies", name, key):
                update[key], notes = kind.with_files(settings, folder)
            if notes:
                places.notes[place] = (*places.notes.get(place, ()), *notes)
    return study.model_copy(update=update)


def _cases(config: Config, name: str, places: Places, source: Path | Sheet) -> list[dict[str, Any]]:
    study, root = config.studies[name], ("studies", name)
    if isinstance(source, Path) and not source.is_file():
        raise places.error((*root, "cases"), f"there is no file {source}.")
    kind = specimen_named(study.specimen)
    used = [*offered(kind), *sorted(names_used(config, name) | names_analysed(config, name))]
    # `set: {bore: bore}` gives the user's own column to the added parameter.
    handed = [k for k, each in kind.parameters().items() if each.added and study.set.get(k) == k]
    theirs = {each.lower() for each in used} - set(handed)
    parameters = {k: v for k, v in kind.parameters().items() if not (v.added and k in theirs)}
    ignored = [each for each in study.ignore_columns if Column.of(each).name not in handed]
    choices = Choices(study.columns, ignored, study.sheet, study.encoding)
    table = read_case_table(source, parameters, used, choices)
    places.notes[".".join(root)] = table.notes
    places.readings.append(table.reading)
    for index, (number, _) in enumerate(table.rows):
        places.elsewhere[(*root, "cases", index)] = f"{table.sheet.file}, row {number}"
    return [row for _, row in table.rows]


def _with_rows(
    tests: FatigueTests, places: Places, folder: Path, root: tuple[str, str], unit: str | None
) -> FatigueTests:
    rows = tests.table
    if isinstance(tests.runout, Measured):
        raise places.error((*root, "runout"), "this is a count of cycles, which has no unit.")
    with places.at(*root, "table"):
        if isinstance(rows, str):
            choices = Choices(tests.columns, tests.ignore_columns, tests.sheet, tests.encoding)
            read = read_tests(folder / rows, choices, tests.runout, unit)
            rows, places.notes[".".join(root)] = read.rows, read.notes
            places.readings.append(read.reading)
            places.units[".".join(root)] = {"stress": read.unit}
        elif not (
            isinstance(rows, list)
            and 0 < len(rows) <= MOST_TESTS
            and all(isinstance(row, dict) for row in rows)
        ):
            raise BadInput(f"give a CSV or XLSX file's name, or a list of 1 to {MOST_TESTS} rows.")
        else:
            rows, places.notes[".".join(root)] = listed_tests(rows, tests.runout, unit)
    for index, row in enumerate(rows):
        with places.at(*root, "table", index):
            checked_test(row)
    groups = grouped(rows)
    with places.at(*root, "plain"):
        plain = tests.plain and series_named(tests.plain, groups)
    with places.at(*root, "published"):
        published = {series_named(name, groups): kf for name, kf in tests.published.items()}
    return tests.model_copy(update={"table": rows, "plain": plain, "published": published})
