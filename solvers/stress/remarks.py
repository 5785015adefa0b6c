"""What a peak leaves unsaid: a greater compression, or a higher stress where none was sought."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from notchproof.meshes.geometry.curves import length, norm
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.estimation.estimate import Place, Reading
from notchproof.solvers.stress.section_stress import NotchStress, unsearched
from notchproof.solvers.stress.tensors import Tensor, largest_compression, largest_principal

# The mesh is coarse off the notch, so a stress there counts only if it is higher by this share.
MARGIN = 0.01


@dataclass(frozen=True)
class Remarks:
    peak: float
    compression: Reading | None
    elsewhere: Reading | None

    @staticmethod
    def on(stress: NotchStress) -> "Remarks | None":
        if stress.body.gauges:  # no peak is sought then
            return None
        peak, least = stress.find(largest_principal), stress.find(largest_compression)
        greater = least.stress - least.error > peak.stress + peak.error
        above = peak.stress + peak.error + MARGIN * stress.samples.magnitude
        return Remarks(
            peak.stress, stress.reading(least) if greater else None, _elsewhere(stress, above)
        )

    def sentences(self, specimen: Specimen) -> Iterator[str]:
        peak = f"{self.peak * specimen.stress:.4g}"
        if least := self.compression:
            others = "least_stress and peak_mises" if specimen.notched else "peak_mises"
            yield (
                f"The notch also carries a compression of {-least.value * specimen.stress:.4g}, at "
                f"{_point(least, specimen)}. That is greater than its largest tension, {peak}, "
                f"which is all that kt and peak_stress give. See {others}."
            )
        if other := self.elsewhere:
            yield (
                "The stress is higher somewhere that was not searched: about "
                f"{float(f'{other.value * specimen.stress:.3g}'):g} at {_point(other, specimen)}, "
                f"against {peak} on the notch."
            )


def place_of(reading: Reading, specimen: Specimen) -> Place | None:
    """In the user's unit."""
    if reading.place is None:
        return None
    digits = -math.floor(math.log10(reading.slack * specimen.size))
    shifted = zip(reading.place.point, (*specimen.origin, 0.0), strict=False)
    point = tuple(round(each * specimen.size + shift, digits) + 0.0 for each, shift in shifted)
    return replace(reading.place, point=point)


def _point(reading: Reading, specimen: Specimen) -> str:
    return str(place_of(reading, specimen)).partition(", slope")[0]


def _elsewhere(stress: NotchStress, above: float) -> Reading | None:
    if not (rest := unsearched(stress.body)):
        return None
    samples, outline = stress.sample(rest), stress.body.outline
    if samples.ceiling <= above:
        return None
    best, rough = largest_principal(Tensor(*samples.turned(samples.worst_turn(largest_principal))))
    if (sure := best - 2 * np.abs(best - rough)).max() <= above:
        return None
    points = np.vstack([outline.segments[n].curve.at(u) for n, u in samples.knots.items()])
    for joint in outline.joints():
        if joint.singular or joint.shears_mirror:
            reach = min(length(joint.before.curve), length(joint.after.curve)) / 2
            sure[norm(points - joint.point) < reach] = -math.inf
    if sure.max() <= above:
        return None
    top = int(np.where(sure > above, best, -math.inf).argmax())
    slack = float(np.partition(norm(points - points[top]), 2)[2])
    return Reading(float(best[top]), 0.0, 0.0, Place(tuple(points[top].tolist()), 0.0), slack)
