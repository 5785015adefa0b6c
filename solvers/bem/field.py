"""One boundary-element solution, and the stresses that are read from it."""

from dataclasses import dataclass

import numpy as np

from notchproof.meshes.boundary_elements import Boundary
from notchproof.meshes.curves import Array, norm, tangent
from notchproof.meshes.outline import Edge
from notchproof.meshes.spline import cubic_spline
from notchproof.solvers.bem.images import Images
from notchproof.solvers.bem.kernels import PointForce, log_ratio
from notchproof.solvers.bem.system import solve_boundary
from notchproof.solvers.crack_line import CrackLine
from notchproof.solvers.peak import Trace
from notchproof.solvers.problem import Problem


@dataclass(frozen=True)
class Field:
    problem: Problem
    boundary: Boundary
    images: Images
    displacements: Array  # [node, xy]
    tractions: Array  # [element, end, xy]

    @staticmethod
    def solve(problem: Problem, boundary: Boundary) -> "Field":
        images = Images.of(boundary, problem.body.load)
        return Field(problem, boundary, images, *solve_boundary(problem, boundary, images))

    def trace(self) -> Trace:
        """The stress along the free surface, from the slope of a cubic fit of the displacements."""
        trace = {}
        for index, segment in self.problem.body.outline.tagged(Edge.NOTCH):
            nodes, u = self.boundary.along(index)
            slope = cubic_spline(u, self.displacements[nodes])(u, 1)
            along = tangent(segment.curve, u)
            strain = (slope * along).sum(1) / norm(segment.curve.velocity(u))
            stress = strain / self.problem.material.compliance_along(along)
            trace[index] = cubic_spline(
                u, np.abs(stress) if self.problem.body.load == "bending" else stress
            )
        return trace

    def stresses_at(self, points: Array) -> Array:
        """[point, stress] inside the whole body, by Somigliana's identity.

        The displacement's term is integrated by parts, which leaves no worse than a logarithm.
        """
        force, images = PointForce.in_(self.problem.material), self.images
        rises = np.diff(self.displacements[self.boundary.elements], axis=1)[:, 0]
        lengths, signs = norm(images.steps[:, :1, None]), images.signs[:, None]
        pulls = lengths * np.einsum("cej,mkj->ecmk", self.tractions, force.displacement * signs)
        slips = np.einsum("cj,m,mkj->cmk", rises, images.handedness, force.traction * signs)
        rates = np.zeros((2, len(points)), complex)  # [root, point]
        for chunk in images.chunks(len(rises), len(points)):
            start, step = images.seen_from(points, force.roots, chunk)
            logs, (near, far) = log_ratio(start, step), pulls[:, chunk, ..., None] / step
            terms = logs * (slips[chunk, ..., None] / step - near)
            if pulls[:, chunk].any():
                terms -= (1 - start / step * logs) * (far - near)
            rates += terms.sum((0, 1))
        slopes = np.column_stack([np.ones(2), force.roots])
        gradient = 2 * np.einsum("kp,ki,kj->pij", rates, force.strength, slopes).real  # ∂u_i/∂x_j
        (xx, xy), (yx, yy) = gradient.transpose(1, 2, 0)
        return np.linalg.solve(self.problem.material.compliance, [xx, yy, xy + yx]).T

    def opening_stress(self, line: CrackLine, at_mouth: float) -> Array:
        """Within an element's length of the mouth the corners show, so that part is bridged.

        So is the end, where it reaches the far face: on a surface the identity does not hold.
        """
        ends = self.boundary.points[self.boundary.elements]
        element = norm(ends.mean(1) - line.mouth).argmin()
        clear = line.depths[1:] > 1.2 * norm(ends[element, 1] - ends[element, 0])
        start, step = self.images.seen_from(line.points, np.array([1j]), slice(None))
        along = -start / step  # each point, in lengths of each element
        clear &= np.abs(along - along.real.clip(0, 1)).min((0, 1, 2)) > 0.1
        inside = line.opening_stress(self.stresses_at(line.points[clear]))
        bridged = cubic_spline(np.append(0, line.depths[1:][clear]), np.append(at_mouth, inside))
        return np.asarray(bridged(line.depths))
