"""K_I from the energy release rate, by virtual crack extension (deLorenzi 1982).

The growth is a spline along the front, and fades across the tube's outer ring. Each spline gives a
weighted mean of K², and the means together give K² as a spline. The form is bilinear, so that with
the tension's field beside it a bending field gives its K with its sign.
"""

import functools
from collections.abc import Mapping

import numpy as np
from numpy.linalg import norm
from scipy.interpolate import BSpline

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import composite_rule, triangle_rule
from notchproof.meshes.meshing.crack_front.tube import Tube
from notchproof.meshes.model.cracked_solid import CRACK_FACE, CrackedSolid
from notchproof.solvers.fem.formulations import as_matrices
from notchproof.solvers.fem.solid.space import (
    TETRAHEDRON,
    TRIANGLE,
    SolidSpace,
    tetrahedron_points,
    tetrahedron_rule,
)
from notchproof.solvers.fem.solid.system import Equations

POINTS = 6  # along each axis of an element


def crack_facets(tube: Tube, space: SolidSpace) -> Array:
    """[facet, node] of the crack's face within the tube."""
    facets = space.topology.facets_of(CRACK_FACE)
    return np.asarray(
        space.facet_nodes[facets[space.topology.facet_elements[facets] < len(tube.elements)]]
    )


class EnergyRelease:
    def __init__(self, tube: Tube, equations: Equations[CrackedSolid]) -> None:
        self.tube, self.space, self.formulation = tube, equations.space, equations.formulation
        self.poisson = equations.model.material.poisson
        self._fade = (np.abs(tube.places[:, 1:]).max(1) < 1).astype(float)  # [vertex]

    def _growth(self, phi: Array) -> tuple[Array, Array]:
        """[..., xyz]: the normal, and its change with the angle."""
        x, z = np.moveaxis(self.tube.front.normal(phi), -1, 0)
        turning = self.tube.front.turning(phi)[..., None]
        return np.stack([x, 0 * x, z], -1), turning * np.stack([-z, 0 * x, x], -1)

    def _slopes(self, field: Array) -> Array:
        """[element, point, local axis, xyz]"""
        slopes = tetrahedron_rule(POINTS)[1]
        nodes = self.space.element_nodes[: len(self.tube.elements)]
        found = slopes.T.reshape(-1, len(TETRAHEDRON.orders)) @ field[nodes]
        return np.asarray(found.reshape(len(nodes), -1, 3, 3))

    def _in_elements(
        self, fields: Mapping[str, Array]
    ) -> tuple[Array, dict[str, tuple[Array, Array]]]:
        """The points' angles, and for each load what multiplies a spline and its slope there."""
        jacobians, local = self._slopes(self.space.nodes), tetrahedron_points(POINTS)
        inverses = np.linalg.inv(jacobians)
        volumes = np.abs(np.linalg.det(jacobians)) * tetrahedron_rule(POINTS)[0]
        corners = self.space.element_nodes[: len(self.tube.elements), :4]

        def linear(at_corners: Array) -> tuple[Array, Array]:
            """Its values and its gradient."""
            rises = at_corners[:, 1:] - at_corners[:, :1]
            return at_corners[:, :1] + rises @ local, np.einsum("cpja,ca->cpj", inverses, rises)

        phi, to_phi = linear(self.tube.places[corners, 0])
        fade, to_fade = linear(self._fade[corners])
        normal, turning = self._growth(phi)
        gradients = {load: inverses @ self._slopes(each) for load, each in fields.items()}  # [j, i]
        stresses = {
            load: as_matrices(self.formulation.stress(each)) for load, each in gradients.items()
        }
        found = {}
        for load in fields:
            both = gradients[load] @ stresses["tension"] + gradients["tension"] @ stresses[load]
            eshelby = both - np.einsum("cpii->cp", both)[..., None, None] / 2 * np.eye(3)
            ahead, aside = (
                np.einsum("cp,cpk,cpkj->cpj", volumes, way, eshelby) for way in (normal, turning)
            )
            by_value = (ahead * to_fade).sum(2) + fade * (aside * to_phi).sum(2)
            found[load] = by_value, fade * (ahead * to_phi).sum(2)
        return phi, found

    def _on_face(self, fields: Mapping[str, Array]) -> tuple[Array, dict[str, Array]]:
        """The same for the work of the pressure on the crack's face."""
        nodes, (local, weights) = crack_facets(self.tube, self.space), triangle_rule(8)
        values, slopes = TRIANGLE.shapes(local.T)
        phi, fade = (
            each[nodes[:, :3]] @ values[:, :3].T for each in (self.tube.places[:, 0], self._fade)
        )
        z = (values @ self.space.nodes[nodes])[..., 2]
        a, b = slopes[:, None] @ self.space.nodes[nodes]
        up = np.cross(a, b)
        up /= norm(up, axis=2, keepdims=True)
        # The rates of the local coordinates along the growth, times the area.
        rates = (np.array([np.cross(b, up), np.cross(up, a)]) * self._growth(phi)[0]).sum(3)
        rises = {
            load: np.einsum("apn,sn,asp->sp", slopes, each[nodes, 1], rates) * fade * weights
            for load, each in fields.items()
        }
        pressure = functools.partial(self.tube.host.uncracked_stress, z=z)
        return phi, {load: -pressure(load) * rises["tension"] - rises[load] for load in fields}

    def intensities(self, fields: Mapping[str, Array], phi: Array) -> dict[str, Array]:
        """For each load [spline, angle]: by cubic splines, and by quadratic ones."""
        (inside, in_elements), (on_face, pressed) = self._in_elements(fields), self._on_face(fields)
        along, weights = composite_rule(knots := self.tube.angles, 6)
        lengths = weights * self.tube.front.speed(along)
        products: dict[str, list[Array]] = {load: [] for load in fields}
        for degree in (3, 2):
            splines = BSpline(
                np.pad(knots, degree, "edge"), np.eye(len(knots) + degree - 1), degree
            )
            mass = (splines(along).T * lengths) @ splines(along)
            bases = splines(inside.ravel()), splines(inside.ravel(), 1), splines(on_face.ravel())
            for load in fields:
                parts = zip((*in_elements[load], pressed[load]), bases, strict=True)
                released = sum(each.ravel() @ basis for each, basis in parts)
                products[load].append(splines(phi) @ np.linalg.solve(mass, released))
        tension = np.sqrt(np.abs(products["tension"]) * (1 - self.poisson**2))
        return {load: np.array(each) / tension for load, each in products.items()}
