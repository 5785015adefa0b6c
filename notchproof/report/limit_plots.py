"""The map of a formula's deviation over two variables."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from notchproof.compare.findings import Finding
from notchproof.compare.predicted import LEAST_SHOWN
from notchproof.compare.solved_study import LimitCurve, SolvedLimit, SolvedStudy, named_values
from notchproof.dimensions import rounded
from notchproof.meshes.geometry.curves import Array
from notchproof.report.canvas import Plot, canvas, fit_scale, legend
from notchproof.report.range_outline import range_outline
from notchproof.report.study_plots import x_name
from notchproof.solvers.interface.quantity import quantities
from notchproof.wording import in_symbols, percent, symbol, visible

MOST_MAPS = 8
# Whether the case with these values is in the stated range of this formula, for this quantity.
RangeTest: TypeAlias = Callable[[str, str, dict[str, Any]], bool]


def limit_maps(
    study: SolvedStudy, findings: Sequence[Finding], in_range: RangeTest
) -> Iterator[Plot]:
    """The second variable is the number with the most values. Any others each get a map."""
    limit = study.limit or _from_grid(study, findings)
    if not limit or not (curves := limit.curves):
        return
    numeric = [
        n for n in curves[0].others if all(isinstance(c.others.get(n), float) for c in curves)
    ]
    second = max(numeric, key=lambda name: len({each.others[name] for each in curves}), default="")
    maps: dict[str, dict[float, LimitCurve]] = {}
    for curve in curves if second else ():
        rest = in_symbols({name: each for name, each in curve.others.items() if name != second})
        maps.setdefault(rest, {})[curve.others[second]] = curve
    drawable = [(rest, lines) for rest, lines in maps.items() if len(lines) > 1]
    for number, (rest, lines) in enumerate(drawable[:MOST_MAPS], 1):
        yield from _map(limit, second, dict(sorted(lines.items())), in_range, rest, f"map-{number}")


def _from_grid(study: SolvedStudy, findings: Sequence[Finding]) -> SolvedLimit | None:
    """With no search, a grid over two variables still shows where one formula meets its claim."""
    cases, axes = study.cases, study.varied[:2]
    counts = [len({case.variables.get(name) for case in cases}) for name in axes]
    own = {p.formula for case in cases for p in case.predictions if p.in_range}
    claims = [
        f for f in findings if f.specimen == study.specimen and f.formula in own and f.claimed
    ]
    if len(axes) < 2 or min(counts) < 4 or len(claims) != 1 or not x_name(study):
        return None
    (claim,), lines = claims, dict[tuple[Any, ...], list[tuple[float, float]]]()
    for case, values in zip(cases, map(named_values, cases), strict=True):
        for each in case.predictions:
            if (each.formula, each.quantity) == (claim.formula, claim.quantity):
                point = values[axes[0]], each.deviation
                lines.setdefault(tuple(map(values.get, study.varied[1:])), []).append(point)
    curves = tuple(
        LimitCurve(dict(zip(study.varied[1:], key, strict=True)), (), tuple(sorted(points)))
        for key, points in lines.items()
        if len(points) > 1
    )
    tolerance = claim.claimed or 0
    return SolvedLimit(claim.formula, axes[0], tolerance, curves, claim.quantity, claim.title)


def _map(
    limit: SolvedLimit,
    second: str,
    lines: dict[float, LimitCurve],
    in_range: RangeTest,
    rest: str,
    slug: str,
) -> Iterator[Plot]:
    tried = [np.array(curve.points, float).T for curve in lines.values()]
    xs, ys = np.unique(np.concatenate([each[0] for each in tried])), np.array(list(lines))
    warp = np.log if xs[0] > 0 else np.asarray
    values = np.array([np.interp(warp(xs), warp(each[0]), each[1]) for each in tried])
    values[np.abs(values) < LEAST_SHOWN] = 0  # or round-off would be drawn as blotches
    if np.isnan(values).all():
        return
    tolerance = 100 * limit.tolerance
    values = np.ma.masked_invalid(100 * values)
    figure, axes = canvas(4.5, 3.4)
    levels = tolerance * np.array([-3, -2, -1, -0.5, 0, 0.5, 1, 2, 3])
    side = quantities()[limit.quantity].unsafe
    shading = axes.contourf(xs, ys, values, levels, cmap="RdBu" + "_r" * (side > 0), extend="both")
    unsafe = f" ({'above' if side > 0 else 'below'} 0 is unsafe)" * abs(side)
    figure.colorbar(shading, ax=axes, label=f"deviation, %{unsafe}", format="%.3g")
    if crossed := [each for each in (-tolerance, tolerance) if values.min() < each < values.max()]:
        axes.contour(xs, ys, values, crossed, colors="black", linewidths=1.4, linestyles="solid")
    ends = [(end.at, y) for y, curve in lines.items() for end in curve.ends if end.kind != "sweep"]
    if ends:
        axes.plot(*zip(*ends, strict=True), "o", color="black", markersize=3, clip_on=False)
    if is_of_grid := not any(curve.intervals for curve in lines.values()):
        solved = [(x, y) for y, each in zip(ys, tried, strict=True) for x in each[0]]
        axes.plot(
            *zip(*solved, strict=True), "+", color="black", markeredgewidth=0.6, clip_on=False
        )
    fit_scale(axes, "x", tried[0][0])
    fit_scale(axes, "y", ys)
    axes.set(xlim=xs[[0, -1]], ylim=ys[[0, -1]])
    others = next(iter(lines.values())).others

    def is_inside(x: float, y: float) -> bool:
        return in_range(limit.formula, limit.quantity, others | {limit.over: x, second: y})

    covered = _draw_range(axes, is_inside, tried[0][0][:: 1 + len(tried[0][0]) // 12], ys)
    title = ", ".join(filter(None, (limit.title, rest)))
    axes.set(xlabel=visible(symbol(limit.over)), ylabel=visible(symbol(second)))
    axes.set_title(visible(title))
    axes.grid(False)
    band = percent(limit.tolerance)
    contour = Line2D([], [], color="black", marker="o", markersize=3, label=f"±{band}")
    claimed = Patch(fc="white", ec="black", hatch="..", linestyle=":", label="its stated range")
    is_partly_within = 0 < covered < 1 - 1e-6
    legend(axes, [contour, claimed] if is_partly_within else [contour])
    caption = f"Where {limit.title} is within {band}. "
    caption += "Dots on the contour were located by solves. " if ends else ""
    caption += f"Between the solved cases{' (+)' * is_of_grid} the map is interpolated."
    if not is_partly_within:
        caption += f" {'All' if covered else 'None'} of it is in its stated range."
    yield Plot(figure, slug, caption)


def _draw_range(
    axes: Axes, is_inside: Callable[[float, float], bool], xs: Array, ys: Array
) -> float:
    """Gives the fraction of the map that lies in the range."""
    to_unit = axes.transScale + axes.transLimits
    to_data = to_unit.inverted()

    def is_inside_at(across: float, up: float) -> bool:
        return is_inside(*map(rounded, to_data.transform((across, up))))

    across = to_unit.transform([(x, ys[0]) for x in xs])[:, 0]
    up = to_unit.transform([(xs[0], y) for y in ys])[:, 1]
    region = range_outline(is_inside_at, across.clip(0, 1), up.clip(0, 1))
    if 0 < region.area < 1 - 1e-6:
        rings = shapely.get_rings(shapely.get_parts(region.normalize()))
        path = Path.make_compound_path(*(Path(each.coords, closed=True) for each in rings))
        look: dict[str, Any] = {"fill": False, "hatch": "..", "linestyle": ":", "linewidth": 1.8}
        patch = PathPatch(path, transform=axes.transAxes, clip_on=False, gid="stated-range", **look)
        axes.add_artist(patch)
    return float(region.area)
