"""The space that a study's cases span, with the cases between those that it lists."""

import contextlib
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.errors import BadInput
from notchproof.inputs.expressions import meant
from notchproof.studies.study import Point, Study

# An error is mostly worst at a face of the swept box, so each value is drawn from a range that is
# longer by this fraction at each end, and is then clipped.
OVERHANG = 0.3
DIGITS = 6  # so that a slightly different run asks for the same solves
PROBES = 8


class CaseSpace:
    """Its coordinates are the swept numbers. If there are none, they are the table's numbers."""

    def __init__(self, study: Study) -> None:
        self.study, self.points = study, list(study.points())
        self.grids = self._continuous(study.axes)
        self.is_swept = bool(self.grids)
        if not self.is_swept:
            columns = study.columns.keys() - {"name", *study.solved_names}
            self.grids = self._continuous(
                {k: [r.get(k) for r in study.rows] for k in sorted(columns)}
            )

    def _continuous(self, axes: dict[str, list[Any]]) -> dict[str, list[float]]:
        """Those that also take the values between their own. A count of cracks does not."""
        grids = {}
        for name, given in axes.items():
            values = [meant(each) for each in given]
            if all(isinstance(each, float) for each in values) and len(set(values)) > 1:
                first, second, *_ = grid = sorted(set(values))
                between = {name: first + 0.4321 * (second - first)}
                for point in self.points[:: 1 + len(self.points) // PROBES]:
                    with contextlib.suppress(BadInput):
                        self.study.entry_at(self._moved(point, between))
                        grids[name] = grid
                        break
        return grids

    def _moved(self, point: Point, values: dict[str, float]) -> Point:
        swept = {name: each for name, each in values.items() if name in self.study.axes}
        cells = {name: each for name, each in values.items() if name not in swept}
        return Point(point.row, point.swept | swept, point.cells | cells)

    def _given(self, point: Point) -> dict[str, Any]:
        return self.study.rows[point.row] | point.cells | point.swept

    def _positions(self, point: Point) -> list[float]:
        """From 0 to 1, in even steps from each of the user's values to the next."""
        given = self._given(point)
        return [
            float(np.interp(meant(given[name]), grid, np.linspace(0, 1, len(grid))))
            for name, grid in self.grids.items()
        ]

    def _at(self, point: Point, positions: Iterable[float]) -> Point:
        values = {}
        for (name, grid), position in zip(self.grids.items(), positions, strict=True):
            value = float(np.interp(position, np.linspace(0, 1, len(grid)), grid))
            nearest = min(grid, key=lambda each: abs(each - value))
            values[name] = nearest if math.isclose(nearest, value) else float(f"{value:.{DIGITS}g}")
        return self._moved(point, values)

    def _kind(self, point: Point) -> str:
        """The same for two points that have a line of cases between them."""
        free = {"name", *self.study.solved_names, *self.grids}
        return repr(sorted((k, v) for k, v in self._given(point).items() if k not in free))

    def between(self, one: Point, other: Point, fraction: float) -> Point:
        first, second = np.array([self._positions(one), self._positions(other)])
        return self._at(one, first + fraction * (second - first))

    def nearest(
        self, points: Sequence[Point], among: Sequence[Point]
    ) -> list[tuple[float, int, int]]:
        """For each point that has one of its kind among the others: how far the nearest is, and the
        numbers of the two."""
        groups: dict[str, tuple[list[int], list[int]]] = {}
        for side, own in enumerate((points, among) if self.grids else ()):
            for number, point in enumerate(own):
                groups.setdefault(self._kind(point), ([], []))[side].append(number)
        found: list[tuple[float, int, int]] = []
        for asking, offered in (each for each in groups.values() if all(each)):
            tree = scipy.spatial.KDTree([self._positions(among[n]) for n in offered])
            distances, nearest = tree.query([self._positions(points[n]) for n in asking])
            found += zip(distances.tolist(), asking, (offered[n] for n in nearest), strict=True)
        return found

    def drawn(self, count: int, seed: int) -> Iterator[Point]:
        """At random. A table's numbers may be tied, so there they lie between two of its rows."""
        random = np.random.default_rng(seed)
        for _ in itertools.repeat(None, count * bool(self.grids)):
            one, other = (self.points[n] for n in random.integers(len(self.points), size=2))
            if self.is_swept:
                yield self._at(one, random.uniform(-OVERHANG, 1 + OVERHANG, len(self.grids)))
            elif self._kind(one) == self._kind(other):
                yield self.between(one, other, random.uniform())
