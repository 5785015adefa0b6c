"""A config, expanded and checked: its studies, its formulas, and the solves that they need."""

import functools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from notchproof.compare.assessment import outcome_kinds
from notchproof.compare.entry import Entry
from notchproof.compare.formula import Formula
from notchproof.compare.formulas import with_built_in
from notchproof.errors import BadInput, unknown
from notchproof.inputs.case_table import MOST_CASES
from notchproof.inputs.expressions import parsed
from notchproof.inputs.places import Places
from notchproof.inputs.schema import Config
from notchproof.solvers.calculix import check_exportable
from notchproof.solvers.cases.case import Case, Task
from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.request import Limits
from notchproof.studies.envelopes.candidates import candidates_of
from notchproof.studies.fits.fitting import Fitting
from notchproof.studies.own_formulas import config_formulas
from notchproof.studies.repeat import command_by_id, command_in_full, is_plain
from notchproof.studies.study import Study
from notchproof.studies.sweeps import TOO_MANY
from notchproof.wording import assignments


class Project:
    """`only` picks the studies to run. `source` is the config's path, for command lines."""

    def __init__(
        self,
        config: Config,
        places: Places,
        only: Sequence[str] = (),
        source: str = "",
        formulas: Sequence[Formula] = (),
    ) -> None:
        self.config, self.places, self.source = config, places, source
        self.own_formulas = [*config_formulas(config, places), *formulas]
        self.formulas = with_built_in(self.own_formulas)
        self.all_studies = [Study(name, config, places, self.formulas) for name in config.studies]
        total = 0
        for study in self.all_studies:
            if (total := total + study.size) > MOST_CASES:
                raise places.error(study.root, f"with this study, {TOO_MANY}")
        for name in only:
            if name not in config.studies:
                raise places.error((), unknown("study", name, config.studies))
        self.studies = [each for each in self.all_studies if not only or each.name in only]
        self.left_out = [each for each in self.all_studies if each not in self.studies]

    @property
    def only_entry(self) -> Entry:
        """Of a project that is one case."""
        return self.studies[0].entries[0]

    def check(self) -> None:
        """Raises BadInput for anything that can be refused before a mesh is made."""
        for study in self.all_studies:
            for entry in study.entries:
                self._check_formulas(study, entry)
            if study.entry.limit:
                self._check_limit(study)
            if study.entry.envelope:
                self.tested_formula(study, "envelope")
                candidates_of(study)
            if study.entry.fit:
                Fitting(study, self.formulas)
        self._check_export()
        entries = [entry for study in self.all_studies for entry in study.entries]
        for name in self.config.require:
            used = {each.name for entry in entries for each in entry.formulas(self.formulas)}
            used |= {"given" for entry in entries if entry.given}
            if name not in used:
                known = name in {each.name for each in self.formulas}
                problem = f"{name} applies to no case." if known else unknown("formula", name, used)
                raise self.places.error(("require", name), problem)
        known_names = [name for name, each in quantities().items() if each.listed]
        known_names += outcome_kinds()
        for name in self.config.regression:
            if name not in known_names:
                problem = unknown("quantity", name, sorted(known_names))
                raise self.places.error(("regression", name), problem)

    def _check_export(self) -> None:
        studies = {each.name: each for each in self.all_studies}
        for name in self.config.export:
            with self.places.at("export"):
                if name not in studies:
                    raise unknown("study", name, studies)
                for entry in studies[name].entries:
                    check_exportable(entry.case.specimen, f"a case of study {name}")

    def _check_formulas(self, study: Study, entry: Entry) -> None:
        specimen = entry.case.specimen
        for formula in entry.formulas(self.own_formulas):
            if not formula.needs and formula.valid(specimen, entry.variables):
                try:
                    formula.function(specimen, entry.variables, {})
                except BadInput as error:
                    case = assignments(specimen.stated() | entry.variables)
                    raise self.places.error(
                        ("formulas", formula.name, "value"),
                        f"{error} That is in its range, for study {study.name} ({case:.200}). "
                        "Correct the value, or narrow `valid`.",
                    ) from None
                except (ArithmeticError, ValueError):
                    continue  # a Python function's: the prediction is left blank

    def tested_formula(self, study: Study, key: str) -> Formula:
        """That of its `limit` or its `envelope`."""
        spec, path = getattr(study.entry, key), (*study.root, key)
        fitting = {
            f.name: f
            for entry in study.entries
            for f in entry.formulas(self.formulas)[::-1]
            if quantities()[f.quantity].reads
        }
        if spec.formula not in fitting:
            problem = unknown("formula for this study's cases,", spec.formula, fitting)
            raise self.places.error((*path, "formula"), problem)
        if spec.tolerance <= 0:
            raise self.places.error((*path, "tolerance"), "the tolerance must be above 0.")
        return fitting[spec.formula]

    def _check_limit(self, study: Study) -> None:
        limit, path = study.entry.limit, (*study.root, "limit")
        assert limit
        self.tested_formula(study, "limit")
        if limit.over not in study.axes:
            problem = unknown("swept name", limit.over, study.axes or ["(nothing is swept)"])
            raise self.places.error((*path, "over"), problem)
        with self.places.at(*path, "over"):
            if len(set(self.grid(study))) < 2:
                raise BadInput(f"sweep {limit.over} over at least two numbers.")

    def formulas_named(self, name: str, quantity: str) -> list[Formula]:
        """There may be several, as one book may have a formula for each load."""
        return [each for each in self.formulas if (each.name, each.quantity) == (name, quantity)]

    def is_in_range(self, study: str, formula: str, quantity: str, values: dict[str, Any]) -> bool:
        """Whether the study's case with these values is in the formula's range. Nothing is
        solved."""
        own = next(each for each in self.studies if each.name == study)
        try:
            entry = own.entry_at(own.point_with(values))
        except BadInput:
            return False
        named = self.formulas_named(formula, quantity)
        return any(f.valid(entry.case.specimen, entry.context) for f in entry.formulas(named))

    def grid(self, study: Study) -> list[float]:
        """The swept values of a limit's variable."""
        assert study.entry.limit
        over = study.entry.limit.over
        if over in study.entry.sweep and study.kind.parameters()[over].kind == "choice":
            raise BadInput(f"{over} is a choice. A limit runs over a number.")
        values = [parsed(each) for each in study.axes[over]]
        return [float(each({}) if callable(each) else each) for each in values]

    @functools.cached_property
    def cases(self) -> dict[str, Case]:
        """By key: those of the studies, and those that their formulas rest on."""
        entries = (entry for study in self.studies for entry in study.entries)
        return {case.key: case for entry in entries for case in entry.all_cases(self.formulas)}

    @functools.cached_property
    def tasks(self) -> dict[str, Task]:
        return {task.key: task for case in self.cases.values() for task in case.tasks}

    def with_commands(self, study: Study) -> Iterator[Entry]:
        """Its entries, each with the line that repeats it."""
        listed = Counter[str]()
        for entry in study.entries:
            case = entry.case
            listed[case.id] += 1
            own: object = entry.given or entry.fatigue or entry.assessments
            own = own or entry.formulas(self.own_formulas)
            usual = case.algorithm == "frontal" and self.config.limits == Limits()
            in_full = command_in_full(case) if usual and not own else None
            command = in_full or self._command_by_id(study, case.id, listed[case.id])
            yield replace(entry, command=command)

    @functools.cached_property
    def _rows_by_id(self) -> dict[str, list[str]]:
        """The study of each row that has the case."""
        found: dict[str, list[str]] = {}
        for study in self.all_studies:
            for entry in study.entries:
                found.setdefault(entry.case.id, []).append(study.name)
        return found

    def _command_by_id(self, study: Study, case_id: str, nth: int) -> str:
        rows = self._rows_by_id[case_id]
        if len(rows) == 1:
            return command_by_id(self.source, case_id)
        if is_plain(study.name):
            return command_by_id(self.source, case_id, study.name, nth if nth > 1 else 0)
        return command_by_id(self.source, case_id, nth=rows.index(study.name) + nth)
