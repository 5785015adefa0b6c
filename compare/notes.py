"""Sentences on how a solved case's numbers may be misread."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from notchproof.compare.entry import Entry
from notchproof.compare.formula import Formula
from notchproof.dimensions import LINE_FORCE
from notchproof.fatigue.life import Life
from notchproof.meshes.specimens.base.materials import caveat
from notchproof.solvers.cases.results import Result
from notchproof.solvers.fracture.crack_line import CrackPath
from notchproof.solvers.fracture.weight_function import PAST_HALF, is_past_half
from notchproof.solvers.interface.quantity import quantities

MIXED_MODE = 0.2  # K_II over K_I, at which a crack would turn by some 20°
LIKE_A_MULTIPLIER = (0.1, 10.0)  # a `stress_range` that may have been meant to scale the load
FAR_BELOW_THE_LOAD = 20  # and the load over it, from which a note says that it does not


def case_notes(
    entry: Entry,
    known: Sequence[Formula],
    results: Sequence[Result],
    lacking: list[str],
    unsound_needs: list[Result],
    lives: Sequence[Life],
) -> Iterator[str]:
    specimen: Any = entry.case.specimen
    yield from (*entry.notes, *specimen.notes(), *filter(None, [caveat(specimen)]))
    yield from (remark for each in results for remark in each.remarks)
    if lacking:
        yield (
            f"There is no {' or '.join(lacking)}, as the notch's tension is faint beside its "
            "compression, or peaks at its very end."
        )
    for each in unsound_needs:
        yield f"A prediction rests on a {each.quantity} that is {each.status}: {each.note}."
    cases = (entry.case, *entry.needed_cases(known))
    weighted = [c.specimen.crack_depth for c in cases if any(t.request.crack_line for t in c.tasks)]
    on_path = [name for name, each in quantities().items() if each.reads is CrackPath]
    weighted += [each.crack for each in lives if each.quantity in on_path]
    if any(is_past_half(crack, specimen.thickness) for crack in weighted):
        yield PAST_HALF
    if entry.fatigue and entry.fatigue.is_reference_radius(specimen):
        yield (
            "A weld's reference radius of 1 mm already holds the support effect, so its K_t is its "
            "fatigue notch factor. The rules for kf would count that twice, and are out of range."
        )


def life_notes(
    entry: Entry, known: Sequence[Formula], lives: Sequence[Life], sliding: tuple[float, float]
) -> Iterator[str]:
    """`sliding` is the greatest K_II over K_I, and the crack that has it."""
    specimen: Any = entry.case.specimen
    assert entry.paris
    yield from filter(None, (each.note for each in lives))
    for name, last in ((each.quantity, each) for each in lives[1:] if each.half_length):
        ends = (replace(specimen, crack=a, half_length=c, phi=0.0) for _, a, c in last.steps)
        if not all(f.valid(each, {}) for each in ends for f in known if f.name == name):
            yield f"The life on {name} takes that formula outside its range."
    if ratio := entry.paris.ratio:
        role = "It only sets where the life ends. " * bool(entry.paris.toughness)
        yield (
            f"`ratio` has no effect on the growth rate, as Paris's law takes ΔK alone. {role}"
            f"C must be for a ratio of {ratio:g}."
        )
    if ratio < 0:
        yield (
            "With a ratio below 0 the crack is closed for a part of each cycle. ΔK here is that of "
            "the whole range, so C must be for that too."
        )
    if sliding[0] > MIXED_MODE:
        yield (
            f"K_II is {100 * sliding[0]:.0f} % of K_I, at a crack of {sliding[1]:.4g}. The life is "
            "on K_I alone, and the crack stays straight. A real one would turn, and may grow "
            "faster."
        )
    least, most = LIKE_A_MULTIPLIER
    name, span = entry.paris.range_of, entry.paris.stress_range
    if least <= span <= most and (load := getattr(specimen, name)) > FAR_BELOW_THE_LOAD * span:
        yield (
            f"stress_range is the range itself, {span:g} "
            f"{entry.paris.range_unit or entry.paris.stress_unit}, and no multiple of "
            f"{name} = {load:g}."
        )
    if specimen.dimensions_with(specimen.values())[name] == LINE_FORCE:
        yield (
            f"`thickness` is not set, so stress_range is a force per thickness, of "
            f"{entry.paris.stress_range:g} {entry.paris.range_unit}. For the whole force, set it."
        )
