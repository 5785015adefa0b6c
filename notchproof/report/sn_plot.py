"""The S-N plot of a table of fatigue tests."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, FuncFormatter, NullLocator

from notchproof.fatigue.endurance import Series, TestedTable
from notchproof.report.canvas import Picture, canvas, legend, picture, styled
from notchproof.wording import visible

CAPTION = (
    "Filled points broke. Hollow ones with an arrow are run-outs. Each line is the fitted median "
    "strength, and the bar at its right is the 95 % interval of the endurance limit."
)


def sn_figure(series: Sequence[Series], unit: str) -> Figure:
    figure, axes = canvas(5.4, 3.7)
    cycles = [test.cycles for each in series for test in each.tests]
    low, high = min(*cycles, 1e6) / 1.5, max(*cycles, 1e7) * 2
    for place, (each, look) in enumerate(styled(series)):
        colour, marker, fitted = look["color"], look["marker"], each.endurance
        plot = functools.partial(axes.plot, color=colour)
        plot([], [], marker=marker, label=f" {visible(each.name)}")
        for test in each.tests:
            point = (test.cycles, test.stress)
            plot(*point, marker=marker, markerfacecolor=colour if test.broken else "white")
            if not test.broken:
                arrow = {"arrowstyle": "->", "color": colour, "linewidth": 0.7, "shrinkA": 2}
                axes.annotate("", (1.3 * test.cycles, test.stress), point, arrowprops=arrow)
        if not math.isnan(fitted.limit):
            end, start = high * 1.12**place, min(test.cycles for test in each.tests) / 1.3
            n = np.array([min(start, fitted.knee), fitted.knee, end])
            plot(n, fitted.limit * (fitted.knee / n).clip(1) ** fitted.slope, linewidth=0.9)
            plot([end, end], [fitted.low, fitted.high], linewidth=2.5, solid_capstyle="butt")
    axes.set(xscale="log", yscale="log", xlim=(low, high * 1.12 ** len(series) * 1.1))
    unit = unit or "the table's unit"
    axes.set(title="S-N curves", xlabel="cycles", ylabel=f"stress, in {unit}")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
    axes.xaxis.set_minor_formatter(FuncFormatter(lambda value, _: ""))
    axes.yaxis.set_major_locator(AutoLocator())
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    legend(axes)
    return figure


def sn_picture(table: TestedTable) -> Picture:
    return picture(sn_figure(table.series, table.unit), "s-n", CAPTION)
