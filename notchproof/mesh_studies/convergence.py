"""Checks the numbers of a mesh study, and judges it."""

import math
import numbers
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from notchproof.errors import BadInput
from notchproof.mesh_studies.classification import classified
from notchproof.mesh_studies.record import Convergence
from notchproof.mesh_studies.richardson import ThreeMeshes

LEAST_RATIO = 1.3  # of two sizes, as Celik et al. ask
MOST_MESHES = 1000


def convergence(
    sizes: Iterable[float], values: Iterable[float], *, dimensions: int | None = None
) -> Convergence:
    """Judges the values of one quantity on three or more meshes, which may be in any order.

    `sizes` are those of the elements where the value is read. With `dimensions`, 1, 2 or 3, they
    are the numbers of elements instead, of meshes that were refined evenly.
    Raises BadInput if they make no mesh study.
    """
    given = _numbers("elements" if dimensions else "sizes", sizes)
    read = _numbers("values", values)
    _check(given, read, dimensions)
    lengths = [each ** (-1 / dimensions) for each in given] if dimensions else given
    own_sizes, own_values = zip(*sorted(zip(lengths, read, strict=True)), strict=True)
    finest = ThreeMeshes(own_sizes[:3], own_values[:3])
    before = ThreeMeshes(own_sizes[1:4], own_values[1:4]) if len(read) > 3 else None
    found = classified(finest, before)
    notes = (*found.notes, *_notes_on_meshes(finest, given, dimensions))
    return replace(found, sizes=own_sizes, values=own_values, notes=notes)


def _numbers(name: str, given: Any) -> list[float]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise BadInput(f"{name} must be a list of numbers, one for each mesh.", name)
    for place, each in enumerate(found := [*given]):
        is_number = isinstance(each, numbers.Real) and not isinstance(each, bool)
        if not (is_number and abs(each) < 1e150):
            raise BadInput(f"{name} must be finite numbers, but one is {each!r:.40}.", name, place)
    return [*map(float, found)]


def _check(sizes: Sequence[float], values: Sequence[float], dimensions: int | None) -> None:
    name, one = ("elements", "number of elements") if dimensions else ("sizes", "size")
    if dimensions not in (None, 1, 2, 3):
        raise BadInput(f"dimensions must be 1, 2 or 3, but is {dimensions!r:.40}.", "dimensions")
    if len(sizes) != len(values):
        message = f"there are {len(sizes)} {name} and {len(values)} values."
        raise BadInput(f"{message} Give one of each for every mesh.", "values")
    if len(sizes) < 3:
        raise BadInput(
            f"a mesh study needs three meshes, and this has {len(sizes)}. Two cannot tell a "
            "converging stress from a singular one."
        )
    if len(sizes) > MOST_MESHES:
        raise BadInput(f"a mesh study may have {MOST_MESHES} meshes, and this has {len(sizes):,}.")
    for place, size in enumerate(sizes):
        if size < 1e-150:
            raise BadInput(f"a {one} must be above 0, but is {size:g}.", name, place)
        if dimensions and size % 1:
            raise BadInput(f"a {one} must be whole, but is {size:g}.", name, place)
        if any(math.isclose(size, other, rel_tol=1e-9) for other in sizes[:place]):
            raise BadInput(f"two meshes have the {one} {size:g}. Keep one.", name, place)


def _notes_on_meshes(
    finest: ThreeMeshes, given: Sequence[float], dimensions: int | None
) -> Iterator[str]:
    if (ratio := math.exp(min(finest.log_ratios))) < LEAST_RATIO - 1e-9:
        yield (
            f"Two of the meshes differ in size by only {ratio:.3g} times. Below {LEAST_RATIO}, the "
            "noise of remeshing can hide the trend."
        )
    if dimensions:
        yield (
            f"A size is taken as the number of elements to the power of -1/{dimensions}. If the "
            "meshes were refined only at the notch, give the size there instead."
        )
    elif all(each % 1 == 0 for each in given) and max(given) >= 500:
        yield "These sizes are read as lengths. If they are numbers of elements, say so."
