"""Where the loads on a solid may not be what the user takes them for."""

from collections.abc import Iterator

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.model.solid import Solid, shown_point
from notchproof.meshes.specimens.base.bores import pin_note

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
        curved = [face for face in faces if face in solid.surface.curved]
        if curved and any((*entry.traction.vector, *entry.force)):
            parts = zip(*map(solid.on_face, curved), strict=True)
            tractions, points, normals, areas = map(np.concatenate, parts)
            levers = points - areas @ points / areas.sum()
            is_hollow = areas @ (levers * normals).sum(1) < 0
            if is_hollow and norm(areas @ normals) < WRAPPED * areas.sum():
                yield from pin_note(f"entry {number} of faces", tractions, normals, areas)
