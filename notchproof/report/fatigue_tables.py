"""The rows of endurance.csv."""

import math
from collections.abc import Sequence

from notchproof.fatigue.endurance import TestedTable
from notchproof.formats.table import Table

COLUMNS = (
    *("tests", "series", "limit", "limit_low", "limit_high"),
    *("kf", "kf_low", "kf_high", "published_kf", "note"),
)


def endurance_table(tested: Sequence[TestedTable]) -> Table:
    rows = []
    for table in tested:
        for each in table.series:
            found = each.endurance
            numbers = (found.limit, found.low, found.high, *(each.kf or (math.nan,) * 3))
            shown = (float(f"{x:.4g}") for x in numbers)
            cells = table.name, each.name, *shown, each.published, found.note
            rows.append(dict(zip(COLUMNS, cells, strict=True)))
    return Table(COLUMNS, tuple(rows))
