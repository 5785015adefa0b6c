"""Sums up the changes in sentences, one for each group that changed alike."""

from collections.abc import Sequence

from notchproof.compare.regression.changes import Change, Regression
from notchproof.wording import count, span_of_changes, supported

MOST_NAMED = 4  # of a group's subjects, and of its cases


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
    first = group[0]
    # Of a limit that comes or goes as a whole, the single ends are not named.
    is_whole = first.what in ("gone", "new") and not first.fails
    subjects = [_subject(each).split(" (")[0] if is_whole else _subject(each) for each in group]
    subjects = [*dict.fromkeys(subjects)]
    lead = f"{first.study}: {_listed(subjects, ', ')}"
    worst: dict[str, Change] = {}
    for each in group:
        worst.setdefault(each.case, each)
    cases = [*worst.values()]
    among = count(len(cases), "line" if first.kind == "limit" else "case")
    if first.what != "moved":
        places = _listed([each.where for each in cases if each.where], "; ")
        where = f" in {among}: {places}" if len(cases) > 1 else f", at {places}" * bool(places)
        return f"{lead} {'is' if len(subjects) == 1 else 'are'} {first.what}{where}."
    if len(cases) == 1:
        return f"{lead} moved {_move(first)}."
    changes = [each.change / abs(each.old) for each in group if each.old]
    by = f" by {span_of_changes(changes)}" if changes else ""
    if len(cases) > MOST_NAMED:
        return f"{lead} moved{by} in {among}, most {_move(first)}."
    return f"{lead} moved{by} in {among}: {'; '.join(map(_move, cases))}."


def _listed(texts: list[str], separator: str) -> str:
    if len(texts) <= MOST_NAMED:
        return separator.join(texts)
    return f"{separator.join(texts[:2])} and {len(texts) - 2:,} more"


def _move(change: Change) -> str:
    old, new = (supported(value, change.tolerance) for value in (change.old, change.new))
    return f"from {old} to {new}" + f" at {change.where}" * bool(change.where)
