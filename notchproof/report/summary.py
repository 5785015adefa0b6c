"""The verdicts in short: as Markdown for a pull request, and as text for the terminal."""

import itertools
import re

from notchproof.compare.review import Review
from notchproof.report.rows import (
    Listing,
    endurance_listing,
    failure_listings,
    findings_listing,
    limit_listings,
    load_listing,
    study_notes,
    worst_cases_listing,
)
from notchproof.wording import aligned, visible

MARKDOWN_ROWS, TERMINAL_ROWS = 50, 5
SCREEN = 120, 23  # columns and lines. One more line names the report


def markdown_summary(review: Review) -> str:
    verdicts: list[tuple[str, ...]] = [(v.name.title(), v.shown, v.text) for v in review.verdicts]
    parts = [f"# notchproof: {'PASS' if review.passed else 'FAIL'}"]
    parts += [f"**{review.partial}**"] * bool(review.partial)
    listings = [
        Listing("Verdicts", ("Verdict", "Status", "Detail"), verdicts),
        *failure_listings(review),
        findings_listing(review.findings),
        worst_cases_listing(review.findings),
        *limit_listings(review),
        load_listing(review),
        *map(endurance_listing, review.tested),
        Listing("Maeda's claims", ("Claim",), [(str(each),) for each in review.claims]),
        Listing("Notes", ("Note",), [(each,) for each in study_notes(review)]),
    ]
    return "\n\n".join(parts + [_markdown(each) for each in listings if each.rows]) + "\n"


def _markdown(listing: Listing) -> str:
    header = listing.header + ("Repeat it",) * any(listing.commands or ())
    lines = [header, ("---",) * len(header)]
    for place, row in enumerate(listing.rows[:MARKDOWN_ROWS]):
        command = listing.commands[place] if listing.commands else ""
        lines.append((*map(_escaped, row), _code(command))[: len(header)])
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"## {_escaped(listing.title)}\n\n{table}{_more(listing, MARKDOWN_ROWS, 2 * chr(10))}"


def _escaped(text: str) -> str:
    text = visible(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # An underscore inside a word is no emphasis. The rest could start markup, links or mentions.
    text = re.sub(r"[\\`*\[\]|~$#!]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])", r"\\\g<0>", text)
    return re.sub(r"@|:(?=//)|(?<=www)\.", lambda match: f"&#{ord(match[0])};", text)


def _code(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return text and fence + visible(text).replace("|", "\\|") + fence


def _more(listing: Listing, shown: int, lead: str) -> str:
    hidden = len(listing.rows) - shown
    return f"{lead}… and {hidden:,} more." if hidden > 0 else ""


def as_text(listing: Listing, most: int) -> str:
    header, *rows = aligned([listing.header, *listing.rows[:most]])
    lines = [*filter(None, [visible(listing.title)]), *[header] * (len(listing.header) > 1)]
    for place, row in enumerate(rows):
        command = listing.commands[place] if listing.commands else ""
        lines += [row, *[f"      {visible(command)}"] * bool(command)]
    return "\n".join(lines) + _more(listing, most, "\n  ")


def terminal_summary(review: Review) -> str:
    """It fits one screen. While there is room each listing gets a row in turn, findings three."""
    verdicts = aligned([(v.name.title(), v.shown, v.text) for v in review.verdicts])
    verdict = f"Verdict: {'PASS' if review.passed else 'FAIL'}"
    end = "\n".join(filter(None, [review.partial, verdict, *verdicts]))
    notes = [*(study.fit for study in review.studies if study.fit), *review.notes]
    limits = [(f"{each.title}: {row[0]}",) for each in limit_listings(review) for row in each.rows]
    listings = [
        *failure_listings(review),
        findings := _worst_findings(review),
        Listing("", ("",), [(f"Note: {note}",) for note in notes]),
        Listing("Limits", ("",), [*limits]),
        load_listing(review),
    ]
    shown = [0] * len(listings)

    def text() -> str:
        parts = (as_text(each, most) for each, most in zip(listings, shown, strict=True) if most)
        return "\n".join([*parts, "", end]).lstrip("\n")

    turns = itertools.product(range(TERMINAL_ROWS), range(len(listings)))
    paces = [3 if each is findings else 1 for each in listings]
    for turn, number in sorted(turns, key=lambda t: t[0] / paces[t[1]]):
        if shown[number] == turn < len(listings[number].rows):
            shown[number] += 1
            height = sum(1 + len(line) // SCREEN[0] for line in text().splitlines())
            shown[number] -= height > SCREEN[1] and sum(shown) > 1
    return text()


def _worst_findings(review: Review) -> Listing:
    """False claims come first, and unconfirmed formulas last."""
    full = findings_listing(each for each in review.findings if each.worst)
    header, *rows = (tuple(row[n] for n in (0, 1, 3, 4, 5)) for row in (full.header, *full.rows))
    return Listing("The worst findings", header, rows)
