"""A study's table in the report: a row for each case."""

from notchproof.compare.report.rows import Listing
from notchproof.compare.solved import SolvedCase, SolvedStudy, named_values
from notchproof.compare.weld_claims import crack_point
from notchproof.compare.wording import deviation, plain, with_error


def case_listing(study: SolvedStudy) -> Listing:
    cells = [_cells(study, case) for case in study.cases]
    header = tuple(dict.fromkeys(name for row in cells for name in row))
    rows = [tuple(row.get(name, "–") for name in header) for row in cells]
    return Listing(
        "Cases", tuple(name for _, name in header), rows, [case.command for case in study.cases]
    )


def _cells(study: SolvedStudy, case: SolvedCase) -> dict[tuple[str, str], str]:
    values = named_values(case)
    cells = {("input", name): plain(values.get(name, "")) for name in study.varied + study.listed}
    for quantity in dict.fromkeys(each.quantity for each in case.results):
        best = case[quantity]
        flags = {each.status for each in case.results if each.quantity == quantity} - {"ok"}
        cells["result", quantity] = " ".join([with_error(best.value, best.error), *sorted(flags)])
    if point := crack_point(case):
        for name, value in (("F₁", point.f1), ("Y₁", point.y1)):
            cells["result", name] = with_error(value, point.error * value)
    for each in case.predictions:
        title = each.formula + (f" {each.quantity}" if each.formula == "given" else "")
        cells["formula", title] = deviation(each.deviation, each.deviation_error) + " †" * (
            not each.in_range
        )
    return cells


def fixed_values(study: SolvedStudy) -> dict[str, object]:
    """The parameters that all its cases share."""
    first, *rest = (case.parameters for case in study.cases)
    return {
        name: value
        for name, value in first.items()
        if isinstance(value, str | float) and all(other.get(name) == value for other in rest)
    }
