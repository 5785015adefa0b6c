"""Local h-refinement of the panels, each step of which is solved at two orders."""

import abc
from dataclasses import replace
from typing import ClassVar

import numpy as np

from notchproof.meshes.geometry.curves import Array, Line, even_steps, length, norm
from notchproof.meshes.meshing.mesh import MeshTooLarge
from notchproof.meshes.meshing.sizing import Sizing, clamp_fraction, sharp_fraction
from notchproof.meshes.model.section import Section, SectionModel
from notchproof.solvers.dbem.field import Field
from notchproof.solvers.dbem.panels import Panels
from notchproof.solvers.estimation.adaptivity import Discretisation
from notchproof.solvers.interface.solution import Solution, Solved

GROWTH = 1.2  # of a panel's length, with its distance from a small one
TURN = 0.8  # radians that a panel may span
MARKED_ABOVE = 0.1  # of the largest error indicator (maximum marking)
SPLIT = 2.5  # a marked panel's length over the size that is asked for there
# At a joint, over the size that it would have had: at a singular point or a kink, and at a corner.
AT_SINGULAR, AT_CORNER = 0.05, 0.5
# A dense matrix of n nodes takes about as much memory as a mesh of 8 n triangles.
TRIANGLES_PER_NODE = 8
# The first panels at a tip, over its clearance, and at a mouth, over the crack's length. The tip's
# holds √r, so it may be long.
AT_TIP, AT_MOUTH = 0.4, 0.15


class PanelDiscretisation(Discretisation[Array]):
    max_steps = 10
    nodes: ClassVar[tuple[int, int]]  # on each panel, at the lower and at the higher order
    decay: ClassVar[float]  # the power of the distance by which a panel's error reaches a result

    models: list[SectionModel]  # for each order
    sizing: Sizing
    read_at: list[Array]  # the points whose results count

    @abc.abstractmethod
    def solution(self, lower: Field, best: Field) -> Solution: ...

    def solve(self) -> Solved:
        bodies = (each.body for each in self.models)
        panels = [
            Panels.of(b.outline, b.crack_fronts, self.sizing, n)
            for b, n in zip(bodies, self.nodes, strict=True)
        ]
        if (elements := panels[1].u.size * TRIANGLES_PER_NODE) > self.limits.max_elements:
            raise MeshTooLarge(self.limits.max_elements)
        lower, self.best = map(Field.solve, self.models, panels)
        return Solved(replace(self.solution(lower, self.best), elements=elements))

    def error_indicators(self, solved: Solved) -> Array:
        return self.indicators

    @property
    def indicators(self) -> Array:
        """[panel]: its last Legendre terms, weighted by its nearness to a result."""
        panels = self.best.panels
        middles: Array = panels.middles.view(float).reshape(-1, 2)
        distances = np.min([norm(middles - each) for each in self.read_at], 0)
        return np.asarray(self.best.tails / (panels.lengths + distances) ** self.decay)

    def refine(self, solved: Solved, indicators: Array | None) -> bool:
        assert indicators is not None
        panels, marked = self.best.panels, indicators > MARKED_ABOVE * indicators.max()
        ends = (
            panels.nodes[marked][:, [0, panels.count // 2, -1]].ravel().view(float).reshape(-1, 2)
        )
        self.sizing = self.sizing.plus(ends, np.repeat(panels.lengths[marked], 3) / SPLIT)
        return True


def first_panel_sizes(body: Section, accuracy: float, turn: float = TURN) -> Sizing:
    """A priori sizes: by the curvature, and graded toward tips, corners and singular points."""
    outline, tips = body.outline, body.crack_fronts
    sizing = Sizing(np.empty(0, complex), np.empty(0), GROWTH)
    for segment in outline.segments:
        if not isinstance(curve := segment.curve, Line):
            u = even_steps(curve, 16)
            sizing = sizing.plus(curve.at(u), turn / curve.curvature(u))
    for tip in tips:
        face = outline.segments[tip.faces[0]].curve
        sizes = np.array([AT_TIP * tip.clearance, AT_MOUTH * length(face)])
        sizing = sizing.plus(face.at([1.0, 0.0]), sizes)
    for joint in outline.joints():
        fraction = AT_SINGULAR if joint.singular or (joint.kinks and not tips) else AT_CORNER
        if joint.ends_clamp:
            fraction = clamp_fraction(accuracy)
        elif joint.is_sharp:
            fraction = sharp_fraction(joint, clamp_fraction(accuracy))
        longer = max(length(joint.before.curve), length(joint.after.curve))
        if abs(joint.turn) < 3 and (joint.singular or joint.kinks or abs(joint.turn) > 1e-3):
            sizing = sizing.plus(joint.point, fraction * np.minimum(sizing.at(joint.point), longer))
    return sizing
