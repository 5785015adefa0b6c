"""An elliptical crack's figures: the stress in its plane, and K along its front."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from notchproof.compare.formulas.ellipses import front_formula
from notchproof.meshes.specimens.surface_crack import SurfaceCrack
from notchproof.report.canvas import COLOURS, Picture, canvas, legend, picture
from notchproof.report.case_figures import CaseFigures
from notchproof.report.sketch import draw_solid


class FrontFigures(CaseFigures):
    specimen: SurfaceCrack
    draw = staticmethod(draw_solid)

    @property
    def load(self) -> str:
        return self.specimen.load

    def field_caption(self) -> str:
        return "The stress across the crack's plane, and K along its front."

    def _pictures(self) -> Iterator[Picture]:
        yield self.drawing_of(self.specimen)
        if self.drawn:
            figure, axes = canvas()
            self._plot_front(axes)
            caption = "K along the front, with its error bar as a band. The ring is this case."
            yield picture(figure, "front", caption)
            figure, axes = canvas()
            self._plot_plane(axes)
            caption = "The stress across the crack's plane, in one half of it."
            yield picture(figure, "plane", caption)

    def field_figure(self) -> Figure:
        figure = Figure(figsize=(8.9, 3.3))
        self._plot_plane(figure.add_axes((0.05, 0.15, 0.46, 0.75)))
        self._plot_front(figure.add_axes((0.62, 0.15, 0.36, 0.75)))
        return figure

    def _plot_plane(self, axes: Axes) -> None:
        front, size = self.field.model.body.front, self.specimen.size
        (x, y, z), cells = self.sampled.points.T / size, self.sampled.cells
        cells = cells[(y[cells] < 1e-9).sum(1) == 3]
        triangles = cells[y[cells] < 1e-9].reshape(-1, 3)
        reach = np.add([front.half_length, 1], 1.2 * front.half_length**0.5)
        right, top = np.minimum([x.max(), z.max()], reach)
        seen = np.hypot(x / front.half_length, z)[triangles].mean(1) > 1
        seen &= (x[triangles].min(1) < right) & (np.abs(z[triangles]).min(1) < top)
        levels = MaxNLocator(20, steps=[1, 2, 5, 10]).tick_values(0, 3 * self.specimen.stress)
        mesh = Triangulation(size * x, size * z, triangles[seen])
        stress = self.sampled.stresses["stress_yy"]
        shading = axes.tricontourf(mesh, stress, levels=levels, extend="both", zorder=-2)
        axes.set_rasterization_zorder(0)
        angles = np.linspace(front.angles[0], front.angles[1], 91)
        axes.plot(*size * front.at(angles).T, color=COLOURS[1])
        axes.set(xlim=(0, size * right), ylim=(-size * top if front.buried else 0, size * top))
        axes.set(xlabel="along the crack", ylabel="depth", title="the crack's plane")
        axes.set_aspect("equal")
        axes.grid(False)
        axes.figure.colorbar(shading, ax=axes, label="stress along the load", shrink=0.8)

    def _plot_front(self, axes: Axes) -> None:
        assert self.drawn
        crack, front = self.specimen, self.drawn[1].solution.front
        assert front
        unit, angles = crack.stress * crack.size**0.5, np.array(front.angles)
        along = front.loads[crack.load]
        k, errors, opened = unit * np.array([along.values, along.error_bars, along.by_opening])
        axes.fill_between(angles, k - errors, k + errors, color=COLOURS[0], alpha=0.25, linewidth=0)
        axes.plot(angles, k, color=COLOURS[0], label="from the energy")
        axes.plot(angles[::6], opened[::6], ".", color=COLOURS[2], label="from the opening")
        if formula := front_formula(crack):
            every = np.arange(-90.0 * crack.is_buried, 91)
            values = [formula[1](replace(crack, phi=each)) for each in every.tolist()]
            axes.plot(every, values, "--", color=COLOURS[1], label=formula[0])
        here = crack.angle_read, np.interp(crack.angle_read, angles, k)
        axes.plot(*here, "o", color="black", markerfacecolor="none", markersize=7)
        axes.set(xlabel="φ, in degrees", ylabel="Kɪ", title="K along the front")
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1.5, 3]))
        legend(axes)
