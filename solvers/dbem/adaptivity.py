"""Solves at two orders, and splits the panels that need it, round after round."""

from collections.abc import Callable, Iterator

import numpy as np

from notchproof.meshes.geometry.curves import Array, Line, even_steps, length, norm
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.straight_cracks import CrackTip
from notchproof.meshes.meshing.sizing import Sizing, clamp_share
from notchproof.solvers.dbem.field import Field
from notchproof.solvers.dbem.panels import Panels
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.interface.solution import Problem

GROWTH = 1.2  # of a panel's length, with its distance from a small one
TURN = 0.8  # radians that a panel may span
MOST_ROUNDS = 10
# A dense matrix of n nodes takes about as much memory as a mesh of 8 n triangles.
TRIANGLES_PER_NODE = 8


def rounds(
    problems: list[Problem],
    tips: list[list[CrackTip]],
    sizing: Sizing,
    nodes: tuple[int, int],
    limits: Limits,
    focus: Callable[[], list[Array]],
) -> Iterator[tuple[Field, Field, int]]:
    """The rougher and the better solution on ever finer panels, and their worth in triangles.

    `focus` gives the points whose results count, once a round has been read.
    """
    for done in range(MOST_ROUNDS):
        panels = [
            Panels.of(each.body.outline, own, sizing, count)
            for each, own, count in zip(problems, tips, nodes, strict=True)
        ]
        if (used := panels[1].u.size * TRIANGLES_PER_NODE) > limits.max_elements:
            if not done:
                raise RuntimeError(
                    f"dbem needs more than max_elements ({limits.max_elements:,}) allows"
                )
            return
        rough, best = map(Field.solve, problems, panels)
        yield rough, best, used
        sizing = _finer(sizing, best, focus(), 0.5 if tips[1] else 1.0)


def first_sizing(
    outline: Outline, tips: list[CrackTip], accuracy: float, turn: float = TURN
) -> Sizing:
    sizing = Sizing(np.empty(0, complex), np.empty(0), GROWTH)
    for segment in outline.segments:
        if not isinstance(curve := segment.curve, Line):
            u = even_steps(curve, 16)
            sizing = sizing.plus(curve.at(u), turn / curve.curvature(u))
    for tip in tips:
        face = outline.segments[tip.faces[0]].curve
        sizing = sizing.plus(face.at([1.0, 0.0]), np.array([0.4 * tip.clear, 0.15 * length(face)]))
    for joint in outline.joints():
        share = (
            clamp_share(accuracy)
            if joint.ends_clamp
            else 0.05
            if joint.singular or (joint.kinks and not tips)
            else 0.5
        )
        size = min(
            float(sizing.at(joint.point)),
            max(length(joint.before.curve), length(joint.after.curve)),
        )
        if abs(joint.turn) < 3 and (joint.singular or joint.kinks or abs(joint.turn) > 1e-3):
            sizing = sizing.plus(joint.point, np.array(share * size))
    return sizing


def _finer(sizing: Sizing, field: Field, focus: list[Array], power: float) -> Sizing:
    """Halves the panels whose errors are the largest, over a power of their distance from a focus:
    a half for a K, and one for a stress."""
    panels = field.panels
    points: Array = panels.middles.view(float).reshape(-1, 2)
    away = np.min([norm(points - each) for each in focus], 0)
    harm = field.tails / (panels.lengths + away) ** power
    marked = harm > harm.max() / 10
    ends = panels.nodes[marked][:, [0, panels.count // 2, -1]].ravel().view(float).reshape(-1, 2)
    return sizing.plus(ends, np.repeat(panels.lengths[marked], 3) / 2.5)
