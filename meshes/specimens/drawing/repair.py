"""Repairs a loop whose coordinates were rounded, as they are when they are read off a drawing.

The points move as little as they can, until each arc passes through its ends, and is tangent to
its neighbours wherever it nearly was. Those with the most digits move first, as a short number is
more likely a dimension of the part.
"""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.drawing.entries import (
    Origin,
    name_of,
    read_axes,
    read_end,
    read_pair,
    shown,
)

MISS = 2e-3  # of its radius: by so much an end may miss its arc, however many digits it has
MISS_AFTER_GAPS = 0.02
# However few it has, it may miss by no more than these: with decimals, and as whole numbers.
ROUGHEST, ROUGHEST_WHOLE = 0.05, 0.01
WIDEST_KINK = math.radians(3)
COMPUTED = 9  # a number with so many decimals was worked out, and not read off


class Move(NamedTuple):
    distance: float
    note: str
    to: tuple[float, float]


@dataclass(frozen=True)
class _Condition:
    points: tuple[int, ...]
    misfit: Callable[..., float]  # of those points, as complex numbers. It has no dimension
    slack: float  # the most that rounding can explain


@dataclass(frozen=True)
class _Arc:
    """Its start, end and centre are numbers of points."""

    points: tuple[int, int, int]
    axes: tuple[float, float] | None  # None for a circle through its start
    tilt: complex
    radius: float

    def on_circle(self, point: complex, centre: complex) -> complex:
        (a, b), turned = self.axes or (self.radius,) * 2, (point - centre) / self.tilt
        return complex(turned.real / a, turned.imag / b)

    def normal(self, point: complex, centre: complex) -> complex:
        (a, b), at = self.axes or (1.0, 1.0), self.on_circle(point, centre)
        return _unit(complex(at.real / a, at.imag / b) * self.tilt)


def repaired(origin: Origin, given: Any, has_had_gaps: bool) -> tuple[Any, list[Move]]:
    """The loop's entries, and a note for each point that moved. As given, if there is no repair.
    Closing a file's gaps moves an arc's ends by more than their digits tell."""
    if not (isinstance(given, list) and len(given) > 2 and all(map(_key, given))):
        return given, []
    loop = _Loop(origin, given)
    if (moved := loop.solve()) is None and has_had_gaps:
        loop.least_miss = MISS_AFTER_GAPS
        moved = loop.solve()
    if moved is None or np.abs(moved - loop.points).max() < 1e-12 * np.abs(loop.points).max():
        return given, []
    entries, notes, count = [], [], len(given) - 1
    for n, entry in enumerate(given):
        places = {_key(entry): n % count}
        if n in loop.arcs:
            places["centre"] = loop.arcs[n].points[2]
        places.pop("curve", None)  # its ends stay, and it turns to meet its neighbours
        entries.append(entry | {key: [moved[k].real, moved[k].imag] for key, k in places.items()})
        for key, k in places.items():
            if n and key in entry and (far := abs(moved[k] - loop.points[k])) > 1e-12 * loop.size:
                what = f"The {'centre' if key == 'centre' else 'end'} of {name_of((*origin, n))}"
                what += f" was moved by {far:.2g}, to {shown(entries[-1][key])}"
                note = f"{what}. It looked rounded, and missed its arc or its tangent."
                notes.append(Move(float(far), note, (moved[k].real, moved[k].imag)))
    return entries, notes


class _Loop:
    """Piece n runs from point n − 1 to point n. The centres follow the ends among the points."""

    def __init__(self, origin: Origin, given: list[dict[str, Any]]) -> None:
        ends = [complex(*read_end((*origin, n), each, _key(each))) for n, each in enumerate(given)]
        self.given, self.count, self.closed = given, len(given) - 1, ends[0] == ends[-1]
        points, self.arcs, self.least_miss = ends[:-1], dict[int, _Arc](), MISS
        for n, entry in enumerate(given):
            if "arc" in entry and ends[n - 1] != ends[n]:
                axes, tilt = read_axes((*origin, n), entry)
                arc = _Arc((n - 1, n % self.count, len(points)), axes, cmath.rect(1, tilt), 1.0)
                if "centre" in entry:
                    points.append(complex(*read_pair((*origin, n), entry, "centre")))
                else:
                    points.append(_centre(arc, ends[n - 1], ends[n], str(entry.get("turn"))))
                if radius := min(axes) if axes else abs(ends[n - 1] - points[-1]):
                    self.arcs[n] = _Arc(arc.points, axes, arc.tilt, radius)
        self.points, self.digits = np.array(points), np.array([*map(_decimals, points)])
        self.size = float(np.abs(self.points - self.points[0]).max())

    def solve(self) -> Any:
        """None if no move that rounding explains will do."""
        if not (self.closed and self.arcs) or len(set(self.points[: self.count])) < 2:
            return None
        with np.errstate(all="ignore"):
            through = [*self._through()]
            if not all(self._is_near(each) for each in through):
                return None
            conditions = [*through, *filter(self._is_near, self._tangents())]
            free, reach = self._movable()
            # Of points with as many digits, the ends move before the centres.
            ranks = 2 * self.digits + (np.arange(len(self.points)) < self.count)
            for least in sorted({*ranks.tolist()}, reverse=True):
                chosen = free & (ranks >= least)[:, None] | self._worked_out()
                moved = _nearest(self.points, chosen, conditions, self.size)
                if moved is not None and (np.abs(moved - self.points) <= reach).all():
                    return moved
        return None

    def _is_mirror(self, piece: int) -> bool:
        """Any line along an axis may be one, as `edges` can give it its support."""
        step = self.points[piece % self.count] - self.points[piece - 1]
        return "support" in self.given[piece] or not (step.real and step.imag)

    def _is_near(self, condition: _Condition) -> bool:
        return bool(abs(condition.misfit(*self.points[[*condition.points]])) <= condition.slack)

    def _rounding(self, points: tuple[int, ...], radius: float) -> float:
        """How far off the points may be together. Beside decimals, a whole number is exact."""
        digits = self.digits[[*points]]
        if (digits > 0).any():
            found = min(float((0.5**0.5 * 10.0 ** -digits[digits > 0]).sum()), ROUGHEST * radius)
        else:
            found = min(0.5**0.5, ROUGHEST_WHOLE * radius) if (digits == 0).all() else 0.0
        return max(found, self.least_miss * radius)

    def _through(self) -> Iterator[_Condition]:
        for arc in self.arcs.values():

            def misses(start: complex, end: complex, centre: complex, arc: _Arc = arc) -> float:
                own = 1.0 if arc.axes else abs(arc.on_circle(start, centre))
                return abs(arc.on_circle(end, centre)) - own

            (start, end, centre) = arc.points
            slack = self._rounding(arc.points, arc.radius) / arc.radius
            yield _Condition(arc.points, misses, slack)
            if arc.axes:
                yield _Condition((end, start, centre), misses, slack)

    def _tangents(self) -> Iterator[_Condition]:
        for n, arc in self.arcs.items():
            start, end, centre = arc.points
            first, last, hub = self.points[[start, end, centre]]
            if ((first - hub) / (hub - last)).real > 0:  # it may be meant as a half circle
                yield _Condition(arc.points, _off_diameter, self._kink(arc, ()))
            before, after = (n - 2) % self.count + 1, n % self.count + 1
            for joint, m, far in ((start, before, start - 1), (end, after, end + 1)):
                if "curve" in self.given[m]:
                    continue
                if m not in self.arcs:
                    yield from self._beside_line(arc, joint, far % self.count, self._is_mirror(m))
                elif joint == end:
                    yield self._between_arcs(arc, self.arcs[m])

    def _between_arcs(self, arc: _Arc, following: _Arc) -> _Condition:
        def kink(at: complex, centre: complex, other: complex) -> float:
            return (arc.normal(at, centre) / following.normal(at, other)).imag

        slack = min(self._kink(arc, ()) + self._kink(following, ()), WIDEST_KINK)
        return _Condition((*arc.points[1:], following.points[2]), kink, slack)

    def _beside_line(self, arc: _Arc, joint: int, far: int, mirror: bool) -> Iterator[_Condition]:
        """An arc that meets a line of symmetry squarely is tangent to its own image."""

        def across(at: complex, centre: complex, end: complex) -> complex:
            return arc.normal(at, centre) / _unit(end - at)

        points, slack = (joint, arc.points[2], far), self._kink(arc, (joint, far))
        yield _Condition(points, lambda *at: across(*at).real, slack)
        if mirror:
            yield _Condition(points, lambda *at: across(*at).imag, slack)

    def _kink(self, arc: _Arc, line: tuple[int, ...]) -> float:
        """The angle that rounding can make, at the arc and along a line between two points."""
        chord = abs(self.points[arc.points[0]] - self.points[arc.points[1]])
        found = 2 * self._rounding(arc.points, arc.radius) / min(arc.radius, chord)
        if line and (span := self.points[line[0]] - self.points[line[1]]).real and span.imag:
            found += self._rounding(line, arc.radius) / abs(span)
        return min(float(found), WIDEST_KINK)

    def _movable(self) -> tuple[Any, Array]:
        """Which x and y of each point may move, and how far. A line along an axis stays on it."""
        free, reach = np.zeros((len(self.points), 2), bool), np.zeros(len(self.points))
        for arc in self.arcs.values():
            free[[*arc.points]] = True
            far = 3 * self._rounding(arc.points, arc.radius) + WIDEST_KINK * arc.radius
            np.maximum.at(reach, [*arc.points], far)
        xy = np.column_stack([self.points.real, self.points.imag])
        for n in range(1, self.count + 1):
            if n not in self.arcs:
                ends = [n - 1, n % self.count]
                free[ends] &= (xy[ends[0]] != xy[ends[1]]) & ("line" in self.given[n])
        return free, reach

    def _worked_out(self) -> Any:
        """The centres that were not given, which always follow."""
        found = np.zeros((len(self.points), 2), bool)
        for n, arc in self.arcs.items():
            found[arc.points[2]] = "centre" not in self.given[n]
        return found


def _nearest(points: Any, free: Any, conditions: list[_Condition], size: float) -> Any:
    """The points after the least move that meets the conditions, by Gauss and Newton."""
    moved, step = points.copy(), 1e-8 * size
    for _ in range(12):
        misfits = np.array([each.misfit(*moved[[*each.points]]) for each in conditions])
        if not np.isfinite(misfits).all():
            return None
        if np.abs(misfits).max() < 1e-11:
            return moved
        slopes = np.zeros((len(conditions), *free.shape))
        for row, each in enumerate(conditions):
            own = moved[[*each.points]]
            for n, axis in np.argwhere(free[[*each.points]]):
                shift = step * (1, 1j)[axis] * (np.arange(len(own)) == n)
                ahead, behind = each.misfit(*own + shift), each.misfit(*own - shift)
                slopes[row, each.points[n], axis] += (ahead - behind) / (2 * step)
        change = np.zeros(free.shape)
        if not (free.any() and np.isfinite(slopes).all()):
            return None
        change[free] = np.linalg.lstsq(slopes[:, free], -misfits, rcond=1e-7)[0]
        moved = moved + change @ [1, 1j]
    return None


def _centre(arc: _Arc, start: complex, end: complex, turn: str) -> complex:
    """Of an arc that is given by its size. Midway, if its ends are too far apart."""
    (a, b), p, q = arc.axes or (1.0, 1.0), arc.on_circle(start, 0), arc.on_circle(end, 0)
    side = 1 if turn.strip().lower() == "left" else -1
    hub = (p + q) / 2 + side * 1j * _unit(q - p) * math.sqrt(max(1 - abs(q - p) ** 2 / 4, 0))
    return complex(hub.real * a, hub.imag * b) * arc.tilt


def _off_diameter(start: complex, end: complex, centre: complex) -> float:
    return _unit((start - centre) / (centre - end)).imag


def _key(entry: Any) -> str:
    keys = ("start", "line", "arc", "curve") if isinstance(entry, dict) else ()
    return next((key for key in keys if key in entry), "")


def _decimals(point: complex) -> int:
    """Of the longer of its two numbers, as a last 0 is lost. −1 if it was worked out."""
    x, y = point.real, point.imag
    return next((n for n in range(COMPUTED) if (x, y) == (round(x, n), round(y, n))), -1)


def _unit(vector: complex) -> complex:
    return vector / (abs(vector) or 1)
