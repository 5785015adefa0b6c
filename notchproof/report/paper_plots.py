"""The papers' own figures, drawn from any study that has what they need."""

import math
from collections.abc import Iterator

from notchproof.compare.solved import SolvedCase
from notchproof.compare.solved_study import SolvedStudy, named_values
from notchproof.compare.weld_claims import crack_point
from notchproof.quantity_names import K1, K1_BUECKNER, KT, KT_OUTER
from notchproof.report.canvas import Picture, canvas, legend, picture
from notchproof.report.study_plots import Mark, draw_series, x_name


def paper_plots(study: SolvedStudy) -> Iterator[Picture]:
    drawers = {
        "stepped-bar": _neuber_ratio,
        "weld-fillet": _crack_curves,
        "toroidal-cavity": _torus,
    }
    if study.specimen in drawers:
        yield from drawers[study.specimen](study)


def _follows_x(study: SolvedStudy, ratios: list[float]) -> bool:
    """Whether the ratio varies, and does so with the study's own x axis."""
    x, others = x_name(study), study.varied[1:]
    lines: dict[str, set[float]] = {}
    for case, ratio in zip(study.cases, ratios, strict=True):
        lines.setdefault(repr([named_values(case).get(name) for name in others]), set()).add(
            round(ratio, 9)
        )
    return bool(x) and max(map(len, lines.values())) > 1


def _neuber_ratio(study: SolvedStudy) -> Iterator[Picture]:
    def step(case: SolvedCase) -> float:
        return float(1 - case.parameters["small"] / case.parameters["large"])

    def mark(case: SolvedCase) -> Mark | None:
        return next(
            (Mark(1 / (1 + p.deviation)) for p in case.predictions if p.formula == "neuber-fillet"),
            None,
        )

    figure, axes = canvas()
    if _follows_x(study, list(map(step, study.cases))) and draw_series(axes, study, mark, step):
        axes.set(title="Kₜ / Kₜɴ", xlabel="2h/D", ylabel="solved Kₜ ÷ Neuber's rule")
        legend(axes)
        yield picture(
            figure,
            "neuber-ratio",
            "Noda and Takase's correction to Neuber's rule, from our results.",
        )


def _crack_curves(study: SolvedStudy) -> Iterator[Picture]:
    if not _follows_x(study, [case.parameters["crack"] for case in study.cases]):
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

        def mark(case: SolvedCase, quantity: str = K1_BUECKNER, name: str = name) -> Mark | None:
            if not (point := crack_point(case, quantity)):
                return None
            return Mark(getattr(point, name), name == "f1" or point.over_thickness < 0.1001)

        def depth(case: SolvedCase, over: str = over) -> float:
            return float(case.parameters["crack"] / case.parameters[over])

        figure, axes = canvas()
        real = draw_series(axes, study, lambda case: mark(case, K1), depth, faint=True)
        if draw_series(axes, study, mark, depth):
            axes.set(
                title=label, ylabel=label, xlabel="a / ρ" if over == "radius" else "a / thickness"
            )
            legend(axes)
            yield picture(figure, name, caption + " Dotted lines are the real crack's." * real)


def _torus(study: SolvedStudy) -> Iterator[Picture]:
    def nearness(case: SolvedCase) -> float:
        return float(case.parameters["semi_radial"] / case.parameters["ring_radius"])

    def mark(case: SolvedCase, quantity: str = KT) -> Mark | None:
        return (
            Mark(case[quantity].value)
            if any(r.quantity == quantity for r in case.results)
            else None
        )

    figure, axes = canvas()
    if not (
        _follows_x(study, list(map(nearness, study.cases)))
        and draw_series(axes, study, mark, nearness)
    ):
        return
    draw_series(axes, study, lambda case: mark(case, KT_OUTER), nearness, faint=True)
    limits = {
        p.value for case in study.cases for p in case.predictions if p.formula == "torus-wide-ring"
    }
    axes.plot([0] * len(limits), sorted(limits), "k*", markersize=8, clip_on=False)
    axes.set_xscale("linear")
    axes.set(
        title="the torus",
        xlabel="a / h",
        ylabel="Kₜ, and dotted Kₜ (outer)",
        xlim=(0, math.ceil(10 * max(map(nearness, study.cases))) / 10),
    )
    legend(axes)
    yield picture(
        figure,
        "torus",
        "The inner and the outer stress meet at the plane hole's value, starred, as the ring "
        "grows.",
    )
