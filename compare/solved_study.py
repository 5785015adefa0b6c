"""The record of a solved study: its cases and its limits, with its fit and its envelope."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from notchproof.compare.solved import SolvedCase
from notchproof.compare.solved_envelope import SolvedEnvelope
from notchproof.compare.solved_fit import SolvedFit
from notchproof.wording import assignments


@dataclass(frozen=True)
class End:
    """Where an interval ends. `kind` says what lies beyond it: `sweep` (nothing was tried),
    `low` or `high` (the formula errs to that side), or `unknown` (no value could be had)."""

    at: float
    error: float
    kind: str


@dataclass(frozen=True)
class LimitCurve:
    """The search along one line of a study: where the formula holds, and every point tried."""

    others: dict[str, Any]
    intervals: tuple[tuple[End, End], ...]
    points: tuple[tuple[float, float], ...]  # position and deviation
    faults: tuple[str, ...] = ()  # what failed verification among the extra points

    @property
    def ends(self) -> list[End]:
        return [end for interval in self.intervals for end in interval]


@dataclass(frozen=True)
class SolvedLimit:
    formula: str
    over: str
    tolerance: float
    curves: tuple[LimitCurve, ...]
    quantity: str
    title: str  # the formula's name, as it is shown


@dataclass(frozen=True)
class SolvedStudy:
    name: str
    about: str
    specimen: str
    varied: tuple[str, ...]  # what is swept or listed, with the plots' x axis first
    listed: tuple[str, ...]  # further columns, for which the cases' labels stand
    cases: tuple[SolvedCase, ...]
    limit: SolvedLimit | None = None
    fit: SolvedFit | None = None
    envelope: SolvedEnvelope | None = None
    notes: tuple[str, ...] = ()  # beside those of its cases

    @property
    def tested_formulas(self) -> list[str]:
        """Those that its limit and its envelope are of."""
        return [each.formula for each in (self.limit, self.envelope) if each]


def named_values(case: SolvedCase) -> dict[str, Any]:
    """What expressions see: a variable hides a parameter of its name."""
    return {**case.parameters, "name": case.name, **case.variables}


def describe(
    case: SolvedCase, varied: Iterable[str], worded: Callable[[dict[str, Any]], str] = assignments
) -> str:
    """By what sets it apart in its study, or else by all its parameters."""
    values = named_values(case)
    apart = {name: values[name] for name in varied if values.get(name, "") != ""}
    return worded(apart or case.inputs) or case.id


def gathered_notes(studies: Iterable[SolvedStudy]) -> tuple[str, ...]:
    """Each note once for each study, with its cases. Notes that differ in numbers alone are one."""
    found = []
    for study in studies:
        found += [f"{study.name}: {note}" for note in study.notes]
        about: dict[tuple[str, int], list[tuple[str, SolvedCase]]] = {}
        for case in study.cases:
            kinds = [re.sub(r"-?\d[\d.]*(e[-+]\d+)?", "", note) for note in case.notes]
            for n, (kind, note) in enumerate(zip(kinds, case.notes, strict=True)):
                about.setdefault((kind, kinds[:n].count(kind)), []).append((note, case))
        for (note, first), *rest in about.values():
            alike = any(other != note for other, _ in rest)
            where = f", {describe(first, study.varied)}"
            where += f" and {'likewise ' * alike}{len(rest):,} more" * bool(rest)
            is_of_all = not alike and len(rest) + 1 >= len(study.cases)
            found.append(f"{study.name}{'' if is_of_all else where}: {note}")
    return tuple(found)
