"""One boundary-element solution, and the stresses that are read from it."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from notchproof.meshes.boundary_elements import Boundary
from notchproof.meshes.curves import Array, norm, tangent
from notchproof.meshes.outline import Edge
from notchproof.solvers.bem.images import images_of
from notchproof.solvers.bem.kernels import PointForce, log_ratio
from notchproof.solvers.bem.system import solve_boundary
from notchproof.solvers.crack_line import CrackLine
from notchproof.solvers.peak import Trace
from notchproof.solvers.problem import Problem


@dataclass(frozen=True)
class Field:
    problem: Problem
    boundary: Boundary
    displacements: Array  # [node, xy]
    tractions: Array  # [element, end, xy]

    @staticmethod
    def solve(problem: Problem, boundary: Boundary) -> "Field":
        return Field(problem, boundary, *solve_boundary(problem, boundary))

    def trace(self) -> Trace:
        """The stress along the free surface, from the slope of a cubic fit of the displacements."""
        trace = {}
        for index, segment in self.problem.body.outline.tagged(Edge.NOTCH):
            nodes, u = self.boundary.along(index)
            slope = CubicSpline(u, self.displacements[nodes])(u, 1)
            along = tangent(segment.curve, u)
            strain = (slope * along).sum(1) / norm(segment.curve.velocity(u))
            stress = strain / self.problem.material.compliance_along(along)
            trace[index] = CubicSpline(
                u, np.abs(stress) if self.problem.body.load == "bending" else stress
            )
        return trace

    def stresses_at(self, points: Array) -> Array:
        """[point, stress] inside the whole body, by Somigliana's identity.

        The displacement's term is integrated by parts, which leaves no worse than a logarithm.
        """
        force = PointForce.in_(self.problem.material)
        rises = np.diff(self.displacements[self.boundary.elements], axis=1)[:, 0]
        gradient = np.zeros((len(points), 2, 2))  # ∂u_i/∂x_j
        for image in images_of(self.boundary, self.problem.body.load):
            for root, q, a, b in zip(
                force.roots, force.strength, force.displacement, force.traction, strict=True
            ):
                start, step = image.seen_from(points, root)
                logs = log_ratio(start, step)
                pull = self.tractions @ (a * image.signs) * (norm(image.steps) / step)[:, None]
                rate = logs @ (image.handedness * rises @ (b * image.signs) / step - pull[:, 0])
                rate -= (1 - start / step * logs) @ (pull[:, 1] - pull[:, 0])
                gradient += 2 * (rate[:, None, None] * np.outer(q, [1, root])).real
        (xx, xy), (yx, yy) = gradient.transpose(1, 2, 0)
        return np.linalg.solve(self.problem.material.compliance, [xx, yy, xy + yx]).T

    def opening_stress(self, line: CrackLine, at_mouth: float) -> Array:
        """Within an element's length of the surface the corners show, so that part is bridged."""
        ends = self.boundary.points[self.boundary.elements]
        element = norm(ends.mean(1) - line.mouth).argmin()
        clear = line.depths[1:] > 1.2 * norm(ends[element, 1] - ends[element, 0])
        inside = line.opening_stress(self.stresses_at(line.points[clear]))
        bridged = CubicSpline(np.append(0, line.depths[1:][clear]), np.append(at_mouth, inside))
        return np.asarray(bridged(line.depths))
