"""The third verdict: has a result or a prediction moved from the baseline?"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from notchproof.compare.solved_study import SolvedStudy
from notchproof.compare.tables import comparisons_table, results_table
from notchproof.formats.baseline import (
    Baseline,
    Tolerance,
    distinct,
    is_sound,
    key_of,
    prediction_row,
)
from notchproof.formats.table import Row

LEAST_MOVE = 1e-4
KINDS = ("now failing", "moved", "gone", "new", "recovered")
Commands: TypeAlias = Callable[[Row], str]  # gives the line that repeats a row


@dataclass(frozen=True)
class Change:
    what: str  # one of KINDS
    fails: bool
    study: str
    case: str
    kind: str
    solver: str
    quantity: str
    old: float
    new: float
    tolerance: float
    command: str

    @property
    def change(self) -> float:
        return self.new - self.old


@dataclass(frozen=True)
class Regression:
    compared: int
    changes: tuple[Change, ...]  # worst first
    versions: dict[str, tuple[str, str]]  # those that differ: old and new
    # The studies that have values in the baseline, and of whose new ones none could be compared.
    uncompared: tuple[str, ...] = ()
    is_whole: bool = True  # or else it is of a partial run, which may be of new studies alone

    @property
    def passed(self) -> bool:
        return not (self.failures or self.empty)

    @property
    def empty(self) -> str:
        """Why it fails for want of anything to compare, if it does."""
        if not self.uncompared and (self.compared or not self.is_whole):
            return ""
        names = ", ".join(self.uncompared[:5]) + " and more" * (len(self.uncompared) > 5)
        return (
            f"No value of {names or 'this run'} could be compared with the baseline, as its cases "
            "or its quantities have all changed. Check the new ones, and then `notchproof accept`."
        )

    @property
    def failures(self) -> list[Change]:
        return [each for each in self.changes if each.fails]

    def tally(self) -> str:
        counts = {what: sum(each.what == what for each in self.changes) for what in KINDS}
        found = ", ".join(f"{number:,} {what}" for what, number in counts.items() if number)
        return f"{self.compared:,} values compared: {found or 'none moved'}"


def rows_of(studies: Sequence[SolvedStudy]) -> tuple[Row, ...]:
    results = [row | {"kind": "result"} for row in results_table(studies).rows]
    return distinct([*results, *map(prediction_row, comparisons_table(studies).rows)])


def left_out(
    old: Baseline, new: Baseline, studies: Collection[str], other_cases: Collection[str]
) -> tuple[Row, ...]:
    """The old rows on which a run of only `studies` has nothing to say."""
    keys, cases = set(map(key_of, new.rows)), {row["case"] for row in new.rows}
    return tuple(
        row
        for row in old.rows
        if key_of(row) not in keys
        and (row["case"] in other_cases or not (row["study"] in studies or row["case"] in cases))
    )


def commands_of(studies: Sequence[SolvedStudy]) -> Commands:
    """Studies may share a case, and the rows of one study may differ only in a prediction."""
    found: dict[tuple[object, ...], str] = {}
    for study in studies:
        for case in study.cases:
            own = [(study.name, case.id, each.formula, each.value) for each in case.predictions]
            for key in (*own, (study.name, case.id), (case.id,)):
                found.setdefault(key, case.command)

    def command(row: Row) -> str:
        keys = (row["study"], row["case"], row["solver"], row["value"]), (row["study"], row["case"])
        return next((found[key] for key in (*keys, (row["case"],)) if key in found), "")

    return command


def regress(
    old: Baseline,
    new: Baseline,
    tolerances: Mapping[str, Tolerance],
    commands: Commands | None = None,
    ignored: Iterable[Row] = (),
    cases: Mapping[str, Collection[str]] | None = None,
    is_whole: bool = True,
) -> Regression:
    """`cases` are each study's. The rows alone do not tell, as they hold a shared case once."""
    before, after = ({key_of(row): row for row in each.rows} for each in (old, new))
    for row in ignored:
        del before[key_of(row)]
    configured = {row["case"] for row in new.rows}
    compared = {case for _, case, *_ in before.keys() & after.keys()}
    stored = {row["study"] for row in old.rows}
    uncompared = [
        name
        for name, own in (cases or _cases_by_study(new)).items()
        if name in stored and compared.isdisjoint(own)
    ]
    changes = []
    for key, row in (before | after).items():
        was, now = before.get(key), after.get(key)
        tolerance = _tolerance(was, now, tolerances.get(key[3])) if was and now else math.nan
        if what := _what_happened(was, now, tolerance):
            lost = what == "gone" and key[0] == "result" and key[1] in configured
            fails = lost or what in ("moved", "now failing")
            values = (each["value"] if each else math.nan for each in (was, now))
            head = (what, fails, row["study"], key[1], key[0], key[2], key[3])
            command = commands(row) if commands else ""
            changes.append(Change(*head, *values, tolerance, command))  # type: ignore[call-arg,arg-type]

    def badness(change: Change) -> tuple[bool, int, float]:
        excess = abs(change.change) / max(change.tolerance, 1e-300) if change.what == "moved" else 0
        return not change.fails, KINDS.index(change.what), -excess

    shared = [name for name in old.versions if name in new.versions]
    versions = {name: (old.versions[name], new.versions[name]) for name in shared}
    return Regression(
        len(before.keys() & after.keys()),
        tuple(sorted(changes, key=badness)),
        {name: pair for name, pair in versions.items() if pair[0] != pair[1]},
        tuple(uncompared),
        is_whole,
    )


def _cases_by_study(stored: Baseline) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for row in stored.rows:
        found.setdefault(row["study"], set()).add(row["case"])
    return found


def _tolerance(was: Row, now: Row, chosen: Tolerance | None) -> float:
    size = abs(float(was["value"]))
    if chosen:  # with a floor for the nine digits that a baseline holds
        return max(chosen.relative * size, chosen.absolute, 1e-8 * size)
    return max(float(was["error"] + now["error"]), LEAST_MOVE * size)


def _what_happened(was: Row | None, now: Row | None, tolerance: float) -> str:
    if was is None or now is None:
        return "gone" if was else "new"
    broke = now["status"] == "failed" and was["status"] != "failed"
    if broke or (is_sound(was) and not is_sound(now)):
        return "now failing"
    if abs(now["value"] - was["value"]) > tolerance:
        return "moved"
    return "recovered" if is_sound(now) and not is_sound(was) else ""
