"""summary.md: the verdicts and the outcomes, for a pull request."""

from notchproof.compare.review import Review
from notchproof.report.listing import Listing
from notchproof.report.markdown import as_markdown
from notchproof.report.outcome_listings import outcome_listings
from notchproof.report.rows import (
    endurance_listing,
    failure_listings,
    findings_listing,
    load_listing,
    study_notes,
    worst_cases_listing,
)


def markdown_summary(review: Review) -> str:
    verdicts: list[tuple[str, ...]] = [(v.name.title(), v.shown, v.text) for v in review.verdicts]
    parts = [f"# notchproof: {'PASS' if review.passed else 'FAIL'}", review.made_by]
    parts += [f"**{review.partial}**"] * bool(review.partial)
    listings = [
        Listing("Verdicts", ("Verdict", "Status", "Detail"), verdicts),
        *(each for own in failure_listings(review).values() for each in own),
        findings_listing(review.findings),
        worst_cases_listing(review.findings),
        *(each for study in review.studies for each in outcome_listings(study)),
        load_listing(review),
        *map(endurance_listing, review.tested),
        Listing("Maeda's claims", ("Claim",), [(str(each),) for each in review.claims]),
        Listing("Notes", ("Note",), [(each,) for each in study_notes(review)]),
    ]
    return "\n\n".join(parts + [as_markdown(each) for each in listings if each.rows]) + "\n"
