"""What a solver is given, and what it gives back."""

import math
from dataclasses import dataclass

from notchproof.meshes.specimen import Body, Specimen
from notchproof.solvers.crack_line import Profile
from notchproof.solvers.materials import Material, material_of
from notchproof.solvers.peak import Peak
from notchproof.solvers.request import ANGLE_ALLOWANCE, K_ALLOWANCE, Request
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
    """In the body's units. `elements` is the size of the largest model that was solved."""

    peak: Peak
    profile: Profile | None
    elements: int

    def shortfalls(self, request: Request) -> tuple[float, float]:
        """Error over allowance, at the peak and along the crack's line. 1 or less is enough."""
        at_peak = self.peak.error / (request.accuracy * self.peak.stress)
        if request.angle:
            at_peak = max(at_peak, self.peak.angle_error / ANGLE_ALLOWANCE)
        if self.profile is None:
            return at_peak, 0.0
        # A tenth is kept back for the depths between those that are tried.
        return at_peak, worst_relative_error(self.profile) / (0.9 * K_ALLOWANCE * request.accuracy)
