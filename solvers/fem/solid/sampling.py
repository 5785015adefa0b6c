"""A solid's stress on small straight tetrahedra and triangles, for pictures and for ParaView."""

import functools
import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchproof.meshes.geometry.cad_shape import ORDER
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import small_triangles
from notchproof.meshes.meshing.mesh import Mesh, right_handed
from notchproof.meshes.model.model import Model
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.solid.estimator import SolidPeak
from notchproof.solvers.fem.solid.space import TETRAHEDRON, lattice_nodes
from notchproof.solvers.fem.solid.surface import FacetLattice
from notchproof.solvers.fem.solid.system import Equations
from notchproof.solvers.interface.field import COMPONENTS, VOIGT, SampledField, SampledSurface
from notchproof.solvers.stress.tensors import largest_principal


@dataclass(frozen=True, eq=False)
class SolidField:
    equations: Equations[Solid]
    displacements: Array
    peak: SolidPeak

    @property
    def model(self) -> Model[Solid]:
        return self.equations.model

    @property
    def mesh(self) -> Mesh:
        return self.equations.space.topology.mesh

    def sampled(self, load: str) -> SampledField:
        return sampled_field(self.equations, self.displacements)

    def sampled_surface(self, most_triangles: int) -> SampledSurface:
        is_cut = np.isin(self.mesh.facet_regions, [*self.model.body.constrained_regions])
        steps = int(np.clip((most_triangles / len(is_cut)) ** 0.5, 2, 8))
        whole = FacetLattice(self.equations, np.argsort(is_cut, kind="stable"), steps)
        free = replace(whole, facets=np.flatnonzero(~is_cut))
        values = free.measured(free.stresses(self.displacements), largest_principal)[0]
        normals = small_triangles(whole.normals, steps).mean(1)
        stresses = small_triangles(values, steps)
        peak = self.peak.point, self.peak.normal, self.peak.size
        return SampledSurface(small_triangles(whole.points, steps), normals, stresses, *peak)


def sampled_field(equations: Equations[Any], displacements: Array) -> SampledField:
    """At the mesh's points. Each has the mean of its elements' stresses."""
    space, mesh = equations.space, equations.space.topology.mesh
    values, slopes = TETRAHEDRON.shapes(reference_element(ORDER, 3).lattice)
    slopes = slopes.swapaxes(0, 1)
    jacobians, local = (
        np.einsum("pan,cnk->cpak", slopes, each[space.element_nodes], optimize=True)
        for each in (space.nodes, displacements)
    )
    nodes, sums = lattice_nodes(mesh), np.zeros((len(mesh.points), 6))
    np.add.at(sums, nodes, equations.formulation.stress(np.linalg.pinv(jacobians) @ local))
    tensors = (sums / np.bincount(nodes.ravel())[:, None])[:, VOIGT]
    moved = np.zeros(mesh.points.shape)
    moved[nodes] = values @ displacements[space.element_nodes]
    cells = right_handed(mesh.points, nodes[:, _small_tetrahedra()].reshape(-1, 4))
    return SampledField(mesh.points, cells, moved, tensors, COMPONENTS)


@functools.cache
def _small_tetrahedra() -> Array:
    """Kuhn's tetrahedra, in the coordinates x + y + z, y + z and z."""
    x, y, z = np.rint(ORDER * reference_element(ORDER, 3).lattice).astype(int)
    numbers = {each: n for n, each in enumerate(zip(x + y + z, y + z, z, strict=True))}
    walks = (
        [*map(tuple, np.cumsum([start, *steps], 0))]
        for start in numbers
        for steps in itertools.permutations(np.eye(3, dtype=int))
    )
    return np.array([[numbers[p] for p in walk] for walk in walks if set(walk) <= numbers.keys()])
