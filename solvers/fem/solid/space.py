"""A hierarchical basis on curved tetrahedra. Each element may use it up to an order of its own."""

import functools
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem
from scipy.special import roots_jacobi

from notchproof.meshes.geometry.cad_shape import ORDER, tetrahedron_weights
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.space import Space, Topology

MAX_ORDER = 8
TETRAHEDRON, TRIANGLE = reference_element(MAX_ORDER, 3), reference_element(MAX_ORDER, 2)
GEOMETRY = TETRAHEDRON.orders <= ORDER
LEAST_BULGE = 1e-5  # of an element's size. The stiffness that a bulge causes goes as its square
_FROM_REGULAR = np.linalg.inv(1 - np.eye(3))


def tetrahedron_points(count: int) -> Array:
    """[axis, point] of Gauss's rule on a collapsed cube. scikit-fem's rules for tetrahedra stop too
    soon, and have negative weights."""
    nodes = ((roots_jacobi(count, power, 0)[0] + 1) / 2 for power in (2, 1, 0))
    a, b, c = (each.ravel() for each in np.meshgrid(*nodes, indexing="ij"))
    return np.array([a, b * (1 - a), c * (1 - a) * (1 - b)])


@functools.cache
def tetrahedron_rule(count: int) -> tuple[Array, Array]:
    """The weights of those points, and the slopes [node, axis, point] there."""
    weights = np.einsum("i,j,k->ijk", *(roots_jacobi(count, power, 0)[1] for power in (2, 1, 0)))
    return weights.ravel() / 64, _slopes(tetrahedron_points(count))


def _slopes(local: Array) -> Array:
    return np.ascontiguousarray(TETRAHEDRON.shapes(local)[1].transpose(2, 0, 1))


@dataclass(frozen=True, eq=False)
class SolidSpace(Space):
    """A facet's nodes are in the order of a triangle's."""

    @functools.cached_property
    def geometry(self) -> Array:
        """[element, xyz, node], from its first corner."""
        found = self.nodes[self.element_nodes[:, GEOMETRY]]
        found[:, :4] -= found[:, :1]
        return np.ascontiguousarray(found.mT)

    @functools.cached_property
    def is_curved(self) -> Array:
        return np.asarray(np.abs(self.geometry[..., 4:]).max((1, 2)) > 1e-7 * self.topology.sizes)

    @functools.cached_property
    def scaled_jacobians(self) -> Array:
        """[element]: its least Jacobian over its greatest. Below 0, the element is inverted."""
        slopes, found = _on_lattice(), np.ones(len(self.element_nodes))
        (a, b, c) = np.einsum("ckn,nap->acpk", self.geometry[self.is_curved], slopes, optimize=True)
        jacobians = (a * np.cross(b, c)).sum(2)
        jacobians *= np.sign(jacobians.sum(1, keepdims=True))
        found[self.is_curved] = jacobians.min(1) / jacobians.max(1)
        return found

    @functools.cached_property
    def is_geometric(self) -> Array:
        """[node]: whether it gives an edge or a face its curve, or is of no higher order than one
        there that does."""
        own, found = self.element_nodes[self.is_curved], np.zeros(len(self.nodes), bool)
        heights = np.abs(self.nodes[own[:, GEOMETRY]]).max(2)
        is_bent = heights > LEAST_BULGE * self.topology.sizes[self.is_curved, None]
        corners = [each for each, _ in itertools.compress(TETRAHEDRON.modes, GEOMETRY)]
        orders = TETRAHEDRON.orders[GEOMETRY]
        is_with = np.array([[one == other for other in corners] for one in corners])
        found[own[:, GEOMETRY][is_bent @ (is_with & (orders[:, None] >= orders))]] = True
        return found

    @functools.cached_property
    def aspect_ratios(self) -> Array:
        """[element]: the most that it stretches a regular tetrahedron one way, over another."""
        slopes = tetrahedron_rule(2)[1][GEOMETRY].transpose(2, 0, 1)
        jacobians = self.geometry[:, None] @ slopes @ _FROM_REGULAR
        squares = np.linalg.eigvalsh(jacobians.mT @ jacobians)
        return np.asarray(np.sqrt(squares[..., 2] / squares[..., 0].clip(1e-300)).max(1))

    @functools.cached_property
    def outward(self) -> Array:
        """[facet]: −1 where its corners turn about the inward normal."""
        a, b, c = self.nodes[self.facet_nodes[:, :3]].swapaxes(0, 1)
        elements = self.geometry[self.topology.facet_elements]
        straight = np.sign(np.linalg.det(elements[..., 1:4]))
        curved = np.sign(np.linalg.det(elements @ tetrahedron_rule(1)[1][GEOMETRY, :, 0]))
        away = (
            np.cross(b - a, c - a) * (a - self.topology.centres[self.topology.facet_elements])
        ).sum(1)
        return np.asarray(np.sign(away) * straight * curved)


@functools.cache
def _on_lattice() -> Array:
    return np.asarray(_slopes(reference_element(6, 3).lattice)[GEOMETRY])


def lattice_nodes(mesh: Mesh) -> Array:
    """[element, node], as an element's lattice lists them: in the order of a number's digits."""
    steps = tetrahedron_weights().T[np.argsort(mesh.elements[:, :4])[:, 1:]]
    return np.take_along_axis(
        mesh.elements, np.argsort((ORDER + 1) ** np.array([2, 1, 0]) @ steps), 1
    )


def build_solid_space(mesh: Mesh) -> SolidSpace:
    topology = Topology(mesh)
    dofs: Any = skfem.assembly.Dofs(topology.skfem, TETRAHEDRON)
    element_nodes, nodes = dofs.element_dofs.T.astype(int), np.zeros((dofs.N, 3))
    points = mesh.points[lattice_nodes(mesh)]
    to_coefficients = reference_element(ORDER, 3).interpolating[1]
    nodes[element_nodes[:, GEOMETRY]] = to_coefficients @ (points - points[:, :1])
    nodes[: len(topology.points)] = topology.points
    which = (topology.skfem.t2f[:, topology.facet_elements] == topology.facets).argmax(0)
    facet_nodes = np.take_along_axis(element_nodes[topology.facet_elements], _on_facets()[which], 1)
    return SolidSpace(topology, MAX_ORDER, element_nodes, facet_nodes, nodes)


@functools.cache
def _on_facets() -> Array:
    """[facet, node]: the element's functions that are a triangle's there."""
    numbers = {mode: n for n, mode in enumerate(TETRAHEDRON.modes)}
    pairs = itertools.product(TETRAHEDRON.refdom.facets, TRIANGLE.modes)
    found = [
        numbers[tuple(facet[n] for n in corners), degrees] for facet, (corners, degrees) in pairs
    ]
    return np.reshape(found, (4, -1))
