"""CalculiX's nodal stresses on one mesh, and the search for their peaks."""

import functools
from dataclasses import dataclass, field

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import gauss_rule
from notchproof.meshes.meshing.quadratic_mesh import EDGES, QuadraticMesh, shapes
from notchproof.meshes.model.boundary_conditions import MIRRORS, PARITY
from notchproof.meshes.model.model import WHOLE_PART, Body, Notch
from notchproof.meshes.model.section import Gauge, Section
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.calculix.mesh_sequence import MeshSequence
from notchproof.solvers.stress.notch_stress import UNLOADED
from notchproof.solvers.stress.tensors import Measure, Tensor, largest_principal, von_mises

# By how much neighbouring nodal stresses ripple, where the elements have the size that the geometry
# asks for. It falls at least as the size.
RIPPLE = 0.05
ON_BORDER = 1e-6  # of a zone's radius


@dataclass(frozen=True)
class Found:
    peak: int | None  # a node
    rising: tuple[int, ...]  # higher ones, from which the stress runs on into a singular zone


def antisymmetry(body: Body) -> tuple[int, float] | None:
    """The axis and the place of a plane across which the stress changes its sign."""
    if isinstance(body, Solid):
        return (body.mirrors.index(-1), 0.0) if -1 in body.mirrors else None
    assert isinstance(body, Section)
    for axis, mirror in enumerate(MIRRORS):
        if PARITY[body.load][axis] < 0 and (on_it := body.outline.constrained_by(mirror)):
            return axis, float(on_it[0][1].curve.at(0.0)[axis])
    return None


@dataclass(frozen=True, eq=False)
class NodalField:
    """Arrays are by node of the mesh. Only those on its surface have values."""

    body: Section | Solid
    mesh: QuadraticMesh
    stresses: Array  # [node; xx, yy, zz, xy, yz or zx]
    sequence: MeshSequence
    _measured: dict[Measure, tuple[Array, Array]] = field(default_factory=dict)

    def measured(self, measure: Measure) -> tuple[Array, Array]:
        """The greater of a node's value and its mirror image's, and the point that has it."""
        if measure not in self._measured:
            nodes, places = np.unique(self.mesh.facets), self.mesh.points.copy()
            # A measure is the same in any frame, so x, z and y stand for a Tensor's t, h and n.
            parts = self.stresses[nodes][:, [0, 2, 5, 1, 3, 4]].T
            values = np.full(len(places), -np.inf)
            values[nodes] = measure(Tensor(*parts))
            if plane := antisymmetry(self.body):
                images = measure(Tensor(*-parts))
                mirrored = nodes[images > values[nodes]]
                places[mirrored, plane[0]] = 2 * plane[1] - places[mirrored, plane[0]]
                values[nodes] = np.maximum(values[nodes], images)
            self._measured[measure] = values, places
        return self._measured[measure]

    @functools.cached_property
    def zones(self) -> Array:
        """The number of the singular zone that holds the node, or −1."""
        mesh, found = self.mesh, np.full(len(self.mesh.points), -1)
        if isinstance(self.body, Solid):
            on_facets = self.body.zones_at(mesh.facet_regions, mesh.points[mesh.facets])
            np.maximum.at(found, mesh.facets, on_facets)
            return found
        for number, zone in enumerate(self.body.zones):
            found[zone.beyond(mesh.points) < ON_BORDER * zone.radius] = number
        # Where a zone was cut out of a notch, its border may have moved by a sliver.
        segments = enumerate(self.body.outline.segments)
        for node in mesh.nodes_of(*(index for index, each in segments if each.is_in_zone)):
            found[node] = np.argmin([each.beyond(mesh.points[node]) for each in self.body.zones])
        return found

    def searched(self, notch: Notch) -> Array:
        nodes = self.mesh.nodes_of(*notch.regions)
        return np.asarray(nodes[self.zones[nodes] < 0])

    def magnitude(self, notch: Notch) -> float:
        return float(self.measured(von_mises)[0][self.searched(notch)].max(initial=0))

    def links(self, *regions: int) -> Array:
        """[link, end]: each mid-side node of those regions, with the corners beside it."""
        facets, corners = self.mesh.facets_of(*regions), self.mesh.dimension
        middles = facets[:, corners:].repeat(2, 1)
        return np.stack([middles, facets[:, EDGES.ravel()[: middles.shape[1]]]], -1).reshape(-1, 2)

    def find(self, notch: Notch, measure: Measure, ripple: float = RIPPLE) -> Found:
        """The highest node from which every path to a zone leads through a lower stress, by more
        than the ripple."""
        values, nodes = self.measured(measure)[0], self.searched(notch)
        nodes, links = nodes[np.argsort(-values[nodes])], self.links(*notch.regions)
        least, rising = UNLOADED * self.magnitude(self.body.notches[WHOLE_PART]), list[int]()
        in_zone = self.zones >= 0
        while len(nodes):
            top = int(nodes[0])
            if not in_zone[links].any() or (values[top] < least and not rising):
                return Found(top, ())
            first = self.sequence.first_sizes_at(self.mesh.points[[top]])[0]
            level = values[top] - ripple * self.mesh.surface_sizes[top] / first * abs(values[top])
            high = links[(in_zone | (values >= level))[links].all(1)]
            graph = scipy.sparse.coo_array((np.ones(len(high)), tuple(high.T)), (len(values),) * 2)
            labels = scipy.sparse.csgraph.connected_components(graph, directed=False)[1]
            if not in_zone[labels == labels[top]].any():
                return Found(top, tuple(rising))
            rising.append(top)
            nodes = nodes[labels[nodes] != labels[top]]
        return Found(None, tuple(rising))

    def at_gauge(self, gauge: Gauge) -> tuple[float, int]:
        """The largest principal stress there over its nominal stress, and the nearest node."""
        assert isinstance(self.body, Section)
        nodes = self.mesh.nodes_of(gauge.segment)
        curve = self.body.outline.segments[gauge.segment].curve
        node = int(nodes[np.abs(curve.locate(self.mesh.points[nodes]) - gauge.u).argmin()])
        nominal = gauge.nominal if gauge.core is None else self._mean_axial_stress(gauge.core)
        return float(self.measured(largest_principal)[0][node]) / nominal, node

    def _mean_axial_stress(self, segment: int) -> float:
        """Over the ring that a radial segment sweeps."""
        facets, (local, weights) = self.mesh.facets_of(segment), gauss_rule(3)
        values, slopes = shapes(local[:, None])
        radii = self.mesh.points[facets, 0]
        areas = weights * (radii @ values.T) * (radii @ slopes[:, 0].T)
        return float((areas * (self.stresses[facets, 1] @ values.T)).sum() / areas.sum())
