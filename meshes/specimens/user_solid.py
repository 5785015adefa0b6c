import functools
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.model.solid import Solid, shown
from notchproof.meshes.model.solid_regions import SHARP, Roles, fault, roles_of
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.solid_specimen import SolidSpecimen
from notchproof.meshes.specimens.cad.entries import read_faces
from notchproof.meshes.specimens.cad.notes import load_notes
from notchproof.meshes.specimens.cad.statics import check_held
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
        roles = roles_of(self.solid())
        return self.stress * max(
            float(np.linalg.norm(roles.on_face(face)[0], axis=1).max()) for face in roles.loads
        )

    def shown(self) -> dict[str, Any]:
        return self.values() | {"model": label_of(self.model)}

    def solid(self) -> Solid:
        faces = read_faces(self.faces, self.size, self.stress)
        return Solid(shape_of(self.model, self.size), faces, size=self.size, stress=self.stress)

    def check(self) -> None:
        super().check()
        if not is_packed(self.model):  # by now a file's name has been replaced by its content
            raise BadInput("model takes the name of a STEP file.", "model")
        roles = roles_of(self.solid())
        for number in range(len(roles.named)):
            self._check_entry(roles, number)
        if not roles.loads:
            raise BadInput("no face has a load. Give one `normal`, `force` or the like.", "faces")
        check_held(roles)
        if not roles.wanted:
            raise BadInput(
                "the part has no curved face that is free to search. Round its notch, or mark a "
                "face with `notch: true`." + "".join(f" {each}" for each in self.notes()),
                "faces",
            )
        if not roles.searched:
            raise BadInput(f"no face is left to search. {' '.join(self.notes())}", "faces")

    def _check_entry(self, roles: Roles, number: int) -> None:
        entry, faces = roles.solid.faces[number], roles.named[number]
        if len(entry.held) == 1 and any(
            np.ptp(roles.skin.quadrature(f)[0][:, entry.held]) > 1e-6 for f in faces
        ):
            axis = "xyz"[entry.held[0]]
            raise fault(
                number,
                f"`support: {axis}` is a plane of symmetry, so its every face must be of constant "
                f"{axis}. `support: all` is a clamp.",
            )
        if entry.notch and roles.held.keys() & faces:
            raise fault(number, "the peak cannot be sought on a support.")
        for each in roles.singular:
            if entry.notch and each.faces & {*faces}:
                raise fault(
                    number,
                    f"this notch touches {each.what}, where the stress has no limit, and so it has "
                    "no K_t. Round that, or move it away.",
                )

    def notes(self) -> list[str]:
        roles = roles_of(self.solid())
        found = [*load_notes(roles)]
        for each in roles.singular:
            left_out = each.faces & roles.wanted
            place = f"The part has {each.what} at {shown(each.points[0], self.size)}"
            if left_out:
                faces = count(len(left_out), "curved face")
                found.append(
                    f"{place}, where the stress has no limit. The search leaves out "
                    f"{faces} beside such places."
                )
            elif each.what == SHARP:
                found.append(f"{place}. The stress there has no limit, and is in no result.")
        return found
