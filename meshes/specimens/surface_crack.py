from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from notchproof.dimensions import DEGREES
from notchproof.errors import BadInput
from notchproof.meshes.geometry.crack_front import NEAREST_TO_SURFACE, EllipticalFront
from notchproof.meshes.model.cracked_solid import FRONT_LOADS
from notchproof.meshes.specimens.base.cracked_plate import CrackedPlate
from notchproof.meshes.specimens.base.net_section import PlateLessEllipse
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.sketch import arc, box
from notchproof.meshes.specimens.base.solid_specimen import Sketch, SolidSpecimen
from notchproof.quantity_names import K1

SHAPES = 0.05, 5.0  # the least and the greatest crack / half_length
LIGAMENT = 0.02  # the least, of the half axis that points at it
LAYER = 5.0  # degrees from the surface, within which a result gets a note


@dataclass(frozen=True, kw_only=True)
class SurfaceCrack(SolidSpecimen[CrackedPlate]):
    """A half-elliptical crack in the face of a long plate, across the load, or a whole ellipse
    buried in the middle of its thickness. Bending opens a surface crack's mouth, and a buried
    crack at phi = 90."""

    name = "surface-crack"
    example = {"width": 40, "thickness": 10, "crack": 4, "half_length": 8, "phi": 60}
    other_examples = {"place": {"place": "buried", "crack": 2.5}}
    nominal = "on the gross section, and at the face in bending"
    offered = (K1,)
    notched = False
    usual_accuracy = 0.01 / 3  # a K is allowed three times that

    load: str = declare("choice", "", "tension", FRONT_LOADS, also="loading, load type")
    width: float = declare("length", "the plate's full width", also="W, w, plate width")
    thickness: float = declare("length", "the plate's thickness", also="t, T, B, plate thickness")
    crack: float = declare(
        "length", "the crack's depth, or half of a buried one's", also="a, crack depth"
    )
    half_length: float = declare("length", "half the crack's length", also="c, half length")
    phi: float = declare(
        "number",
        "the ellipse's parametric angle: 0 at the surface, and 90 at the deepest point",
        90.0,
        dimension=DEGREES,
        also="φ, ϕ, parametric angle",
    )
    place: str = declare("choice", "", "surface", ("surface", "buried"))

    @property
    def size(self) -> float:
        return self.crack

    @property
    def body_kind(self) -> str:
        return "cracked solid"

    @property
    def is_buried(self) -> bool:
        return self.place == "buried"

    @property
    def crack_limit(self) -> float:
        return self.thickness / (1 + self.is_buried)

    @property
    def angle(self) -> float:
        """`phi`, or its mirror image between −90 and 90."""
        return abs((self.phi - 90) % 360 - 180) - 90

    @property
    def angle_read(self) -> float:
        return self.angle if self.is_buried else max(self.angle, NEAREST_TO_SURFACE)

    def net_section(self, crack: object) -> PlateLessEllipse:
        return PlateLessEllipse(self.width, self.thickness, self.is_buried, self.load == "bending")

    def at_unit_stress(self) -> Self:
        return replace(self, stress=1.0, load="tension", phi=90.0)  # one solve serves them all

    def check(self) -> None:
        super().check()
        faces = "the plate's faces" if self.is_buried else "the back face"
        for name, limit, what, of in (
            ("crack", self.crack_limit, faces, "half the " * self.is_buried + "thickness"),
            ("half_length", self.width / 2, "the plate's edges", "half the width"),
        ):
            if (size := getattr(self, name)) * (1 + LIGAMENT) > limit * (1 + 1e-9):
                raise BadInput(
                    f"the crack {'reaches' if size >= limit else 'all but reaches'} {what}: {name} "
                    f"is {size:g}, and {of} is {limit:g}. It may be {limit / (1 + LIGAMENT):.4g} "
                    "at most. A crack right through is a cracked-strip.",
                    name,
                )
        if not SHAPES[0] <= round(shape := self.crack / self.half_length, 9) <= SHAPES[1]:
            raise BadInput(
                f"crack / half_length must lie between {SHAPES[0]:g} and {SHAPES[1]:g}, but is "
                f"{shape:.3g}.",
                "half_length",
            )
        low, high = (-360, 360) if self.is_buried else (0, 180)
        if not low <= self.phi <= high:
            raise BadInput(f"phi must lie between {low} and {high}, but is {self.phi:g}.", "phi")

    def notes(self) -> list[str]:
        if self.is_buried or self.angle > LAYER:
            return []
        is_moved = self.angle < NEAREST_TO_SURFACE
        moved = f" This k1 is the one at {NEAREST_TO_SURFACE:g}° from it." if is_moved else ""
        return [
            "Where the front meets the free surface, the singularity is not a square root, and K "
            f"has no limit. Within a few degrees of it, K peaks and then falls away.{moved}"
        ]

    def solid(self) -> CrackedPlate:
        own = self.in_ratios()
        front = EllipticalFront(own.half_length, self.is_buried)
        return CrackedPlate(front, own.width / 2, own.thickness)

    def sketch(self) -> Sketch:
        """Of the crack's plane. A plate that dwarfs the crack is drawn smaller."""
        a, c = self.crack, self.half_length
        side, top = min(self.width / 2, 3 * max(a, c)), min(self.crack_limit, 4 * max(a, c))
        bottom, step = -top * self.is_buried, 0.16 * side
        point = a * np.sin(np.radians(self.phi)), c * np.cos(np.radians(self.phi))
        marks = {
            "width": ((top + step, -side), (top + step, side)),
            "thickness": ((bottom, -side - step), (top, -side - step)),
            "crack": ((0, -c - step / 2), (a, -c - step / 2)),
            "half_length": ((-step - a * self.is_buried, 0), (-step - a * self.is_buried, c)),
            "phi": (point, point),
        }
        ellipse = arc(0, 0, 1, 0, 360 if self.is_buried else 180) * [a, c]
        caption = "The crack's plane. The plate may not be to scale."
        return Sketch(
            [box(bottom, top, -side, side)],
            [ellipse],
            marks,
            ("xz",),
            caption,
            stretches_top=self.is_buried,
        )
