"""A run's summary for the terminal."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from notchproof.compare.review import Review
from notchproof.compare.solved_study import SolvedStudy
from notchproof.report.change_listings import regression_listings
from notchproof.report.listing import Listing
from notchproof.report.outcome_listings import notch_listings, outcome_sentences
from notchproof.report.rows import failure_listings, findings_listing, load_listing
from notchproof.wording import aligned, visible

MOST_ROWS = 8
SCREEN = 120, 23  # columns and lines. One more line names the report


def as_text(listing: Listing, most: int) -> str:
    header, *rows = aligned([listing.header, *listing.rows[:most]])
    lines = [*filter(None, [visible(listing.title)]), *[header] * (len(listing.header) > 1)]
    for place, row in enumerate(rows):
        command = listing.commands[place] if listing.commands else ""
        lines += [row, *[f"      {visible(command)}"] * bool(command)]
    return "\n".join(lines) + listing.more(most, "\n  ")


def terminal_summary(review: Review) -> str:
    """It fits one screen. While there is room, the listings get their rows in turn."""
    verdicts = aligned([(v.name.title(), v.shown, v.text) for v in review.verdicts])
    verdict = f"Verdict: {'PASS' if review.passed else 'FAIL'}"
    end = "\n".join(filter(None, [review.partial, verdict, *verdicts]))
    parts = _parts(review)
    shown = [0] * len(parts)

    def text() -> str:
        own = (as_text(each.listing, most) for each, most in zip(parts, shown, strict=True) if most)
        return "\n".join([*own, "", end]).lstrip("\n")

    turns = itertools.product(range(MOST_ROWS), range(len(parts)))
    for row, number in sorted(turns, key=lambda t: parts[t[1]].start + t[0] * parts[t[1]].step):
        if shown[number] == row < len(parts[number].listing.rows):
            shown[number] += 1
            height = sum(1 + len(line) // SCREEN[0] for line in text().splitlines())
            shown[number] -= height > SCREEN[1] and sum(shown) > 1
    return text()


class _Part(NamedTuple):
    listing: Listing
    start: float = 0.0  # the turn in which it gets its first row
    step: float = 1.0  # the turns from one row to the next


def _parts(review: Review) -> list[_Part]:
    """What failed leads, and then what the studies asked for."""
    details = failure_listings(review)
    parts = [_Part(each) for name, own in details.items() if name != "regression" for each in own]
    start = 0 if review.passed else MOST_ROWS
    asked = Listing("What the studies asked for", ("",), [(each,) for each in _asked(review)])
    notes = Listing("", ("",), [(f"Note: {note}",) for note in review.notes])
    notches = (next(notch_listings(each), None) for each in review.studies if len(each.cases) == 1)
    usual = [
        _Part(each, start, 0.3) for each in (asked, *filter(None, notches), _worst_findings(review))
    ]
    usual += [_Part(each, start) for each in (notes, load_listing(review))]
    if not review.regression:
        return parts + usual
    groups, differences, changes = regression_listings(review.regression)
    if review.regression.passed:  # then the single changes are left to the report
        return [*parts, *usual, _Part(groups, start), _Part(differences, start)]
    changes = replace(changes, rows=changes.rows[: len(review.regression.failures)])
    return [*parts, _Part(groups, step=0.1), _Part(differences), _Part(changes, 0.9), *usual]


def _asked(review: Review) -> Iterator[str]:
    """Each study's first outcome, and then each one's second. A fit's warning leads, and a limit of
    many lines comes last, as one of them says little."""

    def rank(study: SolvedStudy) -> tuple[bool, bool]:
        is_long = bool(study.limit and len(study.limit.curves) > 1)
        return not (study.fit and study.fit.warnings), is_long

    studies = sorted(review.studies, key=rank)
    own = ([f"{study.name}: {each}" for each in outcome_sentences(study)] for study in studies)
    return filter(None, itertools.chain(*itertools.zip_longest(*own)))


def _worst_findings(review: Review) -> Listing:
    """The user's own formulas come first, then false claims, and unconfirmed formulas last."""
    ranked = sorted(review.findings, key=lambda each: not each.is_own)
    full = findings_listing(each for each in ranked if each.worst)
    header, *rows = (tuple(row[n] for n in (0, 1, 3, 4, 5)) for row in (full.header, *full.rows))
    return Listing("The worst findings", header, rows)
