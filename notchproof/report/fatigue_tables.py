"""The rows of lives.csv and endurance.csv."""

import math
from collections.abc import Sequence
from dataclasses import fields

from notchproof.compare.solved_study import SolvedStudy
from notchproof.compare.tables import heads_of
from notchproof.fatigue.endurance import TestedTable
from notchproof.fatigue.life import Paris
from notchproof.formats.table import Table, case_columns

ENDING = ("crack", "crack_error", "end", "first_delta_k", "first_rate")
SHAPE = ("half_length", "half_length_error")  # only where a crack is elliptical


def lives_table(studies: Sequence[SolvedStudy]) -> Table:
    heads = [(head, case) for head, case in heads_of(studies) if case.paris]
    ending = ENDING + SHAPE * any(each.half_length for _, case in heads for each in case.lives)
    rows = [
        head
        | {f"paris:{name}": value for name, value in vars(case.paris).items()}
        | {"quantity": life.quantity, "value": life.cycles, "error": life.error}
        | {f"life:{name}": getattr(life, name) for name in ending if name in life.stated()}
        for head, case in heads
        for life in case.lives
    ]
    settings = (f"paris:{field.name}" for field in fields(Paris))
    return Table(
        (
            *case_columns(head for head, _ in heads),
            *settings,
            "quantity",
            "value",
            "error",
            *(f"life:{name}" for name in ending),
        ),
        tuple(rows),
    )


def endurance_table(tested: Sequence[TestedTable]) -> Table:
    columns = (
        "tests",
        "series",
        "limit",
        "limit_low",
        "limit_high",
        "kf",
        "kf_low",
        "kf_high",
        "published_kf",
        "note",
    )
    rows = []
    for table in tested:
        for each in table.series:
            found = each.endurance
            numbers = (found.limit, found.low, found.high, *(each.kf or (math.nan,) * 3))
            cells = (
                table.name,
                each.name,
                *(float(f"{x:.4g}") for x in numbers),
                each.published,
                found.note,
            )
            rows.append(dict(zip(columns, cells, strict=True)))
    return Table(columns, tuple(rows))
