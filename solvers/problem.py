"""What a solver is given, and what it gives back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from notchproof.meshes.specimen import Body, Specimen
from notchproof.solvers.crack_line import Profile
from notchproof.solvers.materials import Material, material_of
from notchproof.solvers.peak import Peak, Trace, read_gauge
from notchproof.solvers.request import K_ALLOWANCE, Request, allowance
from notchproof.solvers.weight_function import worst_relative_error


@dataclass(frozen=True)
class Problem:
    body: Body
    material: Material

    @staticmethod
    def of(specimen: Specimen) -> "Problem":
        material = material_of(specimen)
        # Rounded up, so that similar materials share a mesh.
        return Problem(specimen.body(math.ceil(material.reach - 1e-6)), material)


@dataclass(frozen=True)
class Solution:
    """In the body's units."""

    peak: Peak
    profile: Profile | None = None
    elements: int = 0  # the largest model that was solved, in triangles or their like
    readings: dict[str, tuple[float, float]] = field(default_factory=dict)  # value and error
    history: tuple[tuple[int, float], ...] = ()  # each model's unknowns, and its own value

    def shortfalls(self, request: Request) -> dict[str, float]:
        """Error over allowance, for each thing that was read. 1 or less is enough."""
        found = {}
        for name, (value, error) in self.readings.items():
            scale = self.readings["k1"][0] if name.startswith("k2") else value
            slack = 2 if name.endswith("_opening") else 1  # only a check, and the rougher way
            found[name] = error / (slack * allowance(name, scale, request.accuracy))
        if not request.crack:
            found["peak"] = self.peak.error / (request.accuracy * abs(self.peak.stress))
        if request.angle:
            found["peak"] = max(found.get("peak", 0), self.peak.angle_error / request.angle)
        if self.profile:
            # A tenth is kept back for the depths between those that are tried.
            allowed = 0.9 * K_ALLOWANCE * request.accuracy
            found["line"] = worst_relative_error(self.profile) / allowed
        return found

    def shortfall(self, request: Request) -> float:
        return max(self.shortfalls(request).values())


def gauge_readings(
    body: Body, best: Trace, rough: Trace, core_stress: Callable[[int], tuple[float, float]]
) -> dict[str, tuple[float, float]]:
    """`core_stress` gives the nominal stress of the load through a segment, and its error."""
    readings = {}
    for gauge in body.gauges[1:]:
        read = read_gauge(body, gauge, best, rough)
        nominal, doubt = (gauge.nominal, 0.0) if gauge.core is None else core_stress(gauge.core)
        value = read.stress / nominal
        readings[gauge.quantity] = (value, (read.error + abs(value) * doubt) / abs(nominal))
    return readings
