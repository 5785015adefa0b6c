"""A run's values, as the baseline holds them."""

import math
from collections.abc import Collection, Iterator, Sequence

from notchproof.compare.assessment import assessments
from notchproof.compare.solved_study import SolvedStudy
from notchproof.compare.tables import comparisons_table, heads_of, notch_cells, results_table
from notchproof.formats.baseline import (
    NOTCH_NAME,
    OVER,
    SWEEP,
    Baseline,
    distinct,
    is_of_case,
    key_of,
    prediction_row,
)
from notchproof.formats.table import NOTCH, RESULT, Row
from notchproof.solvers.cases.compatibility import digest

NOWHERE = "intervals"  # the one row, with a value of 0, of a search that found none


def rows_of(studies: Sequence[SolvedStudy]) -> tuple[Row, ...]:
    results = [row | {"kind": "result"} for row in results_table(studies).rows]
    predictions = map(prediction_row, comparisons_table(studies).rows)
    return distinct([*results, *predictions, *outcome_rows(studies)])


def outcome_rows(studies: Sequence[SolvedStudy]) -> tuple[Row, ...]:
    """The lives, each notch's results, the ends of the limits and envelopes, and each fit's worst
    error."""
    makers = (_assessed_rows, _notch_rows, _limit_rows, _envelope_rows, _fit_rows)
    return distinct(row for study in studies for make in makers for row in make(study))


def _row(head: Row, solver: str, quantity: str, value: float, error: float) -> Row:
    status = "ok" if math.isfinite(value + error) else "failed"
    return head | dict(zip(RESULT, (solver, quantity, value, error, status), strict=True))


def _head(study: SolvedStudy, kind: str, *identity: object) -> Row:
    """Its id starts with s, as it is of a search over many cases. Users store these ids."""
    found = {"kind": kind, "study": study.name, "specimen": study.specimen}
    return found | {"case": "s" + digest(identity)}


def _assessed_rows(study: SolvedStudy) -> Iterator[Row]:
    kinds = {each.table: key for key, each in assessments().items()}
    for head, case in heads_of([study]) if study.cases[0].assessed else ():
        for table, assessed in case.assessed.items():
            yield from (_row(head | {"kind": kinds[table]}, *each) for each in assessed.tracked)


def _notch_rows(study: SolvedStudy) -> Iterator[Row]:
    for head, case in heads_of([study]) if any(each.notches for each in study.cases) else ():
        for name, cells in notch_cells(case):
            yield head | {"kind": NOTCH, NOTCH_NAME: name} | {each: cells[each] for each in RESULT}


def _limit_rows(study: SolvedStudy) -> Iterator[Row]:
    if not (limit := study.limit):
        return
    for curve in limit.curves:
        head = _head(study, "limit", limit.formula, limit.over, curve.others) | curve.others
        head |= {OVER: limit.over, SWEEP[0]: curve.points[0][0], SWEEP[1]: curve.points[-1][0]}
        if not curve.intervals:
            yield _row(head, limit.formula, NOWHERE, 0.0, 0.0)
        for number, ends in enumerate(curve.intervals, 1):
            for side, end in zip(("from", "to"), ends, strict=True):
                name = side + f" {number}" * (number > 1)
                yield _row(head, limit.formula, name, end.at, end.error)


def _envelope_rows(study: SolvedStudy) -> Iterator[Row]:
    """Of its best interval."""
    if not (envelope := study.envelope):
        return
    head = _head(study, "limit", envelope.formula, "envelope")
    if not envelope.intervals:
        yield _row(head, envelope.formula, f"envelope {NOWHERE}", 0.0, 0.0)
    for best in envelope.intervals[:1]:
        head[OVER] = best.over
        yield _row(head, envelope.formula, "envelope from", best.low, best.low_error)
        yield _row(head, envelope.formula, "envelope to", best.high, best.high_error)


def _fit_rows(study: SolvedStudy) -> Iterator[Row]:
    if fit := study.fit:
        # Its size, since the two sides of a minimax fit are equally far off.
        row = _row(_head(study, "fit", "fit"), "fit", "worst error", abs(fit.worst), fit.error)
        yield row if fit.converged else row | {"status": "unconverged"}


def left_out(
    old: Baseline, new: Baseline, studies: Collection[str], other_cases: Collection[str]
) -> tuple[Row, ...]:
    """The old rows on which a run of only `studies` has nothing to say."""
    keys, cases = set(map(key_of, new.rows)), {row["case"] for row in new.rows}

    def is_left_out(row: Row) -> bool:
        if not is_of_case(row):
            return row["study"] not in studies
        return row["case"] in other_cases or not (row["study"] in studies or row["case"] in cases)

    return tuple(row for row in old.rows if key_of(row) not in keys and is_left_out(row))
