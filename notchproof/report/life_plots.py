"""A crack's length against the cycles, the shape of an ellipse as it grows, and a table of β."""

from collections.abc import Iterator, Sequence

import numpy as np

from notchproof.compare.solved import SolvedCase
from notchproof.compare.solved_study import SolvedStudy, describe
from notchproof.report.canvas import Plot, canvas, legend, styled
from notchproof.wording import in_symbols, symbol

MOST_CASES = 6  # in one plot
MOST_PLOTS = 8
LINES = ("-", "--", ":", "-.")


def life_plots(study: SolvedStudy) -> Iterator[Plot]:
    return crack_plots(study.cases, study.varied)


def crack_plots(cases: Sequence[SolvedCase], varied: Sequence[str] = ()) -> Iterator[Plot]:
    """`varied` are the names that tell the cases apart."""
    for draw, own in (
        (growth_plot, [c for c in cases if any(each.steps for each in c.lives)]),
        (_shape_plot, [c for c in cases if any(each.half_length for each in c.lives)]),
        (_beta_plot, [c for c in cases if c.betas]),
    ):
        for start in range(0, min(len(own), MOST_CASES * MOST_PLOTS), MOST_CASES):
            some = own[start : start + MOST_CASES]
            yield draw(some, [describe(c, varied, in_symbols) * (len(own) > 1) for c in some])


def growth_plot(cases: Sequence[SolvedCase], labels: Sequence[str]) -> Plot:
    figure, axes = canvas()
    for (case, look), which in zip(styled(cases), labels, strict=True):
        assessed = case.assessed["lives"]
        for number, life in enumerate(each for each in case.lives if each.steps):
            cycles, depths = np.transpose(life.steps)[:2]
            label = ", ".join(filter(None, (symbol(life.quantity), which))) + f" (end: {life.end})"
            style = {"color": look["color"], "linestyle": LINES[number % len(LINES)]}
            axes.plot(cycles, depths, marker=look["marker"], markevery=[-1], label=label, **style)
    settings = assessed.json["paris"]
    tests = {repr(each): each for c in cases if (each := c.assessed["lives"].json.get("measured"))}
    for number, (cracks, cycles) in enumerate(map(np.transpose, tests.values())):
        axes.plot(cycles, cracks, "kx", label="measured" if number == 0 else "")
    for depth in {c.assessed["lives"].json["paris"].get("detectable") for c in cases} - {None}:
        axes.axhline(depth, color="grey", linewidth=0.7)
        axes.annotate(
            "detectable",
            (0.01, depth),
            xycoords=("axes fraction", "data"),
            va="bottom",
            color="grey",
        )
    axes.set(title="growth", xlabel="cycles", ylabel=f"crack a, {settings['length_unit']}")
    axes.set_ylim(bottom=0)
    legend(axes)
    return Plot(
        figure, "growth", "The crack against the cycles, on each curve of K, with what ended it."
    )


def _shape_plot(cases: Sequence[SolvedCase], labels: Sequence[str]) -> Plot:
    figure, axes = canvas()
    for (case, look), which in zip(styled(cases), labels, strict=True):
        for life, line in zip(case.lives, LINES, strict=False):
            _, a, c = np.reshape(life.steps, (-1, 3)).T
            label = ", ".join(filter(None, (symbol(life.quantity), which)))
            axes.plot(a, a / c, line, color=look["color"], label=label)
    axes.set(title="shape", xlabel="depth a", ylabel="a/c")
    legend(axes)
    return Plot(figure, "shape", "How the crack's shape changes as it grows.")


def _beta_plot(cases: Sequence[SolvedCase], labels: Sequence[str]) -> Plot:
    figure, axes = canvas()
    for (case, look), which in zip(styled(cases), labels, strict=True):
        cracks, values = np.transpose([(each.crack, each.beta) for each in case.betas])
        axes.plot(cracks, values, ".-", color=look["color"], label=which)
    axes.set(title="geometry factor", xlabel="crack a", ylabel="β")
    legend(axes)
    return Plot(figure, "beta", "β over the crack's length, with a dot for each row of its table.")
