"""How an elliptical crack's depth and shape change as it grows."""

from collections.abc import Iterator

import numpy as np

from notchproof.compare.solved_study import SolvedStudy, describe
from notchproof.report.canvas import Plot, canvas, legend, styled
from notchproof.wording import in_symbols, symbol

MOST_CASES = 6


def life_plots(study: SolvedStudy) -> Iterator[Plot]:
    if not (cases := [c for c in study.cases if any(each.steps for each in c.lives)][:MOST_CASES]):
        return
    (growth, by_cycles), (shape, by_depth) = canvas(), canvas()
    for case, look in styled(cases):
        which = f", {describe(case, study.varied, in_symbols)}" * (len(cases) > 1)
        for life, line in zip(case.lives, ("-", "--"), strict=True):
            cycles, a, c = np.reshape(life.steps, (-1, 3)).T
            label = symbol(life.quantity) + which
            by_cycles.plot(cycles, a, line, color=look["color"], label=label)
            by_depth.plot(a, a / c, line, color=look["color"], label=label)
    by_cycles.set(title="growth", xlabel="cycles", ylabel="depth a")
    by_depth.set(title="shape", xlabel="depth a", ylabel="a/c")
    for axes in (by_cycles, by_depth):
        legend(axes)
    yield Plot(growth, "growth", "The depth, on our K and on the formula's (dashed).")
    yield Plot(shape, "shape", "How the crack's shape changes as it grows.")
