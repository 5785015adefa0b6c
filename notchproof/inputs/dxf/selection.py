"""Chooses the entities of a drawing that make the part, and says what became of the others."""

import functools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.errors import BadInput
from notchproof.inputs.dxf.entities import Item, Stroke
from notchproof.inputs.dxf.nodes import GAP
from notchproof.inputs.dxf.regions import Broken, Pointers
from notchproof.inputs.dxf.roles import Rank
from notchproof.inputs.dxf.sheet import Part, Sheet
from notchproof.meshes.geometry.curves import polyline
from notchproof.meshes.specimens.drawing.entries import shown
from notchproof.wording import count

MOST_REASONS = 8


class Selection:
    """Doubtful curves are taken in, or left out, as it takes to make an outline."""

    def __init__(self, items: list[Item]) -> None:
        sure, likely, unlikely = (
            [each for each in items if each.role.rank == rank]
            for rank in (Rank.PART, Rank.LIKELY, Rank.UNLIKELY)
        )
        closed = _closing(sure, likely)
        self.items = items
        self.choices = [sure + closed, *[sure] * bool(closed), *[sure + unlikely] * bool(unlikely)]
        self.sheet = functools.cache(lambda number: Sheet(_strokes(self.choices[number])))

    def part(self, pointers: Pointers) -> Part:
        """From the first choice that is all one part, or else the first that holds one. If none
        does, the first one's fault is told."""
        faults, parts = [], []
        for number in range(len(self.choices)):
            try:
                part = self.sheet(number).part(pointers)
            except BadInput as error:
                faults.append(error)
                continue
            parts.append(replace(part, notes=[*part.notes, *self.notes(number)]))
            if part.is_all:
                return parts[-1]
        if parts:
            return parts[0]
        message = " ".join([str(faults[0]), *_left_out(self.items, self.choices[0])])
        if isinstance(faults[0], Broken):
            raise Broken(message, faults[0].points, faults[0].strokes)
        raise BadInput(message)

    def likeliest(self) -> int:
        """With no loads to go by: the first choice that has the fewest open chains."""

        def open_chains(number: int) -> float:
            return len(self.sheet(number).chains) if _strokes(self.choices[number]) else math.inf

        return min(range(len(self.choices)), key=open_chains)

    def unused(self, number: int) -> list[Stroke]:
        return _strokes(_unchosen(self.items, self.choices[number]))

    def notes(self, number: int) -> list[str]:
        chosen = self.choices[number]
        reasons = dict.fromkeys(each.role.why for each in chosen if each.role.rank == Rank.UNLIKELY)
        taken = [f"The curves {why} are read too, as the outline needs them." for why in reasons]
        return [*taken, *_left_out(self.items, chosen)]


def _strokes(items: list[Item]) -> list[Stroke]:
    return [stroke for each in items for stroke in each.strokes]


def _closing(sure: list[Item], likely: list[Item]) -> list[Item]:
    """Those of `likely` that are left once all with a loose end are taken away."""
    while likely:
        strokes = _strokes(likely + sure)
        size = np.ptp(np.vstack([polyline(each.curve, 4) for each in strokes]), axis=0).max()
        ends = np.vstack([each.ends for each in strokes])
        met = scipy.spatial.KDTree(ends).query(ends, 2)[0][:, 1] <= GAP * size
        firsts = np.cumsum([0, *(2 * len(each.strokes) for each in likely)])
        kept = [each for n, each in enumerate(likely) if met[firsts[n] : firsts[n + 1]].all()]
        if len(kept) == len(likely):
            break
        likely = kept
    return likely


def _unchosen(items: list[Item], chosen: list[Item]) -> list[Item]:
    used = set(map(id, chosen))
    return [each for each in items if id(each) not in used]


def _left_out(items: list[Item], chosen: list[Item]) -> list[str]:
    groups: dict[str, list[Item]] = {}
    for each in _unchosen(items, chosen):
        groups.setdefault(each.role.why, []).append(each)
    parts = []
    for why, group in [*groups.items()][:MOST_REASONS]:
        kinds = " and ".join(
            count(n, kind) for kind, n in Counter(each.kind for each in group).items()
        )
        place = next((each.strokes[0].ends[0] for each in group if each.strokes), None)
        parts.append(
            f"{kinds} {why}" + ("" if place is None else f", as at {shown(place.round(6))}")
        )
    if more := sum(map(len, [*groups.values()][MOST_REASONS:])):
        parts.append(f"{more:,} more")
    return [f"Left out: {'; '.join(parts)}."] if parts else []
