"""What stepped and notched bars share: their sections, a bore, and loads that act together."""

import functools
import math
from dataclasses import dataclass, replace
from typing import Any, Self

from notchproof.dimensions import FORCE, MOMENT
from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Point
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, Constraint
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.remote_loads import RemoteLoad
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import KT

# Each part of a combined load, and the load that it is alone.
PARTS = {"force": "tension", "moment": "bending", "torque": "torsion"}


@dataclass(frozen=True, kw_only=True)
class Bar(Specimen):
    loads_of = {"combined": tuple(PARTS)}

    section: str = declare("choice", "the cross-section", choices=("round", "flat"))
    load: str = declare(
        "choice", "torsion and combined are for round bars", choices=(*PARTS.values(), "combined")
    )
    large: float = declare(
        "length",
        "D, the large diameter or width",
        also="D, OD, diameter, outer diameter, outside diameter, large diameter, major diameter",
    )
    small: float = declare(
        "length",
        "d, the small diameter or width, at the notch's root",
        also="d, diameter, small diameter, minor diameter, root diameter, inner diameter",
    )
    radius: float = declare(
        "length",
        "ρ, the notch's radius",
        also="r, R, ρ, rho, notch radius, root radius, fillet radius, fillet, groove radius",
    )
    bore: float | None = declare(
        "length",
        "the diameter of a hole along it",
        0.0,
        since=2,
        also="di, bore diameter, inner diameter, inside diameter",
    )
    force: float | None = declare(
        "number",
        "combined: axial force, stress·length²",
        0.0,
        since=2,
        dimension=FORCE,
        also="F, P, axial force",
    )
    moment: float | None = declare(
        "number",
        "combined: bending, stress·length³",
        0.0,
        since=2,
        dimension=MOMENT,
        also="M, Mb, bending moment",
    )
    torque: float | None = declare(
        "number", "combined: twist, stress·length³", 0.0, since=2, dimension=MOMENT, also="T, Mt"
    )

    @property
    def height(self) -> float:
        """The step's height, or the notch's whole depth."""
        return (self.large - self.small) / 2

    @property
    def inside(self) -> float:
        """The x at which the section starts: that of the bore's wall, or of the axis."""
        return (self.bore or 0.0) / 2

    @property
    def inner_constraint(self) -> Constraint | None:
        return None if self.bore else SYMMETRY_X

    @property
    def quantities(self) -> tuple[str, ...]:
        if self.load == "combined":  # which has no nominal stress
            return tuple(name for name in self.offered if name != KT)
        return self.offered

    def section_modulus(self, load: str, across: float) -> float:
        """The load that gives a nominal stress of 1 in a section so wide. Flat, per thickness."""
        if not self.is_round:
            return across if load == "tension" else across**2 / 6
        hollow = 2 * self.inside / across
        if load == "tension":
            return math.pi / 4 * across**2 * (1 - hollow**2)
        return math.pi / (16 if load == "torsion" else 32) * across**3 * (1 - hollow**4)

    def under(self, load: str) -> Self:
        return replace(self, load=load, force=None, moment=None, torque=None)

    def unit_loads(self) -> tuple[tuple[Self, float], ...]:
        return self._unit_loads

    @functools.cached_property
    def _unit_loads(self) -> tuple[tuple[Self, float], ...]:
        return tuple(
            (self.under(load), size / self.section_modulus(load, self.small))
            for name, load in PARTS.items()
            if (size := getattr(self, name))
        )

    def values(self) -> dict[str, Any]:
        values = super().values()
        if self.load == "combined":
            del values["stress"]
        return values

    def check(self) -> None:
        if self.small >= self.large:
            raise BadInput(
                f"small ({self.small:g}) must be less than large ({self.large:g}).", "small"
            )
        if self.load == "torsion" and not self.is_round:
            raise BadInput("torsion needs section: round. A flat bar is in plane stress.", "load")
        if self.load == "combined" and not self.is_round:
            raise BadInput(
                "a combined load needs section: round. A flat bar takes one load.", "load"
            )
        if self.bore and not self.is_round:
            raise BadInput("a bore needs section: round. Take it out of a flat bar.", "bore")
        if 2 * self.inside >= self.small:
            raise BadInput(
                f"the bore ({self.bore:g}) reaches the notch's root. "
                f"Make it less than small ({self.small:g}).",
                "bore",
            )
        given = [name for name in PARTS if getattr(self, name) is not None]
        if given and self.load != "combined":
            raise BadInput(
                f"{given[0]} needs load: combined. With load: {self.load} it would do nothing, as "
                "`stress` then sets the load.",
                given[0],
            )
        if self.load == "combined" and not any(getattr(self, name) for name in PARTS):
            raise BadInput(
                "force, moment and torque are all 0. A combined load needs one of them.",
                (*given, "load")[0],
            )
        if self.load == "combined" and self.stress != 1:
            raise BadInput(
                "a combined load has no nominal stress. Take out stress: force, moment and torque "
                "set the load.",
                "stress",
            )

    def features(self) -> dict[str, tuple[str, float]]:
        found = {
            "the radius": ("radius", self.radius),
            "the small section": ("small", self.small),
        }
        if self.bore:
            found["the bore"] = ("bore", self.bore)
            found["the wall round the bore"] = ("bore", self.small / 2 - self.inside)
        return found

    def remote_loads(self) -> tuple[RemoteLoad, ...]:
        parts = (RemoteLoad(str(e.load), math.copysign(1, size)) for e, size in self.unit_loads())
        return tuple(parts) or super().remote_loads()

    def bore_mark(self, y: float) -> dict[str, tuple[Point, Point]]:
        return {"bore": ((-self.inside, y), (self.inside, y))} if self.bore else {}
