"""Another program's values against its element size."""

from collections.abc import Iterator
from dataclasses import fields

import numpy as np
from matplotlib.figure import Figure

from notchproof.compare.solved_study import SolvedStudy
from notchproof.mesh_studies.record import Convergence
from notchproof.report.canvas import BAND, COLOURS, Plot, canvas, legend, log_scale
from notchproof.wording import plain

FINER = 4  # so many times: how far the trend is drawn beyond the finest mesh


def size_label(dimensions: int | None, unit: str = "") -> str:
    if dimensions:
        return f"element size, as elements to the power of −1/{dimensions}"
    return "element size" + f", {unit}" * bool(unit)


def mesh_study_figure(
    study: Convergence, across: str, name: str, unit: str, solved: float | None = None
) -> Figure:
    figure, axes = canvas(5.6, 3.6)
    sizes, values = study.sizes, study.values
    if study.interval and study.cautious_interval and study.extrapolated is not None:
        axes.axhspan(*study.cautious_interval, color=BAND, linewidth=0, label="cautious interval")
        reach = study.interval[1] - values[0]
        axes.errorbar(sizes[0], values[0], reach, capsize=3, color=COLOURS[0], label="GCI")
        label = f"extrapolated, {plain(study.extrapolated)}"
        axes.axhline(study.extrapolated, color=COLOURS[2], linestyle=":", label=label)
    if study.order is not None and study.behaviour != "oscillating":
        along = np.geomspace(sizes[0] / FINER, sizes[2], 60)
        power = study.order or 1e-9  # whose limit is a logarithm
        shape = np.expm1(power * np.log(along / sizes[0])) / np.expm1(
            power * np.log(sizes[1] / sizes[0])
        )
        trend = values[0] + (values[1] - values[0]) * shape
        label = f"as size to the power of {round(study.order, 3) + 0.0:.3g}"
        axes.plot(along, trend, "--", color=COLOURS[7], label=label)
    if solved is not None:
        axes.axhline(solved, color=COLOURS[1], label=f"notchproof, {plain(solved)}")
    axes.plot(sizes, values, "o", color=COLOURS[0], label="the meshes")
    log_scale(axes, "x", FINER * sizes[-1] / sizes[0])
    axes.set(xlabel=across, ylabel=name + f", {unit}" * bool(unit), title=study.behaviour)
    legend(axes)
    return figure


def mesh_study_plots(study: SolvedStudy) -> Iterator[Plot]:
    assessed = study.cases[0].assessed.get("mesh_studies")
    for record in assessed.records if assessed else ():
        own = Convergence(**{each.name: record[each.name] for each in fields(Convergence)})
        labels = size_label(record["dimensions"]), record["quantity"], record["unit"]
        figure = mesh_study_figure(own, *labels, record["solved"])
        yield Plot(figure, "mesh-study", "Your mesh study, beside the solved value.")
