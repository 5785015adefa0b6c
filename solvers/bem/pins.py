"""The forces of the pins that hold a body, by Richardson extrapolation from its probes."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import replace

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.meshing.boundary_elements import Boundary, halved_meshes
from notchproof.meshes.meshing.mesh import MeshTooLarge
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.bem.estimator import (
    CLAMP_SAFETY_FACTOR,
    FAST_SAFETY_FACTOR,
    has_slow_points,
    richardson,
)
from notchproof.solvers.bem.first_mesh import fits, starting_sizes
from notchproof.solvers.bem.images import Images
from notchproof.solvers.bem.system import solve_boundary
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.supports.pins import PinProblem, held


def with_pin_forces(model: SectionModel, request: Request, limits: Limits) -> SectionModel:
    estimates = functools.partial(_pin_forces, request.accuracy, limits)
    return held(model, request.accuracy, estimates, bool(request.notches))


def _pin_forces(
    accuracy: float, limits: Limits, problem: PinProblem
) -> Iterator[tuple[Array, Array]]:
    models = [replace(problem.model, body=each) for each in problem.probes]
    outline, sizing = models[0].body.outline, starting_sizes(models[0], accuracy, graded=False)

    def forces(boundary: Boundary) -> Array:
        if not fits(boundary, limits):
            raise MeshTooLarge(limits.max_elements)
        displacements, _ = solve_boundary(models, boundary, Images.of(boundary, "tension"))

        def at(segment: int, u: Array) -> Array:
            nodes, knots = boundary.along(segment)
            return cubic_spline(knots, displacements[:, nodes].swapaxes(0, 1))(u)

        return problem.forces(at)

    factor = CLAMP_SAFETY_FACTOR if has_slow_points(outline) else FAST_SAFETY_FACTOR
    on_meshes = map(forces, halved_meshes(outline, sizing, outline.mirrors()))
    for lower, best in itertools.pairwise(
        itertools.starmap(richardson, itertools.pairwise(on_meshes))
    ):
        yield best, factor * (best - lower)
