"""The rows of the result files."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from notchproof.compare.solved import SolvedCase, stated_fields
from notchproof.compare.solved_study import SolvedStudy
from notchproof.formats.table import (
    COMPARISON,
    ENVELOPE,
    LIMIT_HEAD,
    LIMIT_TAIL,
    NOTCH,
    PLACE,
    RESULT,
    SECTION,
    Row,
    Table,
    case_columns,
)
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.cases.result import Result
from notchproof.solvers.interface.quantity import quantities


def results_table(studies: Sequence[SolvedStudy]) -> Table:
    rows = [
        head | {name: getattr(result, name) for name in RESULT}
        for head, case in heads_of(studies)
        for result in case.results
    ]
    return Table((*case_columns(head for head, _ in heads_of(studies)), *RESULT), tuple(rows))


def peaks_table(studies: Sequence[SolvedStudy]) -> Table:
    """Where each peak lies, in the cases that have more of the stress than a K_t."""
    heads = [
        (head, case)
        for head, case in heads_of(studies)
        if any(quantities()[each.quantity].optional for each in case.results)
    ]
    rows = [
        head | {"solver": each.solver, "quantity": each.quantity} | _place_cells(each)
        for head, case in heads
        for each in case.results
        if each.place
    ]
    columns = (*case_columns(head for head, _ in heads), *RESULT[:2], *_place_columns(rows))
    return Table(columns, tuple(rows))


def notches_table(studies: Sequence[SolvedStudy]) -> Table:
    """A rule for kf stands in the solver's place."""
    heads = [(head, case) for head, case in heads_of(studies) if case.notches]
    rows: list[Row] = []
    for head, case in heads:
        if NOTCH in head:
            head[f"variable:{NOTCH}"] = head.pop(NOTCH)
        for name, cells in notch_cells(case):
            rows.append(head | {NOTCH: name} | cells | _section_cells(case, name))
    columns = (*case_columns(head for head, _ in heads), NOTCH, *RESULT, "in_range")
    of_shafts = (each for each in SECTION if any(each in row for row in rows))
    return Table((*columns, *_place_columns(rows), *of_shafts), tuple(rows))


def _section_cells(case: SolvedCase, notch: str) -> Row:
    if not (section := case.notches[notch].section):
        return {}
    cells = stated_fields(section) | {"governs": notch == case.governing}
    return {f"section:{name}": each for name, each in cells.items()}


def notch_cells(case: SolvedCase) -> Iterator[tuple[str, Row]]:
    for name, notch in case.notches.items():
        for result in notch.results:
            yield (
                name,
                {column: getattr(result, column) for column in RESULT} | _place_cells(result),
            )
        for each in notch.predictions:
            cells = each.formula, each.quantity, each.value, each.error, "ok"
            yield name, dict(zip(RESULT, cells, strict=True)) | {"in_range": each.in_range}


def _place_cells(result: Result) -> Row:
    if not (at := result.place):
        return {}
    return dict(zip(PLACE, (*at.point[:2], at.angle, at.theta, *at.point[2:]), strict=False))


def _place_columns(rows: Iterable[Row]) -> tuple[str, ...]:
    return PLACE if any(PLACE[-1] in row for row in rows) else PLACE[:-1]


def comparisons_table(studies: Sequence[SolvedStudy]) -> Table:
    rows = []
    for head, case in heads_of(studies):
        for each in case.predictions:
            solved = case[each.quantity]
            values = (each.formula, each.quantity, each.value, each.error, solved.value)
            rest = (solved.error, each.deviation, each.in_range)
            rows.append(head | dict(zip(COMPARISON, values + rest, strict=True)))
    return Table((*case_columns(head for head, _ in heads_of(studies)), *COMPARISON), tuple(rows))


def limits_table(studies: Sequence[SolvedStudy]) -> Table:
    rows: list[Row] = []
    others: dict[str, Any] = {}
    for study in studies:
        if limit := study.limit:
            head = (study.name, limit.formula, limit.over, limit.tolerance)
            for curve in limit.curves:
                others |= curve.others
                for low, high in curve.intervals:
                    tail = (low.at, high.at, low.error, high.error, low.kind, high.kind)
                    fixed = zip(LIMIT_HEAD + LIMIT_TAIL, head + tail, strict=True)
                    rows.append(dict(fixed) | curve.others)
    return Table((*LIMIT_HEAD, *sorted(others), *LIMIT_TAIL), tuple(rows))


def envelopes_table(studies: Sequence[SolvedStudy]) -> Table:
    """Only the best interval of a study is tested on fresh solves."""
    rows: list[Row] = []
    for study in studies:
        if envelope := study.envelope:
            head, fresh = (study.name, envelope.formula, envelope.tolerance), envelope.confirmation
            tested = len(fresh.samples), len(envelope.misses), fresh.valid
            for each in envelope.intervals:
                found = (each.over, each.low, each.high, each.valid, each.cases / envelope.within)
                rows.append(dict(zip(ENVELOPE, (*head, *found, each.cases, *tested), strict=True)))
                tested = 0, 0, ""
    return Table(ENVELOPE, tuple(rows))


def heads_of(studies: Sequence[SolvedStudy]) -> Iterable[tuple[Row, SolvedCase]]:
    for study in studies:
        declared = specimen_named(study.specimen).parameters()
        for case in study.cases:
            head: Row = {"study": study.name, "case": case.id, "specimen": case.specimen}
            head |= {"name": case.name} if case.name else {}
            head |= {k: v for k, v in case.parameters.items() if isinstance(v, str | float | int)}
            for name, value in case.variables.items():
                # A variable may have a parameter's name. Then both are kept, and the older of the
                # two keeps the name.
                if head.get(name, value) != value and declared[name].added:
                    head[f"parameter:{name}"] = head.pop(name)
                head[name if head.get(name, value) == value else f"variable:{name}"] = value
            yield head | {f"units:{key}": unit for key, unit in case.units.items()}, case


def assessment_tables(studies: Sequence[SolvedStudy]) -> Iterator[tuple[str, Table]]:
    """Each under its name."""
    tables: dict[str, list[tuple[Row, Sequence[Row]]]] = {}
    for head, case in heads_of(studies):
        for table, assessed in case.assessed.items():
            for name, each in ({table: assessed.rows} | assessed.further_rows).items():
                tables.setdefault(name, []).append((dict(head), each))
    for name, own in tables.items():
        columns = dict.fromkeys(column for _, each in own for row in each for column in row)
        for head, _ in own:  # a user's variable may have the name of one of those
            head |= {f"variable:{name}": head.pop(name) for name in head.keys() & columns}
        rows = tuple(head | row for head, each in own for row in each)
        yield name, Table((*case_columns(head for head, _ in own), *columns), rows)
