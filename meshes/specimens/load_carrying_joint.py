import itertools
import math
from dataclasses import dataclass

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Arc, Line, Point, as_point
from notchproof.meshes.geometry.outline import Outline, Segment
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, SYMMETRY_Y
from notchproof.meshes.model.section import Blend, Section
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.specimen import LONG, Specimen, end_traction
from notchproof.quantity_names import KT_ROOT, KT_TOE

# The slit is opened into the cross plate, by so many radii. That moves the compression in the
# keyhole by half the opening, and the factors far less. The loaded plate would pass it to the toe.
OPENING, WIDE_OPENINGS = 5e-5, (0.12, 0.2, 0.28)
# The truncation errors. The narrow opening moves a stress by up to this many times itself, and the
# extrapolation from the wide ones by this fraction. Both grow if the cross plate is thin.
OPENING_ERROR, BLEND_ERROR = 0.6, 3e-4
LIP = 0.6  # radians of the keyhole, on the side that the opening cuts into
TOE = math.tan(math.pi / 8)  # how far a toe's rounding reaches along each face, in radii


@dataclass(frozen=True, kw_only=True)
class LoadCarryingJoint(Specimen):
    """A cruciform joint whose four 45° fillet welds carry the load, with keyhole roots."""

    name = "load-carrying-joint"
    example = {"thickness": 16, "cross_thickness": 10, "leg": 9, "radius": 1.5, "gap": 16}
    simplest = {"radius": 1, "gap": "thickness"}
    since = 2
    nominal = "in the loaded plate"
    offered = (KT_TOE, KT_ROOT)

    thickness: float = declare("length", "of the loaded plates", also="t, plate thickness")
    cross_thickness: float = declare("length", "of the plate between them", also="T")
    leg: float = declare("length", "the weld's, to the unrounded toe", also="z, leg length")
    radius: float = declare("length", "of the toes and of the keyholes", also="r, R, ρ, rho")
    gap: float = declare("length", "the unfused length, keyholes included", also="2a")

    @property
    def weld_radius(self) -> float:
        return self.radius

    @property
    def size(self) -> float:
        return max(self.thickness, self.cross_thickness) + 2 * self.leg

    @property
    def throat(self) -> float:
        """From a keyhole to the weld's face."""
        along_leg = (self.thickness - self.gap) / 2 + self.leg + self.radius
        return along_leg / math.sqrt(2) - self.radius

    def check(self) -> None:
        if self.gap <= 4 * self.radius:
            raise BadInput(
                f"the two keyholes touch or overlap. The gap ({self.gap:g}) must be more than 4 "
                f"radii ({4 * self.radius:g}).",
                "gap",
            )
        if self.throat <= 0:
            raise BadInput(
                "the keyhole cuts the weld's face. Make gap or radius smaller, or leg larger.",
                "gap",
            )
        if self.radius >= self.cross_thickness / 2:
            raise BadInput(
                f"the keyholes meet through the cross plate. Make radius ({self.radius:g}) less "
                "than half of cross_thickness.",
                "radius",
            )
        if self.leg * math.sqrt(2) <= 2 * TOE * self.radius:
            raise BadInput(
                f"the weld's face is too short for both its toes. Make radius ({self.radius:g}) "
                "smaller, or leg larger.",
                "radius",
            )

    def features(self) -> dict[str, tuple[str, float]]:
        between = self.cross_thickness - 2 * self.radius
        return {
            "the radius": ("radius", self.radius),
            "the slit between the keyholes": ("gap", self.gap - 4 * self.radius),
            "the throat": ("gap", self.throat),
            "the cross plate between the keyholes": ("radius", between),
            "the weld's face": ("leg", self.leg * math.sqrt(2) - 2 * TOE * self.radius),
        }

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        side, face = self.thickness / 2, self.cross_thickness / 2
        x, y = side + self.leg, face + self.leg
        clear, below = self.size / 12, -face - 2 * self.radius
        return {
            "thickness": ((-side, y + clear), (side, y + clear)),
            "cross_thickness": ((x + clear, -face), (x + clear, face)),
            "leg": ((-x, face), (-x, y)),
            "gap": ((-self.gap / 2, below), (self.gap / 2, below)),
            "radius": ((side + self.radius, -y - TOE * self.radius), (side, -y)),
        }

    def draw(self, reach: float) -> Section:
        narrow, thin = self._outline(reach, OPENING), max(1, self.gap / (3 * self.cross_thickness))
        # The keyhole is a notch in the slit's face, whose effect goes as the root of its depth.
        # So Lagrange's weights in that variable lead from the wide openings to none.
        steps = [1 - math.sqrt(1 - each) for each in WIDE_OPENINGS]
        weights = (math.prod(s / (s - own) for s in steps if s != own) for own in steps)
        wide = (self._outline(reach, each) for each in WIDE_OPENINGS)
        blend = Blend(tuple(zip(weights, wide, strict=True)), BLEND_ERROR * thin)
        cuts = tuple(index for index, each in enumerate(narrow.segments) if each.traction)
        truncation_error = OPENING_ERROR * OPENING * thin
        return Section(narrow, "flat", "tension", truncation_error, cuts=cuts, blend=blend)

    def _outline(self, reach: float, opening: float) -> Outline:
        side, face, r = self.thickness / 2, self.cross_thickness / 2, self.radius
        x, y, along = side + self.leg, face + self.leg, TOE * r
        far = x + along + LONG * reach * self.cross_thickness
        end, slant = y + along + LONG * reach * self.thickness, along / math.sqrt(2)
        lower = Arc((x + along, face + r), (r, r), 1.5 * math.pi, 1.25 * math.pi)
        upper = Arc((side + r, y + along), (r, r), 1.25 * math.pi, math.pi)
        pen = Outline.start(0, 0).line_to(far, 0, SYMMETRY_Y)
        pen = pen.line_to(far, face).line_to(x + along, face)
        pen = pen.arc(lower, (x - slant, face + slant)).line_to(side + slant, y - slant)
        pen = pen.arc(upper, (side, y + along), notch="toe").line_to(side, end)
        pen = pen.loaded_to(0, end, end_traction("tension")).line_to(0, face, SYMMETRY_X)
        # The keyhole is cut at its top and bottom, away from its peak.
        centre, last = self.gap / 2 - r, math.asin(opening) - math.pi
        turns = (math.pi, math.pi / 2, -math.pi / 2, LIP - math.pi, last)
        *hole, lip = (Arc((centre, face), (r, r), *each) for each in itertools.pairwise(turns))
        # A long slit widens toward its middle, where that matters least.
        middle = 0.0, face - opening * max(r, min(self.gap / 10, face))
        faces = Line((0, face), (centre - r, face)), Line(as_point(lip.at(1.0)), middle)
        upper_face, lower_face = (Segment(each, is_slit_face=True) for each in faces)
        root = (Segment(each, notch="root") for each in hole)
        return pen.follow((upper_face, *root, Segment(lip), lower_face), middle).close(SYMMETRY_X)
