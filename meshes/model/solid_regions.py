"""Which faces of a solid are loaded, held and searched, and where its stress is singular."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.linalg import norm

from notchproof.errors import BadInput
from notchproof.meshes.geometry.boundary_surface import CENTRE, CORNERS, MIDDLES, Skin, skin_of
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.solid import ZERO, Face, Loading, Solid, shown

SHARP = "a sharp re-entrant edge"
SMOOTH = math.sin(math.radians(1))  # faces that meet at less are tangent, to the mesh's accuracy
APEX = math.cos(math.radians(25))  # normals of one face that differ by more meet at a cone's tip


@dataclass(frozen=True)
class Singular:
    """Places of one kind, at which the stress has no limit."""

    what: str
    points: Array
    faces: set[int]  # that touch them
    between: frozenset[tuple[int, int]] = frozenset()  # the faces on either side of such an edge


@dataclass(frozen=True, eq=False)
class Roles(Loading):
    solid: Solid
    skin: Skin
    named: tuple[tuple[int, ...], ...]  # the faces of each of the solid's entries

    def on_face(self, face: int) -> tuple[Array, Array, Array, Array]:
        """The tractions at points of it, those points, and their unit normals and areas."""
        points, normals, areas = self.skin.quadrature(face)
        return self.tractions(np.full(len(points), face), points, normals), points, normals, areas

    @functools.cached_property
    def wanted(self) -> set[int]:
        """The faces on which the peak would be sought, were none of them singular."""
        entries = list(zip(self.solid.faces, self.named, strict=True))
        marked, barred = (
            {face for entry, faces in entries if entry.notch is mark for face in faces}
            for mark in (True, False)
        )
        usual = (
            set(self.skin.kinds) - set(self.loads) if self.solid.everywhere else self.skin.curved
        )
        return (marked or usual) - barred - set(self.held)

    @functools.cached_property
    def searched(self) -> list[int]:
        return sorted(self.wanted.difference(*(each.faces for each in self.singular)))

    @functools.cached_property
    def singular_points(self) -> Array:
        return np.vstack([np.empty((0, 3)), *(each.points for each in self.singular)])

    @functools.cached_property
    def singular(self) -> list[Singular]:
        skin, found = self.skin, []
        ends = np.stack([skin.corners, np.roll(skin.corners, -1, 1)], 2).reshape(-1, 2)
        middles, corners = (skin.at(each)[0].reshape(-1, 3) for each in (MIDDLES, CORNERS))
        for what, sides in self._singular_sides().items():
            if len(sides):
                at_ends = np.isin(skin.corners, ends[sides])
                points = np.vstack([middles[sides], np.unique(corners[at_ends.ravel()], axis=0)])
                pairs = np.take(skin.faces, np.array(skin.neighbours) // 3)
                between = pairs[:, np.isin(skin.neighbours, sides).any(0)].T.tolist()
                faces = set(skin.faces[at_ends.any(1)].tolist())
                found.append(Singular(what, points, faces, frozenset(map(tuple, between))))
        # At a cone's tip the normals of one face do not agree.
        keys = (skin.corners * (skin.faces.max() + 1) + skin.faces[:, None]).ravel()
        normals = skin.normals(CORNERS * 0.97 + 0.01).reshape(-1, 3)
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        if (tips := (normals * normals[first][group]).sum(1) < APEX).any():
            faces = set(np.repeat(skin.faces, 3)[tips].tolist())
            found.append(Singular("a cone's tip", np.unique(corners[tips], axis=0), faces))
        return found

    def _singular_sides(self) -> dict[str, Array]:
        skin = self.skin
        one, other = (np.concatenate(each) for each in (skin.neighbours, skin.neighbours[::-1]))
        apart = skin.faces[one // 3] != skin.faces[other // 3]
        one, other = one[apart], other[apart]
        own, next_to = skin.faces[one // 3], skin.faces[other // 3]
        points, normals = skin.at(MIDDLES)[0].reshape(-1, 3), skin.normals(MIDDLES).reshape(-1, 3)
        point, n, m = points[one], normals[one], normals[other]
        ahead = skin.at(MIDDLES + 0.01 * (np.roll(CORNERS, -1, 0) - CORNERS))[0].reshape(-1, 3)
        inward = np.cross(n, ahead[one] - point)
        rise = (inward * m).sum(1) / norm(inward, axis=1)  # over the other face's plane
        cosine = (n * m).sum(1)
        free = ~np.isin(own, [*self.held])
        clamps = [face for face, axes in self.held.items() if len(axes) == 3]
        beside_mirror = np.isin(next_to, [*self.held]) & ~np.isin(next_to, clamps)
        both = free & ~np.isin(next_to, [*self.held])
        loads = self.tractions(own, point, n), self.tractions(next_to, point, m)
        step = norm(loads[0] - loads[1], axis=1) > 0.05 * np.maximum(*norm(loads, axis=2))
        hollow = (both & (rise > SMOOTH)) | (free & beside_mirror & (cosine > SMOOTH))
        return {
            SHARP: one[hollow],
            "a clamp's edge": one[free & np.isin(next_to, clamps)],
            "a step in the load": one[both & (np.abs(rise) <= SMOOTH) & (cosine > 0) & step],
        }


@functools.lru_cache(maxsize=16)
def roles_of(solid: Solid) -> Roles:
    """Raises BadInput if an entry names no one face."""
    skin, loads, held = skin_of(solid.shape), dict[int, Face](), dict[int, tuple[int, ...]]()
    named = tuple(_named(solid, skin, number) for number in range(len(solid.faces)))
    for number, (entry, faces) in enumerate(zip(solid.faces, named, strict=True)):
        if (entry.loaded or entry.held) and set(faces) & {*loads, *held}:
            raise fault(number, "the face nearest to it already has its load or support.")
        loads |= dict.fromkeys(faces, _spread(entry, skin, faces)) if entry.loaded else {}
        held |= dict.fromkeys(faces, entry.held) if entry.held else {}
    points = np.concatenate([skin.at(CORNERS)[0], skin.at(CENTRE)[0]], 1)
    for axis, sign in enumerate(solid.mirrors):
        off = set(skin.faces[np.abs(points[..., axis]).max(1) > 1e-7].tolist())
        axes = tuple(each for each in range(3) if (each == axis) == (sign > 0))
        held |= dict.fromkeys(set(skin.kinds) - off, axes) if sign else {}
    return Roles(loads, held, solid, skin, named)


def fault(number: int, message: object) -> BadInput:
    return BadInput(f"entry {number + 1} of faces: {message}", "faces", number)


def _named(solid: Solid, skin: Skin, number: int) -> tuple[int, ...]:
    found = set()
    for point in solid.faces[number].at:
        distances, place = skin.distances(point), shown(point, solid.size)
        first, *others = sorted(distances, key=distances.__getitem__)
        if distances[first] > 0.25 * norm(np.diff(skin.box, axis=0)):
            low, high = (shown(each, solid.size) for each in skin.box)
            message = f"{place} is far from the part, which lies between {low} and {high}."
            raise fault(number, f"{message} Check the unit.")
        if others and distances[others[0]] <= 1.02 * distances[first] + 1e-5:
            raise fault(
                number,
                f"{place} is as near to one face as to another. `notchproof faces` gives a point "
                "on each.",
            )
        found.add(first)
    return tuple(sorted(found))


def _spread(entry: Face, skin: Skin, faces: tuple[int, ...]) -> Face:
    """As the traction of least square that has its force and moment."""
    if not any((*entry.force, *entry.moment)):
        return entry
    points, _, areas = skin.quadrature(faces)
    levers = points - (centre := areas @ points / areas.sum())
    second = (levers.T * areas) @ levers
    spin = np.linalg.solve(np.trace(second) * np.eye(3) - second, entry.moment)
    traction = np.add(entry.traction, np.divide(entry.force, areas.sum()))
    spread = {"traction": traction, "spin": spin, "centre": centre}
    return replace(entry, force=ZERO, moment=ZERO, **{k: tuple(v) for k, v in spread.items()})  # type: ignore[arg-type]
