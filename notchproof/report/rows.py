"""The summary tables, as plain text that each format escapes in its own way."""

import math
from collections.abc import Iterable
from dataclasses import astuple, dataclass

from notchproof.compare.findings import Finding, Worst
from notchproof.compare.regression import Change, Regression
from notchproof.compare.review import Review, limit_heading, limit_sentence
from notchproof.compare.solved import LOAD_HEADER
from notchproof.compare.solved_study import describe
from notchproof.fatigue.endurance import TestedTable
from notchproof.wording import deviation, percent


@dataclass(frozen=True)
class Listing:
    """If `commands` are given, there is one for each row."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    commands: list[str] | None = None


def claim_text(finding: Finding) -> str:
    words = {"fails": "FALSE", "undecided": "too close to call", "none": "–"}
    return words.get(finding.claim, finding.claim)


def claimed_text(finding: Finding) -> str:
    if finding.claimed is None:
        return "none"
    return percent(finding.claimed) + " (our reading)" * bool(finding.claim_reading)


def findings_listing(findings: Iterable[Finding]) -> Listing:
    def off(worst: Worst | None) -> str:
        return deviation(worst.deviation, worst.error) if worst else "–"

    shown = [each for each in findings if not each.exact]
    rows: list[tuple[str, ...]] = [
        (
            each.title,
            f"{each.quantity} of {each.specimen}",
            claimed_text(each),
            claim_text(each),
            off(each.worst),
            each.side or "–",
            off(each.most_unsafe),
            f"{each.in_range:,} of {each.compared:,}",
        )
        for each in shown
    ]
    header = (
        "Formula",
        "Predicts",
        "Claimed",
        "Claim",
        "Worst in range",
        "Side",
        "Most unsafe",
        "In range",
    )
    return Listing("Formulas", header, rows)


def worst_cases_listing(findings: Iterable[Finding]) -> Listing:
    found = [
        (each, worst)
        for each in findings
        if not each.exact
        for worst in dict.fromkeys((each.worst, each.most_unsafe))
        if worst
    ]
    rows: list[tuple[str, ...]] = [
        (
            each.title,
            f"{each.quantity} of {each.specimen}",
            deviation(worst.deviation, worst.error)
            + " (unsafe)" * (each.unsafe and worst == each.most_unsafe),
            worst.study,
            worst.where,
        )
        for each, worst in found
    ]
    header = ("Formula", "Predicts", "Deviation", "Study", "Case")
    return Listing(
        "Where each formula is worst, and most unsafe",
        header,
        rows,
        [worst.command for _, worst in found],
    )


def endurance_listing(table: TestedTable) -> Listing:
    def interval(middle: float, low: float, high: float) -> str:
        return f"{middle:#.3g} ({low:#.3g} to {high:#.3g})".replace(". ", " ").replace(".)", ")")

    header = (
        "Series",
        "Tests",
        "Run-outs",
        "Endurance limit" + f" in {table.unit}" * bool(table.unit) + " (95 %)",
        "Notch factor (95 %)",
        "Published",
    )
    rows = [
        (
            each.name,
            str(len(each.tests)),
            str(sum(not test.broken for test in each.tests)),
            each.endurance.note
            if math.isnan(each.endurance.limit)
            else f"{interval(*astuple(each.endurance)[:3])} {each.endurance.note}".strip(),
            interval(*each.kf) if each.kf else "–",
            "–" if each.published is None else f"{each.published:g}",
        )
        for each in table.series
    ]
    width = 6 if any(each.published for each in table.series) else 5 if table.plain else 4
    return Listing(f"Fatigue tests: {table.name}", header[:width], [row[:width] for row in rows])


def load_listing(review: Review) -> Listing:
    """Of each study's first case."""
    rows = [
        (study.name, describe(study.cases[0], study.varied), *row)
        for study in review.studies
        for row in study.cases[0].load_rows[1:]
    ]
    title = "What the loads add up to (in a flat body with no `thickness`, per thickness)"
    return Listing(title, ("Study", "Case", *LOAD_HEADER), rows)


def study_notes(review: Review) -> list[str]:
    """Of fits, and of the assessments of a study's first few cases."""
    notes = [str(study.fit) for study in review.studies if study.fit]
    for study in review.studies:
        for table, first in study.cases[0].assessed.items():
            notes += [f"{study.name}: {first.method}"] if first.method else []
            for case in study.cases[:4]:
                own, which = case.assessed[table], describe(case, study.varied)
                notes.append(" ".join([f"{study.name}, {which}: {own.headline}.", *own.remarks]))
    return [*notes, *review.notes]


def failure_listings(review: Review) -> list[Listing]:
    faults = review.verification.faults
    missed = [r for r in review.requirements if not r.met]
    listings = [
        Listing(
            "Verification faults",
            ("Study", "Case", "Fault"),
            [(each.study, each.where, each.what) for each in faults],
            [each.command for each in faults],
        ),
        Listing(
            "Requirements that were missed",
            ("Formula", "Why"),
            [(each.formula, each.what) for each in missed],
            [each.command for each in missed],
        ),
    ]
    if regression := review.regression:
        uncompared: list[tuple[str, ...]] = [(name,) for name in regression.uncompared]
        listings.append(Listing("Studies of which nothing was compared", ("Study",), uncompared))
        listings += regression_listings(regression)
    return [each for each in listings if each.rows]


def change_row(change: Change) -> tuple[str, ...]:
    def number(value: float, form: str) -> str:
        return "–" if math.isnan(value) else format(value, form)

    share = (
        f" ({deviation(change.change / change.old)})"
        if change.old and change.change == change.change
        else ""
    )
    return (
        change.what + " (fails)" * change.fails,
        change.study,
        change.case,
        f"{change.quantity} by {change.solver}",
        number(change.old, ".7g"),
        number(change.new, ".7g"),
        number(change.change, "+.3g") + share,
        number(change.tolerance, ".2g"),
    )


def regression_listings(regression: Regression) -> list[Listing]:
    header = ("What", "Study", "Case", "Value", "Old", "New", "Change", "Tolerance")
    changes = regression.changes
    return [
        Listing(
            "Changes from the baseline",
            header,
            list(map(change_row, changes)),
            [each.command if each.fails else "" for each in changes],
        ),
        Listing(
            "Versions that differ from the baseline's",
            ("Library", "Old", "New"),
            [(name, *pair) for name, pair in regression.versions.items()],
        ),
    ]


def limit_listings(review: Review) -> list[Listing]:
    return [
        Listing(
            f"{study.name}: where {limit_heading(study.limit)}",
            ("Where",),
            [(limit_sentence(study.limit, curve),) for curve in study.limit.curves],
        )
        for study in review.studies
        if study.limit
    ]
