"""The changes from the baseline, as tables."""

import math

from notchproof.compare.regression.changes import Change, Regression
from notchproof.compare.regression.groups import grouped_changes
from notchproof.formats.baseline import is_case_id
from notchproof.report.listing import Listing
from notchproof.wording import deviation

NUMBERS = ("Old", "New", "Change", "Tolerance")
LONGEST_TEXT = 300


def numbers_of(change: Change) -> tuple[str, ...]:
    def number(value: float, form: str) -> str:
        return "–" if math.isnan(value) else format(value, form)

    has_ratio = change.old and not math.isnan(change.change)
    fraction = f" ({deviation(change.change / change.old)})" if has_ratio else ""
    moved = number(change.change, "+.3g") + fraction
    return (
        number(change.old, ".7g"),
        number(change.new, ".7g"),
        moved,
        number(change.tolerance, ".2g"),
    )


def regression_listings(regression: Regression) -> list[Listing]:
    """What changed in short, what may explain it, and every change."""

    def cut(text: str) -> str:
        return text if len(text) <= LONGEST_TEXT else text[:LONGEST_TEXT] + "…"

    def row(change: Change) -> tuple[str, ...]:
        what = change.what + " (fails)" * change.fails
        case = change.case if is_case_id(change.case) else "–"
        return what, change.study, change.where or "–", change.title, *numbers_of(change), case

    return [
        Listing("What has changed", ("Change",), [(each,) for each in grouped_changes(regression)]),
        Listing(
            "What else differs from the baseline's run",
            ("What", "Old", "New"),
            [(each.name, cut(each.old), cut(each.new)) for each in regression.differences],
        ),
        Listing(
            "Changes from the baseline",
            ("What", "Study", "Case", "Value", *NUMBERS, "Id"),
            [*map(row, regression.changes)],
            [each.command if each.fails else "" for each in regression.changes],
        ),
    ]
