"""Maeda's figures: F₁ against a/thickness, and Y₁ against a/ρ."""

from collections.abc import Iterator

from notchproof.compare.report.canvas import Picture, canvas, legend, picture
from notchproof.compare.report.study_plots import Mark, draw_series
from notchproof.compare.solved import SolvedCase, SolvedStudy
from notchproof.compare.weld_claims import crack_point


def weld_plots(study: SolvedStudy) -> Iterator[Picture]:
    if len({case.parameters.get("crack") for case in study.cases if crack_point(case)}) < 2:
        return
    for name, label, over, caption in (
        ("f1", "F₁", "thickness", "F₁ = K_I / σ√(πa), by the weight function."),
        (
            "y1",
            "Y₁",
            "radius",
            "Y₁ = F₁ / 1.129 K_t. Hollow points are deeper than thickness / 10.",
        ),
    ):

        def mark(case: SolvedCase, name: str = name) -> Mark | None:
            if not (point := crack_point(case)):
                return None
            return Mark(getattr(point, name), name == "f1" or point.over_thickness < 0.1001)

        def depth(case: SolvedCase, over: str = over) -> float:
            return float(case.parameters["crack"] / case.parameters[over])

        figure, axes = canvas()
        draw_series(axes, study, mark, depth)
        axes.set(title=label, ylabel=label, xlabel="a / ρ" if over == "radius" else "a / thickness")
        legend(axes)
        yield picture(figure, name, caption)
