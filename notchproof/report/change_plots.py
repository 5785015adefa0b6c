"""Each value that moved, old against new."""

import math
from collections.abc import Iterator

from notchproof.compare.regression.changes import Regression
from notchproof.formats.baseline import CASE_KINDS
from notchproof.report.canvas import Plot, canvas, fit_scale, legend, styled
from notchproof.report.study_plots import MOST_MARKERS
from notchproof.wording import symbol, visible

MOST_PLOTS, MOST_STUDIES = 6, 8


def change_plots(regression: Regression | None) -> Iterator[Plot]:
    """One for each quantity, the worst first."""
    found: dict[str, dict[str, list[tuple[float, float]]]] = {}
    for change in regression.changes if regression else ():
        if math.isfinite(change.change):
            what = symbol(change.quantity) if change.kind in CASE_KINDS else change.kind
            what = "predicted " * (change.kind == "prediction") + what
            found.setdefault(what, {}).setdefault(change.study, []).append((change.old, change.new))
    for each in regression.replacements if regression else ():
        for name, pairs in each.values.items():
            found.setdefault(symbol(name), {}).setdefault(f"{each.study} (edited)", []).extend(
                pairs
            )
    for what, studies in [*found.items()][:MOST_PLOTS]:
        yield _plot(what, studies)


def _plot(what: str, studies: dict[str, list[tuple[float, float]]]) -> Plot:
    figure, axes = canvas()
    series: dict[str, list[tuple[float, float]]] = {}
    for number, (name, pairs) in enumerate(studies.items()):
        series.setdefault(name[:28] if number < MOST_STUDIES else "others", []).extend(pairs)
    values = [value for pairs in series.values() for pair in pairs for value in pair]
    for (name, pairs), look in styled(series.items()):
        look |= {"linestyle": "none", "rasterized": len(values) > 2 * MOST_MARKERS}
        axes.plot(*zip(*pairs, strict=True), label=f" {name}", **look)
    ends = min(values), max(values)
    axes.plot(ends, ends, color="#555555", linewidth=0.6, zorder=1)
    for axis in "xy":
        fit_scale(axes, axis, values)
    axes.set(title=visible(what), xlabel="old, in the baseline", ylabel="new, in this run")
    legend(axes)
    return Plot(figure, what, f"Changes in {what}: old against new. On the line, nothing moved.")
