"""The summary tables, as plain text that each format escapes in its own way."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from notchproof.compare.assessment import Assessment, limit_heading, limit_sentence
from notchproof.compare.findings import Finding
from notchproof.compare.regression import Change, Regression
from notchproof.compare.wording import deviation, percent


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


def findings_listing(findings: Iterable[Finding]) -> Listing:
    shown = [each for each in findings if not each.exact]
    rows: list[tuple[str, ...]] = [
        (
            each.formula,
            f"{each.quantity} of {each.specimen}",
            "none" if each.claimed is None else percent(each.claimed),
            claim_text(each),
            deviation(each.worst.deviation, each.worst.error) if each.worst else "–",
            each.side or "–",
            f"{each.in_range:,} of {each.compared:,}",
            f"{each.worst.study}: {each.worst.where}" if each.worst else "–",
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
        "In range",
        "Worst case",
    )
    return Listing(
        "Formulas", header, rows, [each.worst.command if each.worst else "" for each in shown]
    )


def failure_listings(assessment: Assessment) -> list[Listing]:
    faults, missed = (
        assessment.verification.faults,
        [r for r in assessment.requirements if not r.met],
    )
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
    if assessment.regression:
        listings += regression_listings(assessment.regression)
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


def limit_listings(assessment: Assessment) -> list[Listing]:
    return [
        Listing(
            f"{study.name}: where {limit_heading(study.limit)}",
            ("Where",),
            [(limit_sentence(study.limit, curve),) for curve in study.limit.curves],
        )
        for study in assessment.studies
        if study.limit
    ]
