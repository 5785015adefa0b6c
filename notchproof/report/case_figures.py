"""One case in pictures: its drawing, its mesh and field, its surface stress and its convergence."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from notchproof.meshes.geometry.curves import Array, Curve, as_point, length, norm, polyline
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.supports import pinned_bores
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import PEAK_STRESS
from notchproof.report.canvas import (
    COLOURS,
    LEAST_SPAN,
    Picture,
    at_least,
    canvas,
    legend,
    log_scale,
    picture,
    styled,
)
from notchproof.report.drawing import draw_specimen, frame, on_page, window_of
from notchproof.report.labels import place_labels
from notchproof.report.load_symbols import caption_of
from notchproof.solvers.cases.case import Task
from notchproof.solvers.cases.notch_names import ranked_names
from notchproof.solvers.cases.tasks import Outcome
from notchproof.solvers.interface.field import Field, SampledField
from notchproof.solvers.interface.solution import Solved
from notchproof.solvers.interface.solver import solvers
from notchproof.solvers.stress.section_stress import SectionStress
from notchproof.solvers.stress.superposition import StoredStress, Superposition
from notchproof.solvers.stress.tensors import largest_principal

MOST_LABELS = 20  # on the highest notches. More would hide the part
MOST_PLOTTED = 3  # notches, whose stress is plotted end to end
SHARED_SCALE = 1.5  # two views share a scale, unless one's top is this many times the other's
Solve: TypeAlias = Callable[[Task], tuple[Outcome, Solved | None]]


@dataclass(frozen=True)
class DrawnCase:
    pictures: tuple[Picture, ...] = ()
    vtu: str = ""


class CaseFigures:
    """A case, solved once more to keep the fields that a result does not hold."""

    def __init__(
        self,
        specimen: Specimen,
        tasks: Sequence[Task],
        solve: Solve,
        stored: Sequence[StoredStress] = (),
    ) -> None:
        """Where loads act together, `stored` has each task's stresses, and only FEM is run."""
        self.specimen, self.loads = specimen, list(zip(tasks, stored, strict=False))
        if stored:
            tasks = [task for task in tasks if solvers()[task.solver].meshers]
        found = ((task, solve(task)[1]) for task in tasks)
        self.solved = [(task, solved) for task, solved in found if solved]
        # Of those with a field, the last is the one with the crack, if any has it.
        self.drawn = next((each for each in self.solved[::-1] if each[1].field), None)
        self.combined = bool(specimen.unit_loads())
        # Over a `stress` of 1, the stress under the user's own loads is just that stress.
        is_own = specimen.stress == 1 and specimen.greatest_traction is not None
        self.ratio = "" if self.combined or is_own else " ÷ nominal"
        self.ratio = " ÷ bearing" if specimen.is_combined and not self.combined else self.ratio

    @property
    def has_picture(self) -> bool:
        return bool(self.drawn)

    @property
    def field(self) -> Field:
        assert self.drawn
        field: Field = self.drawn[1].field
        return field

    @property
    def load(self) -> str:
        return str(self.field.model.body.load)

    @functools.cached_property
    def sampled(self) -> SampledField:
        specimen = self.specimen
        return self.field.sampled(self.load).scaled(specimen.size, specimen.reference_stress)

    def vtu(self) -> str:
        return self.sampled.in_space(self.specimen.origin).to_vtu()

    def all(self) -> DrawnCase:
        return DrawnCase(tuple(self._pictures()), self.vtu() if self.drawn else "")

    @staticmethod
    def draw(axes: Axes, specimen: Any, values: bool = True) -> str:
        """Gives the drawing's caption."""
        draw_specimen(axes, specimen, values)
        revolved: str = "The section of a round body. " * specimen.is_round
        own: str = (
            " Green ones are loaded, and thick black ones clamped." * specimen.is_drawn_by_user
        )
        own += caption_of(specimen.remote_loads())
        has_pin = any(
            e.traction and any(e.traction.bearing) for e in specimen.body().outline.segments
        )
        own += " A grey disc is a pin, with the arrow of its force." * has_pin
        own += " A triangle is a pin that holds it." * bool(pinned_bores(specimen.body().outline))
        edges = "Orange edges are searched for the peak. Dashed ones are lines of symmetry."
        return revolved + edges + own

    def field_caption(self) -> str:
        caption = "The mesh that gave FEM's result, its stress, and a close-up of the box."
        marked = " Rings mark the notches' peaks." * bool(
            self.drawn and self.drawn[0].request.notches
        )
        return caption + marked

    @classmethod
    def drawing_of(cls, specimen: Specimen, values: bool = True, scale: float = 1.0) -> Picture:
        figure = Figure(figsize=(4.6 * scale, 3.3 * scale))
        return picture(figure, "drawing", cls.draw(figure.add_axes((0, 0, 1, 1)), specimen, values))

    def _pictures(self) -> Iterator[Picture]:
        yield self.drawing_of(self.specimen)
        if self.drawn:
            yield picture(self.field_figure(), "field", self.field_caption())
        if stresses := self.surface_stresses():
            caption = "The stress along the notch, from each solver."
            worst = " Each point is at its worst angle round the bar." * self.combined
            yield picture(self.surface_figure(stresses), "surface", caption + worst)
        if self.solved and not self.combined:
            caption = "Each refinement step. On the right are the results, with their error bars."
            yield picture(self._convergence_figure(), "convergence", caption)

    def surface_stresses(self) -> dict[str, SectionStress]:
        found: dict[str, SectionStress] = {}
        if not (weights := [stress for _, stress in self.specimen.unit_loads()]):
            for task, solved in self.solved:
                if solved.slope:
                    found.setdefault(task.solver, solved.slope.stress)
            return found
        for solver in dict.fromkeys(task.solver for task, _ in self.loads):
            loads = [
                (task.specimen.body(), each) for task, each in self.loads if task.solver == solver
            ]
            if len(loads) == len(weights):
                found[solver] = Superposition(*zip(*loads, strict=True)).under(weights).stress  # type: ignore[arg-type]
        return found

    @property
    def shown_stress(self) -> str:
        return next(iter(self.sampled.stresses))

    def focus(self) -> tuple[Array, float]:
        """The close-up's centre and half-width, in the body's units."""
        assert self.drawn
        outline, peak = self.field.model.body.outline, self.drawn[1].solution.peak
        if faces := outline.crack_faces:
            return faces[0][1].curve.at(0.75), min(length(faces[0][1].curve), 0.25)
        assert peak
        curve = outline.segments[peak.segment].curve
        return curve.at(peak.u), reach_round(curve, peak.u)

    def field_figure(self) -> Figure:
        assert self.drawn
        solution = self.drawn[1].solution
        outline = self.field.model.body.outline
        size = self.specimen.size
        name, (focus, reach) = self.shown_stress, self.focus()
        values, centre, reach = self.sampled.stresses[name], size * focus, size * reach
        window = window_of(self.specimen, self.specimen.draw(1.0).outline)
        whole = np.array([self.sampled.points.min(0), self.sampled.points.max(0)])
        window = window.clip(whole[0] - 0.02 * size, whole[1] + 0.02 * size)
        close_up = centre + reach * np.array([[-1], [1]])
        figure = Figure(figsize=(8.9, 4.6 if self.specimen.is_drawn_by_user else 3.3))
        is_finite = np.ones(len(values), bool)  # what lies in a zone would take up all the scale
        for zone in self.field.model.body.zones:
            is_finite &= zone.scaled(size).beyond(self.sampled.points) >= 0
        tops = [_top_in(box, self.sampled, values * is_finite) for box in (window, close_up)]
        is_cut_off = bool(self.drawn[0].request.crack)
        if is_cut_off:  # infinite at the tip, so cut off a little way from it
            k = self.specimen.reference_stress * solution.estimates[0].value
            tops = [abs(k) / np.sqrt(0.2 * reach / size)] * 2
        # A large body in bending has a far higher stress away from its notch, and then two scales.
        is_shared = tops[0] < SHARED_SCALE * tops[1]
        frames = (0.05, 0.14, 0.5 if is_shared else 0.42, 0.78), (0.62, 0.14, 0.28, 0.78)
        views = [figure.add_axes(frame) for frame in frames]
        for axes, box, top, left in zip(
            views, (window, close_up), tops, (0.485, 0.92), strict=True
        ):
            shading = self._shade(axes, values, box, max(tops) if is_shared else top)
            if axes is views[1] or not is_shared:
                label = f"{name.replace('_', ' ').replace('mises', 'Mises')} stress" * (
                    axes is views[1]
                )
                bar = figure.add_axes((left, 0.14, 0.013, 0.78))
                figure.colorbar(
                    shading,
                    bar,
                    label=label,
                    extend="max" if is_cut_off or values.max() > max(tops) else "neither",
                )
        for _, face in outline.crack_faces[::2]:
            for axes in views:
                line = on_page(self.specimen, size * polyline(face.curve))
                axes.plot(*line.T, color="white", linewidth=1.5)
        corner = as_point(on_page(self.specimen, centre) - reach)
        box = Rectangle(corner, 2 * reach, 2 * reach, fill=False, color=COLOURS[1], linewidth=1.3)
        views[0].add_patch(box)
        peaks = self.notch_peaks().items()
        self.label_notches(
            views[0], {name: on_page(self.specimen, np.multiply(at, size)) for name, at in peaks}
        )
        return figure

    def _shade(self, axes: Axes, values: Array, box: Array, top: float) -> Any:
        shading = self.shaded(axes, values, box, top, with_mesh=True)
        frame(axes, self.specimen, box)
        axes.locator_params(nbins=4)
        return shading

    def shaded(self, axes: Axes, values: Array, box: Array, top: float, with_mesh: bool) -> Any:
        sampled, page = self.sampled, functools.partial(on_page, self.specimen)
        outlines = np.asarray(sampled.element_outlines)
        seen = ((outlines.max(1) >= box[0]) & (outlines.min(1) <= box[1])).all(1)
        cells = sampled.cells.reshape(len(seen), -1, 3)[seen].reshape(-1, 3)
        mesh = Triangulation(*page(sampled.points).T, cells)  # type: ignore[call-arg]
        levels = MaxNLocator(20, steps=[1, 2, 5, 10]).tick_values(0, top)
        shading = axes.tricontourf(mesh, values.clip(0, levels[-1]), levels=levels, zorder=-2)
        look: dict[str, Any] = {"facecolor": "none", "edgecolor": "#ffffff80", "linewidth": 0.3}
        if with_mesh:
            axes.add_collection(PolyCollection(list(page(outlines[seen])), zorder=-1, **look))
        axes.set_rasterization_zorder(0)
        return shading

    def notch_peaks(self) -> dict[str, tuple[float, ...]]:
        """Their places in the body, by the names that are shown, the highest first."""
        assert self.drawn
        task, solved = self.drawn
        peaks = {e.notch: e for e in solved.solution.estimates if e.quantity == PEAK_STRESS}
        names = ranked_names(task.request.notches, {k: each.value for k, each in peaks.items()})
        places = {name: peaks[notch].place for notch, name in names.items() if notch in peaks}
        return {name: place.point for name, place in places.items() if place}

    @staticmethod
    def label_notches(axes: Axes, points: dict[str, Array]) -> None:
        if labels := [(as_point(point), name, "black") for name, point in points.items()]:
            x, y = np.transpose([*points.values()])
            axes.plot(x, y, "o", color=COLOURS[1], fillstyle="none", markersize=6, mew=1.3)
            place_labels(axes, labels[:MOST_LABELS])

    def surface_figure(self, stresses: dict[str, SectionStress]) -> Figure:
        (figure, axes), marks = canvas(), dict[str, Any](marker="")
        first, notch = next(iter(stresses.values())), WHOLE_PART
        if len(first.body.notches) > MOST_PLOTTED + 1:
            notch = first.body.outline.segments[first.peak.segment].notch
        for (solver, whole), look in styled(stresses.items()):
            stress, passed, parts = whole.on(notch), 0.0, []
            for trace in stress.traces(largest_principal).values():
                points = trace.curve.at(u := np.linspace(0, 1, 161))
                along = passed + np.append(0, np.cumsum(norm(np.diff(points, axis=0))))
                parts += [np.column_stack([along, trace.spline(u)]), np.full((1, 2), np.nan)]
                passed = along[-1]
            x, y = np.vstack(parts).T
            y /= stress.notch.nominal_stress
            axes.plot(x * self.specimen.size, y, label=solver, **look | marks)
            marks = {"linestyle": "none", "markevery": 6, "markerfacecolor": "none"}
        label = "largest principal stress" + self.ratio
        at_least(axes, LEAST_SPAN * max(np.abs(axes.get_ylim()).max(), 1.0 * bool(self.ratio)))
        along_which = "the notch" if notch == WHOLE_PART else "the notch that has the peak"
        axes.set(xlabel=f"distance along {along_which}", ylabel=label, title="surface stress")
        legend(axes)
        return figure

    def _convergence_figure(self) -> Figure:
        figure, axes = canvas()
        shown = [each for each in self.solved if not each[0].request.crack] or self.solved
        cracked = bool(shown[0][0].request.crack)
        scale = self.specimen.reference_stress * self.specimen.size**0.5 if cracked else 1.0
        notch = shown[0][0].specimen.to_model().body.notches.get(WHOLE_PART)
        shown = [each for each in shown if not each[0].request.residual] or shown
        counts = [unknowns for _, each in shown for unknowns, _ in each.solution.history]
        for number, ((task, solved), look) in enumerate(styled(shown)):
            unknowns, values = np.array(sorted(solved.solution.history)).T
            values /= notch.nominal_stress if notch and not cracked else 1
            axes.plot(unknowns, values * scale, label=task.solver, **look)
            place = max(counts) * 1.6 * 1.25**number
            main = solved.solution.estimates[0].times(scale)  # its K_t, or with a crack its K_I
            axes.errorbar(place, main.value, main.error, capsize=3, marker="_", color=look["color"])
        at_least(axes, LEAST_SPAN * np.abs(axes.get_ylim()).max())
        log_scale(axes, "x", 20 * max(counts) / min(counts))
        label = "Kɪ" if cracked else f"peak{self.ratio} stress"
        axes.set(xlabel="degrees of freedom", ylabel=label, title="convergence")
        legend(axes)
        return figure


def reach_round(curve: Curve, u: float) -> float:
    """The half-width of a close-up of that point of a notch."""
    return 0.7 * min(length(curve), 1.5 / max(float(curve.curvature(u)), 1e-9))


def _top_in(box: Array, sampled: SampledField, values: Array) -> float:
    """The highest of the values in view. If all there is in compression, that is only round-off."""
    is_seen = np.all((box[0] <= sampled.points) & (sampled.points <= box[1]), axis=1)
    is_seen |= not is_seen.any()
    return float(max(values[is_seen].max(), LEAST_SPAN * np.abs(sampled.tensors[is_seen]).max()))
