"""Sentences on how a solved case's numbers may be misread."""

from collections.abc import Iterator, Sequence
from typing import Any

from notchproof.compare.entry import Entry
from notchproof.compare.formula import Formula
from notchproof.meshes.specimens.base.materials import caveat
from notchproof.solvers.cases.results import Result
from notchproof.solvers.fracture.weight_function import PAST_HALF, is_past_half


def case_notes(
    entry: Entry,
    known: Sequence[Formula],
    results: Sequence[Result],
    lacking: list[str],
    unsound_needs: list[Result],
) -> Iterator[str]:
    specimen: Any = entry.case.specimen
    yield from (*entry.notes, *specimen.notes(), *filter(None, [caveat(specimen)]))
    yield from (remark for each in results for remark in each.remarks)
    if lacking:
        yield (
            f"There is no {' or '.join(lacking)}, as the notch's tension is negligible beside its "
            "compression, or peaks at its very end."
        )
    for each in unsound_needs:
        yield f"A prediction rests on a {each.quantity} that is {each.status}: {each.note}."
    cases = (entry.case, *entry.needed_cases(known))
    weighted = [c.specimen.crack_depth for c in cases if any(t.request.crack_line for t in c.tasks)]

    if any(is_past_half(crack, specimen.thickness) for crack in weighted):
        yield PAST_HALF
    if entry.fatigue and entry.fatigue.is_reference_radius(specimen):
        yield (
            "A weld's reference radius of 1 mm already holds the support effect, so its K_t is its "
            "fatigue notch factor. The rules for kf would count that twice, and are out of range."
        )
