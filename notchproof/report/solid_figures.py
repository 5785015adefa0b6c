"""How a solid's portrait differs from a section's, and which kind a specimen gets."""

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from numpy.linalg import norm

from notchproof.meshes.specimens.base.solid_specimen import SolidSpecimen
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.meshes.specimens.surface_crack import SurfaceCrack
from notchproof.report.canvas import COLOURS
from notchproof.report.case_figures import Sitting
from notchproof.report.front_figures import CrackSitting
from notchproof.report.sketch import draw_solid
from notchproof.report.solid_views import small_triangles, view_of
from notchproof.solvers.fem.solid.field import SolidField
from notchproof.solvers.fem.solid.sampling import nodal_stresses, to_vtu
from notchproof.solvers.stress.remarks import place_of
from notchproof.solvers.stress.tensors import largest_principal

MOST_TRIANGLES = 40_000


class SolidSitting(Sitting):
    draw = staticmethod(draw_solid)

    @property
    def _field(self) -> SolidField:
        assert self.drawn
        return self.drawn[1].field  # type: ignore[no-any-return]

    def vtu(self) -> str:
        own = self._field.equations
        stresses = nodal_stresses(own.space, self._field.best, own.poisson)
        return to_vtu(own.space.mesh, self.specimen.reference_stress * stresses, self.specimen.size)

    def field_caption(self) -> str:
        caption = "The stress on the surface, and a close-up of the peak, which the ring marks."
        mirrors = self._field.body.mirrors
        cut = " It is cut along its planes of symmetry, which are grey." * any(mirrors)
        return (
            caption + cut + " Each point shows the highest of its mirror images." * (-1 in mirrors)
        )

    def field_figure(self) -> Figure:
        field, stress = self._field, self.specimen.reference_stress
        roles, spot = field.equations.roles, field.spot(largest_principal)
        faces = field.equations.space.mesh.side_faces
        steps = int(np.clip((MOST_TRIANGLES / len(faces)) ** 0.5, 2, 8))
        surface = field.surface(field.sides_on([*set(faces.tolist()) - set(roles.held)]), steps)
        values = surface.measured(surface.stresses(field.best), largest_principal)[0]
        scale = Normalize(0, stress * (spot.value if spot.value > 0 else field.magnitude))
        colours = colormaps["viridis"](scale(stress * small_triangles(values, steps).mean(1)))
        parts = [
            surface,
            *filter(
                lambda each: len(each.sides), [field.surface(field.sides_on([*roles.held]), steps)]
            ),
        ]
        corners = np.vstack([small_triangles(each.points, steps) for each in parts])
        normals = np.vstack([small_triangles(each.normals, steps).mean(1) for each in parts])
        colours = np.vstack([colours, np.full((len(corners) - len(colours), 4), 0.85)])

        figure, view = Figure(figsize=(9.2, 3.6)), view_of(corners, spot.point, spot.normal)
        whole, close = (
            figure.add_axes((0.03, 0.08, 0.5, 0.84)),
            figure.add_axes((0.56, 0.08, 0.33, 0.84)),
        )
        view.paint(whole, corners, normals, colours)
        view.compass(whole)
        reach = min(8 * spot.size, 0.25)
        near = norm(corners - spot.point, axis=2).min(1) < 2.5 * reach
        view.paint(close, corners[near], normals[near], colours[near])
        x, y = view(spot.point)
        close.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach))
        for axes in (whole, close):
            axes.plot(
                x,
                y,
                "o",
                color=COLOURS[1],
                markerfacecolor="none",
                markersize=9,
                markeredgewidth=1.6,
            )
        place = place_of(field.greatest(largest_principal), self.specimen)
        close.set_title(f"{stress * spot.value:.4g} at {place}")
        figure.colorbar(
            ScalarMappable(scale, "viridis"),
            figure.add_axes((0.92, 0.14, 0.013, 0.72)),
            label="largest principal stress",
            extend="max" if values.max() > 1.02 * spot.value else "neither",
        )
        return figure


def sitting_for(specimen: Specimen) -> type[Sitting]:
    if isinstance(specimen, SurfaceCrack):
        return CrackSitting
    return SolidSitting if isinstance(specimen, SolidSpecimen) else Sitting
