"""Pairs the cases that are gone with the new ones that took their place."""

import contextlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from notchproof.compare.regression.naming import title_of, values_in
from notchproof.errors import BadInput
from notchproof.formats.baseline import LEAST_MOVE, is_case_id, key_of
from notchproof.formats.table import Row
from notchproof.meshes.specimens import specimen_named
from notchproof.wording import count, plain, span_of_changes

Cases: TypeAlias = dict[str, list[Row]]  # each id's rows


@dataclass(frozen=True)
class Replacement:
    """The cases of one study that were edited in the same way."""

    study: str
    edit: str  # as "`length` was added to"
    old_cases: tuple[str, ...]
    new_cases: tuple[str, ...]
    values: dict[str, tuple[tuple[float, float], ...]]  # for each quantity: old and new

    def __str__(self) -> str:
        moves = []
        for name, pairs in self.values.items():
            changes = [new / old - 1 for old, new in pairs if old]
            is_moved = any(abs(each) > LEAST_MOVE for each in changes)
            moves += [f"`{name}` moved by {span_of_changes(changes)}"] if is_moved else []
        effect = f", and {', '.join(moves) or 'no result moved'}" * bool(self.values)
        return f"{self.study}: {self.edit} {count(len(self.old_cases), 'case')}{effect}."


def replacements(old: Sequence[Row], new: Sequence[Row]) -> Iterator[Replacement]:
    gone, arrived = _without_counterpart(old, new), _without_counterpart(new, old)
    for key in (each for each in gone if each in arrived):
        before, after = gone[key], arrived[key]
        edits: dict[tuple[tuple[str, str], ...], list[tuple[str, str]]] = {}
        for was, now in _paired(before, after):
            edits.setdefault(_edit(before[was][0], after[now][0]), []).append((was, now))
        for edit, pairs in edits.items():
            rows = [(before[was], after[now]) for was, now in pairs]
            ids = tuple(was for was, _ in pairs), tuple(now for _, now in pairs)
            yield Replacement(key[0], _in_words(edit, rows), *ids, _values(rows))


def _without_counterpart(
    rows: Sequence[Row], others: Sequence[Row]
) -> dict[tuple[str, str], Cases]:
    """By study and specimen."""
    known, found = {row["case"] for row in others}, dict[tuple[str, str], Cases]()
    for row in rows:
        if row["case"] not in known and is_case_id(row["case"]) and row["kind"] != "prediction":
            own = found.setdefault((row["study"], row.get("specimen", "")), {})
            own.setdefault(row["case"], []).append(row)
    return found


def _cells(row: Row) -> dict[str, str]:
    """To the digits that a spreadsheet keeps. A label such as 12 reads as a number."""
    values = values_in(row).items()
    return {name: f"{each:.7g}" if isinstance(each, float) else str(each) for name, each in values}


def _paired(before: Cases, after: Cases) -> Iterator[tuple[str, str]]:
    """Those that are alike but for the columns that were edited. First those are the columns that
    have none of their old values left, and then those that have any other."""
    sides = [{case: _cells(rows[0]) for case, rows in each.items()} for each in (before, after)]
    columns = {name for side in sides for cells in side.values() for name in cells}
    for is_kept in (lambda old, new: bool(old & new), lambda old, new: old == new):
        kept = [
            name
            for name in columns
            if is_kept(*({cells.get(name) for cells in side.values()} for side in sides))
        ]
        alike: dict[tuple[Any, ...], tuple[list[str], list[str]]] = {}
        for number, side in enumerate(sides):
            for case, cells in side.items():
                alike.setdefault(tuple(map(cells.get, kept)), ([], []))[number].append(case)
        for was, now in alike.values():
            for pair in zip(was, now, strict=True) if len(was) == len(now) else ():
                del sides[0][pair[0]], sides[1][pair[1]]
                yield pair


def _edit(was: Row, now: Row) -> tuple[tuple[str, str], ...]:
    """Each column that differs, and how. A default that only follows another value is no edit."""
    old, new = _cells(was), _cells(now)
    differing = [name for name in old | new if old.get(name) != new.get(name)]
    verbs = {(False, True): "added to", (True, False): "taken from", (True, True): "changed in"}
    given = [_given(row) for row in (was, now)]
    found = ((name, verbs.get((name in given[0], name in given[1]), "")) for name in differing)
    return tuple(sorted(each for each in found if each[1]))


def _given(row: Row) -> set[str]:
    """The columns that hold something other than a parameter's default."""
    values = values_in(row)
    with contextlib.suppress(BadInput):  # a drawing is in no column, so it cannot be built
        kind = specimen_named(row.get("specimen", ""))
        own = {name: value for name, value in values.items() if name in kind.parameters()}
        specimen = kind.build(own)
        for name, value in own.items():
            default = specimen.default(name)
            is_number = isinstance(default, float) and isinstance(value, float)
            if math.isclose(value, default, rel_tol=1e-7) if is_number else value == default:
                del values[name]
    return set(values)


def _in_words(edit: tuple[tuple[str, str], ...], rows: list[tuple[list[Row], list[Row]]]) -> str:
    def named(name: str, verb: str) -> str:
        moves = {tuple(plain(each[0].get(name)) for each in pair) for pair in rows}
        is_one_move = verb == "changed in" and len(moves) == 1
        return f"`{name}`" + " ({} to {})".format(*min(moves)) * is_one_move

    clauses = []
    for verb in dict.fromkeys(verb for _, verb in edit):
        names = [named(name, verb) for name, own in edit if own == verb]
        clauses.append(f"{', '.join(names)} {'was' if len(names) == 1 else 'were'} {verb}")
    return " and ".join(clauses) or "the drawing, the file or the pinned mesh was changed in"


def _values(rows: list[tuple[list[Row], list[Row]]]) -> dict[str, tuple[tuple[float, float], ...]]:
    """For each case and quantity, from the solver whose error bars are the tightest."""
    found: dict[str, list[tuple[float, float]]] = {}
    for before, after in rows:
        old, own = {(row["kind"], *key_of(row)[3:]): row for row in before}, {}
        pairs = ((old.get((row["kind"], *key_of(row)[3:])), row) for row in after)
        solved = [(a, b) for a, b in pairs if a and math.isfinite(a["value"] + b["value"])]
        for was, now in sorted(solved, key=lambda pair: -pair[0]["error"] - pair[1]["error"]):
            name = now["quantity"] if now["kind"] == "result" else title_of(now)
            own[name] = was["value"], now["value"]
        for name in sorted(own):
            found.setdefault(name, []).append(own[name])
    return {name: tuple(pairs) for name, pairs in found.items()}
