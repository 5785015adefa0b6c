"""Cholesky factors by the multifrontal method (Duff and Reid 1983), straight from element matrices.

Each part of a dissected mesh adds up a small dense matrix, its *front*, and eliminates the dofs
that no other part touches. LAPACK does that faster than SciPy's sparse solver does the whole.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm, dtrsv
from scipy.linalg.lapack import dpotrf, dtrtri

from notchproof.meshes.geometry.curves import Array

SINGULAR = "the stiffness matrix is singular, to the digits that it has"


def cholesky(
    matrices: Array | Callable[[int], Array],
    element_dofs: Array,
    patches: Array,
    constrained: Array,
    is_rough: bool = False,
) -> Callable[[Array], Array]:
    """Gives what turns loads [dof], or [dof, case], into displacements. Those that are
    `constrained` come out as 0.

    Where elements differ in size, a function gives their matrices, and constrained dofs pad their
    rows. A rough solve is for a preconditioner, and takes one case: its factors are inverted and
    kept in single precision, which halves their memory and their time.
    """
    homes = np.where(constrained, 0, _homes(element_dofs, patches, len(constrained)))
    # Rows run in the order of elimination. Constrained dofs share one more, which every front has.
    # NumPy sorts small integers by radix, which is several times faster.
    turns = (patches.max() - homes).astype(np.min_scalar_type(patches.max()))
    free = np.argsort(turns, kind="stable")[: len(constrained) - constrained.sum()]
    spare = len(free)
    row_of = np.full(len(constrained), spare)
    row_of[free] = np.arange(spare)
    owned = np.bincount(homes, minlength=patches.max() + 1).tolist()
    by_patch, first_patch = np.argsort(patches, kind="stable"), int(patches.min())
    starts = np.searchsorted(patches[by_patch], np.arange(len(owned) + 1)).tolist()
    element_rows, places = row_of[element_dofs], np.empty(spare + 1, int)
    with_spare = np.column_stack([element_rows, np.full(len(element_rows), spare)])
    steps: list[tuple[slice, Array, Array, Array]] = []
    inverted: list[tuple[Array, int, Array]] = []

    def patch_front(part: int) -> tuple[Array, Array]:
        elements = by_patch[starts[part] : starts[part + 1]]
        rows = _distinct(with_spare[elements].ravel())
        places[rows] = np.arange(size := len(rows))
        local = places[element_rows[elements]]
        if callable(matrices):
            front: Array = np.zeros(size * size)
            for own, matrix in zip(local, map(matrices, elements), strict=True):
                entries = size * own[: len(matrix), None] + own[: len(matrix)]
                np.add.at(front, entries.ravel(), matrix.ravel())
            return rows, front.reshape(size, size)
        entries = (local * size)[:, :, None] + local[:, None]
        front = np.bincount(entries.ravel(), matrices[elements].ravel(), size * size)
        return rows, front.reshape(size, size)

    def joined_front(*halves: tuple[Array, Array]) -> tuple[Array, Array]:
        rows, spread = _distinct(np.concatenate([rim for rim, _ in halves])), []
        for rim, matrix in halves:
            places[rows] = len(rim) - 1  # what a half lacks, it reads from its row of zeros
            places[rim] = np.arange(len(rim))
            spread.append(matrix.take(local := places[rows], 1).take(local, 0))
        spread[0] += spread[1]
        return rows, spread[0]

    # For each part that waits for its other half: its rim's rows, and their upper triangle.
    waiting: list[tuple[Array, Array]] = []
    for part in _halves_first(1, first_patch):
        rows, front = (
            patch_front(part) if part >= first_patch else joined_front(waiting.pop(), waiting.pop())
        )
        if own := owned[part]:
            front = front.T  # as LAPACK stores it
            lower, failed = dpotrf(front[:own, :own], lower=1, clean=0)
            if failed:
                raise ArithmeticError(SINGULAR)
            below = dtrsm(1.0, lower, front[own:, :own], side=1, lower=1, trans_a=1)
            front = dsyrk(-1.0, below, 1.0, front[own:, own:], lower=1).T
            if is_rough:
                inverse = np.tril(dtrtri(lower, lower=1)[0])
                inverted.append((rows, own, np.vstack([inverse, -below @ inverse], dtype="f")))
            else:
                steps.append((slice(rows[0], rows[0] + own), rows[own:], lower, below))
        front[-1] = front[:, -1] = 0
        waiting.append((rows[own:], front))

    def solve(loads: Array) -> Array:
        values = np.concatenate([loads[free], np.zeros((1, *loads.shape[1:]))])
        for own, rim, lower, below in steps:
            if values[own].any():  # most parts carry no load
                values[own] = solved = _substituted(lower, values[own], False)
                values[rim] -= below @ solved
        values[spare] = 0
        for own, rim, lower, below in reversed(steps):
            values[own] = _substituted(lower, values[own] - below.T @ values[rim], True)
        return np.asarray(values[row_of])

    def solve_roughly(loads: Array) -> Array:
        values = np.append(loads[free], 0).astype("f")
        for rows, own, matrix in inverted:
            passed = matrix @ values[rows[0] : rows[0] + own]
            values[rows[0] : rows[0] + own] = 0
            values[rows] += passed
        values[spare] = 0
        for rows, own, matrix in reversed(inverted):
            values[rows[0] : rows[0] + own] = values[rows] @ matrix
        return np.asarray(values[row_of])

    return solve_roughly if is_rough else solve


def _substituted(lower: Array, values: Array, transposed: bool) -> Any:
    if values.ndim == 1:
        return dtrsv(lower, values, lower=1, trans=transposed)
    return dtrsm(1.0, lower, values.T, side=1, lower=1, trans_a=not transposed).T


def entries_needed(element_dofs: Array, patches: Array, constrained: Array) -> float:
    """The most numbers that `cholesky` holds at once."""
    homes = _homes(element_dofs, patches, len(constrained))
    owned = np.bincount(homes[~constrained], minlength=patches.max() + 1).astype(float)
    keys = (patches[:, None] * len(constrained) + element_dofs)[~constrained[element_dofs]]
    fronts = np.zeros(len(owned))
    while len(keys):  # from the patches up to the whole
        parts, dofs = np.divmod(np.unique(keys), len(constrained))
        fronts += np.bincount(parts, minlength=len(owned))
        keys = (parts // 2 * len(constrained) + dofs)[parts != homes[dofs]]
    return float(owned @ fronts + 4 * fronts.max() ** 2)


@functools.cache
def _halves_first(part: int, first_patch: int) -> tuple[int, ...]:
    halves = (2 * part, 2 * part + 1) if part < first_patch else ()
    return (*(each for half in halves for each in _halves_first(half, first_patch)), part)


def _homes(element_dofs: Array, patches: Array, count: int) -> Array:
    """For each dof, the smallest part that holds all its elements."""
    first, last = np.full(count, patches.max()), np.zeros(count, int)
    each = np.repeat(patches, element_dofs.shape[1])
    np.minimum.at(first, element_dofs.ravel(), each)
    np.maximum.at(last, element_dofs.ravel(), each)
    return np.asarray(first >> np.frexp(first ^ last)[1])  # the binary digits that they share


def _distinct(rows: Array) -> Array:
    """As np.unique, which takes several times as long on so few. It sorts `rows` too."""
    rows.sort()
    is_new = np.empty(len(rows), bool)
    is_new[0], is_new[1:] = True, rows[1:] != rows[:-1]
    return np.asarray(rows[is_new])
