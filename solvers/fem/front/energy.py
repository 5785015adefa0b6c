"""K_I from the energy that a virtual growth of the front releases (deLorenzi 1982).

The growth is a spline along the front, and fades across the tube's outer ring. Each spline gives a
weighted mean of K², and the means together give K² as a spline. The form is bilinear, so that with
the tension's field beside it a bending field gives its K with its sign.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm
from scipy.interpolate import BSpline

from notchproof.meshes.geometry.boundary_surface import triangle_rule
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.crack_front.plate import CRACK
from notchproof.meshes.meshing.crack_front.tube import Tube
from notchproof.solvers.fem.solid.sampling import hooke
from notchproof.solvers.fem.solid.space import CELL, SIDE, Space, cell_points, cell_rule

POINTS = 6  # along each axis of a cell


def crack_sides(tube: Tube, space: Space) -> Array:
    """[side, node] of the crack's face within the tube."""
    nodes = space.side_nodes[space.mesh.side_faces == CRACK]
    sides = space.side_cells[space.mesh.side_faces == CRACK] < len(tube.cells)
    return np.asarray(nodes[sides])


@dataclass(frozen=True, eq=False)
class Release:
    tube: Tube
    space: Space
    poisson: float

    @functools.cached_property
    def _fade(self) -> Array:
        """[vertex]"""
        return np.asarray(np.abs(self.tube.places[:, 1:]).max(1) < 1, float)

    def _growth(self, phi: Array) -> tuple[Array, Array]:
        """[..., xyz]: the normal, and its change with the angle."""
        x, z = np.moveaxis(self.tube.plate.normal(phi), -1, 0)
        turning = self.tube.plate.turning(phi)[..., None]
        return np.stack([x, 0 * x, z], -1), turning * np.stack([-z, 0 * x, x], -1)

    def _slopes(self, field: Array) -> Array:
        """[cell, point, local axis, xyz]"""
        slopes, nodes = cell_rule(POINTS)[1], self.space.cell_nodes[: len(self.tube.cells)]
        found = slopes.T.reshape(-1, len(CELL.orders)) @ field[nodes]
        return np.asarray(found.reshape(len(nodes), -1, 3, 3))

    def _in_cells(
        self, fields: Mapping[str, Array]
    ) -> tuple[Array, dict[str, tuple[Array, Array]]]:
        """The points' angles, and for each load what multiplies a spline and its slope there."""
        jacobians, local = self._slopes(self.space.nodes), cell_points(POINTS)
        inverses = np.linalg.inv(jacobians)
        volumes = np.abs(np.linalg.det(jacobians)) * cell_rule(POINTS)[0]
        corners = self.space.cell_nodes[: len(self.tube.cells), :4]
        (phi, to_phi), (fade, to_fade) = (
            (each[:, :1] + rises @ local, np.einsum("cpja,ca->cpj", inverses, rises))
            for each in (self.tube.places[corners, 0], self._fade[corners])
            for rises in [each[:, 1:] - each[:, :1]]
        )
        normal, turning = self._growth(phi)
        gradients = {load: inverses @ self._slopes(each) for load, each in fields.items()}  # [j, i]
        stresses = {load: hooke(each, self.poisson) for load, each in gradients.items()}
        found = {}
        for load in fields:
            both = gradients[load] @ stresses["tension"] + gradients["tension"] @ stresses[load]
            eshelby = both - np.einsum("cpii->cp", both)[..., None, None] / 2 * np.eye(3)
            ahead, aside = (
                np.einsum("cp,cpk,cpkj->cpj", volumes, way, eshelby) for way in (normal, turning)
            )
            found[load] = (
                (ahead * to_fade).sum(2) + fade * (aside * to_phi).sum(2),
                fade * (ahead * to_phi).sum(2),
            )
        return phi, found

    def _on_face(self, fields: Mapping[str, Array]) -> tuple[Array, dict[str, Array]]:
        """The same for the work of the pressure on the crack's face."""
        nodes, (local, weights) = crack_sides(self.tube, self.space), triangle_rule(8)
        values, slopes = SIDE.shapes(local.T)
        phi, fade = (
            each[nodes[:, :3]] @ values[:, :3].T for each in (self.tube.places[:, 0], self._fade)
        )
        z, (a, b) = (
            (values @ self.space.nodes[nodes])[..., 2],
            slopes[:, None] @ self.space.nodes[nodes],
        )
        up = np.cross(a, b)
        up /= norm(up, axis=2, keepdims=True)
        # The rates of the local coordinates along the growth, times the area.
        rates = (np.array([np.cross(b, up), np.cross(up, a)]) * self._growth(phi)[0]).sum(3)
        rises = {
            load: np.einsum("apn,sn,asp->sp", slopes, each[nodes, 1], rates) * fade * weights
            for load, each in fields.items()
        }
        pressure = functools.partial(self.tube.plate.plain_stress, z=z)
        return phi, {load: -pressure(load) * rises["tension"] - rises[load] for load in fields}

    def intensities(self, fields: Mapping[str, Array], phi: Array) -> dict[str, Array]:
        """For each load [spline, angle]: by cubic splines, and by the rougher quadratic ones."""
        (inside, in_cells), (on_face, pressed) = self._in_cells(fields), self._on_face(fields)
        knots, (nodes, weights) = self.tube.angles, np.polynomial.legendre.leggauss(6)
        along = (knots[:-1, None] + np.diff(knots)[:, None] * (nodes + 1) / 2).ravel()
        lengths = np.outer(np.diff(knots), weights / 2).ravel() * self.tube.plate.speed(along)
        products: dict[str, list[Array]] = {load: [] for load in fields}
        for degree in (3, 2):
            splines = BSpline(
                np.pad(knots, degree, "edge"), np.eye(len(knots) + degree - 1), degree
            )
            mass = (splines(along).T * lengths) @ splines(along)
            bases = splines(inside.ravel()), splines(inside.ravel(), 1), splines(on_face.ravel())
            for load in fields:
                parts = zip((*in_cells[load], pressed[load]), bases, strict=True)
                released = sum(each.ravel() @ basis for each, basis in parts)
                products[load].append(splines(phi) @ np.linalg.solve(mass, released))
        tension = np.sqrt(np.abs(products["tension"]) * (1 - self.poisson**2))
        return {load: np.array(each) / tension for load, each in products.items()}
