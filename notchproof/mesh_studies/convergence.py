"""Classifies a mesh study, and only then extrapolates it."""

import math
import numbers
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from notchproof.errors import BadInput
from notchproof.mesh_studies.corners import NEAR, singular_point
from notchproof.mesh_studies.richardson import SAFETY_FACTOR, ThreeMeshes
from notchproof.wording import aligned, plain

# Within this fraction of the threshold, three meshes cannot tell slow convergence from a weak
# singularity (after Sinclair, Beisheim and Roache 2016).
UNDECIDED_BAND = 0.1
NO_CHANGE = 1e-12  # of the values
# Remeshing alone moves a converged peak by about this fraction, so changes that grow but are
# smaller prove nothing, unless a fourth mesh gives the same exponent.
MESH_NOISE = 0.01
STRONGEST = -2.5  # no singular point has a lower exponent
SAME_ORDER = 0.1  # two apparent orders that differ by less confirm each other
LEAST_RATIO = 1.3  # of two sizes, as Celik et al. ask
LARGE_GCI = 0.1
# For the cautious interval: Roache's safety factor for an unknown order, and the order at which
# linear elements give a stress.
CAUTIOUS_FACTOR, CAUTIOUS_ORDER = 3.0, 1.0
MOST_MESHES = 1000
FINER_MESH = "Add a mesh with elements half as large."


@dataclass(frozen=True)
class Convergence:
    """What a mesh study shows, from its three finest meshes.

    `behaviour` is converging, oscillating, diverging or undecided. `order` is the apparent order p,
    for an error that goes as the element size to that power. In a diverging study it is the
    singularity's exponent, 0 or less, and `singularity` says which kind of point has it.
    `extrapolated` is Richardson's value for a size of 0. `gci` is the grid convergence index, a
    fraction of the finest mesh's value, and `interval` is that value less and plus so much.
    `cautious_interval` is a wider one, which holds the truth more often. What a study cannot give
    is None. `sizes` and `values` are the meshes', finest first.
    """

    behaviour: str
    order: float | None = None
    extrapolated: float | None = None
    gci: float | None = None
    interval: tuple[float, float] | None = None
    cautious_interval: tuple[float, float] | None = None
    singularity: str | None = None
    sizes: tuple[float, ...] = ()
    values: tuple[float, ...] = ()
    notes: tuple[str, ...] = ()

    def rows(self, unit: str = "") -> list[tuple[str, str]]:
        """For a table: each finding with its name."""

        def span(ends: tuple[float, float] | None) -> str:
            return f"{plain(ends[0])} to {plain(ends[1])} {unit}" if ends else ""

        order = "" if self.order is None else f"{round(self.order, 3) + 0.0:.3g}"
        limit = "none" if self.extrapolated is None else f"{plain(self.extrapolated)} {unit}"
        found = {
            "Behaviour": self.behaviour,
            "Finest mesh": f"{plain(self.values[0])} {unit}",
            "Exponent" if self.singularity else "Apparent order": order,
            "As at": self.singularity or "",
            "Extrapolated": limit,
            "GCI": "" if self.gci is None else f"{100 * self.gci:.3g} %",
            "Its interval": span(self.interval),
            "Cautious interval": span(self.cautious_interval),
        }
        return [(name, text.strip()) for name, text in found.items() if text]

    def __str__(self) -> str:
        return "\n".join([*aligned(self.rows()), *(f"Note: {each}" for each in self.notes)])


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
    found = _classified(finest, before if before and _changes(before) else None)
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


def _changes(meshes: ThreeMeshes) -> bool:
    return min(map(abs, meshes.changes)) > NO_CHANGE * max(map(abs, meshes.values))


def _undecided(why: str) -> Convergence:
    return Convergence("undecided", notes=(why,))


def _classified(finest: ThreeMeshes, before: ThreeMeshes | None) -> Convergence:
    """`before` leaves out the finest mesh, and takes in the fourth."""
    if not _changes(finest):
        return _undecided(
            "Two of the three finest meshes give the same value, so there is no order to find. "
            "Give more digits, and check that the elements got smaller where the value is read."
        )
    if finest.oscillates:
        return _oscillating(finest)
    is_confirmed = bool(
        before and not before.oscillates and abs(before.order - finest.order) <= SAME_ORDER
    )
    is_close = abs(finest.shrinkage - 1) <= UNDECIDED_BAND
    if is_close and not (is_confirmed and finest.order < NEAR):
        return _undecided(
            "The changes from mesh to mesh hardly shrink or grow. That may be slow convergence, or "
            f"a weak singularity. {FINER_MESH}"
        )
    if finest.order < NEAR and (is_close or finest.shrinkage < 1):
        return _diverging(finest, before, is_confirmed)
    found = _extrapolated("converging", finest)
    if not before or (not before.oscillates and 0.5 < before.order / finest.order < 2):
        return found
    if not before.oscillates and before.order < NEAR and (found.gci or 0) > LARGE_GCI:
        return _undecided(
            "The coarser meshes diverge, and the finest still changes the value much. It may "
            f"only just have begun to resolve a notch, or the stress may be singular. {FINER_MESH}"
        )
    unsteady = "The fourth finest mesh does not follow this order, so take the cautious interval."
    return replace(found, notes=(*found.notes, unsteady))


def _oscillating(finest: ThreeMeshes) -> Convergence:
    if finest.shrinkage <= 1 + UNDECIDED_BAND:
        why = f"The swings do not die away, so the study has no limit yet. {FINER_MESH}"
        return Convergence("oscillating", notes=(why,))
    why = "The value swings from mesh to mesh, so its order and its extrapolation mean little."
    return replace(_extrapolated("oscillating", finest), notes=(why,))


def _diverging(finest: ThreeMeshes, before: ThreeMeshes | None, is_confirmed: bool) -> Convergence:
    """The changes do not shrink. A singular point is only one cause of that."""
    (value, next_value, _), change = finest.values, abs(finest.changes[0])
    is_unlike_singular = (
        abs(value) < abs(next_value)
        or change < MESH_NOISE * abs(value)
        or (before is not None and before.shrinkage > 1 + UNDECIDED_BAND)
    )
    if finest.order < STRONGEST or (is_unlike_singular and not is_confirmed):
        return _undecided(
            "The last change is larger than a converging study allows, but the values do not run "
            f"as a singular stress does. The meshes may be too coarse, or unlike. {FINER_MESH}"
        )
    exponent = min(finest.order, 0.0)
    why = (
        "The value grows without limit as the mesh is refined, so no mesh gives a peak stress. "
        "Model the real radius, load or support, or use a stress intensity factor. A notch that "
        "is far smaller than the elements looks the same, until they resolve it."
    )
    return Convergence("diverging", exponent, singularity=singular_point(exponent), notes=(why,))


def _extrapolated(behaviour: str, finest: ThreeMeshes) -> Convergence:
    value, order = finest.values[0], finest.order
    correction = finest.correction(order)
    reach = SAFETY_FACTOR * abs(correction)
    cautious = CAUTIOUS_FACTOR * abs(finest.correction(min(order, CAUTIOUS_ORDER)))
    # The two finest meshes may agree by chance.
    cautious = max(cautious, abs(finest.changes[1]) / math.expm1(sum(finest.log_ratios)))
    return Convergence(
        behaviour,
        order,
        value + correction,
        reach / abs(value) if value else None,
        (value - reach, value + reach),
        (value - cautious, value + cautious),
    )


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
