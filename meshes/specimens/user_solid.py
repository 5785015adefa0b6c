import functools
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.singularities import SHARP_EDGE
from notchproof.meshes.model.solid import Solid, entry_fault, shown_point
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.solid_specimen import SolidSpecimen
from notchproof.meshes.specimens.cad.entries import read_faces
from notchproof.meshes.specimens.cad.notes import load_notes
from notchproof.meshes.specimens.cad.statics import check_equilibrium
from notchproof.meshes.specimens.cad.step import is_packed, label_of, shape_of, surveyed
from notchproof.wording import count


@dataclass(frozen=True, kw_only=True)
class UserSolid(SolidSpecimen[Solid]):
    """Your own part, whole, from a STEP file, with loads and supports on its faces."""

    name = "solid"
    example = {}  # it would need a file
    nominal = "`stress`, in the unit of the loads"

    model: str = declare("text", "a STEP file that holds one solid")
    faces: Any = declare(
        "drawing", "a list of points, each with what acts on the face nearest to it"
    )

    @functools.cached_property
    def size(self) -> float:
        return float(f"{np.diff(surveyed(self.model).box, axis=0).max():.2g}")

    def at_unit_stress(self) -> Self:
        return self  # its loads are stresses, so its kt depends on `stress`

    @property
    def nominal_meaning(self) -> str:
        return "given by `stress`"

    @property
    def greatest_traction(self) -> float:
        tractions = np.vstack([self._solid.on_face(face)[0] for face in self._solid.loaded_regions])
        return self.stress * float(np.linalg.norm(tractions, axis=1).max())

    def shown(self) -> dict[str, Any]:
        return self.values() | {"model": label_of(self.model)}

    def solid(self) -> Solid:
        return self._solid

    @functools.cached_property
    def _solid(self) -> Solid:
        faces = read_faces(self.faces, self.size, self.stress)
        return Solid(shape_of(self.model, self.size), faces, size=self.size, stress=self.stress)

    def check(self) -> None:
        super().check()
        if not is_packed(self.model):  # by now a file's name has been replaced by its content
            raise BadInput("model takes the name of a STEP file.", "model")
        solid, notch = self._solid, self._solid.notches[WHOLE_PART]
        for number in range(len(solid.entries)):
            self._check_entry(solid, number)
        if not solid.loaded_regions:
            raise BadInput("no face has a load. Give one `normal`, `force` or the like.", "faces")
        check_equilibrium(solid)
        if not notch.regions:
            raise BadInput(
                "the part has no curved face that is free to search. Round its notch, or mark a "
                "face with `notch: true`." + "".join(f" {each}" for each in self.notes()),
                "faces",
            )
        if not notch.searched:
            raise BadInput(f"no face is left to search. {' '.join(self.notes())}", "faces")

    def _check_entry(self, solid: Solid, number: int) -> None:
        entry, faces = solid.entries[number], solid.entry_faces[number]
        normal = entry.constraint.axis if entry.constraint else None
        points = (solid.surface.quadrature(face)[0] for face in faces)
        if normal is not None and any(np.ptp(each[:, normal]) > 1e-6 for each in points):
            axis = "xyz"[normal]
            raise entry_fault(
                number,
                f"`support: {axis}` is a plane of symmetry, so its every face must be of constant "
                f"{axis}. `support: all` is a clamp.",
            )
        if entry.notch and solid.constrained_regions.intersection(faces):
            raise entry_fault(number, "the peak cannot be sought on a support.")
        for each in solid.singularities:
            if entry.notch and each.faces & {*faces}:
                raise entry_fault(
                    number,
                    f"this notch touches {each.what}, where the stress has no limit, and so it has "
                    "no K_t. Round that, or move it away.",
                )

    def notes(self) -> list[str]:
        solid = self._solid
        found = [*load_notes(solid)]
        for each in solid.singularities:
            left_out = each.faces & solid.notches[WHOLE_PART].excluded
            place = f"The part has {each.what} at {shown_point(each.points[0], self.size)}"
            if left_out:
                faces = count(len(left_out), "curved face")
                found.append(
                    f"{place}, where the stress has no limit. The search leaves out "
                    f"{faces} beside such places."
                )
            elif each.what == SHARP_EDGE:
                found.append(f"{place}. The stress there has no limit, and is in no result.")
        return found
