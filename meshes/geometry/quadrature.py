"""Gauss rules and lattices on the unit line and triangle."""

import functools

import numpy as np

from notchproof.meshes.geometry.curves import Array


@functools.cache
def gauss_rule(count: int) -> tuple[Array, Array]:
    """Gauss–Legendre points and weights on 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def composite_rule(edges: Array, count: int) -> tuple[Array, Array]:
    """That rule on each panel between rising edges."""
    (points, weights), widths = gauss_rule(count), np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * points).ravel(), (widths * weights).ravel()


def graded_rule(first: float, whole: float) -> tuple[Array, Array]:
    """From 0 to `whole`, on panels that double in width from the first."""
    return composite_rule(np.unique(np.append(0, first * 2.0 ** np.arange(40)).clip(max=whole)), 6)


@functools.cache
def triangle_rule(count: int) -> tuple[Array, Array]:
    """Points [point, 2] and weights, on a square that is collapsed to the triangle (Duffy)."""
    points, weights = gauss_rule(count)
    a, b = (each.ravel() for each in np.meshgrid(points, points, indexing="ij"))
    return np.column_stack([a, b * (1 - a)]), np.outer(weights, weights).ravel() * (1 - a)


@functools.cache
def lattice(steps: int) -> tuple[Array, Array]:
    """Evenly spaced points [point, 2] on a triangle, and the small triangles between them."""
    places = [(i, j) for i in range(steps + 1) for j in range(steps + 1 - i)]
    small = [
        [*map(places.index, corners)]
        for i, j in places
        for corners in (((i, j), (i + 1, j), (i, j + 1)), ((i + 1, j), (i + 1, j + 1), (i, j + 1)))
        if all(corner in places for corner in corners)
    ]
    return np.array(places) / steps, np.array(small)


def small_triangles(values: Array, steps: int) -> Array:
    """[triangle, corner, ...], from values [large triangle, point, ...] on that lattice."""
    return values[:, lattice(steps)[1]].reshape(-1, 3, *values.shape[2:])
