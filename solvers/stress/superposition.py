"""Adds up the stresses of loads that act together. Each is solved once for a shape."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.specimens.base.specimen import Body
from notchproof.solvers.stress.samples import Samples
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress, searched, unsearched
from notchproof.solvers.stress.tensors import von_mises

# Loads can cancel, and no mesh is made again for one sum. So each load is solved this much finer,
# and a peak is taken as faint at a greater share of the notch's greatest stress.
FINER, FAINT = 10, 0.55
SLOPE_FINER = 3  # a slope converges slowly, and a faint peak has no gradient
KNOTS = 80  # on each segment of the notch, at the usual accuracy
DOUBT = 1 / 30  # of the accuracy: what a spline through so few may miss


@dataclass(frozen=True, eq=False)
class Kept:
    """One load's tensors, in a form that can be stored."""

    error: float  # of its largest von Mises stress
    poisson: float | None
    # For each segment, rows of u, the best solution's tensor, and the rougher one's.
    stress: dict[int, list[list[float]]]
    slope: dict[int, list[list[float]]]

    @staticmethod
    def of(stress: NotchStress, slope: NotchSlope | None) -> "Kept":
        def rows(samples: Samples) -> dict[int, list[list[float]]]:
            tensors = np.zeros((6, *samples.parts.shape[1:3]))
            tensors[: len(samples.parts)] = samples.parts.sum(-1)
            table = tensors.T.reshape(-1, 12)
            return {
                index: np.column_stack([samples.knots[index], table[span]]).tolist()
                for index, span in samples.spans.items()
            }

        whole = rows(stress.samples) | rows(stress.sample(unsearched(stress.body)))
        slopes = rows(slope.sample(stress.samples.knots)) if slope else {}
        return Kept(stress.find(von_mises).error, stress.poisson, whole, slopes)


class Combination:
    """One shape's loads, all read at the same points."""

    def __init__(self, loads: Sequence[tuple[Body, Kept]], accuracy: float = 1e-3) -> None:
        self.accuracy = min(accuracy, 1e-3)
        self.bodies, self.kept = zip(*loads, strict=True)
        self.body, self._aligned = self.bodies[0], functools.cache(self._align)

    def under(self, weights: Sequence[float]) -> tuple[NotchStress, NotchSlope]:
        def added(which: str, segments: Sequence[int]) -> Samples:
            knots, parts = self._aligned(which, tuple(segments))
            return Samples(self.body, knots, parts @ weights)

        # The loads' gaps may cancel in the sum where their errors do not.
        least = sum(
            abs(weight) * each.error for weight, each in zip(weights, self.kept, strict=True)
        )
        stress = NotchStress(
            self.body,
            functools.partial(added, "stress"),
            lambda _, peak: max(peak.error, least, DOUBT * self.accuracy * abs(peak.stress)),
            faint=FAINT,
            poisson=self.kept[0].poisson,
        )
        return stress, NotchSlope(stress, lambda knots: added("slope", list(knots)))

    def _align(self, which: str, segments: tuple[int, ...]) -> tuple[dict[int, Array], Array]:
        knots, parts = {index: self._knots(index) for index in segments}, []
        for body, kept in zip(self.bodies, self.kept, strict=True):
            tables = {index: np.array(getattr(kept, which)[index]) for index in segments}
            best, rough = (
                {
                    index: cubic_spline(each[:, 0], each[:, columns])
                    for index, each in tables.items()
                }
                for columns in (slice(1, 7), slice(7, 13))
            )
            parts.append(Samples.of(body, best, rough, knots).parts)
        return knots, np.stack(parts, -1)

    def _knots(self, segment: int) -> Array:
        """Every so many of the points of the load that has the most."""
        u = np.array(max((each.stress[segment] for each in self.kept), key=len))[:, 0]
        most = round(KNOTS * (1e-3 / self.accuracy) ** 0.25)
        most = most if segment in searched(self.body) else KNOTS // 4
        return np.asarray(u[np.linspace(0, len(u) - 1, min(len(u), most)).round().astype(int)])
