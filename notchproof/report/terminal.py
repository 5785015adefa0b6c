"""A run's summary for the terminal."""

import itertools
from collections.abc import Iterator

from notchproof.compare.review import Review
from notchproof.report.listing import Listing
from notchproof.report.outcome_listings import outcome_sentences
from notchproof.report.rows import failure_listings, findings_listing, load_listing
from notchproof.wording import aligned, visible

MOST_ROWS = 5
SCREEN = 120, 23  # columns and lines. One more line names the report
FASTER = 3  # rows that the leading listings get for each of the others'


def as_text(listing: Listing, most: int) -> str:
    header, *rows = aligned([listing.header, *listing.rows[:most]])
    lines = [*filter(None, [visible(listing.title)]), *[header] * (len(listing.header) > 1)]
    for place, row in enumerate(rows):
        command = listing.commands[place] if listing.commands else ""
        lines += [row, *[f"      {visible(command)}"] * bool(command)]
    return "\n".join(lines) + listing.more(most, "\n  ")


def terminal_summary(review: Review) -> str:
    """It fits one screen. What failed comes first, and then what the studies asked for. While there
    is room, each listing gets a row in turn."""
    verdicts = aligned([(v.name.title(), v.shown, v.text) for v in review.verdicts])
    verdict = f"Verdict: {'PASS' if review.passed else 'FAIL'}"
    end = "\n".join(filter(None, [review.partial, verdict, *verdicts]))
    failures = [each for own in failure_listings(review).values() for each in own]
    asked = Listing("What the studies asked for", ("",), [(each,) for each in _asked(review)])
    listings = [
        *failures,
        asked,
        findings := _worst_findings(review),
        Listing("", ("",), [(f"Note: {note}",) for note in review.notes]),
        load_listing(review),
    ]
    shown = [0] * len(listings)

    def text() -> str:
        parts = (as_text(each, most) for each, most in zip(listings, shown, strict=True) if most)
        return "\n".join([*parts, "", end]).lstrip("\n")

    leading = [asked, findings] if review.passed else failures[:1]
    paces = [FASTER if any(each is other for other in leading) else 1 for each in listings]
    turns = itertools.product(range(MOST_ROWS), range(len(listings)))
    for turn, number in sorted(turns, key=lambda t: t[0] / paces[t[1]]):
        if shown[number] == turn < len(listings[number].rows):
            shown[number] += 1
            height = sum(1 + len(line) // SCREEN[0] for line in text().splitlines())
            shown[number] -= height > SCREEN[1] and sum(shown) > 1
    return text()


def _asked(review: Review) -> Iterator[str]:
    """Each study's first outcome, and then each one's second. A fit's warning leads."""
    studies = sorted(review.studies, key=lambda study: not (study.fit and study.fit.warnings))
    own = ([f"{study.name}: {each}" for each in outcome_sentences(study)] for study in studies)
    return filter(None, itertools.chain(*itertools.zip_longest(*own)))


def _worst_findings(review: Review) -> Listing:
    """The user's own formulas come first, then false claims, and unconfirmed formulas last."""
    ranked = sorted(review.findings, key=lambda each: not each.is_own)
    full = findings_listing(each for each in ranked if each.worst)
    header, *rows = (tuple(row[n] for n in (0, 1, 3, 4, 5)) for row in (full.header, *full.rows))
    return Listing("The worst findings", header, rows)
