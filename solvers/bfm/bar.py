"""A finite round body. The rings stand a little off its surface, where their stress is smooth,
and their strengths are fitted to its tractions and supports by least squares."""

import numpy as np
import scipy.linalg
from scipy.interpolate import CubicSpline

from notchproof.meshes.curves import Array
from notchproof.meshes.outline import Edge, Traction
from notchproof.solvers.bfm.kernels import RINGS, between, ring_displacements, ring_stresses
from notchproof.solvers.bfm.layout import RingLayout, Samples
from notchproof.solvers.bfm.surface import largest_stress, tractions
from notchproof.solvers.peak import Trace
from notchproof.solvers.problem import Problem

POINTS_PER_RING = 2
# Left alone, the fit would rather lose a little load along a slender bar than carry it through
# the notch. So the net force and moment of the misfit on each edge count this many times over.
BALANCE = 100.0


def fit_rings(problem: Problem, layout: RingLayout) -> tuple[Trace, Trace]:
    """The stress along the notch, and the traction that the fit leaves on it."""
    body, nu, rings = problem.body, problem.material.poisson, layout.positions()
    load, segments, samples = body.load, body.outline.segments, layout.samples(POINTS_PER_RING)
    directions = [("radial", "axial", "hoop").index(kind) for kind in RINGS[load]]
    notch = next(each for each in samples if segments[each.segment].edge is Edge.NOTCH)
    rows, stresses = [], {}
    for part in samples:
        segment, count = segments[part.segment], len(part.u)
        stress = (
            between(ring_stresses, load, nu, part.points, rings)
            .transpose(1, 2, 0, 3)
            .reshape(6, count, -1)
        )
        stress = np.concatenate([stress, np.zeros((6, count, 1))], axis=-1)  # for a rigid motion
        matrix = tractions(load, stress, part.outward)
        applied = (segment.traction or Traction()).on(segment.curve, part.u)[:, directions].T
        if segment.edge is Edge.HELD:
            moved = np.hstack(list(between(ring_displacements, load, nu, part.points, rings)))
            rigid = np.ones(count) if load == "tension" else part.points[:, 0]
            matrix[int(load != "torsion")] = np.column_stack([moved, rigid]) / part.spacing[:, None]
        if segment.edge is Edge.NOTCH:
            stresses[part.segment] = (part, stress)
        weights = np.sqrt(part.spacing * (part.points[:, 0] + part.spacing))  # by area
        both = np.concatenate([matrix, applied[..., None]], axis=-1)
        rows.append((both * weights[:, None]).reshape(-1, both.shape[-1]))
        if segment.edge is not Edge.HELD:
            modes = _resultants(load, part, notch.points.mean(0)) * part.spacing * part.points[:, 0]
            modes *= BALANCE / np.linalg.norm(modes / weights, axis=(1, 2), keepdims=True)
            rows.append(np.tensordot(modes, both))
    system = np.vstack(rows)
    scales = np.linalg.norm(system[:, :-1], axis=0)
    used = np.flatnonzero(scales)
    rotated, triangle = scipy.linalg.qr_multiply(
        system[:, used] / scales[used], system[:, -1], overwrite_a=True
    )
    strengths = np.zeros(len(scales))
    strengths[used] = scipy.linalg.solve_triangular(triangle, rotated) / scales[used]

    trace, misfit = {}, {}
    for index, (part, stress) in stresses.items():
        found, along = stress @ strengths, part.outward[:, ::-1] * [-1, 1]
        trace[index] = CubicSpline(part.u, largest_stress(load, found, along))
        misfit[index] = CubicSpline(part.u, np.abs(tractions(load, found, part.outward)).max(0))
    return trace, misfit


def _resultants(load: str, part: Samples, hub: Array) -> Array:
    """[motion, direction, point]: the rigid motions on which this load does work."""
    r, z = part.points[:, 0], part.points[:, 1] - hub[1]
    one, zero = np.ones(len(r)), np.zeros(len(r))
    motions = {
        "tension": [[zero, one]],
        "torsion": [[r]],
        "bending": [[one, zero, -one], [-z, r, z]],
    }
    return np.array(motions[load])
