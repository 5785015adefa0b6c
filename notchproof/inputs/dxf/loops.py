"""Joins loose curves, in any order and direction, into closed loops and open chains."""

import functools
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from notchproof.inputs.dxf.nodes import components, nodes_of
from notchproof.meshes.geometry.curves import Array, Curve, Line, cross, norm, signed_area
from notchproof.meshes.geometry.intersections import polygon

Way: TypeAlias = tuple[int, int]  # a curve's number, and the end at which it is entered
STRAIGHT = 1e-3  # of their span: how far the lines of one straight chain may stray from it


@dataclass(frozen=True, eq=False)
class ClosedLoop:
    curves: list[Curve]  # anticlockwise, each from about where the one before ends
    forks: list[Array] = field(default_factory=list)  # where more than two curves meet

    @functools.cached_property
    def polygon(self) -> Any:
        return polygon(self.curves)


@dataclass(frozen=True, eq=False)
class OpenChain:
    curves: list[Curve]
    loose_ends: Array


@dataclass(frozen=True)
class Joined:
    loops: list[ClosedLoop]
    chains: list[OpenChain]
    chords: list[Curve]  # straight lines across a loop, from one of its corners to another


def joined(curves: list[Curve], size: float) -> Joined:
    graph, found = _Graph(curves, nodes_of(curves, size)), Joined([], [], [])
    waiting = [set(range(len(curves)))]
    while waiting:
        dangling = graph.dangling(own := waiting.pop())
        meeting = graph.meeting(own)
        for chain in graph.parts(dangling):
            loose = [
                curves[n].at(end)
                for n in chain
                for end in (0, 1)
                if len(meeting[graph.nodes[n, end]]) == 1
            ]
            found.chains.append(OpenChain([curves[n] for n in chain], np.reshape(loose, (-1, 2))))
        for part in graph.parts(own - dangling):
            rim = graph.rim(part)
            if chords := graph.chords(part, rim):
                found.chords.extend(curves[n] for n in sorted(chords))
                waiting.append(set(part) - chords)
            else:
                forks = (ways[0] for ways in graph.meeting(part).values() if len(ways) > 2)
                points = [curves[n].at(end) for n, end in forks]
                found.loops.append(ClosedLoop([*map(graph.along, rim)], points))
    return found


def is_straight(curves: Sequence[Curve]) -> bool:
    if not all(isinstance(each, Line) for each in curves):
        return False
    points = np.vstack([each.at([0.0, 1.0]) for each in curves])
    offsets = points - points[0]
    span = offsets[norm(offsets).argmax()]
    return bool(np.abs(cross(offsets, span)).max() <= STRAIGHT * span @ span)


@dataclass(frozen=True)
class _Graph:
    curves: list[Curve]
    nodes: Array  # [curve, end]

    def along(self, way: Way) -> Curve:
        return self.curves[way[0]].reversed() if way[1] else self.curves[way[0]]

    def meeting(self, among: Iterable[int]) -> dict[int, list[Way]]:
        """For each node, the ways out of it."""
        found = defaultdict(list)
        for number in sorted(among):
            for end, node in enumerate(self.nodes[number].tolist()):
                found[node].append((number, end))
        return found

    def parts(self, among: Iterable[int]) -> list[list[int]]:
        """Those that hang together."""
        numbers, found = sorted(among), defaultdict(list)
        groups = components(self.nodes.size, self.nodes[numbers])
        for number in numbers:
            found[groups[self.nodes[number, 0]]].append(number)
        return [*found.values()]

    def dangling(self, among: set[int]) -> set[int]:
        """Those with a loose end, and those that have one once these are gone."""
        meeting, found = self.meeting(among), set()
        waiting = [*meeting]
        while waiting:
            if len(ways := meeting[waiting.pop()]) == 1:
                number, end = ways.pop()
                found.add(number)
                waiting.append(far := int(self.nodes[number, 1 - end]))
                meeting[far].remove((number, 1 - end))
        return found

    def rim(self, part: list[int]) -> list[Way]:
        """Anticlockwise round the outside. Always turning right leads round each face of a plane
        graph, and the outer face has the greatest area."""
        following: dict[Way, Way] = {}
        for ways in self.meeting(part).values():
            if len(ways) > 2:
                ways.sort(
                    key=lambda way: np.angle(
                        np.diff(self.along(way).at([0, 0.01]), axis=0)[0] @ [1, 1j]
                    )
                )
            for (number, end), next_way in zip(ways, [*ways[1:], ways[0]], strict=True):
                following[number, 1 - end] = next_way
        faces = []
        while following:
            face = [next(iter(following))]
            while (way := following.pop(face[-1])) != face[0]:
                face.append(way)
            faces.append(face)
        return max(faces, key=lambda face: signed_area(map(self.along, face)))

    def chords(self, part: list[int], rim: list[Way]) -> set[int]:
        """The straight chains that leave the rim, and have no side toward the outside or both."""
        meeting, found = self.meeting(part), set[int]()
        outer = {number for number, times in Counter(n for n, _ in rim).items() if times == 1}
        for node in {int(self.nodes[way]) for way in rim}:
            for way in meeting[node] if len(meeting[node]) > 2 else ():
                chain = [*self._to_next_fork(way, meeting)]
                if way[0] not in outer and is_straight([self.curves[n] for n in chain]):
                    found.update(chain)
        return found

    def _to_next_fork(self, way: Way, meeting: dict[int, list[Way]]) -> Iterator[int]:
        while True:
            yield way[0]
            arrival = way[0], 1 - way[1]
            if len(ways := meeting[int(self.nodes[arrival])]) != 2:
                return
            way = ways[ways[0] == arrival]
