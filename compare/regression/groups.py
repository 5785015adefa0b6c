"""Sums up the changes in sentences, one for each group that changed alike."""

from collections.abc import Sequence

from notchproof.compare.regression.changes import Change, Regression
from notchproof.wording import count, span_of_changes, supported

MOST_TITLES = 4


def grouped_changes(regression: Regression) -> list[str]:
    """Those that fail come first. Cases that replaced others are told of in pairs."""
    paired = {c for each in regression.replacements for c in (*each.old_cases, *each.new_cases)}
    groups: dict[tuple[object, ...], list[Change]] = {}
    for change in regression.changes:
        if change.case not in paired:
            subject = _subject(change) if change.what == "moved" else change.kind == "limit"
            groups.setdefault((change.study, change.what, change.fails, subject), []).append(change)
    failing, others = (
        [_sentence(group) for group in groups.values() if group[0].fails == fails]
        for fails in (True, False)
    )
    return [*failing, *map(str, regression.replacements), *others]


def _subject(change: Change) -> str:
    """The solvers of one quantity count as one."""
    return change.quantity if change.kind == "result" else change.title


def _sentence(group: Sequence[Change]) -> str:
    first, cases = group[0], len({each.case for each in group})
    subjects = [*dict.fromkeys(map(_subject, group))]
    named = ", ".join(f"`{each}`" for each in subjects[:MOST_TITLES])
    named += f" and {len(subjects) - MOST_TITLES} more" * (len(subjects) > MOST_TITLES)
    noun = "line" if first.kind == "limit" else "case"
    where = f" in {count(cases, noun)}" if cases > 1 else f", at {first.where}" * bool(first.where)
    if first.what != "moved":
        return (
            f"{first.study}: {named} {'is' if len(subjects) == 1 else 'are'} {first.what}{where}."
        )
    old, new = (supported(value, first.tolerance) for value in (first.old, first.new))
    changes = [each.change / abs(each.old) for each in group if each.old]
    if cases == 1 or not changes:
        return f"{first.study}: {named} moved from {old} to {new}{where}."
    furthest = f"most from {old} to {new}, at {first.where}"
    return f"{first.study}: {named} moved by {span_of_changes(changes)}{where}: {furthest}."
