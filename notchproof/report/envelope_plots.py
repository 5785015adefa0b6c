"""A formula's deviation against the ratio that governs it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from notchproof.compare.solved_envelope import Interval, SolvedEnvelope
from notchproof.compare.solved_study import SolvedStudy
from notchproof.report.canvas import COLOURS, Plot, canvas, fit_scale, legend
from notchproof.report.study_plots import MOST_MARKERS, mark_band
from notchproof.wording import expression_in_symbols, percent, symbol, visible


def envelope_plots(study: SolvedStudy) -> Iterator[Plot]:
    """Of the best candidate, and also of the best that is no product."""
    if (envelope := study.envelope) and envelope.intervals:
        plain = [each for each in envelope.intervals if not each.is_product]
        for interval in dict.fromkeys([envelope.intervals[0], *plain[:1]]):
            yield _plot(envelope, interval)


def _plot(envelope: SolvedEnvelope, interval: Interval) -> Plot:
    figure, axes = canvas()
    places = np.array(interval.places)
    deviations = np.array([100 * each.deviation for each in envelope.samples])
    is_kept = (interval.low <= places) & (places <= interval.high)
    dots: dict[str, Any] = {"linestyle": "none", "rasterized": len(places) > MOST_MARKERS}
    hollow: dict[str, Any] = {"color": COLOURS[1], "marker": "s", "markerfacecolor": "white"}
    looks = dots | {"color": COLOURS[0], "marker": "o"}, dots | hollow
    for chosen, label, look in zip((is_kept, ~is_kept), ("inside", "outside"), looks, strict=True):
        if chosen.any():
            axes.plot(places[chosen], deviations[chosen], label=label, **look)
    if interval is envelope.intervals[0] and (fresh := envelope.confirmation).samples:
        found = [100 * each.deviation for each in fresh.samples]
        axes.plot(fresh.places, found, "x", color="black", label="fresh solves")
    for end in (interval.low, interval.high):
        axes.axvline(end, color=COLOURS[0], linestyle="--", linewidth=0.9)
    mark_band(axes, envelope.tolerance)
    fit_scale(axes, "x", places)
    over = expression_in_symbols(interval.over)
    axes.set(title=visible(envelope.title), xlabel=visible(over)[:56])
    axes.set_ylabel(f"deviation in {symbol(envelope.quantity)}, %")
    legend(axes)
    caption = (
        f"The envelope of {envelope.title}: between the dashed lines, {interval.valid}, every case "
        f"of the study is within ±{percent(envelope.tolerance)}."
    )
    return Plot(figure, "envelope", caption)
