"""A solved study as Python gets it."""

import functools
import html
import itertools
import textwrap
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from notchproof.api.cases import SolvedCase
from notchproof.compare.display import html_table
from notchproof.compare.findings import Finding, findings_of
from notchproof.compare.solved_fit import SolvedFit
from notchproof.compare.solved_study import SolvedStudy, gathered_notes
from notchproof.compare.tables import (
    comparisons_table,
    envelopes_table,
    limits_table,
    notches_table,
    results_table,
)
from notchproof.compare.verification import verify
from notchproof.errors import BadInput, unknown
from notchproof.studies.project import Project
from notchproof.wording import count, visible

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Rows: TypeAlias = list[dict[str, Any]]
MOST_LINES, MOST_ROWS = 4, 20  # of its outcomes in its repr, and of a table in a notebook


@dataclass(frozen=True, repr=False)
class StudyResult:
    """`results`, `comparisons`, `limits`, `envelopes` and `notches` hold the rows of the result
    files, as dictionaries. `pandas.DataFrame` takes each as it is.

    `faults` lists what failed verification. It is empty when all is well.

    With a `fit`, that has `coefficients` by name, its `worst` and its `worst_held_back` deviation,
    and its `range` in words. The formula is text in `latex`, `config`, `python` and `spreadsheet`.
    Check `converged`, and `undetermined`, which names the coefficients that the cases do not fix.
    """

    cases: tuple[SolvedCase, ...]
    results: Rows
    comparisons: Rows
    limits: Rows
    faults: tuple[str, ...]
    fit: SolvedFit | None
    envelopes: Rows = field(default_factory=list)
    notes: tuple[str, ...] = ()
    notches: Rows = field(default_factory=list)
    _source: ClassVar["_Source"]  # no field, so that `dataclasses.asdict` gives plain values

    @staticmethod
    def _of(solved: SolvedStudy, project: Project) -> "StudyResult":
        tables = (results_table, comparisons_table, limits_table, envelopes_table, notches_table)
        results, comparisons, limits, envelopes, notches = (
            [{name: row.get(name) for name in table.columns} for row in table.rows]
            for table in (each([solved]) for each in tables)
        )
        exact = [each.name for each in project.formulas if each.exact]
        faults = tuple(f"{each.where}: {each.what}" for each in verify([solved], exact).faults)
        pairs = zip(solved.cases, project.studies[0].entries, strict=True)
        cases = tuple(SolvedCase._of(case, e.case, project.config.limits) for case, e in pairs)
        notes = [note.removeprefix(solved.name)[2:] for note in gathered_notes([solved])]
        notes += solved.fit.warnings if solved.fit else []
        rows = (results, comparisons, limits)
        source = _Source(solved, tuple(findings_of([solved], project.formulas)), project)
        made = StudyResult(cases, *rows, faults, solved.fit, envelopes, tuple(notes), notches)
        object.__setattr__(made, "_source", source)
        return made

    def plot(self, what: str | None = None) -> "Figure":
        """By default, the plot of what the study asked for: its envelope, its limit, its fit,
        its cracks' growth or your own formula, or else its results. `what` picks "envelope",
        "fit", "map", "growth" or "results", or names a formula, for its deviation."""
        from notchproof.report import canvas
        from notchproof.report.envelope_plots import envelope_plots
        from notchproof.report.life_plots import life_plots
        from notchproof.report.limit_plots import limit_maps
        from notchproof.report.loose_figure import loose_figure
        from notchproof.report.study_plots import deviation_plotters, fit_plots, value_plots

        study, findings, project = self._source.study, self._source.findings, self._source.project
        plotters: dict[str, canvas.Plotter] = {
            "envelope": functools.partial(envelope_plots, study),
            "fit": functools.partial(fit_plots, study),
            "growth": functools.partial(life_plots, study),
            "results": functools.partial(value_plots, study, always=True),
        }
        if project:
            in_range = functools.partial(project.is_in_range, study.name)
            plotters["map"] = functools.partial(limit_maps, study, findings, in_range)
        for (name, _), plotter in deviation_plotters(study, findings).items():
            plotters.setdefault(name, plotter)
        if what is not None and what not in plotters:
            raise unknown("plot", what, plotters)
        own = [each.formula for each in findings if each.is_own]
        names = (
            [what]
            if what
            else ["envelope", *study.tested_formulas, "fit", "growth", *own, "results"]
        )
        with canvas.style():
            for plot in itertools.chain.from_iterable(plotters[name]() for name in names):
                return loose_figure(plot.figure)
        raise BadInput(f"this study has no {what or 'results'} to plot.")

    def _lines(self) -> list[str]:
        from notchproof.report.outcome_listings import outcome_sentences

        if not hasattr(self, "_source"):  # the caller made it, as by `dataclasses.replace`
            return [count(len(self.cases), "case")]
        study = self._source.study
        head = f"{count(len(self.cases), 'case')} of {study.specimen}"
        head += f", over {', '.join(study.varied)}" * bool(study.varied)
        head += f". {count(len(self.faults), 'fault')}, {count(len(self.notes), 'note')}."
        return [head, *(f"Fault: {each}" for each in self.faults[:1]), *outcome_sentences(study)]

    def __repr__(self) -> str:
        head, *rest = (textwrap.shorten(visible(each), 330) for each in self._lines())
        more = [f"… and {len(rest) - MOST_LINES:,} more"] * (len(rest) > MOST_LINES)
        return "\n  ".join([f"<StudyResult: {head}", *rest[:MOST_LINES], *more]) + ">"

    def _repr_html_(self) -> str:
        """For notebooks."""
        from notchproof.report.case_table import case_tables
        from notchproof.report.outcome_listings import (
            coefficient_listing,
            envelope_listing,
            notch_listings,
        )

        study = self._source.study
        listings = [envelope_listing(study.envelope)] if study.envelope else []
        listings += [coefficient_listing(study.fit)] if study.fit else []
        listings += notch_listings(study)
        listings += case_tables(study, [f.formula for f in self._source.findings if f.exact]).shown
        lines = (*self._lines()[:MOST_ROWS], *self.notes[:MOST_ROWS])
        parts = [f"<p>{html.escape(each)}</p>" for each in lines]
        for each in listings:
            parts.append(html_table([each.header, *each.rows[:MOST_ROWS]]))
            parts.append(f"<p>{each.more(MOST_ROWS, '')}</p>")
        return "".join(parts)


@dataclass(frozen=True)
class _Source:
    study: SolvedStudy
    findings: tuple[Finding, ...]
    project: Project | None

    def __reduce__(self) -> tuple[Any, ...]:
        """A project holds functions, which cannot be pickled. Only a map needs it."""
        return _Source, (self.study, self.findings, None)
