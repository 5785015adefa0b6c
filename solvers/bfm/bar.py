"""A finite round body. The rings stand a little off its surface, where their stress is smooth,
and their strengths are fitted to its tractions and supports by least squares."""

import numpy as np
import scipy.linalg
from scipy.interpolate import CubicSpline

from notchproof.meshes.curves import Array
from notchproof.meshes.outline import Edge, Outline, Traction
from notchproof.solvers.bfm.kernels import RINGS, between, ring_displacements, ring_stresses
from notchproof.solvers.bfm.layout import RingLayout, Samples
from notchproof.solvers.bfm.surface import largest_stress, tractions
from notchproof.solvers.peak import Trace
from notchproof.solvers.problem import Problem

POINTS_PER_RING = 3
# Left alone, the fit would rather lose a little load along a slender bar than carry it through
# the notch. So the net force and moment of the misfit on each edge count this many times over.
BALANCE = 100.0


def fit_rings(problem: Problem, layout: RingLayout) -> tuple[Trace, Trace]:
    """The stress along the notch, and the traction that the fit leaves on it."""
    body, nu, rings = problem.body, problem.material.poisson, layout.positions()
    load, segments, samples = body.load, body.outline.segments, layout.samples(POINTS_PER_RING)
    directions = [("radial", "axial", "hoop").index(kind) for kind in RINGS[load]]
    hub = next(each for each in samples if segments[each.segment].edge is Edge.NOTCH).points.mean(0)
    rows, stresses, balances, carried = [], {}, {}, 0.0
    for part in samples:
        segment, count = segments[part.segment], len(part.u)
        stress = between(ring_stresses, load, nu, part.points, rings).transpose(1, 2, 0, 3)
        # Two more columns: for a rigid motion, and for what is applied.
        stress = np.concatenate([stress.reshape(6, count, -1), np.zeros((6, count, 2))], axis=-1)
        equations = tractions(load, stress, part.outward)
        equations[..., -1] = (
            (segment.traction or Traction()).on(segment.curve, part.u)[:, directions].T
        )
        weights = np.sqrt(part.spacing * (part.points[:, 0] + part.spacing))  # by area
        modes = _resultants(load, part, hub) * part.lengths * part.points[:, 0]
        resultants = np.tensordot(modes, equations)
        balances[part.segment] = resultants, BALANCE / np.linalg.norm(modes / weights, axis=(1, 2))
        carried = carried + resultants[:, -1]
        if segment.edge is Edge.HELD:
            moved = np.hstack(list(between(ring_displacements, load, nu, part.points, rings)))
            rigid = np.ones(count) if load == "tension" else part.points[:, 0]
            held = np.column_stack([moved, rigid, np.zeros(count)]) / part.spacing[:, None]
            equations[int(load != "torsion")] = held
        if segment.edge is Edge.NOTCH:
            stresses[part.segment] = (part, stress[..., :-1])
        rows.append((equations * weights[:, None]).reshape(-1, equations.shape[-1]))
    supports = [index for index, _ in body.outline.tagged(Edge.HELD)]
    for index, (resultants, weight) in balances.items():
        if supports == [index]:  # a lone support carries the whole load, which statics gives
            resultants[:, -1] = -carried
        if index not in supports or len(supports) == 1:
            rows.append(resultants * weight[:, None])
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
        u, kept = _past_mirrors(body.outline, part)
        trace[index] = CubicSpline(u, largest_stress(load, found, along)[kept])
        misfit[index] = CubicSpline(part.u, np.abs(tractions(load, found, part.outward)).max(0))
    return trace, misfit


def _past_mirrors(outline: Outline, part: Samples) -> tuple[Array, Array]:
    """Values of u, and the samples that give the stress there.

    The fit is poor right where the notch meets a plane of symmetry. The stress is even about that
    plane, so the last samples are dropped, and the gap is bridged to the images of the next.
    """
    u, kept, segment = part.u, np.arange(len(part.u)), outline.segments[part.segment]
    skip = POINTS_PER_RING
    for joint in outline.joints():
        if abs(joint.turn - np.pi / 2) > 1e-3:
            continue
        if joint.after is segment and joint.before.edge is Edge.HELD:
            image = slice(3 * skip, skip - 1, -1)
            u, kept = np.append(-u[image], u[skip:]), np.append(kept[image], kept[skip:])
        if joint.before is segment and joint.after.edge is Edge.HELD:
            image = slice(-skip - 1, -3 * skip - 2, -1)
            u, kept = np.append(u[:-skip], 2 - u[image]), np.append(kept[:-skip], kept[image])
    return u, kept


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
