"""What the specimens in three dimensions share."""

import abc
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array, Point
from notchproof.meshes.model.boundary_conditions import ZERO, FaceTraction, Vector
from notchproof.meshes.model.model import BodyKind, Model
from notchproof.meshes.model.section import Section
from notchproof.meshes.model.solid import FaceEntry
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import LEAST_STRESS

# Of its size. Elements are as long as they are wide, so a finer feature takes too many.
SMALLEST = 1e-3


@dataclass(frozen=True)
class Sketch:
    """Views of it in one plane, in the user's unit. A point is (up, across) the page."""

    outlines: list[Array]
    notches: list[Array]  # what is cut out of them
    marks: dict[str, tuple[Point, Point]]
    views: tuple[str, ...]  # for each outline, the axes that run across and up the page
    caption: str = "The solid. The peak is sought all over its free surface."
    stretches_top: bool = True  # in bending, where the load is across the page


@dataclass(frozen=True, kw_only=True)
class SolidSpecimen(Specimen, Generic[BodyKind]):
    since = 2
    offered_since = {LEAST_STRESS: 3}
    dimension = 3
    usual_accuracy = 5e-3
    smallest = SMALLEST

    @abc.abstractmethod
    def solid(self) -> BodyKind: ...

    def to_model(self, longer: float = 1.0) -> Model[BodyKind]:
        return Model(self.solid(), material_of(self))

    def sketch(self) -> Sketch | None:
        """Without one, the solid itself is shown."""
        return None

    @property
    def body_kind(self) -> str:
        return "solid"

    def draw(self, reach: float) -> Section:
        raise BadInput(f"this needs a flat or a round body, and {self.name} is a solid.")

    def check(self) -> None:
        for name in ("e_along", "e_across", "shear", "ikeda_e", "ikeda_g", "layup", "fibre_angle"):
            if getattr(self, name):
                raise BadInput(f"a solid must be isotropic. Take out {name}.", name)
        if self.plane:
            raise BadInput(
                "a solid is in neither plane stress nor strain. Take out plane.", "plane"
            )


def loaded_end(load: str, at: Vector, lever: Vector, stress: float = 1.0) -> FaceEntry:
    """A plain end of a bar along y, with that stress at the end of the `lever` from its axis."""
    outward = math.copysign(stress, at[1]) / math.hypot(*lever) ** 2
    x, _, z = (each * outward for each in lever)
    spin = {"tension": ZERO, "bending": (-z, 0.0, x), "torsion": (0.0, x + z, 0.0)}[load]
    normal = stress if load == "tension" else 0.0
    return FaceEntry((at,), FaceTraction(normal, spin=spin, centre=(0.0, at[1], 0.0)))


def filleted_face(occ: Any, corners: Sequence[Any], centre: Any) -> list[tuple[int, int]]:
    """A plane face of lines from corner to corner, which an arc about `centre` closes."""
    *points, hub = (occ.addPoint(*each) for each in (*corners, centre))
    curves = [*map(occ.addLine, points, points[1:]), occ.addCircleArc(points[-1], hub, points[0])]
    occ.remove([(0, hub)])
    return [(2, occ.addPlaneSurface([occ.addCurveLoop(curves)]))]


def cut(occ: Any, whole: int, *tools: int) -> int:
    ((_, left),), _ = occ.cut([(3, whole)], [(3, each) for each in tools])
    return int(left)
