"""One boundary-element solution, and the stresses that are read from it."""

from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array, inward, norm, tangent, turning
from notchproof.meshes.geometry.spline import Cubic, cubic_spline
from notchproof.meshes.meshing.boundary_elements import Boundary
from notchproof.meshes.model.material import Material
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.bem.images import Images
from notchproof.solvers.bem.kernels import PointForce, log_ratio
from notchproof.solvers.bem.quadratic_correction import QuadraticCorrection
from notchproof.solvers.bem.system import solve_boundary
from notchproof.solvers.fracture.crack_line import CrackLine
from notchproof.solvers.stress.samples import Surface
from notchproof.solvers.stress.tensors import traction_components

# Nearer than so many element lengths to the mouth, or to any element, the interior stress shows the
# corners of the linear elements.
CLEAR_OF_MOUTH, CLEAR_OF_SURFACE = 1.2, 0.1


@dataclass(frozen=True)
class Field:
    model: SectionModel
    boundary: Boundary
    images: Images
    displacements: Array  # [node, xy]
    tractions: Array  # [element, end, xy]

    @staticmethod
    def solve(model: SectionModel, boundary: Boundary) -> "Field":
        images = Images.of(boundary, model.body.load)
        (displacements,), (tractions,) = solve_boundary([model], boundary, images)
        return Field(model, boundary, images, displacements, tractions)

    def surface(self, segments: list[int]) -> Surface:
        """From the slope of a cubic fit of the displacements."""
        found = {}
        for index in segments:
            u, _, tensors = self._along(index)
            found[index] = _within(u, tensors)
        return found

    def _along(self, index: int) -> tuple[Array, Array, Array]:
        """At a segment's nodes, and their images where it runs on into those: u, the
        displacement's change per length, and the stress."""
        segment = self.model.body.outline.segments[index]
        (u, displacements) = self._past_mirrors(index)
        along, speed = tangent(segment.curve, u), norm(segment.curve.velocity(u))[:, None]
        slope = cubic_spline(u, displacements)(u, 1) / speed
        strain = (slope * along).sum(1)
        return u, slope, _on_surface(self.model.material, along, strain, segment.applied(u))

    def _past_mirrors(self, index: int) -> tuple[Array, Array]:
        """A fit is poorest at its ends, and a notch's peak often lies on a mirror."""
        segment, (nodes, u) = self.model.body.outline.segments[index], self.boundary.along(index)
        points, displacements = self.boundary.points[nodes], self.displacements[nodes]
        parts = [(u, displacements)]
        for axis, place in () if segment.traction else self.boundary.mirrors.items():
            flip = np.where(np.arange(2) == axis, -1, 1)
            sign = -flip if axis == 0 and self.model.body.load == "bending" else flip
            for end, others in ((0, slice(1, None)), (-1, slice(-1))):
                if points[end, axis] == place:
                    beyond = 2 * u[end] - u[others]
                    apart = segment.curve.at(beyond) - points[others] * flip - place * (1 - flip)
                    if np.abs(apart).max() < 1e-9 * np.ptp(points, axis=0).max():
                        parts.append((beyond, sign * displacements[others]))
        u, displacements = (np.concatenate(each) for each in zip(*parts, strict=True))
        return u[order := np.argsort(u)], displacements[order]

    def slopes(self, segments: list[int]) -> Surface:
        """The change of the stress along the inward normal, from the boundary's values alone.

        Equilibrium gives that of the traction. That of the strain along the surface follows from
        how the surface bends, since derivatives along and across it commute.
        """
        material, found = self.model.material, {}
        for index in segments:
            curve = self.model.body.outline.segments[index].curve
            u, a, tensors = self._along(index)
            t, n, (tt, _, _, nn, tn, _) = tangent(curve, u), inward(curve, u), tensors.T
            (x, y), bend, speed = t.T, turning(curve, u), norm(curve.velocity(u))
            on_t, on_n = tt[:, None] * t + tn[:, None] * n, tn[:, None] * t + nn[:, None] * n
            stress = on_t * t + on_n * n, on_t[:, 0] * y + on_n[:, 0] * x
            xx, yy, xy = material.compliance @ np.column_stack(stress).T
            # The displacement's change across the surface, in its parts along t and n.
            sliding = 2 * (yy - xx) * x * y + xy * (x * x - y * y) - (a * n).sum(1)
            opening = xx * y * y + yy * x * x - xy * x * y
            changes = cubic_spline(u, np.column_stack([sliding, tt, tn]))(u, 1).T / speed
            strain = changes[0] + bend * ((a * t).sum(1) - opening)
            shear, normal = changes[1] - 2 * bend * tn, changes[2] + bend * (tt - nn)
            traction = np.column_stack([shear[:, None] * t + normal[:, None] * n, 0 * u])
            found[index] = _within(u, _on_surface(material, t, strain, traction))
        return found

    def stresses_at(self, points: Array) -> Array:
        """[point, stress] inside the whole body, by Somigliana's identity.

        The displacement's term is integrated by parts, which leaves no worse than a logarithm.
        """
        force, images = PointForce.in_(self.model.material), self.images
        rises = np.diff(self.displacements[self.boundary.elements], axis=1)[:, 0]
        correction = QuadraticCorrection.of(self.model.body.outline, self.boundary).under(
            self.displacements
        )
        rises = np.stack([rises + correction, rises - correction])  # the rate at each end
        lengths, signs = norm(images.steps[:, :1, None]), images.signs[:, None]
        forces = lengths * np.einsum("cej,mkj->ecmk", self.tractions, force.displacement * signs)
        slips = np.einsum("ecj,m,mkj->ecmk", rises, images.handedness, force.traction * signs)
        sources = (slips - forces)[..., None]
        rates = np.zeros((2, len(points)), complex)  # [root, point]
        for chunk in images.chunks(len(correction), len(points)):
            start, step = images.seen_from(points, force.roots, chunk)
            logs, (near, far) = log_ratio(start, step), sources[:, chunk] / step
            rates += (logs * near + (1 - start / step * logs) * (far - near)).sum((0, 1))
        slopes = np.column_stack([np.ones(2), force.roots])
        gradient = 2 * np.einsum("kp,ki,kj->pij", rates, force.strength, slopes).real  # ∂u_i/∂x_j
        (xx, xy), (yx, yy) = gradient.transpose(1, 2, 0)
        return np.linalg.solve(self.model.material.compliance, [xx, yy, xy + yx]).T

    def opening_stress(self, line: CrackLine, at_mouth: float) -> Array:
        """Within an element's length of the mouth the corners show, so that part is bridged.

        So is the end, where it reaches the far face: on a surface the identity does not hold.
        """
        ends = self.boundary.points[self.boundary.elements]
        element = norm(ends.mean(1) - line.mouth).argmin()
        clear = line.depths[1:] > CLEAR_OF_MOUTH * norm(ends[element, 1] - ends[element, 0])
        start, step = self.images.seen_from(line.points, np.array([1j]), slice(None))
        along = -start / step  # each point, in lengths of each element
        clear &= np.abs(along - along.real.clip(0, 1)).min((0, 1, 2)) > CLEAR_OF_SURFACE
        inside = line.opening_stress(self.stresses_at(line.points[clear]))
        bridged = cubic_spline(np.append(0, line.depths[1:][clear]), np.append(at_mouth, inside))
        return np.asarray(bridged(line.depths))


def _within(u: Array, values: Array) -> Cubic:
    """The spline through them all, cut to the segment itself."""
    whole, (first, last) = cubic_spline(u, values), np.searchsorted(u, (0, 1))
    return Cubic(u[first : last + 1], whole.powers[:, first:last])


def _on_surface(material: Material, tangents: Array, strain: Array, tractions: Array) -> Array:
    """[..., component] of a Tensor, from the strain along a flat body's edge, and its load."""
    x, y = tangents[..., 0], tangents[..., 1]
    nn, tn, _ = traction_components(tangents, tractions)
    along = np.stack([x * x, y * y, x * y], -1)
    weights = along @ material.compliance
    rest = np.stack([nn * y * y - 2 * tn * x * y, nn * x * x + 2 * tn * x * y], -1)
    rest = (weights[..., :2] * rest).sum(-1) + weights[..., 2] * (tn * (x * x - y * y) - nn * x * y)
    tt = (strain - rest) / (weights * along).sum(-1)
    return np.stack(np.broadcast_arrays(tt, material.through * (tt + nn), 0.0, nn, tn, 0.0), -1)
