"""A material's critical distance, from a plain and a notched endurance limit."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from notchproof.api.solving import one_case, prepare
from notchproof.compare.notches import by_notch
from notchproof.dimensions import LENGTH, STRESS
from notchproof.errors import BadInput, unknown
from notchproof.fatigue.distance import distance_for, distances_on_path
from notchproof.inputs.unit_system import in_one_system
from notchproof.inputs.units import measured
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.parameters import Parameter
from notchproof.meshes.specimens.base.residual_stress import checked_profile
from notchproof.quantity_names import KT
from notchproof.solvers.cases.result import Result
from notchproof.solvers.interface.request import Limits
from notchproof.studies.fatigue_rules import DISTANCES
from notchproof.studies.solving import in_this_process

METHODS = ("point", "line")


def critical_distance(
    specimen: str,
    *,
    plain: float | str,
    notched: float | str,
    accuracy: float | str = "0.1%",
    notch: str | None = None,
    **parameters: Any,
) -> dict[str, Result]:
    """L by the `point` and the `line` method, in the specimen's unit.

    `plain` and `notched` are endurance limits, the second in the specimen's nominal stress. The
    errors are those of the numerics, and hold none of the limits' own. `notch` names the one at
    which an outline's tests broke. By default, that is taken to be the worst.
    """
    given = {"plain": (STRESS, [measured(plain)]), "notched": (STRESS, [measured(notched)])}
    limits, _ = in_one_system(given)
    kf, kind = _notch_factor(limits["plain"][0], limits["notched"][0]), specimen_named(specimen)
    if not kind.notched or kind.dimension == 3 or parameters.get("load") == "combined":
        raise BadInput("a critical distance needs a notch under one load, with a nominal stress.")
    study = one_case(parameters, None, accuracy, [KT])
    entry = prepare(specimen, study, brief=True).only_entry
    if entry.has_real_loads:
        raise BadInput(
            "the loads are real stresses, and `stress` is not set. Set it to the nominal stress "
            "that they give, which is the one that the notched limit is in."
        )
    case, results = replace(entry.case, solvers=entry.case.solvers[:1]), in_this_process(Limits())

    key = WHOLE_PART
    if notch is None:
        case = replace(case, notch_quantities=())
    else:
        keys = {name: key for key, (name, _) in by_notch(case, results(case)).items()}
        if notch not in keys:
            raise unknown("notch", notch, keys or ["(none has a name)"])
        key = keys[notch]

    @functools.cache
    def solved(quantity: str, distance: float) -> Result:
        found = results(replace(case.asking(quantity), critical_distance=distance))
        missing = Result(found[0].solver, quantity, math.nan, math.nan, "failed", "it has no peak")
        return next((each for each in found if each.notch == key), missing)

    if (kt := solved(KT, 0.0)).status == "failed":
        raise ArithmeticError(f"the case could not be solved: {kt.note}")
    _check_reachable(kf, kt.value - kt.error)
    found = {}
    for method in METHODS:

        def predicted(distance: float, quantity: str = f"kf_{method}") -> tuple[float, float]:
            return solved(quantity, distance).value, solved(quantity, distance).error

        if each := distance_for(kf, predicted, *(end * case.specimen.size for end in DISTANCES)):
            found[method] = each
    distances = _results(kt.solver, kf, found, "no line within the specimen")
    return {k: replace(each, unit=LENGTH.label(entry.units)) for k, each in distances.items()}


def critical_distance_of_profile(
    depths: Sequence[float],
    stresses: Sequence[float],
    *,
    plain: float,
    notched: float,
    nominal: float,
) -> dict[str, Result]:
    """The same from the stress on a path below a notch, which was found under the stress `nominal`.

    The error is the change if a smooth curve, and not straight lines, ran through the points.
    """
    kf, (x, y) = _notch_factor(plain, notched), checked_profile(depths, stresses)
    factors = y / Parameter("positive", "").checked("nominal", nominal)
    _check_reachable(kf, factors[0])
    return _results("given", kf, distances_on_path(kf, x, factors), "no depth on the path")


def _notch_factor(plain: float, notched: float) -> float:
    positive = Parameter("positive", "").checked
    if (kf := float(positive("plain", plain) / positive("notched", notched))) < 1:
        raise BadInput(
            f"the notched limit ({notched:g}) is above the plain one ({plain:g}). Are they swapped?"
        )
    return kf


def _check_reachable(kf: float, kt: float) -> None:
    if kf >= kt:
        raise BadInput(
            f"the limits give a notch factor of {kf:.4g}, which is not below K_t ({kt:.4g}). No "
            "critical distance gives that. Is the notched limit in the same nominal stress as K_t?"
        )


def _results(
    solver: str, kf: float, found: dict[str, tuple[float, float]], none: str
) -> dict[str, Result]:
    missing = math.nan, math.nan, "failed", f"{none} gives a notch factor as low as {kf:.4g}"
    values = dict.fromkeys(METHODS, missing) | {k: (*each, "ok", "") for k, each in found.items()}
    return {method: Result(solver, "critical_distance", *each) for method, each in values.items()}
