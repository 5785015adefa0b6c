"""The stiffness of curved tetrahedra: as element matrices, and as a product that needs none."""

import functools
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.solid.space import (
    GEOMETRY,
    TETRAHEDRON,
    SolidSpace,
    tetrahedron_rule,
)
from notchproof.threads import in_threads

# Quadrature points in one batch of elements. Its arrays then stay in the processor's cache.
BATCH_POINTS = 24_000


def lame_constants(poisson: float) -> tuple[float, float]:
    """λ and μ, for a Young's modulus of 1."""
    shear = 0.5 / (1 + poisson)
    return 2 * shear * poisson / (1 - 2 * poisson), shear


def _points_across(order: int, is_curved: bool, is_lean: bool = False) -> int:
    """Of an element's Gauss rule, or 0 if it is straight. The lean rule is exact for a straight
    element, and from order 5 it passes the patch test on a curved one, to the digits that count."""
    if not is_curved:
        return 0
    return order if is_lean and order >= 5 else max(order + 1, 4)


@functools.cache
def _slopes(order: int, points_across: int) -> Array:
    """[local axis, point, function] of the functions up to that order, each point times the root
    of its weight.

    On a straight element, the points give way to an orthonormal basis of the slopes, which is
    several times smaller than the rule.
    """
    weights, slopes = tetrahedron_rule(points_across or order)
    weighted = slopes[TETRAHEDRON.orders <= order] * np.sqrt(weights)
    if not points_across:
        basis = np.linalg.svd(weighted.reshape(-1, len(weights)), full_matrices=False)[2]
        weighted = weighted @ basis[: (TETRAHEDRON.orders <= order).sum() * order // (order + 3)].T
    return np.ascontiguousarray(weighted.transpose(1, 2, 0))


def metrics(space: SolidSpace, elements: Array, points_across: int) -> Array:
    """[local axis, xyz, point, element]: the inverse Jacobian, times the root of its volume."""
    slopes = tetrahedron_rule(points_across)[1][GEOMETRY].transpose(1, 2, 0)
    a, b, c = slopes[:, None] @ np.ascontiguousarray(space.geometry[elements].transpose(1, 2, 0))
    pairs = (b, c), (c, a), (a, b)  # their cross products are the rows of the Jacobian's adjugate
    rows = np.array([u[[1, 2, 0]] * v[[2, 0, 1]] - u[[2, 0, 1]] * v[[1, 2, 0]] for u, v in pairs])
    return np.asarray(rows / np.sqrt(np.abs((a * rows[0]).sum(0))))


def elasticity(products: Array, poisson: float) -> Array:
    """Stiffness [..., node, xyz, node, xyz] from the integrals of ∂φ/∂x·∂ψ/∂y, in that shape."""
    lame, shear = lame_constants(poisson)
    matrices = lame * products + shear * products.swapaxes(-1, -3)
    laplacian = shear * sum(products[..., axis, :, axis] for axis in range(3))
    for axis in range(3):
        matrices[..., axis, :, axis] += laplacian
    return np.asarray(matrices)


def element_matrices(space: SolidSpace, used: Array, poisson: float) -> list[Array]:
    """[node × xyz, node × xyz] of the `used` [element, function]: what scikit-fem's form gives."""
    kinds = np.packbits(np.column_stack([used, space.is_curved]), axis=1)
    alike: dict[bytes, list[int]] = {}
    for element, kind in enumerate(kinds):
        alike.setdefault(kind.tobytes(), []).append(element)

    def of_batch(elements: Array) -> Array:
        own, is_curved = used[elements[0]], bool(space.is_curved[elements[0]])
        order = int(TETRAHEDRON.orders[own].max())
        across = _points_across(order, is_curved)
        slopes = _slopes(order, across)[..., own[TETRAHEDRON.orders <= order]]
        metric = metrics(space, elements, across or 1)
        gradients = metric.transpose(3, 2, 1, 0) @ slopes.transpose(1, 0, 2)
        gradients = gradients.mT.reshape(len(elements), slopes.shape[1], -1)
        products = (gradients.mT @ gradients).reshape(len(elements), own.sum(), 3, -1, 3)
        return elasticity(products, poisson).reshape(len(elements), 3 * own.sum(), -1)

    batches = [
        batch
        for elements in alike.values()
        for batch in _batches(np.array(elements), int(used[elements[0]].sum()) ** 2)
    ]
    found = {
        element: matrix
        for batch, matrices in zip(batches, in_threads(of_batch, batches), strict=True)
        for element, matrix in zip(batch.tolist(), matrices, strict=True)
    }
    return [found[element] for element in range(len(used))]


def _batches(elements: Array, points_each: int) -> list[Array]:
    count = -(-len(elements) * points_each // BATCH_POINTS)
    return np.array_split(elements, min(count, len(elements)))


@dataclass(frozen=True, eq=False)
class _Batch:
    """Elements of one order, all curved or all straight. Single precision comes second."""

    elements: Array
    nodes: Array  # [function, element]
    slopes: tuple[Array, Array]  # [local axis × point, function]
    metric: tuple[Array, Array]

    def forces(self, displacements: Array, poisson: float, is_rough: bool) -> Array:
        """[xyz, function, element], from displacements [xyz, node]."""
        slopes, metric = self.slopes[is_rough], self.metric[is_rough]
        own = displacements.take(self.nodes, axis=1)
        own[:, :4] -= own[:, :1]  # a translation would use up the digits
        local = (slopes @ own.astype(slopes.dtype)).reshape(3, 3, -1, len(self.elements))
        gradients = np.einsum("kaqe,ajqe->kjqe", local, metric)
        lame, shear = lame_constants(poisson)
        dilatation = lame / shear * (gradients[0, 0] + gradients[1, 1] + gradients[2, 2])
        stresses = np.add(gradients, gradients.swapaxes(0, 1), out=local)
        for axis in range(3):
            stresses[axis, axis] += dilatation
        np.einsum("kjqe,ajqe->kaqe", stresses, metric, out=gradients)
        np.multiply(slopes.T @ gradients.reshape(3, -1, len(self.elements)), shear, out=own)
        own[:, 0] = -own[:, 1:4].sum(1)  # in balance to the last digit
        return own


class Stiffness:
    """The product of the stiffness matrix and a displacement, by quadrature (matrix-free).

    It stores nine numbers for each quadrature point, where an element's matrix has thousands.
    """

    def __init__(self, space: SolidSpace, numbers: Array, poisson: float) -> None:
        """`numbers` is [element, function]: its node, or the last node if it is not in use."""
        self.poisson, self.elements = poisson, len(numbers)
        orders = (TETRAHEDRON.orders * (numbers < numbers.max())).max(1)

        def batch_of(elements: Array) -> _Batch:
            order, is_curved = int(orders[elements[0]]), bool(space.is_curved[elements[0]])
            nodes = numbers[elements][:, TETRAHEDRON.orders <= order].T.copy()
            across = _points_across(order, is_curved, is_lean=True)
            metric = metrics(space, elements, across or 1)
            return _Batch(
                elements, nodes, _flat_slopes(order, across), (metric, metric.astype("f"))
            )

        kinds, groups = 2 * orders + space.is_curved, []
        for kind in np.unique(kinds).tolist():
            order, is_curved = divmod(kind, 2)
            points = _slopes(order, _points_across(order, is_curved, is_lean=True)).shape[1]
            groups += _batches(np.flatnonzero(kinds == kind), points)
        self.batches = in_threads(batch_of, groups)
        self.nodes = np.concatenate([each.nodes.ravel() for each in self.batches])

    def __call__(self, displacements: Array, is_rough: bool = False) -> Array:
        """Forces [xyz, node]. A rough product is in single precision, and twice as quick."""
        forces = in_threads(
            lambda batch: batch.forces(displacements, self.poisson, is_rough), self.batches
        )

        def assembled(axis: int) -> Array:
            own = np.concatenate([each[axis].ravel() for each in forces])
            return np.bincount(self.nodes, own, displacements.shape[1])

        return np.array(in_threads(assembled, range(3)))

    def energy_products(self, one: Array, other: Array) -> Array:
        """[element]: the work of the stress of one displacement on the other's strain."""
        products = np.empty(self.elements)
        for batch in self.batches:
            forces = batch.forces(one, self.poisson, is_rough=True)
            products[batch.elements] = (forces * other.take(batch.nodes, axis=1)).sum((0, 1))
        return products


@functools.cache
def _flat_slopes(order: int, points_across: int) -> tuple[Array, Array]:
    slopes = _slopes(order, points_across)
    flat = slopes.reshape(-1, slopes.shape[2])
    return flat, flat.astype("f")


def stored_bytes(space: SolidSpace, orders: Array) -> float:
    """About what a `Stiffness` holds and uses, for elements of those orders."""
    points = np.where(space.is_curved, orders.clip(5) ** 3, 1)
    functions = (orders + 1) * (orders + 2) * (orders + 3) / 6
    return float((9 * 12 * points + 6 * 8 * functions).sum())
