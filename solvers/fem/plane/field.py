"""One finite-element solution, and the stresses that are read from it."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.meshes.geometry.curves import Array, norm
from notchproof.meshes.geometry.quadrature import lattice
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.estimation.estimate import NoValue
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.formulations import Formulation, formulation_of
from notchproof.solvers.fem.plane.condensation import Factors, condensed
from notchproof.solvers.fem.plane.space import SectionSpace, SectionTopology, build_space
from notchproof.solvers.fem.plane.system import element_matrices, load_vector
from notchproof.solvers.fem.space import from_first_vertex
from notchproof.solvers.interface.field import VOIGT, SampledField

SAMPLE_STEPS = 5  # along each edge of an element, for pictures
OUTSIDE = -0.05  # a local coordinate, beyond what a curved facet's bulge can explain


@dataclass(frozen=True, eq=False)
class SectionField:
    model: SectionModel
    formulation: Formulation
    space: SectionSpace
    order: int  # the space's, or a lower one
    displacements: Array  # [node, dof]
    # Gives the factors of its space's own order. They take most of the memory, so they can be
    # forgotten, by its `cache_clear`.
    factors: Any

    @staticmethod
    def solve(model: SectionModel, topology: SectionTopology, *orders: int) -> list["SectionField"]:
        """At each order, from the matrices of the highest."""
        formulation, space = formulation_of(model), build_space(topology, max(orders))
        waiting = [condensed(space, model.body, formulation)]

        @functools.cache
        def factors() -> Factors:
            equations = waiting.pop() if waiting else condensed(space, model.body, formulation)
            return Factors(equations, space.order)

        loads = load_vector(space, model.body, formulation)
        found = {p: Factors(waiting[0], p).solve(loads) for p in orders if p < space.order}
        found[space.order] = factors().solve(loads)
        return [SectionField(model, formulation, space, p, found[p], factors) for p in orders]

    @property
    def mesh(self) -> Mesh:
        return self.space.topology.mesh

    @property
    def dofs(self) -> int:
        return int((self.space.orders <= self.order).sum()) * self.formulation.dofs_per_node

    @functools.cached_property
    def element_stresses(self) -> Array:
        """[element, quadrature point, stress]"""
        gradients = self.space.derivatives(self.displacements, self.formulation.axisymmetric)
        return self.formulation.stress(gradients)

    def stresses_at(self, points: Array) -> Array:
        """[point, stress]. Points in the body's mirror images are allowed too."""
        points, signs = self._fold(points)
        elements, local = self._locate(points)
        numbers = self.space.element_nodes[elements]
        nodes = self.space.nodes[numbers]
        radii, nodes, points = points[:, :1, None], from_first_vertex(nodes), points - nodes[:, 0]
        for _ in range(5):  # Newton's method, from the straight-sided element's coordinates
            values, slopes = reference_element(self.space.order).shapes(local.T)
            inverse = np.linalg.inv(slopes.transpose(1, 0, 2) @ nodes)
            step = ((points[:, None] - values[:, None] @ nodes) @ inverse)[:, 0]
            if np.abs(step).max() < 1e-10:
                break
            local = local + step
        if np.minimum(local.min(1), 1 - local.sum(1)).min() < OUTSIDE:
            raise NoValue("the line below the peak leaves the material")
        operators = inverse @ slopes.transpose(1, 0, 2)
        if self.formulation.axisymmetric:
            operators = np.concatenate([operators, values[:, None] / radii.clip(1e-9)], axis=1)
        return np.asarray(signs * self.formulation.stress(operators @ self.displacements[numbers]))

    def tensors_at(self, points: Array) -> Array:
        return np.asarray(self.stresses_at(points) @ self.formulation.whole)

    def core_stress(self, segment: int) -> float:
        """The nominal stress of the load through a plane of symmetry, from the axis outward.

        It comes from the reactions, by virtual work, which is far more accurate than a stress.
        """
        nodes = np.unique(self.mesh.facets[self.space.topology.facets_of(segment)])
        radii, uniform = self.space.nodes[nodes, 0], self.model.body.load == "tension"
        virtual = np.zeros(self.displacements.shape)
        loaded_dof = 0 if self.model.body.load == "torsion" else 1
        virtual[nodes, loaded_dof] = 1 if uniform else radii / radii.max()
        elements = self.space.element_nodes
        matrices = element_matrices(self.space, self.formulation)
        work = np.einsum("cna,cnamb,cmb", virtual[elements], matrices, self.displacements[elements])
        return float(-work / (radii.max() ** 2 / (2 if uniform else 4)))

    def sampled(self, load: str) -> SampledField:
        """Elements share no points, so a jump in the stress shows as it is. An axisymmetric body
        in bending is shown in the plane of bending."""
        space, (local, small) = self.space, lattice(SAMPLE_STEPS)
        # A hair inside the element, since 1/r has no value on the axis.
        values, slopes = reference_element(space.order).shapes(local.T * (1 - 3e-6) + 1e-6)
        nodes = space.nodes[space.element_nodes]
        points, slopes = values @ nodes, slopes.transpose(1, 0, 2)
        operators = np.linalg.solve(slopes @ from_first_vertex(nodes)[:, None], slopes)
        if self.formulation.axisymmetric:
            operators = np.concatenate([operators, values[:, None] / points[..., :1, None]], axis=2)
        gradients = operators @ self.displacements[space.element_nodes][:, None]
        tensors = (np.concatenate(self.formulation.stress(gradients)) @ self.formulation.whole)[
            :, VOIGT
        ]
        displacements = np.zeros((len(tensors), 3))
        moved = np.concatenate(values @ self.displacements[space.element_nodes])
        # Plane strain is solved as plane stress, with a modulus of E / (1 − ν²).
        displacements[:, self.formulation.components] = moved * (1 - self.model.material.through**2)
        if not self.formulation.axisymmetric:
            components = {"stress_xx": 0, "stress_yy": 1, "stress_xy": 3}
        elif load == "torsion":
            components = {"shear_rt": 5, "shear_tz": 4}
        else:  # what goes as sin θ is 0 in the plane of bending
            components = {"stress_rr": 0, "stress_zz": 1, "stress_tt": 2, "stress_rz": 3}
            tensors[:, 4:] = displacements[:, 2] = 0
        triangles = small + len(local) * np.arange(len(nodes))[:, None, None]
        rim = np.flatnonzero((local.min(1) == 0) | (local.sum(1) > 1 - 1e-9))
        rim = rim[np.argsort(np.arctan2(*(local[rim] - 1 / 3).T))]
        cells = np.concatenate(points), np.concatenate(triangles)
        return SampledField(*cells, displacements, tensors, components, points[:, rim])

    def _fold(self, points: Array) -> tuple[Array, Array]:
        """The points reflected into the part that is modelled, and the signs of their stresses."""
        points, signs = points.copy(), np.ones((len(points), len(self.formulation.strains)))
        inside = self.mesh.points.mean(0)
        # An axisymmetric body is only read near its notch.
        mirrors = {} if self.formulation.axisymmetric else self.model.body.outline.mirrors()
        for axis, mirror in mirrors.items():
            beyond = (points[:, axis] - mirror) * (inside[axis] - mirror) < 0
            points[beyond, axis] = 2 * mirror - points[beyond, axis]
            odd = axis == 0 and self.model.body.load == "bending"
            signs[beyond] *= [-1, -1, 1] if odd else [1, 1, -1]
        return points, signs

    def _locate(self, points: Array) -> tuple[Array, Array]:
        topology, middle = self.space.topology, points.mean(0)
        gaps = norm(topology.centres - middle) - 2 * topology.sizes
        near = np.flatnonzero(gaps <= max(norm(points - middle).max(), gaps.min()))
        corners = topology.points[topology.vertices[near]]
        to_local = np.linalg.inv(corners[:, 1:] - corners[:, :1])
        local = (points - corners[:, :1]) @ to_local
        depth_inside = np.minimum(local.min(-1), 1 - local.sum(-1))
        elements = depth_inside.argmax(0)
        return near[elements], local[elements, np.arange(len(points))]
