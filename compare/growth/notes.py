"""Sentences on how a life may be misread."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from notchproof.compare.growth.straight import Growth
from notchproof.fatigue.growth.integrator import THRESHOLD
from notchproof.fatigue.growth.laws import Walker
from notchproof.fatigue.growth.life import YIELD, Life
from notchproof.quantity_names import K1_BUECKNER
from notchproof.solvers.cases.results import ResultsOf
from notchproof.solvers.fracture.weight_function import PAST_HALF, is_past_half

MIXED_MODE = 0.2  # K_II over K_I, at which a crack would turn by some 20°
NET_STRESS_RISE = 2.0
NO_RETARDATION = (
    "There is no retardation: each cycle grows the crack as if it acted alone. After a tensile "
    "overload a real crack grows more slowly, and after a compressive one faster."
)


def life_notes(growth: Growth, lives: Sequence[Life], results_of: ResultsOf) -> Iterator[str]:
    specimen: Any = growth.case.specimen
    for life in lives:
        if life.quantity == K1_BUECKNER and is_past_half(life.crack, specimen.thickness):
            yield PAST_HALF
    yield from filter(None, (_on_end(each) for each in lives))
    if growth.problem.rate.law.threshold and lives[0].end == THRESHOLD:
        yield "A threshold is measured on long cracks. A short one may grow below it."
    if lives[0].steps:
        yield from _on_net_section(growth, lives[0])
        yield from _on_detection(growth.problem.detectable, lives[0])
    for life in (each for each in lives if each.quantity in growth.known_formulas):
        formula = growth.known_formulas[life.quantity]
        if not all(formula.valid(each, {}) for each in growth.specimens_along(life)):
            yield f"The life on {life.quantity} takes that formula outside its range."
    yield from _on_mean_load(growth)
    mode_ratio, crack = growth.worst_mode_ratio(lives, results_of)
    if mode_ratio > MIXED_MODE:
        yield (
            f"K_II is {100 * mode_ratio:.0f} % of K_I, at a crack of {crack:.4g}. The life is "
            "on K_I alone, and the crack stays straight. A real one would turn, and may grow "
            "faster."
        )


def _on_end(life: Life) -> str:
    """Where it did not end as it was asked to."""
    early = f"The life on {life.quantity} ends at a depth of {life.crack:.4g}, where the crack"
    if life.error == math.inf:
        return (
            f"Whether the crack stops is within the error bar of {life.quantity}, so its life may "
            f"well be {'finite' if life.end == THRESHOLD else 'infinite'}."
        )
    if life.end == YIELD and not life.cycles:
        return "The net section already yields with the first crack, so the life is 0."
    return {
        "critical": f"The first crack is already critical: the largest {life.quantity} is at "
        "or above the toughness, so the life is 0.",
        "ligament": f"The ligament ends before {life.quantity} reaches a given end. The life is "
        f"that up to a crack of {life.crack:.4g}, which all but parts it.",
        THRESHOLD: f"On {life.quantity} the crack stops at a depth of {life.crack:.4g}: no cycle "
        "both opens it and passes the threshold.",
        "closed": f"There is no life on {life.quantity}: the load closes the crack on its way.",
        "edge": f"{early} all but reaches the plate's edges.",
        "slender": f"{early} is too slender for us to follow. It would grow on.",
        "unsolved": f"{early} outgrows those that were solved. To go on, give `last`.",
    }.get(life.end, "")


def _on_net_section(growth: Growth, life: Life) -> Iterator[str]:
    section, problem = growth.section, growth.problem
    stresses = [section.stress(*axes) for _, *axes in life.steps]
    if problem.yield_strength:
        last, load = stresses[-1], problem.rate.spectrum.greatest
        if last.left_out > 0.01 * last.nominal and load * sum(last) > problem.yield_strength:
            yield (
                f"At the last crack the net section lies off the force's line. That bends it by "
                f"{load * last.left_out:.3g}, which the net stress of {load * last.nominal:.3g} "
                "leaves "
                "out. So a part whose ends are free to rotate yields sooner."
            )
        return
    rises = np.array([each.nominal for each in stresses]) / stresses[0].nominal
    if rises[-1] > NET_STRESS_RISE * (1 + 1e-9):
        crack = np.interp(NET_STRESS_RISE, rises, [each[1] for each in life.steps])
        yield (
            f"The net stress passes twice its first value at a crack of {crack:.3g}, and ends at "
            f"{rises[-1]:.3g} times it. The section may yield before the life's end. To stop "
            "there, "
            "give `yield_strength`."
        )


def _on_detection(detectable: float | None, life: Life) -> Iterator[str]:
    if detectable and detectable < life.steps[0][1] * (1 - 1e-9):
        yield "The first crack is already detectable, so from_detectable counts from it."
    if detectable and detectable >= life.crack:
        yield (
            f"The crack gets no deeper than {life.crack:.4g}, so no inspection that needs "
            f"{detectable:g} finds it before the end."
        )


def _on_mean_load(growth: Growth) -> Iterator[str]:
    problem, has_residual = growth.problem, bool(growth.case.specimen.residual_stress)
    law, levels = problem.rate.law, problem.rate.spectrum
    ratio, has_compression = levels.lows[0] / (levels.highs[0] or 1), levels.lows.min() < 0
    if problem.counts_repeats:
        yield NO_RETARDATION
    if not law.takes_ratio:
        blind = f"has no effect on the growth rate, as {law.title} takes ΔK alone."
        constants = "C" if "c" in law.constants() else "The rates"
        if has_residual:
            yield (
                f"The residual stress {blind} It only sets where the crack stays closed, and where "
                "the part breaks. For its effect on the rate, use a law that takes the load ratio."
            )
        elif problem.counts_repeats and (levels.lows != 0).any():
            yield f"A cycle's mean {blind} {constants} must be for the spectrum's load ratios."
        elif ratio and not problem.counts_repeats:
            ends_it = law.toughness < math.inf or problem.yield_strength
            role = "It only sets where the life ends. " if ends_it else ""
            yield f"`ratio` {blind} {role}{constants} must be for a ratio of {ratio:g}."
    if has_compression and not law.takes_ratio:
        yield (
            "With a ratio below 0 the crack is closed for a part of each cycle. ΔK here is "
            f"that of the whole range, so {constants.replace('The', 'the')} must be for that too."
        )
    if has_compression and isinstance(law, Walker):
        yield "Below a ratio of 0, Walker's law takes the largest K alone, as if gamma were 0."
