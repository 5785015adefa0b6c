"""A study's `envelope:`. Finds it on the study's cases, and then tests it on fresh ones."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.compare.entry import Entry
from notchproof.compare.predictions import solve_entry
from notchproof.compare.solved_envelope import Confirmation, Interval, Sample, SolvedEnvelope
from notchproof.compare.verification import faults_of
from notchproof.errors import BadInput
from notchproof.solvers.cases.results import ResultsOf
from notchproof.studies.envelopes.candidates import Candidate, candidates_of, value_of
from notchproof.studies.envelopes.case_space import CaseSpace
from notchproof.studies.envelopes.confirming import Confirming, Located
from notchproof.studies.envelopes.ranking import best_intervals
from notchproof.studies.project import Project
from notchproof.studies.study import Point, Study
from notchproof.wording import assignments


class EnvelopeSearch:
    """`each` is like `map`, and may take several cases at once."""

    def __init__(
        self,
        project: Project,
        study: Study,
        results_of: ResultsOf,
        each: Callable[..., Iterable[Any]] = map,
    ) -> None:
        assert study.entry.envelope
        self.study, self.spec = study, study.entry.envelope
        self.results_of, self.each = results_of, each
        self.formula = project.tested_formula(study, "envelope")
        self.formulas = project.formulas_named(self.formula.name, self.formula.quantity)
        self.applies = np.array([bool(entry.formulas(self.formulas)) for entry in study.entries])

    def run(self) -> SolvedEnvelope:
        entries = itertools.compress(self.study.entries, self.applies)
        samples = [self._measure(entry)[0] for entry in entries]
        candidates = [Candidate(c.text, c.values[self.applies]) for c in candidates_of(self.study)]
        deviations, errors = np.array([(each.deviation, each.error) for each in samples]).T
        intervals = best_intervals(candidates, deviations, errors, self.spec.tolerance)
        is_tested = intervals and self.spec.confirm
        confirmation = self._confirm(intervals[0], samples) if is_tested else Confirmation()
        head = (self.formula.name, self.formula.title, self.formula.quantity, self.spec.tolerance)
        return SolvedEnvelope(*head, tuple(samples), intervals, confirmation)

    def _measure(self, entry: Entry) -> tuple[Sample, list[str]]:
        """With what failed verification."""
        case = solve_entry(replace(entry, assessments=(), given={}), self.formulas, self.results_of)
        found = (Sample(p.deviation, p.deviation_error) for p in case.predictions)
        faults = [f"at {assignments(case.inputs)}: {fault}" for fault in faults_of(case)]
        return next(found, Sample(math.nan, math.nan)), faults

    def _locate(self, over: str, point: Point) -> Located | None:
        try:
            entry = self.study.entry_at(point)
            place = value_of(over, entry.names)
        except BadInput:
            return None
        return Located(point, entry.case.id, place) if entry.formulas(self.formulas) else None

    def _confirm(self, best: Interval, samples: list[Sample]) -> Confirmation:
        def measure(points: list[Point]) -> list[tuple[Sample, list[str]]]:
            return [*self.each(self._measure, map(self.study.entry_at, points))]

        space, locate = CaseSpace(self.study), functools.partial(self._locate, best.over)
        listed = itertools.compress(
            zip(space.points, self.study.entries, strict=True), self.applies
        )
        cases = [
            Located(point, entry.case.id, place)
            for (point, entry), place in zip(listed, best.places, strict=True)
        ]
        asked = self.spec.tolerance, self.spec.confirm
        return Confirming(space, locate, measure, *asked, cases, [*samples]).run(best)
