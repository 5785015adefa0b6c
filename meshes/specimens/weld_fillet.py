import math
from dataclasses import dataclass, replace
from typing import Any, Self

from notchproof.dimensions import DEGREES
from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Arc, Point
from notchproof.meshes.geometry.outline import Outline, Pen
from notchproof.meshes.geometry.shoulder import Shoulder
from notchproof.meshes.geometry.straight_cracks import Site
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, SYMMETRY_Y, Traction
from notchproof.meshes.model.section import Section
from notchproof.meshes.specimens.base.net_section import Wall, Walls
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.residual_stress import TakesResidualStress
from notchproof.meshes.specimens.base.specimen import LONG, end_traction
from notchproof.quantity_names import K1, K1_BUECKNER, K2, KT, PEAK_ANGLE


@dataclass(frozen=True, kw_only=True)
class WeldFillet(TakesResidualStress):
    """A plate with a weld's projection: a butt, T or cruciform joint, perhaps with one crack."""

    name = "weld-fillet"
    example = {"thickness": 10, "height": 6, "length": 8, "radius": 3, "angle": 45, "stem": 7}
    simplest = {"length": 20, "radius": 1, "angle": 45}
    other_examples = {"upper_radius": {"radius": 6, "upper_radius": 1}}
    nominal = "in the plate, at its face"
    offered = (KT, PEAK_ANGLE, K1_BUECKNER, K1, K2)

    thickness: float = declare(
        "length", "2b, the plate's thickness", also="2b, t, T, plate thickness"
    )
    height: float = declare("length", "B − b, the projection's height", also="h")
    length: float = declare("length", "the length of the projection's flat top", also="L")
    radius: float = declare("length", "ρ, the toe's radius", also="r, R, ρ, rho, toe radius")
    angle: float = declare(
        "positive",
        "of the flank to the plate, in degrees",
        90.0,
        dimension=DEGREES,
        also="θ, theta, α, alpha, flank angle, toe angle",
    )
    crack: float = declare(
        "length",
        "a, from the peak and normal to the surface; 0 is none",
        0.0,
        also="a, crack depth, crack length",
    )
    load: str = declare("choice", "the plate's load", "tension", choices=("tension", "bending"))
    sides: float = declare("positive", "the faces that have a projection: 2 or 1", 2.0)
    stem: float = declare("length", "the height of an attachment on the projection; 0 is none", 0.0)
    upper_radius: float | None = declare(
        "length", "of the toe on the stem (default radius)", None, since=2
    )

    def default(self, name: str) -> Any:
        return self.radius if name == "upper_radius" else super().default(name)

    def notes(self) -> list[str]:
        if not self.upper_radius or self.upper_toe > 1e-9 * self.radius:
            return []
        return ["upper_radius does nothing here: only a stem above a sloping flank has that toe."]

    @property
    def quantities(self) -> tuple[str, ...]:
        return self.offered if self.crack else (KT, PEAK_ANGLE)

    @property
    def shoulder(self) -> Shoulder:
        return Shoulder(self.height, self.radius, self.angle)

    @property
    def weld_radius(self) -> float:
        return self.radius

    @property
    def size(self) -> float:
        across = self.thickness + self.sides * (self.height + self.stem)
        return max(across, self.length + 2 * self.shoulder.run)

    @property
    def crack_limit(self) -> float:
        return self.thickness

    @property
    def upper_toe(self) -> float:
        """How far the rounding between flank and stem reaches along each."""
        radius = (self.upper_radius or self.radius) * bool(self.stem)
        return radius * math.tan((math.pi / 2 - self.shoulder.sweep) / 2)

    def uncracked(self) -> Self:
        return replace(self, crack=0.0)

    def check(self) -> None:
        if self.angle > 90:
            raise BadInput(f"angle must be 90 degrees or less, but is {self.angle:g}.", "angle")
        if self.sides not in (1, 2):
            raise BadInput(f"sides must be 1 or 2, but is {self.sides:g}.", "sides")
        if self.crack >= self.thickness:
            raise BadInput(
                f"the crack ({self.crack:g}) runs through the plate. "
                f"Make it shorter than thickness ({self.thickness:g}).",
                "crack",
            )
        room = min(self.shoulder.flank, self.stem)
        if self.upper_toe > 1e-9 * self.radius and self.upper_toe >= room * (1 - 1e-6):
            raise BadInput(
                f"the upper toe needs {self.upper_toe:g} of both the flank and the stem to be "
                f"rounded, and has {room:g}. Make {'upper_' * bool(self.upper_radius)}radius "
                "smaller, or height or stem larger.",
                "stem",
            )

    def features(self) -> dict[str, tuple[str, float]]:
        names = ("thickness", "height", "length", "radius", "stem", "upper_radius")
        return {f"the {name}": (name, getattr(self, name)) for name in names if getattr(self, name)}

    def net_section(self, crack: object) -> Walls:
        face = self.thickness / 2
        return Walls.under(self.load, self.thickness, Wall(-face, face, 0.0, 1.0))

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        face, top, plate = self.thickness / 2, -self.shoulder.run, self.thickness / 2
        crest, middle = face + self.height, top - self.length / 2
        above = crest + self.stem + self.size / 25
        marks = {
            "thickness": ((-face, plate), (face, plate)),
            "height": ((face, middle), (crest, middle)),
            "length": ((above, top - self.length), (above, top)),
            "radius": self.shoulder.radius_mark(face),
            "angle": ((face + 0.7 * self.height, top - self.length - 0.3 * self.shoulder.run),) * 2,
        }
        if self.upper_radius:
            marks["upper_radius"] = ((crest, top - self.length),) * 2
        if self.stem:
            marks["stem"] = ((crest, middle), (crest + self.stem, middle))
        return marks

    def draw(self, reach: float) -> Section:
        face, top = self.thickness / 2, -self.shoulder.run
        middle, end = top - self.length / 2, LONG * reach * self.thickness
        back, crest = 0.0 if self.sides == 2 else -face, face + self.height + self.stem
        pen = Outline.start(back, middle).line_to(crest, middle, SYMMETRY_Y).line_to(crest, top)
        pen = self._down_the_stem(pen).shoulder(self.shoulder, face).line_to(face, end)
        if self.sides == 2:
            outline = pen.loaded_to(0, end, end_traction(self.load)).close(SYMMETRY_X)
        else:
            traction = Traction(normal=(1.0, 1.0 if self.load == "tension" else -1.0))
            outline = pen.loaded_to(back, end, traction).close()
        cuts = (len(outline.segments) - 2,)
        room, sites = self.thickness, (Site(),)
        return Section(outline, "flat", self.load, crack_room=room, sites=sites, cuts=cuts)

    def _down_the_stem(self, pen: Pen) -> Pen:
        x, y = self.thickness / 2 + self.height, -self.shoulder.run
        reach, sweep = self.upper_toe, self.shoulder.sweep
        if reach <= 1e-7 * self.radius:  # no stem, or one in line with the flank
            return pen.line_to(x, y) if self.stem else pen
        radius = self.upper_radius or self.radius
        arc = Arc((x + reach, y + radius), (radius, radius), 1.5 * math.pi, math.pi + sweep)
        on_flank = (x - reach * math.sin(sweep), y + reach * math.cos(sweep))
        return pen.line_to(x + reach, y).arc(arc, on_flank, notch="")
