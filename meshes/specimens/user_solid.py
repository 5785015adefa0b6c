import functools
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from notchproof.dimensions import LENGTH
from notchproof.errors import BadInput
from notchproof.meshes.model.model import UNNAMED, WHOLE_PART
from notchproof.meshes.model.solid import Solid, entry_fault
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.solid_specimen import SolidSpecimen
from notchproof.meshes.specimens.cad.entries import read_faces
from notchproof.meshes.specimens.cad.notes import load_notes, shape_notes
from notchproof.meshes.specimens.cad.statics import check_equilibrium
from notchproof.meshes.specimens.cad.step import is_packed, label_of, shape_of, surveyed


@dataclass(frozen=True, kw_only=True)
class UserSolid(SolidSpecimen[Solid]):
    """Your own part, whole, from a STEP file, with loads and supports on its faces."""

    name = "solid"
    example = {}  # it would need a file
    nominal = "`stress`, in the unit of the loads"

    model: str = declare("text", "a STEP file")
    faces: Any = declare(
        "drawing", "a list of points, each with what acts on the face nearest to it"
    )
    part_at: Any = declare(
        "drawing",
        "[x, y, z] in the solid of an assembly that is the part",
        None,
        since=3,
        dimension=LENGTH,
    )
    notches: str | None = declare(
        "choice", "which get results of their own", "named", ("named", "all"), since=3
    )
    singular_zone: float | None = declare(
        "length",
        "the radius left out round a singular edge (default: a tenth of the narrowest face there)",
        None,
        since=3,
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

    @property
    def has_forces(self) -> bool:
        return bool(self._solid.bearings)

    @functools.cached_property
    def own_notches(self) -> tuple[str, ...]:
        names = (each for each in self._solid.notches if each != WHOLE_PART)
        return tuple(n for n in names if self.notches == "all" or not n.startswith(UNNAMED))

    @property
    def release(self) -> int:
        """Names and pins came with the third."""
        is_new = any(each.name or any(each.pin) for each in self._solid.entries)
        return 3 if is_new else super().release

    def shown(self) -> dict[str, Any]:
        return self.values() | {"model": label_of(self.model)}

    def solid(self) -> Solid:
        return self._solid

    @functools.cached_property
    def _solid(self) -> Solid:
        faces = read_faces(self.faces, self.size, self.stress)
        return Solid(
            shape_of(self.model, self.size),
            faces,
            size=self.size,
            stress=self.stress,
            zone_radius=self.singular_zone and self.singular_zone / self.size,
        )

    def check(self) -> None:
        super().check()
        if not is_packed(self.model):  # by now a file's name has been replaced by its content
            raise BadInput("model takes the name of a STEP file.", "model")
        if self.part_at is not None:
            raise BadInput("part_at goes with `model`, in the same place.", "part_at")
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

    def notes(self) -> list[str]:
        return [*load_notes(self._solid), *shape_notes(self._solid)]
