"""Cavities of revolution in an infinite solid."""

import math
from dataclasses import dataclass
from typing import ClassVar

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Arc, Point
from notchproof.meshes.geometry.outline import Outline, Pen
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, SYMMETRY_Y
from notchproof.meshes.model.section import Gauge, Section
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.specimen import Specimen, end_traction
from notchproof.quantity_names import KT, KT_NET, KT_OUTER

LOADS = ("tension", "bending", "torsion")
# The solid is cut off this many of the cavity's sizes away. Its disturbance falls as the cube of
# the distance, which leaves 1e-7 times a factor that is under 10.
FAR, TRUNCATION_ERROR = 200, 1e-6


def _enclose(pen: Pen, extent: float, load: str, far_radius: float) -> Outline:
    far = FAR * extent
    return (
        pen.line_to(far, 0, SYMMETRY_Y)
        .line_to(far, far)
        .loaded_to(0, far, end_traction(load, 1.0 if load == "tension" else far / far_radius))
        .close(SYMMETRY_X)
    )


def _radii(across: float, along: float) -> dict[str, tuple[str, float]]:
    return {
        "the radius at the equator": ("semi_axial", along**2 / across),
        "the radius at the pole": ("semi_radial", across**2 / along),
    }


@dataclass(frozen=True, kw_only=True)
class SpheroidalCavity(Specimen):
    """A spheroidal cavity in an infinite solid, on the load's axis."""

    name = "spheroidal-cavity"
    example = {"semi_radial": 2, "semi_axial": 1.2, "load": "tension"}
    nominal = "the far field at the equator's radius"
    section: ClassVar[str] = "round"

    semi_radial: float = declare("length", "a, the equator's radius", also="a")
    semi_axial: float = declare("length", "b, the semi-axis along the load", also="b")
    load: str = declare("choice", "the far field", choices=LOADS)

    @property
    def size(self) -> float:
        return max(self.semi_radial, self.semi_axial)

    def features(self) -> dict[str, tuple[str, float]]:
        return _radii(self.semi_radial, self.semi_axial)

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        return {
            "semi_radial": ((0, 0), (self.semi_radial, 0)),
            "semi_axial": ((0, 0), (0, self.semi_axial)),
        }

    def draw(self, reach: float) -> Section:
        a, b = self.semi_radial, self.semi_axial
        pen = Outline.start(0, b).arc(Arc((0, 0), (a, b), math.pi / 2, 0), (a, 0))
        return Section(
            _enclose(pen, self.size, self.load, a),
            "round",
            self.load,
            TRUNCATION_ERROR,
            far_radius=a,
        )


@dataclass(frozen=True, kw_only=True)
class ToroidalCavity(Specimen):
    """A ring-shaped cavity of elliptical section in an infinite solid."""

    name = "toroidal-cavity"
    example = {"semi_radial": 1, "semi_axial": 0.7, "ring_radius": 2, "load": "tension"}
    nominal = (
        "the far field at the inner radius for kt, and at the outer one for kt_outer; "
        "for kt_net, the inner stress is over that of the load which the core carries"
    )
    offered = (KT, KT_OUTER, KT_NET)
    section: ClassVar[str] = "round"

    semi_radial: float = declare("length", "a, the section's radial semi-axis", also="a")
    semi_axial: float = declare("length", "b, the section's semi-axis along the load", also="b")
    ring_radius: float = declare("length", "h, from the axis to the section's centre", also="h")
    load: str = declare("choice", "the far field", choices=LOADS)

    @property
    def core(self) -> float:
        return self.ring_radius - self.semi_radial

    @property
    def notch_radius(self) -> float:
        return self.semi_axial**2 / self.semi_radial

    @property
    def size(self) -> float:
        return max(self.ring_radius + self.semi_radial, self.semi_axial)

    def check(self) -> None:
        if self.core <= 0:
            raise BadInput(
                f"ring_radius ({self.ring_radius:g}) must exceed semi_radial "
                f"({self.semi_radial:g}), or the ring has no core.",
                "ring_radius",
            )

    def features(self) -> dict[str, tuple[str, float]]:
        return _radii(self.semi_radial, self.semi_axial) | {"the core": ("ring_radius", self.core)}

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        a, b, h = self.semi_radial, self.semi_axial, self.ring_radius
        return {
            "semi_radial": ((h, 0), (h + a, 0)),
            "semi_axial": ((h, 0), (h, b)),
            "ring_radius": ((-h, 0), (0, 0)),
        }

    def draw(self, reach: float) -> Section:
        a, b, h, core = self.semi_radial, self.semi_axial, self.ring_radius, self.core
        pen = Outline.start(0, 0).line_to(core, 0, SYMMETRY_Y)
        pen = pen.arc(Arc((h, 0), (a, b), math.pi, 0), (h + a, 0))
        gauges = (
            Gauge(KT, 1, 0.0),
            Gauge(KT_OUTER, 1, 1.0, 1.0 if self.load == "tension" else (h + a) / core),
            Gauge(KT_NET, 1, 0.0, core=0),
        )
        outline = _enclose(pen, self.size, self.load, core)
        return Section(
            outline, "round", self.load, TRUNCATION_ERROR, gauges=gauges, far_radius=core
        )
