"""Peaks with error estimates, from CalculiX's last three meshes.

The error estimate is Roache's grid convergence index. The meshes are not nested, so the greatest
nodal stress does not converge steadily, and two meshes can agree by chance. So the last is compared
with both of those before it, and the observed order is never taken to be above the formal one.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.section import Section
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.calculix.mesh_sequence import CANDIDATES
from notchproof.solvers.calculix.nodal_field import NodalField
from notchproof.solvers.calculix.singular_points import beside_zones, is_beside_singularity
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate, NoPeak, Place
from notchproof.solvers.stress.notch_stress import BesideZone, NotchStress, SurfaceValues
from notchproof.solvers.stress.tensors import Measure, largest_principal

REFINEMENT_RATIO, ORDER = 1.5, 2
SAFETY_FACTORS = 3.0, 2.0  # on the difference from the mesh before, and from the one before that


@dataclass(frozen=True)
class NodalPeak:
    stress: float
    errors: ErrorParts
    node: int


class NodalStress(NotchStress[NodalPeak]):
    body: Section | Solid

    def __init__(self, fields: Sequence[NodalField], fineness: float) -> None:
        """The finest comes last. With fewer than three, the error estimate is a priori."""
        super().__init__(fields[-1].body)
        self.fields, self.field, self.fineness = fields, fields[-1], fineness
        self.gauge_nodes: set[int] = set()

    @functools.cached_property
    def magnitude(self) -> float:
        return self.field.magnitude(self.body.notches[WHOLE_PART])

    @property
    def own_magnitude(self) -> float:
        return self.field.magnitude(self.notch)

    def _errors(self, values: Sequence[float]) -> ErrorParts:
        """`values` are on each mesh."""
        *before, last = values
        indices = [
            safety * abs(last - value) / (REFINEMENT_RATIO ** (ORDER * steps) - 1)
            for steps, (safety, value) in enumerate(
                zip(SAFETY_FACTORS, before[::-1], strict=False), 1
            )
        ]
        if len(before) < len(SAFETY_FACTORS):
            indices.append(CANDIDATES / self.fineness * abs(last))
        truncation = 0.0
        if isinstance(self.body, Section):
            truncation = self.body.truncation_error * abs(last)
            truncation += self.body.stray_stress * self.magnitude
        return ErrorParts(max(indices), truncation)

    def _search(self, measure: Measure) -> NodalPeak:
        found = [each.find(self.notch, measure) for each in self.fields]
        if (node := found[-1].peak) is None:
            raise NoPeak(
                "the stress has no peak on the notch, outside the zones round its singular points"
            )
        values = [
            0.0 if own.peak is None else float(each.measured(measure)[0][own.peak])
            for each, own in zip(self.fields, found, strict=True)
        ]
        return NodalPeak(values[-1], self._errors(values), node)

    def _estimate(self, measure: Measure, peak: NodalPeak, scale: float) -> Estimate:
        place = Place(tuple(self.field.measured(measure)[1][peak.node].tolist()), None)
        size = float(self.field.mesh.surface_sizes[peak.node])
        floor = floors.CALCULIX[self.field.mesh.dimension] / self.fineness**ORDER * scale
        return Estimate(peak.stress, peak.errors.at_least(floor), scale, place, size)

    def gauged(self, quantity: str) -> Estimate | None:
        gauges = self.body.gauges if isinstance(self.body, Section) else ()
        if not (gauge := next((each for each in gauges if each.quantity == quantity), None)):
            return None
        values, nodes = zip(*(each.at_gauge(gauge) for each in self.fields), strict=True)
        self.gauge_nodes.add(nodes[-1])
        peak = NodalPeak(values[-1], self._errors(values), nodes[-1])
        return self._estimate(largest_principal, peak, abs(peak.stress))

    def candidates(self, accuracy: float) -> Array:
        """[point, axis]: where any of the peaks that were asked for may truly lie."""
        found, window = [np.array([*self.gauge_nodes], int)], CANDIDATES / self.fineness
        for (name, measure), scale in self.scales.items():
            notch, peak = self.body.notches[name], self.peaks[name, measure]
            if abs(peak.stress) < accuracy * scale / 4:
                continue
            values, nodes = self.field.measured(measure)[0], self.field.searched(notch)
            reach = min(window * scale, abs(peak.stress) / 2)
            found.append(nodes[np.abs(values[nodes] - peak.stress) <= reach])
            # A higher hump may be no more than a ripple. Only smaller elements can tell.
            if (hump := self.field.find(notch, measure, ripple=0.0).peak) is not None:
                found.append(np.array([hump]))
        return np.asarray(self.field.mesh.points[np.unique(np.concatenate(found))])

    def sampled(self, measure: Measure, on_notch: bool, threshold: float) -> SurfaceValues | None:
        mesh, nodes = self.field.mesh, self.field.searched(self.notch)
        if not on_notch:
            left_out = {*self.body.notches[WHOLE_PART].regions, *self.body.constrained_regions}
            nodes = np.setdiff1d(mesh.facets, mesh.nodes_of(*left_out))
            nodes = nodes[~is_beside_singularity(self.field, nodes)]
        values, places = (each[nodes] for each in self.field.measured(measure))
        if not values.max(initial=-math.inf) > threshold:
            return None
        return SurfaceValues(places, values, CANDIDATES / self.fineness * np.abs(values))

    def beside_zones(self) -> list[BesideZone]:
        return [*beside_zones(self.field)]
