"""The stress along a crack's line: from a solve, or from the user, and the K_I that it gives."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from notchproof.api.solving import one_case, prepare
from notchproof.dimensions import LENGTH, STRESS
from notchproof.errors import BadInput
from notchproof.formats.table import Table
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.parameters import Parameter
from notchproof.meshes.specimens.base.residual_stress import check_reach, checked_profile
from notchproof.quantity_names import K1_BUECKNER
from notchproof.solvers.cases.result import Result
from notchproof.solvers.cases.tasks import run_task
from notchproof.solvers.fracture.weight_function import PAST_HALF, integrate_table, is_past_half
from notchproof.solvers.interface.request import Limits

LONGEST_PATH = 1.5  # in thicknesses: a path at 45° through the plate, with room to spare


@dataclass(frozen=True)
class StressProfile:
    """The stress normal to the crack's line in the uncracked body, from the surface inward."""

    solver: str
    depths: tuple[float, ...]
    stresses: tuple[float, ...]
    errors: tuple[float, ...]
    converged: bool
    units: dict[str, str] = field(default_factory=dict)  # if any value was given with one

    def to_csv(self) -> str:
        units = (LENGTH.label(self.units), STRESS.label(self.units), "")
        names = zip(("depth", "stress", "error"), units, strict=True)
        columns = tuple(f"{name} ({unit})" if unit else name for name, unit in names)
        rows = zip(self.depths, self.stresses, self.errors, strict=True)
        cells = ((depth, float(f"{stress:.9g}"), error) for depth, stress, error in rows)
        return Table(columns, tuple(dict(zip(columns, c, strict=True)) for c in cells)).to_csv()

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Saves a picture, as SVG, PNG or PDF by the path's ending."""
        from notchproof.report.profile_plot import save_profile_plot

        save_profile_plot(self.depths, self.stresses, self.errors, path)


def crack_line_stress(
    specimen: str, *, solver: str = "fem", accuracy: float | str = "0.1%", **parameters: Any
) -> StressProfile:
    """Through the whole thickness. The crack's depth does not matter, and may be left out."""
    kind = specimen_named(specimen)
    if K1_BUECKNER not in kind.offered:
        raise BadInput(f"a {kind.name} has no crack's line. Use weld-fillet or cracked-strip.")
    across = "thickness" if "thickness" in kind.parameters() else "width"
    study = one_case({"crack": f"{across} / 2"} | parameters, [solver], accuracy, [K1_BUECKNER])
    if across not in parameters:
        raise BadInput(f"{across} is missing. Give it.")
    entry = prepare(specimen, study, brief=True).only_entry
    case = entry.case
    outcome, _ = run_task(task := case.tasks[0], Limits())
    if not (outcome.solution and (profile := outcome.solution.profile)):
        raise ArithmeticError(f"the case could not be solved: {outcome.failure}")
    size, stress = case.specimen.size, case.specimen.stress
    return StressProfile(
        task.solver,
        tuple(float(f"{each * size:.12g}") for each in profile.depths),
        tuple(each * stress for each in profile.stresses),
        tuple(each * stress for each in profile.errors),
        outcome.solution.error_ratio(task.request) <= 1,
        entry.units,
    )


def integrate_profile(
    depths: Sequence[float], stresses: Sequence[float], *, crack: float, thickness: float
) -> Result:
    """Bueckner's K_I for an edge crack, under a stress that runs straight between the points.

    Depths are from the surface, and must reach the crack's tip. A depth given twice is a jump.
    The error is the change if a smooth curve ran through the points instead.
    """
    length = Parameter("length", "").checked
    crack, thickness = length("crack", crack), length("thickness", thickness)
    if crack >= thickness:
        raise BadInput(f"the crack ({crack:g}) runs through the plate (thickness {thickness:g}).")
    x, y = checked_profile(depths, stresses)
    check_reach(x, crack)
    beyond = f"the profile runs to depth {x[-1]:g}, but the thickness is {thickness:g}."
    if x[-1] > LONGEST_PATH * thickness:
        raise BadInput(f"{beyond} Are the depths, the crack and the thickness in one unit?")
    notes = [PAST_HALF] * is_past_half(crack, thickness)
    if x[-1] > 1.01 * thickness:  # more than rounding
        notes.append(f"{beyond.capitalize()} Check both.")
    found = integrate_table(x, y, crack, thickness)
    return Result("given", K1_BUECKNER, *found, "ok", " ".join(notes))
