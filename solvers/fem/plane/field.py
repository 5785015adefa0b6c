"""One finite-element solution, and the stresses that are read from it."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.elements import element
from notchproof.solvers.fem.formulations import Formulation, formulation_of
from notchproof.solvers.fem.plane.condensation import Condensed
from notchproof.solvers.fem.plane.layout import Layout
from notchproof.solvers.fem.plane.space import Space, build_space, from_corner
from notchproof.solvers.fem.plane.system import cell_matrices, held_unknowns, load_vector
from notchproof.solvers.interface.solution import Problem


@dataclass(frozen=True)
class Field:
    problem: Problem
    formulation: Formulation
    space: Space
    order: int  # the space's, or a lower one
    displacements: Array  # [node, unknown]
    solver: Callable[[Array], Array]

    @staticmethod
    def solve(problem: Problem, layout: Layout, *orders: int) -> list["Field"]:
        """At each order, from the matrices of the highest."""
        formulation, space = formulation_of(problem), build_space(layout, max(orders))
        equations = Condensed(
            space, cell_matrices(space, formulation), held_unknowns(space, formulation)
        )
        loads, solvers = load_vector(space, formulation), map(equations.solver, orders)
        return [
            Field(problem, formulation, space, order, solver(loads), solver)
            for order, solver in zip(orders, solvers, strict=True)
        ]

    @property
    def unknowns(self) -> int:
        return int((self.space.orders <= self.order).sum()) * self.formulation.unknowns

    @functools.cached_property
    def cell_stresses(self) -> Array:
        """[cell, quadrature point, stress]"""
        revolved = self.formulation.revolved
        return self.stresses_from(self.space.derivatives(self.displacements, revolved))

    def stresses_at(self, points: Array) -> Array:
        """[point, stress]. Points in the body's mirror images are allowed too."""
        points, signs = self._fold(points)
        cells, local = self._locate(points)
        numbers = self.space.cell_nodes[cells]
        nodes = self.space.nodes[numbers]
        radii, nodes, points = points[:, :1, None], from_corner(nodes), points - nodes[:, 0]
        for _ in range(5):  # Newton's method, from the straight-sided cell's coordinates
            values, slopes = element(self.space.order).shapes(local.T)
            inverse = np.linalg.inv(slopes.transpose(1, 0, 2) @ nodes)
            step = ((points[:, None] - values[:, None] @ nodes) @ inverse)[:, 0]
            if np.abs(step).max() < 1e-10:
                break
            local = local + step
        if np.minimum(local.min(1), 1 - local.sum(1)).min() < -0.05:
            raise ArithmeticError("the line below the peak leaves the material")
        applied = inverse @ slopes.transpose(1, 0, 2)
        if self.formulation.revolved:
            applied = np.concatenate([applied, values[:, None] / radii.clip(1e-9)], axis=1)
        return np.asarray(signs * self.stresses_from(applied @ self.displacements[numbers]))

    def tensors_at(self, points: Array) -> Array:
        return np.asarray(self.stresses_at(points) @ self.formulation.whole)

    def core_stress(self, segment: int) -> float:
        """The nominal stress of the load through a HELD segment that starts on the axis.

        It comes from the reactions, by virtual work, which is far more accurate than a stress.
        """
        nodes = np.unique(self.space.mesh.sides[self.space.sides_of(segment)])
        radii, uniform = self.space.nodes[nodes, 0], self.problem.body.load == "tension"
        virtual = np.zeros(self.displacements.shape)
        virtual[nodes, self.formulation.zero_on_held[0]] = 1 if uniform else radii / radii.max()
        cells = self.space.cell_nodes
        matrices = cell_matrices(self.space, self.formulation)
        work = np.einsum("cna,cnamb,cmb", virtual[cells], matrices, self.displacements[cells])
        return float(-work / (radii.max() ** 2 / (2 if uniform else 4)))

    def stresses_from(self, applied: Array) -> Array:
        """From [..., operator, unknown]."""
        strains = self.formulation.strains[..., : applied.shape[-2]]
        to_stress = np.einsum("st,tai->ias", self.formulation.stiffness, strains)
        return np.asarray(np.tensordot(applied, to_stress))

    def _fold(self, points: Array) -> tuple[Array, Array]:
        points, signs = points.copy(), np.ones((len(points), len(self.formulation.strains)))
        inside = self.space.mesh.points.mean(0)
        # A round body is only read near its notch.
        for axis, mirror in (
            {} if self.formulation.revolved else self.space.outline.mirrors()
        ).items():
            beyond = (points[:, axis] - mirror) * (inside[axis] - mirror) < 0
            points[beyond, axis] = 2 * mirror - points[beyond, axis]
            odd = axis == 0 and self.problem.body.load == "bending"
            signs[beyond] *= [-1, -1, 1] if odd else [1, 1, -1]
        return points, signs

    def _locate(self, points: Array) -> tuple[Array, Array]:
        corners = self.space.nodes[self.space.cell_nodes[:, :3]]
        to_local = np.linalg.inv(corners[:, 1:] - corners[:, :1])
        local = (points - corners[:, :1]) @ to_local
        depth_inside = np.minimum(local.min(-1), 1 - local.sum(-1))
        cells = depth_inside.argmax(0)
        return cells, local[cells, np.arange(len(points))]
