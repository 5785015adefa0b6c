"""The forces of the pins that hold a body, from its probes at two orders."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import MeshTooLarge
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.dbem.adaptivity import TRIANGLES_PER_NODE, first_panel_sizes
from notchproof.solvers.dbem.field import Field
from notchproof.solvers.dbem.panels import Panels, gauss, lagrange
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.supports.pins import Displacements, PinProblem, held

FIRST_NODES, MOST_NODES = 5, 11  # on each panel. Each step adds two
SAFETY_FACTOR = 2.0  # on the difference between two orders, which is slow to fall at a sharp corner


@functools.lru_cache(maxsize=8)
def with_pin_forces(model: SectionModel, accuracy: float, limits: Limits) -> SectionModel:
    return held(model, accuracy, functools.partial(_pin_forces, accuracy, limits))


def _pin_forces(
    accuracy: float, limits: Limits, problem: PinProblem
) -> Iterator[tuple[Array, Array]]:
    body = problem.model.body
    sizing, models = (
        first_panel_sizes(body, accuracy),
        [replace(problem.model, body=each) for each in problem.probes],
    )

    def forces(nodes: int) -> Array:
        panels = Panels.of(body.outline, body.crack_fronts, sizing, nodes)
        if panels.u.size * TRIANGLES_PER_NODE > limits.max_elements:
            raise MeshTooLarge(limits.max_elements)
        return problem.forces(_on_surface(Field.solve_all(models, panels)))

    for lower, best in itertools.pairwise(map(forces, range(FIRST_NODES, MOST_NODES + 1, 2))):
        yield best, SAFETY_FACTOR * (best - lower)


def _on_surface(fields: list[Field]) -> Displacements:
    panels, displacements = fields[0].panels, np.stack([each.displacements for each in fields], -1)

    def at(segment: int, u: Array) -> Array:
        if segment not in panels.segments:  # a crack's second face. Its first has the whole jump
            return np.zeros((len(u), len(fields), 2))
        which, x = panels.holding(segment, u)
        tips = panels.tips[which, None]
        roots = np.sqrt((1 - tips * x[:, None]) / (1 - tips * gauss(panels.count)[0]))
        found = np.einsum("un,unp->up", roots * lagrange(panels.count, x), displacements[which])
        return np.stack([found.real, found.imag], -1)

    return at
