"""What a peak leaves unsaid: a greater compression, or a higher stress where none was sought."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import KT, LEAST_STRESS, PEAK_MISES
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate, Place
from notchproof.solvers.stress.notch_stress import NotchStress, SurfaceValues
from notchproof.solvers.stress.tensors import largest_compression, largest_principal

# The mesh is coarse off the notch, so a stress there counts only if it is higher by this fraction.
MARGIN = 0.01


@dataclass(frozen=True)
class Remarks:
    peak: float
    compression: Estimate | None
    elsewhere: Estimate | None

    @staticmethod
    def on(stress: NotchStress[Any]) -> "Remarks | None":
        if stress.gauged(KT):  # no peak is sought then
            return None
        peak = stress.find(largest_principal)
        threshold, compression = peak.stress + peak.errors.total, None
        if stress.sampled(largest_compression, True, threshold):
            least = stress.greatest(largest_compression)
            compression = least if least.value - least.error > threshold else None
        threshold += MARGIN * stress.magnitude
        elsewhere = stress.sampled(largest_principal, False, threshold)
        return Remarks(peak.stress, compression, elsewhere and _surely_above(elsewhere, threshold))

    def sentences(self, specimen: Specimen) -> Iterator[str]:
        peak = f"{self.peak * specimen.stress:.4g}"
        if least := self.compression:
            yield (
                f"The notch also carries a compression of {-least.value * specimen.stress:.4g}, at "
                f"{_point(least, specimen)}. That is greater than its largest tension, {peak}, "
                f"which is all that kt and peak_stress give. See {LEAST_STRESS} and {PEAK_MISES}."
            )
        if other := self.elsewhere:
            yield (
                "The stress is higher somewhere that was not searched: about "
                f"{float(f'{other.value * specimen.stress:.3g}'):g} at {_point(other, specimen)}, "
                f"against {peak} on the notch."
            )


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
