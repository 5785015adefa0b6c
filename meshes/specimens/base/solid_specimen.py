"""What the specimens in three dimensions share."""

import abc
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array, Point
from notchproof.meshes.specimens.base.specimen import Body, Specimen

Model = TypeVar("Model")  # what a solver sees of it
# Of its size. Cells are as long as they are wide, so a finer feature takes too many.
SMALLEST = 1e-3
# For each load of a bar along y whose fibres at +x are stretched: see `Solid.mirrors`.
PARITY = {"tension": (1, 1, 1), "bending": (-1, 1, 1), "torsion": (-1, -1, -1)}


@dataclass(frozen=True)
class Sketch:
    """Views of it in one plane, in the user's unit. A point is (up, across) the page."""

    outlines: list[Array]
    notches: list[Array]  # what is cut out of them
    marks: dict[str, tuple[Point, Point]]
    caption: str = "The solid. The peak is sought all over its free surface."


@dataclass(frozen=True, kw_only=True)
class SolidSpecimen(Specimen, Generic[Model]):
    is_new = True
    notched = False  # it has no outline, from which the notch's other quantities are read
    offered: ClassVar[tuple[str, ...]] = ("kt", "peak_stress", "peak_mises", "kt_mises")
    usual_accuracy = 5e-3
    smallest = SMALLEST

    @abc.abstractmethod
    def solid(self) -> Model: ...

    def sketch(self) -> Sketch | None:
        """Without one, the solid itself is shown."""
        return None

    @property
    def body_kind(self) -> str:
        return "solid"

    def draw(self, reach: float) -> Body:
        raise BadInput(f"this needs a flat or a round body, and {self.name} is a solid.")

    def check(self) -> None:
        for name in ("e_along", "e_across", "shear", "ikeda_e", "ikeda_g", "layup", "fibre_angle"):
            if getattr(self, name):
                raise BadInput(f"a solid must be isotropic. Take out {name}.", name)
        if self.plane:
            raise BadInput(
                "a solid is in neither plane stress nor strain. Take out plane.", "plane"
            )


def cut(occ: Any, whole: int, *tools: int) -> int:
    ((_, left),), _ = occ.cut([(3, whole)], [(3, each) for each in tools])
    return int(left)
