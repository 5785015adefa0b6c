"""A pressure on a crack's face, from a table whose kinks and jumps may lie within an element.

K is the integral of the pressure times a weight function, which is smooth but for the factor 1/√r
at the tip. So each element gets the polynomial that has the table's moments under that factor, and
the mesh need not follow the table.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import legendre

from notchproof.meshes.geometry.curves import Array, Curve, Point, inward
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.quadrature import composite_rule, gauss_rule
from notchproof.meshes.geometry.straight_cracks import Site
from notchproof.meshes.model.boundary_conditions import Traction


@dataclass(frozen=True)
class FacePressure(Traction):
    """Linear between the rows of `table`, each a u and a pressure. A u that is there twice is a
    jump."""

    table: tuple[Point, ...] = ((0.0, 1.0), (1.0, 1.0))
    tips: tuple[float, ...] = (1.0,)  # the u of each end that is a tip

    def at(self, u: Array) -> Array:
        return np.asarray(np.interp(u, *np.transpose(self.table)))

    def on(self, curve: Curve, u: Array) -> Array:
        return _pressing(curve, u, self.at(np.clip(u, 1e-12, 1 - 1e-12)))

    def on_elements(self, curve: Curve, spans: Array, count: int) -> Array:
        pressures = np.empty((len(spans), count))
        for element, span in enumerate(spans):
            tip = min(self.tips, key=lambda each: abs(each - span.mean()))
            u, weights, shapes = self._rule(span, tip, count)
            weighted = shapes.T * weights
            pressures[element] = np.linalg.solve(weighted @ shapes, weighted @ self.at(u))
        return _pressing(curve, np.zeros(pressures.shape), pressures)

    def moments(self, spans: Array, count: int) -> Array:
        """[element, Gauss point]: ∫ pressure · shape / √(1 − u) du, for each Lagrange shape."""
        rules = (self._rule(span, 1.0, count) for span in spans)
        return np.array([(weights * self.at(u)) @ shapes for u, weights, shapes in rules])

    def reversed(self) -> "FacePressure":
        table = tuple((1 - u, pressure) for u, pressure in self.table[::-1])
        return FacePressure(table=table, tips=tuple(1 - each for each in self.tips))

    def _rule(self, span: Array, tip: float, count: int) -> tuple[Array, Array, Array]:
        """Points and weights that are exact for du / √|u − tip| on an element, and there the
        Lagrange shapes [point, node] of its Gauss points."""
        knots = np.clip([*span, *(u for u, _ in self.table)], span.min(), span.max())
        roots, weights = composite_rule(np.unique(np.sqrt(np.abs(knots - tip))), 2 * count)
        u = tip + np.sign(span.mean() - tip) * roots**2
        fractions = (u - span[0]) / (span[1] - span[0])
        at_points, at_nodes = (
            legendre.legvander(2 * each - 1, count - 1)
            for each in (fractions, gauss_rule(count)[0])
        )
        return u, 2 * weights, at_points @ np.linalg.inv(at_nodes)


def with_face_pressure(
    outline: Outline, profile: Sequence[Point], crack: float, site: Site
) -> Outline:
    """`profile` has a depth and a pressure in each row. Depth is measured as `crack` is, so from
    the middle of a buried one, both ways. Before the first row there is no pressure."""
    before = (
        [(-depth, each) for depth, each in profile[::-1]] if site.buried else [(profile[0][0], 0.0)]
    )
    start = -crack if site.buried else -site.lead
    table = tuple(((depth - start) / (crack - start), each) for depth, each in (*before, *profile))
    inbound = FacePressure(table=table, tips=(0.0, 1.0) if site.buried else (1.0,))
    pressures = itertools.cycle([inbound, inbound.reversed()])
    return outline.with_segments(
        lambda each: replace(each, traction=next(pressures)) if each.is_crack_face else each
    )


def _pressing(face: Curve, u: Array, pressures: Array) -> Array:
    """[..., x, y or θ]"""
    in_plane = np.asarray(pressures)[..., None] * inward(face, u)
    return np.concatenate([in_plane, 0 * in_plane[..., :1]], axis=-1)
