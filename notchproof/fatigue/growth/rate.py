"""The mean growth per cycle that a law gives under a spectrum, in a study's own units."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from notchproof.dimensions import INTENSITY, MM_PER, MPA_PER
from notchproof.fatigue.growth.laws import Cycles, Law
from notchproof.fatigue.growth.spectrum import Spectrum
from notchproof.meshes.geometry.curves import Array


class LawUnits(NamedTuple):
    """How many of a law's units one of the study's is."""

    length: float
    intensity: float
    millimetres: float  # in the study's unit of length
    label: str  # of the law's unit of K

    @staticmethod
    def between(study: Mapping[str, str], law: Mapping[str, str]) -> "LawUnits":
        length = MM_PER[study["length"]] / MM_PER[law["length"]]
        stress = MPA_PER[study["stress"]] / MPA_PER[law["stress"]]
        intensity = stress * math.sqrt(length)
        return LawUnits(length, intensity, MM_PER[study["length"]], INTENSITY.label(law))


class Tips(NamedTuple):
    """Arrays are by semi-axis, each of which grows by the K at its end."""

    k: Array  # under a load of 1
    residual: Array | float
    crack: Array


@dataclass(frozen=True)
class GrowthRate:
    law: Law
    spectrum: Spectrum
    units: LawUnits

    @functools.cached_property
    def toughness(self) -> float:
        return self.law.toughness / self.units.intensity

    def cycles(self, tips: Tips, levels: Spectrum) -> Cycles:
        """[semi-axis, level], in the law's units. The residual stress shifts both ends of each."""
        k = self.units.intensity * np.maximum(tips.k, 0.0)[:, None]
        shift = self.units.intensity * np.reshape(tips.residual, (-1, 1))
        crack = self.units.millimetres * tips.crack[:, None]
        return Cycles(k * levels.ranges, k * levels.highs + shift, crack)

    def at(self, tips: Tips, levels: Spectrum) -> Array:
        """da/dN of each semi-axis, as the mean over those levels."""
        rates = self.law.rate(self.cycles(tips, levels))
        return np.asarray(rates @ levels.counts / (levels.cycles * self.units.length))

    def margin(self, tips: Tips, levels: Spectrum) -> float:
        """Below 0, none of those levels grows the crack anywhere."""
        return float(self.law.margin(self.cycles(tips, levels)).max())

    def outside_law(self, tips: Tips) -> float | None:
        """A ΔK, in the law's units, that grows the crack and that the law has no rate for."""
        (least, most), cycles = self.law.span, self.cycles(tips, self.spectrum.binned)
        growing = cycles.delta_k[self.law.margin(cycles) >= 0]
        if growing.min(initial=math.inf) < least:
            return float(growing.min())
        return float(growing.max()) if growing.max(initial=0.0) > most else None
