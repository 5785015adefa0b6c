"""Classifies a mesh study, and only then extrapolates it.

For an error of C·h^p, the sign of p decides. But unstructured meshes scatter so much that p alone
often takes a singular stress for a converging one. So the slope of the values themselves, on
logarithmic axes, is a second check, after Sinclair, Beisheim and Roache (2016).
"""

import math
from dataclasses import replace

from notchproof.mesh_studies.corners import NEAR, singular_point
from notchproof.mesh_studies.record import Convergence
from notchproof.mesh_studies.richardson import SAFETY_FACTOR, ThreeMeshes

# Within this fraction of the threshold, three meshes cannot tell slow convergence from a weak
# singularity.
UNDECIDED_BAND = 0.1
NO_CHANGE = 1e-12  # of the values
# Remeshing alone moves a converged peak by about this fraction, so changes that grow but are
# smaller prove nothing, unless a fourth mesh gives the same exponent.
MESH_NOISE = 0.01
SAME_ORDER = 0.1  # two apparent orders that differ by less confirm each other
# At sharp corners the slope between two meshes was mostly below the first of these, and more than
# the second fraction of the slope before. That over three meshes was always below the third.
SINGULAR_SLOPE, STEADY_SLOPE, SUSPECT_SLOPE = -0.2, 0.4, -0.15
# A corner's exponent is no lower than about this. Below it there are only those of point forces.
LOWEST_OF_CORNER, OF_POINT_FORCES = -0.6, (-1, -2)
# For the cautious interval: Roache's safety factor for an unknown order, and the order at which
# linear elements give a stress.
CAUTIOUS_FACTOR, CAUTIOUS_ORDER = 3.0, 1.0
FINER_MESH = "Add a mesh with elements half as large."


def classified(finest: ThreeMeshes, before: ThreeMeshes | None) -> Convergence:
    """`before` leaves out the finest mesh, and takes in the fourth."""
    if not _changes(finest):
        return _undecided(
            "Two of the three finest meshes give the same value, so there is no order to find. "
            "Give more digits, and check that the elements got smaller where the value is read."
        )
    if finest.oscillates:
        return _oscillating(finest)
    before = before if before and _changes(before) else None
    is_confirmed = bool(
        before and not before.oscillates and abs(before.order - finest.order) <= SAME_ORDER
    )
    is_close = abs(finest.shrinkage - 1) <= UNDECIDED_BAND
    if is_close and not (is_confirmed and finest.order < NEAR):
        return _undecided(
            "The changes from mesh to mesh hardly shrink or grow. That may be slow convergence, or "
            f"a weak singularity. {FINER_MESH}"
        )
    if is_close or finest.shrinkage < 1:
        return _diverging(finest, before, is_confirmed)
    return _converging(finest, before, is_confirmed)


def _changes(meshes: ThreeMeshes) -> bool:
    return min(map(abs, meshes.changes)) > NO_CHANGE * max(map(abs, meshes.values))


def _undecided(why: str) -> Convergence:
    return Convergence("undecided", notes=(why,))


def _converging(finest: ThreeMeshes, before: ThreeMeshes | None, is_confirmed: bool) -> Convergence:
    """The changes shrink."""
    if is_confirmed:
        return _extrapolated("converging", finest)
    if finest.slope(0, 1) <= min(SINGULAR_SLOPE, STEADY_SLOPE * finest.slope(1, 2)):
        return _undecided(
            "The changes shrink, but the value still grows about as fast as a singular stress "
            f"does. {FINER_MESH}"
        )
    notes = _if_suspect(finest)
    if before and (before.oscillates or not 0.5 < before.order / finest.order < 2):
        notes.append("The fourth finest mesh does not follow this order.")
    return _extrapolated("converging", finest, *notes)


def _oscillating(finest: ThreeMeshes) -> Convergence:
    if finest.shrinkage <= 1 + UNDECIDED_BAND:
        why = f"The swings do not die away, so the study has no limit yet. {FINER_MESH}"
        return Convergence("oscillating", notes=(why,))
    why = "The value swings from mesh to mesh, so its order and its extrapolation mean little."
    return _extrapolated("oscillating", finest, why, *_if_suspect(finest))


def _if_suspect(finest: ThreeMeshes) -> list[str]:
    if finest.slope(0, 2) > SUSPECT_SLOPE:
        return []
    return [
        f"The value grew by {100 * (finest.values[0] / finest.values[2] - 1):.0f} % over these "
        f"three meshes, as a singular stress can, and the last change may be small by chance. "
        f"{FINER_MESH}"
    ]


def _diverging(finest: ThreeMeshes, before: ThreeMeshes | None, is_confirmed: bool) -> Convergence:
    """The changes do not shrink. A singular point is only one cause of that."""
    order, slope = min(finest.order, 0.0), finest.slope(0, 2)
    is_possible = order >= LOWEST_OF_CORNER or any(
        abs(order - each) < NEAR / 2 for each in OF_POINT_FORCES
    )
    is_unlike_singular = (
        slope >= 0
        or abs(finest.changes[0]) < MESH_NOISE * abs(finest.values[0])
        or (not is_possible and slope > SINGULAR_SLOPE)
        or (before is not None and before.shrinkage > 1 and slope > SINGULAR_SLOPE)
    )
    if is_unlike_singular and not is_confirmed:
        return _undecided(
            "The last change is larger than a converging study allows, but the values do not run "
            f"as a singular stress does. The meshes may be too coarse, or unlike. {FINER_MESH}"
        )
    exponent = order if is_possible or is_confirmed else slope
    why = (
        "The value grows without limit as the mesh is refined, so no mesh gives a peak stress. "
        "Model the real radius, load or support, or use a stress intensity factor. A notch that "
        "is far smaller than the elements looks the same, until they resolve it."
    )
    found = Convergence("diverging", exponent, singularity=singular_point(exponent), notes=(why,))
    if is_confirmed or abs(order - slope) <= NEAR:
        return found
    rough = (
        f"The exponent is rough, and so is the kind of point: the changes give {order:.2g}, and "
        f"the values themselves {slope:.2g}. {FINER_MESH}"
    )
    return replace(found, notes=(why, rough))


def _extrapolated(behaviour: str, finest: ThreeMeshes, *notes: str) -> Convergence:
    value, order = finest.values[0], finest.order
    correction = finest.correction(order)
    reach = SAFETY_FACTOR * abs(correction)
    cautious = CAUTIOUS_FACTOR * abs(finest.correction(min(order, CAUTIOUS_ORDER)))
    # The two finest meshes may agree by chance.
    cautious = max(cautious, abs(finest.changes[1]) / math.expm1(sum(finest.log_ratios)))
    limits = (
        "On unstructured meshes the GCI's interval often misses the truth, so prefer the cautious "
        "one. Neither sees an error from elements that all the meshes share."
    )
    return Convergence(
        behaviour,
        order,
        value + correction,
        reach / abs(value) if abs(value) > NO_CHANGE * reach else None,
        (value - reach, value + reach),
        (value - cautious, value + cautious),
        notes=(*notes, limits),
    )
