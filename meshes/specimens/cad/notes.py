"""Where a solid's loads or its shape may not be what the user takes them for."""

from collections.abc import Iterator

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.cad_shape import shown_point
from notchproof.meshes.meshing.healing import is_tiny
from notchproof.meshes.meshing.solid_sizes import first_sizes
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.singularities import SHARP_EDGE
from notchproof.meshes.model.solid import Solid
from notchproof.meshes.specimens.base.bores import pin_note
from notchproof.wording import some_of

FAR = 0.05  # of the part's size: a point that misses every face by more gets a note
WRAPPED = 0.7  # the most of a bore's mean normal. That of half a cylinder is 2/π


def load_notes(solid: Solid) -> Iterator[str]:
    size = solid.size
    for number, (entry, faces) in enumerate(zip(solid.entries, solid.entry_faces, strict=True), 1):
        for point in entry.at:
            distances = solid.surface.distances(point)
            face = min(distances, key=distances.__getitem__)
            if distances[face] > FAR:
                yield (
                    f"The point {shown_point(point, size)} of entry {number} of faces is "
                    f"{distances[face] * size:.3g} from the nearest face. It acts on face {face}, "
                    f"through {shown_point(solid.surface.middle_of(face)[0], size)}. "
                    "Check its place and its unit."
                )
        if entry.name and entry.name not in solid.notches:
            yield f"{entry.name} is a support, on which no peak is sought. So it has no results."
        curved = [face for face in faces if face in solid.surface.curved]
        if curved and any((*entry.traction.vector, *entry.force)):
            parts = zip(*map(solid.on_face, curved), strict=True)
            tractions, points, normals, areas = map(np.concatenate, parts)
            levers = points - areas @ points / areas.sum()
            is_hollow = areas @ (levers * normals).sum(1) < 0
            if is_hollow and norm(areas @ normals) < WRAPPED * areas.sum():
                yield from pin_note(f"entry {number} of faces", tractions, normals, areas)


def shape_notes(solid: Solid) -> Iterator[str]:
    yield from _healing_note(solid)
    searched = solid.notches[WHOLE_PART].regions
    for what in dict.fromkeys(each.what for each in solid.zones):
        own = [each for each in solid.zones if each.what == what]
        taking = [each for each in own if solid.zone_radius or each.faces.intersection(searched)]
        place = f"The part has {what} at {shown_point((taking or own)[0].points[0], solid.size)}"
        if taking:
            least, most = (f"{f(e.radius for e in taking) * solid.size:.2g}" for f in (min, max))
            radius = least if least == most else f"{least} to {most}"
            yield (
                f"{place}, where the stress has no limit. The search leaves out a zone of radius "
                f"{radius} round such places."
            )
        elif what == SHARP_EDGE:
            yield f"{place}. The stress there has no limit, and is in no result."


def _healing_note(solid: Solid) -> Iterator[str]:
    surface, (one, other) = solid.surface, solid.surface.rims
    starts, ends = surface.along_sides(one[one < other], 2).swapaxes(0, 1)
    tiny = is_tiny(starts, ends, surface.tolerance, first_sizes(solid).at)
    if places := [*dict.fromkeys(shown_point(e.round(3), solid.size) for e in starts[tiny])]:
        yield (
            f"The model has slivers or tiny edges, at {some_of(places, most=3)}. The mesh heals "
            f"them where it can, which moves the surface by at most "
            f"{surface.tolerance * solid.size:.2g}."
        )
