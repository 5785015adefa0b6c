"""The line along which a crack would run: from the peak, normal to the surface."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from notchproof.meshes.geometry.curves import Array, inward, length, tangent
from notchproof.meshes.model.section import Section
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.section_stress import SectionStress


@dataclass(frozen=True)
class CrackLine:
    mouth: Array
    direction: Array
    normal: Array
    depths: Array

    @staticmethod
    def at(body: Section, segment: int, u: float, depths: Array | None = None) -> "CrackLine":
        """By default, it is sampled through the whole thickness."""
        curve = body.outline.segments[segment].curve
        depths = _depths(length(curve), body.crack_room) if depths is None else depths
        return CrackLine(curve.at(u), inward(curve, u), tangent(curve, u), depths)

    @property
    def points(self) -> Array:
        """Those below the surface."""
        return np.asarray(self.mouth + self.depths[1:, None] * self.direction)

    def opening_stress(self, stresses: Array) -> Array:
        """From rows of σ_xx, σ_yy, σ_xy."""
        x, y = self.normal
        return np.asarray(stresses @ [x * x, y * y, 2 * x * y])


@dataclass(frozen=True)
class Profile:
    """The stress normal to the line, with its error, from the surface to the full thickness."""

    depths: tuple[float, ...]
    stresses: tuple[float, ...]
    errors: tuple[float, ...]


@dataclass(frozen=True)
class CrackPath:
    """A crack of some depth on such a line. One solve serves every depth."""

    profile: Profile
    depth: float


@dataclass(frozen=True)
class InteriorStress:
    """The stress at any points, as rows of σ_xx, σ_yy, σ_hh, σ_xy, σ_xh and σ_hy."""

    stress: SectionStress
    best: Callable[[Array], Array]
    lower: Callable[[Array], Array]
    distance: float  # the critical distance

    def on(self, notch: str) -> "InteriorStress":
        return replace(self, stress=self.stress.on(notch))


def sample_profile(
    body: Section, peak: Peak, best_and_error: Callable[[CrackLine, float], tuple[Array, Array]]
) -> Profile:
    """`best_and_error` reads a solver's field along a line that starts at a given u.

    The line is also moved by the error in the peak's position, and the change counts as error.
    """
    line = CrackLine.at(body, peak.segment, peak.u)
    stresses, errors = best_and_error(line, peak.u)
    moved_u = displaced_u(peak)
    moved, _ = best_and_error(CrackLine.at(body, peak.segment, moved_u), moved_u)
    errors = errors + np.abs(moved - stresses) + body.truncation_error * np.abs(stresses)
    return Profile(*(tuple(map(float, each)) for each in (line.depths, stresses, errors)))


def displaced_u(peak: Peak) -> float:
    """A u as far from the peak's as its error allows."""
    return peak.u + math.copysign(min(peak.u_error, 0.5), 0.5 - peak.u)


def _depths(notch: float, room: float) -> Array:
    """Steps start at under a hundredth of the notch, and grow to a fortieth of the plate."""
    depths = [0.0]
    while depths[-1] < room:
        depths.append(depths[-1] + min((depths[-1] + min(notch, room) / 15) / 10, room / 40))
    return np.asarray(np.array(depths) * room / depths[-1])
