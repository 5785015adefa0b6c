import functools
import math
from dataclasses import dataclass, replace
from typing import Any, Self

from notchproof.dimensions import LENGTH, STRESS, rounded
from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Arc, Point
from notchproof.meshes.geometry.outline import NOTCH, Outline, Segment, Tip
from notchproof.meshes.geometry.straight_cracks import Site
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, SYMMETRY_Y, Traction
from notchproof.meshes.model.section import Section
from notchproof.meshes.specimens.base.bores import close_round_pin
from notchproof.meshes.specimens.base.net_section import Wall, Walls
from notchproof.meshes.specimens.base.notch_cracks import INTENSITIES, NotchCracks
from notchproof.meshes.specimens.base.parameters import Parameter, declare
from notchproof.meshes.specimens.base.remote_loads import RemoteLoad
from notchproof.quantity_names import KT, KT_GROSS


@dataclass(frozen=True, kw_only=True)
class HoledPlate(NotchCracks):
    """A plate with an elliptical hole, or two, in tension, in bending, or pulled both ways.
    A crack runs across the load from the tip at the greatest x, and a second from the same hole."""

    name = "holed-plate"
    example = {"width": 10, "semi_across": 3, "semi_along": 2, "length": 20}
    simplest = {"width": 40, "semi_across": 5, "semi_along": "semi_across"}
    other_examples = {
        "offset": {"semi_across": 1.2, "semi_along": 1.2, "offset": 2.5},
        "pitch": {"semi_across": 1.2, "semi_along": 1.2, "pitch": 4},
        "crack": {"semi_across": 1.5, "semi_along": 1.5, "crack": 2, "cracks": 2},
        "bearing": {"semi_across": 1.5, "semi_along": 1.5, "bearing": 150, "stress": 60},
    }
    nominal = (
        "on the net section for kt, which one central hole in tension has; else gross, also for a K"
    )
    offered = (KT, KT_GROSS, *INTENSITIES)
    variants = ("load", "offset", "biaxial", "pitch", "bearing")

    width: float = declare("length", "the plate's full width", also="W, w, plate width")
    semi_across: float = declare("length", "a, the hole's semi-axis across the load", also="a")
    semi_along: float = declare("length", "b, the hole's semi-axis along the load", also="b")
    length: float | None = declare(
        "length",
        "the plate's full length (default 4 × width, and any pitch along)",
        None,
        also="L, plate length",
    )
    load: str | None = declare(
        "choice", "bending is in the plane", "tension", ("tension", "bending"), since=2
    )
    offset: float | None = declare(
        "number",
        "of the hole, toward the edge that bending stretches",
        0.0,
        since=2,
        dimension=LENGTH,
        also="e, eccentricity",
    )
    biaxial: float | None = declare(
        "number", "the stress across over the stress along", 0.0, since=2
    )
    pitch: float | None = declare(
        "length", "between two holes, from centre to centre", None, since=2, also="p, spacing"
    )
    row: str | None = declare(
        "choice", "how two holes lie to the load", "along", ("along", "across"), since=2
    )

    bearing: float | None = declare(
        "positive",
        "P/dt of a pin that pushes toward +y. `stress` is then the bypass stress, and may be 0",
        0.0,
        since=3,
        dimension=STRESS,
        also="bearing stress",
    )

    @classmethod
    @functools.cache
    def parameters(cls) -> dict[str, Parameter]:
        found = super().parameters()
        return found | {"stress": replace(found["stress"], may_be_zero=True)}

    def default(self, name: str) -> Any:
        if name == "length":
            return rounded(4 * self.width + 2 * self.centres[0][1])
        return super().default(name)

    @property
    def is_plain(self) -> bool:
        """One central hole in tension."""
        return not self._variants

    @property
    def _variants(self) -> list[str]:
        return [
            name for name in self.variants if getattr(self, name) not in (None, self.default(name))
        ]

    @property
    def is_combined(self) -> bool:
        return bool(self.bearing)

    @property
    def traction_driven(self) -> bool:
        return not self.bearing  # the load on its hole has a resultant, so Poisson's ratio counts

    @property
    def reference_stress(self) -> float:
        return self.bearing or self.stress

    def at_unit_stress(self) -> Self:
        if not self.bearing:
            return super().at_unit_stress()
        return replace(self, stress=rounded(self.stress / self.bearing), bearing=1.0)

    @property
    def quantities(self) -> tuple[str, ...]:
        lacking = (KT, KT_GROSS) if self.bearing else () if self.is_plain else (KT,)
        return tuple(name for name in super().quantities if name not in lacking)

    @property
    def _net_over_gross(self) -> float:
        return self.width / (2 * self.ligament) if self.is_plain else 1.0

    @property
    def nominal_stress(self) -> float | None:
        return None if self.bearing else self.stress * self._net_over_gross

    @property
    def nominal_meaning(self) -> str:
        net = (
            "on the net section, for kt. The other factors and any K are on `stress`, the gross one"
        )
        return net if self.is_plain else self.stress_meaning

    @property
    def stress_meaning(self) -> str:
        bypass = ", which bypasses the pin. The bearing stress keeps its ratio to that"
        return "on the gross section" + bypass * bool(self.bearing)

    @property
    def centres(self) -> list[Point]:
        """Of the holes, but for an image below y = 0."""
        x, half = self.offset or 0.0, (self.pitch or 0.0) / 2
        return [(x - half, 0.0), (x + half, 0.0)] if self.row == "across" else [(x, half)]

    @property
    def half_length(self) -> float:
        return float(self.length or 4 * self.width + 2 * self.centres[0][1]) / 2

    @property
    def ligament(self) -> float:
        return self.width / 2 - self.semi_across - max(abs(x) for x, _ in self.centres)

    @property
    def tip_radius(self) -> float:
        return self.semi_along**2 / self.semi_across

    @property
    def size(self) -> float:
        return max(self.width, self.half_length / 2)

    @property
    def _between(self) -> float:
        """The ligament between two holes."""
        semi_axis = self.semi_across if self.row == "across" else self.semi_along
        return (self.pitch or math.inf) - 2 * semi_axis

    @property
    def thickness(self) -> float:
        """Of the strip between the first crack's mouth and the plate's edge."""
        return self.width / 2 - self.centres[-1][0] - self.semi_across

    @property
    def crack_limit(self) -> float:
        to_other_edge = self.width - self.thickness - 2 * self.semi_across
        inner = self._between if self.row == "across" else to_other_edge
        return min(self.thickness, inner) if self.cracks == 2 else self.thickness

    @property
    def beyond_limit(self) -> str:
        inner = self.row == "across" and self.crack_limit < self.thickness
        return "meets the other hole" if inner else "runs out through the plate's edge"

    def _check_pin(self) -> None:
        if not (self.stress or self.bearing):
            raise BadInput("stress must be greater than 0, but is 0.", "stress")
        if self.bearing and self.semi_across != self.semi_along:
            raise BadInput(
                "a pin needs a circular hole. Make semi_along equal to semi_across.", "bearing"
            )
        if self.bearing and len(self._variants) > 1:
            raise BadInput(
                f"bearing is for one central hole in tension, so it takes no {self._variants[0]}. "
                "For that, draw an `outline` with a `pin`.",
                self._variants[0],
            )

    def notes(self) -> list[str]:
        unset = "The bypass stress, `stress`, is 1. For a pin that takes all the load, set it to 0."
        return [unset] if self.stress == 1 and (self.bearing or 0) > 10 else []

    def check(self) -> None:
        self._check_pin()
        if self.row and not self.pitch:
            raise BadInput("row says how two holes lie, so it needs their pitch.", "row")
        if 2 * self.semi_across >= self.width:
            raise BadInput(
                f"the hole (2 × semi_across = {2 * self.semi_across:g}) must be narrower than "
                f"the plate (width = {self.width:g}).",
                "semi_across",
            )
        if self.ligament <= 0:
            name = "offset" if self.offset else "pitch"
            raise BadInput(
                "the hole runs through the plate's edge: it reaches "
                f"{self.width / 2 - self.ligament:g} "
                f"from the middle, and the edge is at {self.width / 2:g}. Make {name} smaller.",
                name,
            )
        if self._between <= 0:
            raise BadInput(
                f"the two holes touch or overlap. Make pitch ({self.pitch:g}) more than "
                f"{(self.pitch or 0) - self._between:g}.",
                "pitch",
            )
        if (reach := self.semi_along + self.centres[0][1]) >= self.half_length:
            what = "the two holes (" if self.centres[0][1] else "the hole (2 × semi_along = "
            raise BadInput(
                f"{what}{2 * reach:g}) must be shorter than the plate (length = "
                f"{2 * self.half_length:g}).",
                "semi_along",
            )
        self.check_cracks()

    def features(self) -> dict[str, tuple[str, float]]:
        beyond = self.half_length - self.semi_along - self.centres[0][1]
        return {
            "the ligament beside the hole": ("semi_across", self.ligament),
            "the ligament beyond the hole": ("semi_along", beyond),
            "the ligament between the holes": ("pitch", self._between),
            "the radius at the hole's tip": ("semi_along", self.tip_radius),
            "the radius at the hole's end": ("semi_across", self.semi_across**2 / self.semi_along),
        }

    def remote_loads(self) -> tuple[RemoteLoad, ...]:
        along = RemoteLoad(self.load or "tension", ends=(-1, 1) if self.stress else (-1,))
        across = RemoteLoad("tension", math.copysign(1, self.biaxial or 0), axis=0)
        return (along, across) if self.biaxial else (along,)

    def net_section(self, crack: object) -> Walls:
        side, radius = self.width / 2, self.semi_across
        edges = [-side, *(x + k * radius for x, _ in self.centres for k in (-1, 1)), side]
        *others, before, ahead = (Wall(*each) for each in zip(edges[::2], edges[1::2], strict=True))
        cracked = before._replace(from_high=self.cracks == 2), ahead._replace(from_low=1.0)
        walls = Walls.under(self.load, self.width, *others, *cracked)
        on_pin = 2 * radius * (self.bearing or 0.0) / (self.stress or math.inf)
        return replace(walls, force=walls.force + on_pin)

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        (x, y), b = self.centres[-1], self.semi_along
        beyond = (y + b + min(self.half_length, y + b + self.width)) / 2
        marks: dict[str, tuple[Point, Point]] = {
            "semi_across": ((x, y), (x + self.semi_across, y)),
            "semi_along": ((x, y), (x, y + b)),
        }
        if not self.is_plain:  # labels on so small a hole would hide it, so they point at it
            marks = {"semi_across": ((x + self.semi_across, y),) * 2}
            marks |= {"semi_along": ((x, y - b),) * 2} if b != self.semi_across else {}
        if self.width <= 100 * self.semi_across:  # beside a wider plate, the hole would not show
            marks["width"] = ((-self.width / 2, -beyond), (self.width / 2, -beyond))
        if self.offset:
            marks["offset"] = ((0, beyond), (self.offset, beyond))
        if self.pitch:
            aside = x - 1.5 * self.semi_across
            marks["pitch"] = (
                ((aside, -y), (aside, y)) if y else ((x - self.pitch, -1.5 * b), (x, -1.5 * b))
            )
        return marks

    @property
    def _sites(self) -> tuple[Site, ...]:
        (x, y), sides = self.centres[-1], (1.0, -1.0)[: int(self.cracks or 1)]
        return tuple(Site((x + k * self.semi_across, y), (k, 0.0)) for k in sides)

    def _draw_pinned(self, bearing: float) -> Section:
        """A half. The end at −y carries both loads."""
        side, end, radius = self.width / 2, self.half_length, self.semi_across
        bypass = self.stress / bearing
        both = bypass + radius / side
        pen = Outline.start(0, -end).loaded_to(side, -end, Traction(normal=(both, both)))
        pen = pen.line_to(side, end)
        pen = pen.loaded_to(0, end, Traction(normal=(bypass, bypass)) if bypass else None)
        outline = close_round_pin(pen, radius, 2 * radius)
        return Section(outline, "flat", "tension", 0.0, sites=self._sites)

    def draw(self, reach: float) -> Section:
        """A quarter, or a half where the holes or the loads are not symmetric across."""
        if self.bearing:
            return self._draw_pinned(self.bearing)
        a, b, side, end = self.semi_across, self.semi_along, self.width / 2, self.half_length
        load, across = self.load or "tension", self.biaxial or 0.0
        left = -side if self.offset or (across and load == "bending") else 0.0
        holes = [(x, y) for x, y in self.centres if x >= left]
        (x, y), edge = holes[0], Traction(normal=(across, across)) if across else None

        def hole(x: float, y: float, first: float, last: float) -> Arc:
            return Arc((x, y), (a, b), first * math.pi, last * math.pi)

        if (x, y) == (left, 0):
            pen = Outline.start(0, b).arc(hole(0, 0, 0.5, 0), (a, 0))
        else:
            pen = Outline.start(left, 0)
            for middle, _ in holes * (not y):
                pen = pen.line_to(middle - a, 0, SYMMETRY_Y)
                pen = pen.arc(hole(middle, 0, 1, 0), (middle + a, 0))
        pen = pen.line_to(side, 0, SYMMETRY_Y).loaded_to(side, end, edge)
        at_left = left / side if load == "bending" else 1.0
        pen = pen.loaded_to(left, end, Traction(normal=(1.0, at_left)))
        if y and not left:
            pen = pen.line_to(0, y + b, SYMMETRY_X).arc(hole(0, y, 0.5, -0.5), (0, y - b))
        pen = pen.loaded_to(*pen.origin, edge) if left else pen.line_to(*pen.origin, SYMMETRY_X)
        loops = [pen.drawn]
        if y and left:
            halves = (hole(x, y, turn, turn - 1) for turn in (0.5, -0.5))
            loops.append(tuple(Segment(each, notch=NOTCH) for each in halves))
        ends = ((x + k * a, y) for x, y in holes for k in (1, -1))
        tips = (Tip(each, self.tip_radius) for each in ends if each[0] > left)
        outline = Outline(tuple(loops), tuple(tips))
        return Section(
            outline,
            "flat",
            load,
            0.0,
            self.thickness,
            self._sites,
            nominal_stress=self._net_over_gross,
        )
