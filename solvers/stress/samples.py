"""The stress tensor at points of a section's edge, and all round the axis from there."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X
from notchproof.meshes.model.section import Section
from notchproof.solvers.stress.peak import Peak, Trace
from notchproof.solvers.stress.tensors import Measure, Tensor, largest_principal

# What a solver gives: for each segment, a spline of a Tensor's six components against u.
# In bending they are amplitudes: of sin θ for th and hn, and of cos θ for the rest.
Surface: TypeAlias = Mapping[int, Any]

TURNS = 48  # with a parabola through three of them, a peak is off by 1e-5 before it is polished
_BENDING = np.eye(3)[[1, 1, 2, 1, 1, 2]]


def harmonics(load: str) -> Array:
    """[component, 1 or cos θ or sin θ]"""
    return _BENDING if load == "bending" else np.eye(3)[[0] * 6]


def _waves(theta: Array) -> Array:
    return np.array([np.ones(theta.shape), np.cos(theta), np.sin(theta)]).swapaxes(0, -2)


_GRID = 2 * np.pi / TURNS * np.arange(-1, TURNS + 1)
_ON_GRID = _waves(_GRID)


def read_at(body: Section, spline: Any, measure: Measure, peak: Peak) -> float:
    """Another solution's value at a peak, from its spline on the peak's segment."""
    factors = harmonics(body.load) @ _waves(np.array([peak.theta]))
    return float(measure(Tensor(*spline(peak.u)[:, None] * factors))[0])


@dataclass(frozen=True)
class Samples:
    """Of two solutions: the best, and one of lower order."""

    body: Section
    knots: dict[int, Array]  # the u of each segment's points
    parts: Array  # [component, best or lower, point, 1 or cos θ or sin θ]

    @staticmethod
    def of(
        body: Section, best: Surface, lower: Surface, knots: dict[int, Array] | None = None
    ) -> "Samples":
        knots = knots or {index: spline.x for index, spline in best.items()}
        both = [np.vstack([each[index](u) for index, u in knots.items()]) for each in (best, lower)]
        parts = np.array(both).transpose(2, 0, 1)[..., None] * harmonics(body.load)[:, None, None]
        loaded = any(body.outline.segments[index].traction for index in knots)
        return Samples(body, knots, parts if loaded else parts[:3])

    @functools.cached_property
    def is_bent(self) -> bool:
        return bool(self.parts[..., 1:].any())

    @functools.cached_property
    def magnitude(self) -> float:
        """About the largest stress of any sign or kind."""
        return float(self.magnitudes.max())

    @functools.cached_property
    def magnitudes(self) -> Array:
        """The same at each point."""
        tt, hh, th, *rest = np.abs(self.parts[:, 0]).sum(-1)
        return np.asarray(np.max([largest_principal(Tensor(tt, hh, th)), *rest], 0))

    @property
    def upper_bound(self) -> float:
        """No principal stress is above this."""
        tt, hh, th, *rest = np.abs(self.parts[:, 0]).sum(-1)
        nn, tn, hn = rest or (0.0, 0.0, 0.0)
        return float((largest_principal(Tensor(tt, hh, th, nn)) + np.hypot(tn, hn)).max())

    def turned(self, theta: Array) -> Array:
        """[component, best or lower, point], each point at its own θ."""
        return np.asarray((self.parts * _waves(theta).T).sum(-1))

    @functools.cached_property
    def _all_round(self) -> Tensor:
        return Tensor(*self.parts[:, 0] @ _ON_GRID)

    def worst_turn(self, measure: Measure) -> Array:
        """For each point, the θ at which the measure is greatest."""
        if not self.is_bent:
            return np.zeros(self.parts.shape[2])
        if self.body.kind == "flat":  # θ = π stands for the image across the axis
            own, image = (measure(Tensor(*sign * self.parts[:, 0, :, 1])) for sign in (1, -1))
            return np.asarray(
                np.pi * (image > own) * bool(self.body.outline.constrained_by(SYMMETRY_X))
            )
        values, step = measure(self._all_round), _GRID[1] - _GRID[0]
        shifts, tops = _vertex(values[:, :-2], values[:, 1:-1], values[:, 2:])
        # Of two sides that are alike, the first is taken.
        top = (tops >= tops.max(1, keepdims=True) - 1e-10 * self.magnitude).argmax(1)
        theta = step * (top + shifts[np.arange(len(top)), top])
        beside = _waves(theta[:, None] + step / 16 * np.array([-1, 0, 1]))
        values = measure(Tensor(*(self.parts[:, 0, :, None] @ beside)[:, :, 0]))
        return np.asarray(theta + step / 16 * _vertex(*values.T)[0])

    def traces(self, measure: Measure) -> dict[int, Trace]:
        theta, segments = self.worst_turn(measure), self.body.outline.segments
        found = np.vstack([measure(Tensor(*self.turned(theta))), theta])
        return {
            index: Trace(index, segments[index].curve, self.knots[index], found[:, span])
            for index, span in self.spans.items()
        }

    @functools.cached_property
    def spans(self) -> dict[int, slice]:
        ends = np.cumsum([len(u) for u in self.knots.values()]).tolist()
        return dict(zip(self.knots, map(slice, [0, *ends], ends), strict=False))


def _vertex(before: Array, own: Array, after: Array) -> tuple[Array, Array]:
    """The top of the parabola through three values: how many steps away, and how high."""
    rise, bend = (after - before) / 2, 2 * own - before - after
    shift = np.where(np.abs(rise) < bend, rise, 0.0) / np.maximum(bend, 1e-300)
    return shift, own + rise * shift / 2
