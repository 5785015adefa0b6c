"""Finds, for each row of the baseline, the row of the run that stands for the same thing."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from notchproof.compare.regression.rows import NOWHERE
from notchproof.formats.baseline import OVER, SWEEP, is_case_id, key_of
from notchproof.formats.table import Row


@dataclass(frozen=True)
class Match:
    was: Row | None
    now: Row | None
    is_owed: bool = False  # the lack of one of the two is a failure


def matches(old: Sequence[Row], new: Sequence[Row]) -> Iterator[Match]:
    renamed = renamed_studies(old, new)
    subjects: dict[tuple[str, ...], tuple[list[Row], list[Row]]] = {}
    for side, rows in enumerate((old, new)):
        for row in rows:
            kind, study, case, *_ = key_of(row)
            subjects.setdefault((kind, renamed.get(study, study), case), ([], []))[side].append(row)
    configured = {row["case"] for row in new}
    for (kind, _, case), (before, after) in subjects.items():
        if kind == "limit" and before and after:
            yield from _matched_ends(before, after)
            continue
        # A formula may stop applying, and a study may drop its life. A case keeps its results.
        is_owed = case in configured if kind == "result" else kind != "prediction" and bool(after)
        was, now = ({key_of(row)[3:]: row for row in rows} for rows in (before, after))
        yield from (Match(was.get(k), now.get(k), is_owed and k in was) for k in was | now)


def renamed_studies(old: Sequence[Row], new: Sequence[Row]) -> dict[str, str]:
    """For each study that is gone, the new one that has the most of its rows' cases."""
    before, after = _cases_by_study(old), _cases_by_study(new)
    arrived = [name for name in after if name not in before]
    found = {}
    for name in (each for each in before if each not in after):
        shared = {other: before[name] & after[other] for other in arrived}
        # Every fit has the same id, so a shared case must show that they are one study.
        alike = (other for other in arrived if any(is_case_id(case) for _, case in shared[other]))
        if heir := max(alike, key=lambda other: len(shared[other]), default=""):
            found[name] = heir
            arrived.remove(heir)
    return found


def _cases_by_study(rows: Sequence[Row]) -> dict[str, set[tuple[str, str]]]:
    found: dict[str, set[tuple[str, str]]] = {}
    for row in rows:
        found.setdefault(row["study"], set()).add((row["kind"], row["case"]))
    return found


def _matched_ends(before: list[Row], after: list[Row]) -> Iterator[Match]:
    """Of one search. Each end is owed, as an interval that comes or goes is a change. But where
    the sweep itself has changed, only the part that both runs searched can be compared."""
    low, high = -math.inf, math.inf
    sweeps = [[rows[0].get(name) for name in SWEEP] for rows in (before, after)]
    if all(isinstance(end, float) for sweep in sweeps for end in sweep):
        firsts, lasts = zip(*sweeps, strict=True)
        slack = 1e-7 * (max(lasts) - min(firsts))  # for the digits that a baseline holds
        low = max(firsts) + slack if abs(firsts[0] - firsts[1]) > slack else low
        high = min(lasts) - slack if abs(lasts[0] - lasts[1]) > slack else high
    ends: tuple[dict[object, Row], dict[object, Row]] = {}, {}
    for side, rows in enumerate((before, after)):
        seen = Counter[str]()
        for row in sorted(rows, key=lambda row: (len(row["quantity"]), row["quantity"])):
            name = row["quantity"].rstrip(" 0123456789")
            if name.endswith(NOWHERE) or not (row["value"] <= low or row["value"] >= high):
                seen[name] += 1
                ends[side][row.get(OVER), name, seen[name]] = row
            else:
                yield Match(None, row) if side else Match(row, None)
    yield from (Match(ends[0].get(key), ends[1].get(key), True) for key in ends[0] | ends[1])
