"""Block Jacobi on a solid's equations, with a block for each edge, each face and each element."""

import functools
import itertools

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.solid.space import MAX_ORDER, TETRAHEDRON, SolidSpace, tetrahedron_rule
from notchproof.solvers.fem.solid.stiffness import elasticity, metrics
from notchproof.threads import in_threads


class BlockJacobi:
    """Each element counts with its mean Jacobian, which is near enough for a preconditioner."""

    def __init__(self, space: SolidSpace, numbers: Array, is_free: Array, poisson: float) -> None:
        """Args:
        numbers: [element, function]: its node.
        is_free: [xyz, node]: the degrees of freedom that it acts on.
        """
        metric, weights = metrics(space, np.arange(len(numbers)), 2), tetrahedron_rule(2)[0]
        means = np.einsum("aiqe,bjqe,q->eabij", metric, metric, 6 * weights).reshape(-1, 9, 9)
        is_active = np.asarray(is_free.any(0))[numbers]

        def inverted(corners: int, first: int, count: int) -> tuple[Array, Array]:
            """The dofs and the inverses of the blocks that have those of an entity's functions."""
            (functions, integrals), own = _on_entities(corners), slice(first, first + count)
            elements, entities = np.nonzero((spans[corners] == [first, count]).all(2))
            nodes = numbers[elements[:, None], functions[entities, own]]
            products = _summed(nodes[:, 0], entities, means[elements], integrals[..., own, own])
            nodes = nodes[np.unique(nodes[:, 0], return_index=True)[1]]
            dofs = (nodes[..., None] + is_free.shape[1] * np.arange(3)).reshape(len(nodes), -1)
            matrices = elasticity(products, poisson).reshape(*dofs.shape, -1)
            return dofs, _inverses(matrices, is_free.ravel()[dofs])

        # The orders in use on an entity have no gap, so the first and their count tell them.
        on_entities = {corners: is_active[:, _on_entities(corners)[0]] for corners in (2, 3, 4)}
        spans = {n: np.stack([own.argmax(2), own.sum(2)], 2) for n, own in on_entities.items()}
        kinds = [
            (corners, first, count)
            for corners, own in spans.items()
            for first, count in sorted({*map(tuple, own.reshape(-1, 2).tolist())})
            if count
        ]
        self.blocks = in_threads(lambda kind: inverted(*kind), kinds)

    def __call__(self, residual: Array) -> Array:
        """[xyz, node], from the same."""
        found, rough = np.zeros(residual.size), residual.ravel().astype("f")
        for dofs, inverses in self.blocks:
            found[dofs] = (inverses @ rough[dofs][..., None])[..., 0]
        return found.reshape(residual.shape)


def _summed(keys: Array, entities: Array, means: Array, integrals: Array) -> Array:
    """[block, node, xyz, node, xyz]: gradients' products, over the elements that share each key.

    Args:
        entities: Which of its element's edges or faces each is.
        means: [element, local axes, xyz × xyz] of the metric's products.
        integrals: [entity, local axes, node, node] on the reference element.
    """
    blocks = np.unique(keys, return_inverse=True)[1]
    rows = blocks * len(integrals) + entities
    shape = (blocks.max() + 1) * len(integrals), len(rows)
    adding = scipy.sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape)
    sums = (adding @ means.reshape(len(means), -1)).reshape(-1, 9 * len(integrals), 9)
    count = integrals.shape[-1]
    products = sums.mT @ integrals.reshape(-1, count * count)
    return np.asarray(products.reshape(-1, 3, 3, count, count).transpose(0, 3, 1, 4, 2))


def _inverses(matrices: Array, is_free: Array) -> Array:
    both = is_free[:, :, None] & is_free[:, None]
    return np.asarray(np.linalg.inv(np.where(both, matrices, np.eye(both.shape[1]))) * both, "f")


@functools.cache
def _on_entities(corners: int) -> tuple[Array, Array]:
    """For the entities with so many corners: [entity, function], lowest order first, and the
    integrals [entity, local axes, function, function] of their slopes' products."""
    functions = np.array(
        [
            [n for n, (own, _) in enumerate(TETRAHEDRON.modes) if {*own} == {*entity}]
            for entity in itertools.combinations(range(4), corners)
        ]
    )
    weights, slopes = tetrahedron_rule(MAX_ORDER)
    own = (slopes[functions] * np.sqrt(weights)).swapaxes(1, 2)
    integrals = own[:, :, None] @ own[:, None].mT
    return functions, integrals.reshape(len(functions), 9, *integrals.shape[-2:])
