"""What has changed from the baseline, and which of it fails the run."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from notchproof.compare.regression.matching import Match, matches
from notchproof.compare.regression.naming import CaseNames, title_of
from notchproof.compare.regression.replacements import Replacement, replacements
from notchproof.compare.solved_study import SolvedStudy
from notchproof.formats.baseline import (
    CASE_KINDS,
    LEAST_MOVE,
    Baseline,
    Tolerance,
    is_of_case,
    is_sound,
    key_of,
)
from notchproof.formats.table import Row

KINDS = ("now failing", "moved", "gone", "new", "recovered")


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
    where: str  # the case, by its parameters
    title: str  # the value, in words

    @property
    def change(self) -> float:
        return self.new - self.old


@dataclass(frozen=True)
class Difference:
    """Something other than a value that is not as it was in the baseline's run."""

    name: str
    old: str
    new: str


@dataclass(frozen=True)
class Regression:
    compared: int
    changes: tuple[Change, ...]  # worst first
    differences: tuple[Difference, ...]
    replacements: tuple[Replacement, ...]
    # The studies that have values in the baseline, and of whose new cases none could be compared.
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


@dataclass(frozen=True)
class RunContext:
    """What the new rows do not tell of their run."""

    command: Callable[[Row], str] = lambda row: ""  # gives the line that repeats a row
    # Each study's. The rows hold a shared case only once.
    cases: Mapping[str, Collection[str]] = field(default_factory=dict)
    varied: Mapping[str, Sequence[str]] = field(default_factory=dict)
    is_whole: bool = True

    @staticmethod
    def of(studies: Sequence[SolvedStudy], is_whole: bool) -> "RunContext":
        # Studies may share a case, and the rows of one study may differ only in a prediction.
        found: dict[tuple[object, ...], str] = {}
        for study in studies:
            for case in study.cases:
                own = [(study.name, case.id, each.formula, each.value) for each in case.predictions]
                for key in (*own, (study.name, case.id), (case.id,)):
                    found.setdefault(key, case.command)

        def command(row: Row) -> str:
            key = row["study"], row["case"], row["solver"], row["value"]
            return next((found[each] for each in (key, key[:2], key[1:2]) if each in found), "")

        cases = {study.name: {case.id for case in study.cases} for study in studies}
        return RunContext(command, cases, {each.name: each.varied for each in studies}, is_whole)


def regress(
    old: Baseline,
    new: Baseline,
    tolerances: Mapping[str, Tolerance],
    run: RunContext,
    strict: bool = False,
) -> Regression:
    """If `strict`, any row that is gone or new fails."""
    found, name_of = [*matches(old.rows, new.rows)], CaseNames((*old.rows, *new.rows), run.varied)
    changes = []
    for match in found:
        row = match.now or match.was or {}
        chosen = tolerances.get(row["kind"]) or tolerances.get(row["quantity"])
        if what := _what_happened(match, tolerance := _tolerance(match, chosen)):
            is_unpaired = what in ("gone", "new")
            fails = (strict or match.is_owed) if is_unpaired else what != "recovered"
            was, now = (each["value"] if each else math.nan for each in (match.was, match.now))
            key = (row[name] for name in ("study", "case", "kind", "solver", "quantity"))
            words = run.command(row), name_of(row), title_of(row)
            changes.append(Change(what, fails, *key, was, now, tolerance, *words))  # type: ignore[call-arg]
    paired = [each.now for each in found if each.was and each.now]
    compared, stored = {row["case"] for row in paired}, {row["study"] for row in old.rows}
    cases = run.cases or _cases_by_study(new)
    return Regression(
        len(paired),
        tuple(sorted(changes, key=_badness)),
        tuple(_differences(old, new)),
        tuple(replacements(old.rows, new.rows)),
        tuple(name for name, own in cases.items() if name in stored and compared.isdisjoint(own)),
        run.is_whole,
    )


def without(stored: Baseline, rows: Sequence[Row]) -> Baseline:
    dropped = set(map(key_of, rows))
    return replace(stored, rows=tuple(row for row in stored.rows if key_of(row) not in dropped))


def _badness(change: Change) -> tuple[bool, bool, int, float]:
    """A study's outcomes come before the values that they rest on."""
    excess = abs(change.change) / max(change.tolerance, 1e-300) if change.what == "moved" else 0
    return not change.fails, change.kind in CASE_KINDS, KINDS.index(change.what), -excess


def _cases_by_study(stored: Baseline) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for row in filter(is_of_case, stored.rows):
        found.setdefault(row["study"], set()).add(row["case"])
    return found


def _tolerance(match: Match, chosen: Tolerance | None) -> float:
    if not (match.was and match.now):
        return math.nan
    size = abs(float(match.was["value"]))
    if chosen:  # with a floor for the nine digits that a baseline holds
        return max(chosen.relative * size, chosen.absolute, 1e-8 * size)
    return max(float(match.was["error"] + match.now["error"]), LEAST_MOVE * size)


def _what_happened(match: Match, tolerance: float) -> str:
    was, now = match.was, match.now
    if was is None or now is None:
        return "gone" if was else "new"
    broke = now["status"] == "failed" and was["status"] != "failed"
    if broke or (is_sound(was) and not is_sound(now)):
        return "now failing"
    if abs(now["value"] - was["value"]) > tolerance:
        return "moved"
    return "recovered" if is_sound(now) and not is_sound(was) else ""


def _differences(old: Baseline, new: Baseline) -> Iterator[Difference]:
    """Of a text that lists several settings, only those that differ are given."""
    for before, after in ((old.inputs, new.inputs), (old.versions, new.versions)):
        for name in (each for each in before if each in after):
            was, now = before[name].split("; "), after[name].split("; ")
            if sorted(was) != sorted(now):
                texts = ([p for p in a if p not in b] for a, b in ((was, now), (now, was)))
                yield Difference(name, *("; ".join(each) or "not set" for each in texts))
