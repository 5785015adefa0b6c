"""What the notes say of the nodal stresses round singular points."""

from collections.abc import Iterator

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.zones import SHARP_CORNER, Zone
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.calculix.nodal_field import NodalField
from notchproof.solvers.stress.notch_stress import BesideZone
from notchproof.solvers.stress.tensors import largest_principal


def is_beside_singularity(field: NodalField, nodes: Array) -> Array:
    """In a zone, or within two elements of a singular point."""
    mesh, body = field.mesh, field.body
    is_near = field.zones[nodes] >= 0
    for point in body.singular_points if isinstance(body, Solid) else body.outline.singular_points:
        distances = np.linalg.norm(mesh.points[nodes] - point, axis=1)
        is_near |= distances < 2 * mesh.surface_sizes[nodes]
    return np.asarray(is_near)


def beside_zones(field: NodalField) -> Iterator[BesideZone]:
    """At the first nodes outside each zone: a notch's stress, if it has risen above the peak, and
    any free surface's by a sharp corner."""
    body, values = field.body, field.measured(largest_principal)[0]
    rising = field.find(body.notches[WHOLE_PART], largest_principal).rising
    links = field.links(*set(field.mesh.facet_regions.tolist()) - body.constrained_regions)
    links = np.vstack([links, links[:, ::-1]])
    for number in range(len(body.zones)):
        outside = links[(field.zones[links] == [-1, number]).all(1), 0]
        for is_on_notch, nodes in ((True, np.intersect1d(outside, rising)), (False, outside)):
            if not len(nodes):
                continue
            top = int(nodes[values[nodes].argmax()])
            zone = _zone(field, number, top)
            if is_on_notch or zone.what == SHARP_CORNER:
                yield BesideZone(zone, float(values[top]), is_on_notch)


def _zone(field: NodalField, number: int, node: int) -> Zone:
    if isinstance(body := field.body, Solid):
        return body.zones[number].beside(field.mesh.points[node], body.size)
    return body.zones[number]
