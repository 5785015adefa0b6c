"""Integrates a kernel times each unknown's shape over the panels, for targets at their nodes."""

import functools

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.dbem.kernels import Kernel
from notchproof.solvers.dbem.panels import Panels, gauss, shapes, stretched

# Beyond this many lengths from a panel's middle, the plain rule is good to about 1e-11.
NEAR = 1.1
FAR_POINTS = 5  # more than the panel has nodes. It is odd, so that none lies on a node
NEAR_POINTS = 20  # on each side of the point that is nearest to the target
AT_ONCE = 6000  # pairs of points, which stay in the processor's cache


def integrals(
    kernel: Kernel, kappa: float, panels: Panels, targets: Array, sources: Array
) -> Array:
    """[a or b, target node, source panel, node]. `targets` and `sources` are panels.

    On its own panel a kernel must be no worse than 1/r, and the target's own entry is then void.
    """
    count = panels.count
    z, n = panels.nodes[targets].ravel(), panels.normals[targets].ravel()
    w, weights = (np.tile(each, (len(sources), 1)) for each in gauss(count + FAR_POINTS))
    offsets, m, weighted = _sampled(panels, sources, w, weights)
    apart = z - panels.middles[sources, None]  # [source, target]
    found, step = np.empty((2, *apart.shape, count), complex), 1 + AT_ONCE // (len(z) * w.shape[1])
    for some in (slice(top, top + step) for top in range(0, len(sources), step)):
        values = kernel(
            apart[some, :, None] - offsets[some, None], m[some, None], n[:, None], kappa
        )
        for part, each in zip(found, values, strict=True):
            part[some] = each @ weighted[some]

    source, target = np.nonzero(np.abs(apart) < NEAR * panels.lengths[sources, None])
    own, apart = sources[source] == targets[target // count], apart[source, target]
    w, weights = _toward(panels, sources[source], apart, np.where(own, target % count, -1))
    offsets, m, weighted = _sampled(panels, sources[source], w, weights)
    between = apart[:, None] - offsets
    between[between == 0] = 1  # a point that rounding put on the target has no weight to speak of
    for part, each in zip(found, kernel(between, m, n[target, None], kappa), strict=True):
        part[source, target] = (each[:, None] @ weighted)[:, 0]
    found *= 1 / (2 * np.pi * (1 + kappa))
    return found.swapaxes(1, 2)


def _sampled(panels: Panels, which: Array, w: Array, weights: Array) -> tuple[Array, Array, Array]:
    """At w [panel, point]: the offsets, the normals, and each node's quadrature weight."""
    tips = panels.tips[which, None]
    x, stretch = stretched(w, tips)
    offsets, slopes = panels.at(which, x)
    speed = np.abs(slopes)
    weighted = shapes(panels.count, w, tips) * (weights * speed * stretch)[..., None]
    return offsets, -1j * slopes / speed, weighted


def _toward(panels: Panels, which: Array, targets: Array, own: Array) -> tuple[Array, Array]:
    """For each pair, a rule that crowds toward the target. `own` is its node there, or −1."""
    grid = np.linspace(-1, 1, 9)[None]
    x = grid[0, np.abs(panels.at(which, grid)[0] - targets[:, None]).argmin(1), None]
    for _ in range(3):
        z, slope = panels.at(which, x)
        x = (x + ((targets[:, None] - z) / slope).real).clip(-1, 1)
    z, slope = panels.at(which, x)
    distance = np.abs((targets[:, None] - z) / slope).clip(1e-13)
    x = np.where(own[:, None] < 0, x, gauss(panels.count)[0][own, None])
    tips = panels.tips[which, None]
    nearest = np.where(tips, tips * (1 - np.sqrt(2 * (1 - tips * x))), x)
    t, weights = (gauss(NEAR_POINTS)[0] + 1) / 2, gauss(NEAR_POINTS)[1] / 2
    points, lengths = [], []
    for side in (-1, 1):
        room = 1 - side * nearest
        reach = np.arcsinh(2 * room / distance)
        # A power of t tames the logarithm at the target itself, and sinh a peak beside it.
        steps = np.where(own[:, None] < 0, distance / 2 * np.sinh(reach * t), room * t**4)
        rates = np.where(
            own[:, None] < 0, distance / 2 * reach * np.cosh(reach * t), 4 * room * t**3
        )
        points.append(nearest + side * steps)
        lengths.append(rates * weights)
    return np.hstack(points), np.hstack(lengths)


@functools.cache
def finite_parts(count: int, tip: float) -> Array:
    """[target, node]: Hadamard's finite part of ∫ shape / (x − target)² dx, on a straight panel.

    The shapes are polynomials in w, so the path may go round the target, through complex w.
    """
    t, weights = gauss(200)
    w = -np.cos(angle := np.pi * (t + 1) / 2) + 0.5j * np.sin(angle)
    steps = (np.sin(angle) + 0.5j * np.cos(angle)) * weights * np.pi / 2
    x, stretch = stretched(w, tips := np.full(len(w), tip))
    kernel = steps * stretch / (x - gauss(count)[0][:, None]) ** 2
    return np.asarray((kernel @ shapes(count, w, tips)).real)
