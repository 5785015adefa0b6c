"""What a peak leaves unsaid: a greater compression, a higher stress where none was sought, or one
that rises toward a singular point."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchproof.meshes.geometry.zones import SHARP_CORNER
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import KT, LEAST_STRESS, PEAK_MISES
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate, NoPeak, Place
from notchproof.solvers.stress.notch_stress import BesideZone, NotchStress, SurfaceValues
from notchproof.solvers.stress.tensors import largest_compression, largest_principal
from notchproof.wording import some_of

# The mesh is coarse off the notch, so a stress there counts only if it is higher by this fraction.
MARGIN = 0.01
MOST_CORNERS = 12  # that a note ranks


@dataclass(frozen=True)
class Remarks:
    peak: float
    compression: Estimate | None
    elsewhere: Estimate | None
    beside_zones: tuple[BesideZone, ...] = ()  # the highest first

    @staticmethod
    def on(stress: NotchStress[Any]) -> "Remarks | None":
        if stress.gauged(KT):  # no peak is sought then
            return None
        peak = stress.find(largest_principal)
        threshold, compression = peak.stress + peak.errors.total, None
        if stress.sampled(largest_compression, True, threshold):
            with contextlib.suppress(NoPeak):
                least = stress.greatest(largest_compression)
                compression = least if least.value - least.error > threshold else None
        threshold += MARGIN * stress.magnitude
        elsewhere = stress.sampled(largest_principal, False, threshold)
        beside = tuple(sorted(stress.beside_zones(), key=lambda each: -each.stress))
        higher = elsewhere and _surely_above(elsewhere, threshold)
        return Remarks(peak.stress, compression, higher, beside)

    def sentences(self, specimen: Specimen) -> Iterator[str]:
        unit = specimen.reference_stress
        peak = f"{self.peak * unit:.4g}"
        if least := self.compression:
            yield (
                f"The notch also carries a compression of {-least.value * unit:.4g}, at "
                f"{_point(least, specimen)}. That is greater than its largest tension, {peak}, "
                f"which is all that kt and peak_stress give. See {LEAST_STRESS} and {PEAK_MISES}."
            )
        if other := self.elsewhere:
            yield (
                "The stress is higher somewhere that was not searched: about "
                f"{_roughly(other.value * unit)} at {_point(other, specimen)}, "
                f"against {peak} on the notch."
            )
        on_notch = [each for each in self.beside_zones if each.is_on_notch and each.stress > 0]
        if rises := [*dict.fromkeys(_beside(each, specimen) for each in on_notch)]:
            yield (
                "The stress rises toward a singular point, which makes no peak. At the border of "
                f"the zone that is left out, it is about {some_of(rises, '; ')}. "
                f"The peak is {peak}."
            )
        if corners := [_beside(e, specimen) for e in self.beside_zones if not e.is_on_notch]:
            yield (
                "The part may well fail at a sharp corner, where the stress is infinite and no "
                f"peak is sought. The stress beside them, highest first, is about "
                f"{some_of(corners, '; ', MOST_CORNERS)}. The peak is {peak}."
            )


def _roughly(stress: float) -> str:
    return f"{float(f'{stress:.3g}'):g}"


def _beside(found: BesideZone, specimen: Specimen) -> str:
    zone = found.zone.scaled(specimen.size)
    shifted = zip(np.round(zone.point, 9), (*specimen.origin, 0.0), strict=False)
    point = ", ".join(f"{each + shift:.9g}" for each, shift in shifted)
    kind = "" if zone.what == SHARP_CORNER else f"{zone.what} at "
    stress = _roughly(found.stress * specimen.reference_stress)
    return f"{stress} at a radius of {zone.radius:.3g} from {kind}({point})"


def place_of(estimate: Estimate, specimen: Specimen) -> Place | None:
    """In the user's unit."""
    if estimate.place is None:
        return None
    digits = -math.floor(math.log10(estimate.place_error * specimen.size))
    shifted = zip(estimate.place.point, (*specimen.origin, 0.0), strict=False)
    point = tuple(round(each * specimen.size + shift, digits) + 0.0 for each, shift in shifted)
    return replace(estimate.place, point=point)


def _point(estimate: Estimate, specimen: Specimen) -> str:
    return str(place_of(estimate, specimen)).partition(", slope")[0]


def _surely_above(surface: SurfaceValues, threshold: float) -> Estimate | None:
    """The highest of the values that exceed the threshold by more than their errors."""
    points, values, errors = surface
    if not (is_sure := values - errors > threshold).any():
        return None
    top = int(np.where(is_sure, values, -math.inf).argmax())
    spacing = np.unique(np.linalg.norm(points - points[top], axis=1).round(12))[:3].max()
    place = Place(tuple(points[top].tolist()), None)
    return Estimate(
        float(values[top]), ErrorParts(), place=place, place_error=float(spacing) or 1e-3
    )
