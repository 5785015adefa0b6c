"""A body's boundary conditions as a deck holds them: constraints and forces on nodes."""

from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import gauss_rule, triangle_rule
from notchproof.meshes.meshing.quadratic_mesh import QuadraticMesh, shapes
from notchproof.meshes.model.boundary_conditions import FaceTraction
from notchproof.meshes.model.model import Body
from notchproof.meshes.model.rigid_body import rigid_body_pins, rigid_motions, unresisted
from notchproof.meshes.model.section import Section

GAUSS_POINTS = 5  # along a facet's edge. A linear traction on a curved facet needs four


@dataclass(frozen=True, eq=False)
class NodalConditions:
    """Arrays are [node, axis], in the body's units."""

    forces: Array  # for a thickness of 1, or for the whole circumference
    is_constrained: Array
    # One more constraint for each rigid-body motion that is left. They carry no force.
    stops_motion: Array


def nodal_conditions(body: Body, mesh: QuadraticMesh) -> NodalConditions:
    forces, is_constrained = np.zeros(mesh.points.shape), np.zeros(mesh.points.shape, bool)
    for each in body.boundary_conditions:
        facets = mesh.facets_of(each.region)
        for axis in set(each.constrained).intersection(range(mesh.dimension)):
            is_constrained[facets, axis] = True
        if isinstance(body, Section) and each.traction:
            np.add.at(forces, facets, _on_lines(body, each.region, mesh.points[facets]))
        elif each.traction:
            np.add.at(forces, facets, _on_triangles(each.traction, mesh.points[facets]))
    motions = rigid_motions((mesh.points - mesh.points.mean(0)) / np.ptp(mesh.points))
    if body.kind == "round":
        motions = motions[..., 1:2]  # a ring can only slide along its axis
    free = (motions @ unresisted(motions[is_constrained])).reshape(forces.size, -1)
    is_corner = np.isin(np.arange(len(forces)), mesh.elements[:, : mesh.dimension + 1])
    stops_motion = np.zeros(forces.shape, bool)
    stops_motion.ravel()[rigid_body_pins(free, is_corner.repeat(mesh.dimension))] = True
    return NodalConditions(_balanced(forces * ~is_constrained, free), is_constrained, stops_motion)


def _on_lines(body: Section, region: int, nodes: Array) -> Array:
    """[facet, node, axis]: the consistent forces, which do the same work as the traction."""
    segment, (local, weights) = body.outline.segments[region], gauss_rule(GAUSS_POINTS)
    values, slopes = shapes(local[:, None])
    start, end = segment.curve.locate(nodes[:, :2]).T[..., None]
    areas = weights * norm(slopes[:, 0] @ nodes, axis=2)
    if body.kind == "round":
        areas *= 2 * np.pi * (values @ nodes)[..., 0]
    tractions = segment.applied(start + local * (end - start))[..., :2]
    return np.asarray(values.T @ (tractions * areas[..., None]))


def _on_triangles(traction: FaceTraction, nodes: Array) -> Array:
    local, weights = triangle_rule(GAUSS_POINTS)
    values, slopes = shapes(local)
    normals = np.cross(slopes[:, 0] @ nodes, slopes[:, 1] @ nodes)
    areas = norm(normals, axis=2, keepdims=True)
    tractions = traction.at(values @ nodes, normals / areas)
    return np.asarray(values.T @ (tractions * areas * weights[:, None]))


def _balanced(forces: Array, free: Array) -> Array:
    """Quadratic facets miss a little of a curved face's area. What that leaves out of balance, in
    the `free` motions [dof, motion], is spread over the loaded nodes. It would else fall on one."""
    weighted = free * norm(forces, axis=1).repeat(forces.shape[1])[:, None]
    amounts = np.linalg.lstsq(free.T @ weighted, free.T @ forces.ravel(), rcond=1e-12)[0]
    return np.asarray(forces - (weighted @ amounts).reshape(forces.shape))
