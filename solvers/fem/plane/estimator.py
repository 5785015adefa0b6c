"""Reads an uncracked body's results from two solutions: a better one, and a rougher one."""

import functools
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.dual_weighted_residual import pollution
from notchproof.solvers.fem.plane.field import Field
from notchproof.solvers.fem.plane.first_mesh import COARSEST
from notchproof.solvers.fem.plane.surface import slopes_of, surface_of
from notchproof.solvers.fracture.crack_line import CrackLine, Interior, sample_profile
from notchproof.solvers.fracture.crack_start import crack_start
from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.request import Request
from notchproof.solvers.interface.solution import Solution, Solved, read_all
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.samples import Samples, read_at
from notchproof.solvers.stress.section_stress import KINKED, NotchSlope, NotchStress, searched
from notchproof.solvers.stress.tensors import Measure, largest_principal

# Two orders can agree by chance, with their errors near and far cancelling. So an error bar is
# never less than this share of the accuracy that the mesh was made for.
DOUBT = 1 / 50
FIXED_DOUBT = 1 / 25  # the same, of an allowance that no accuracy changes, as an angle's


def read_solution(best: Field, rough: Field, request: Request) -> Solved:
    body, fields = best.problem.body, (best, rough)
    least = 0.0 if request.recipe else DOUBT * min(request.accuracy, COARSEST)
    surfaces = functools.cache(
        lambda *segments: [surface_of(each, list(segments)) for each in fields]
    )
    on_notch = surfaces(*searched(body))

    def widened(_: Measure, peak: Peak) -> float:
        sent = float(pollution(best, rough, peak).sum())
        # One element feels all through it what is not smooth at its end.
        slow = KINKED if stress.is_by_rough_end(peak) and not stress.is_at_kink(peak) else 1
        return max(
            slow * peak.error, least * abs(peak.stress), sent + body.cutoff * abs(peak.stress)
        )

    def least_fixed(name: str) -> float:
        return 0 if request.recipe else FIXED_DOUBT * quantities()[name].fixed

    def core_stress(segment: int) -> tuple[float, float]:
        fine = best.core_stress(segment)
        return fine, 2 * abs(fine - rough.core_stress(segment))

    def along(line: CrackLine, u: float) -> tuple[Array, Array]:
        fine, coarse = (
            np.append(on[peak.segment](u)[0], line.opening_stress(field.stresses_at(line.points)))
            for field, on in zip(fields, on_notch, strict=True)
        )
        return fine, np.abs(fine - coarse)

    stress = NotchStress(
        body,
        lambda some: Samples.of(body, *surfaces(*some)),
        widened,
        core_stress,
        poisson=best.problem.material.poisson,
    )
    slope = NotchSlope(
        stress, lambda u: Samples.of(body, slopes_of(best, [*u]), slopes_of(rough, [*u]))
    )
    peak = stress.mouth if request.crack_line else stress.peak
    if request.angle:
        peak = crack_start(body.outline, traces := stress.traces(largest_principal), peak)
        peak = traces[peak.segment].sharpened(peak)
    _check_cuts(best, request.accuracy)
    interior = Interior(stress, best.tensors_at, rough.tensors_at, request.critical_distance)
    readings = {
        name: replace(each, error=max(each.error, least * abs(each.value), least_fixed(name)))
        for name, each in read_all(request.quantities, stress, slope, interior).items()
    }
    history = tuple(
        (field.unknowns, read_at(body, on, largest_principal, peak))
        for field, on in zip(fields[::-1], on_notch[::-1], strict=True)
    )
    profile = sample_profile(body, peak, along) if request.crack_line else None
    return Solved(Solution(peak, readings, profile, history=history), stress, slope, best)


def _check_cuts(field: Field, accuracy: float) -> None:
    """Where a long body was ended, the stress must be that of a plain bar.

    All solvers share the outline, so their agreement cannot show this. A disturbance that reaches
    the end has died down as much again by the time its echo is back at the notch.
    """
    body = field.problem.body
    if not body.cuts:
        return
    points = np.array(
        [body.outline.segments[index].curve.at([0.1, 0.5, 0.9]) for index in body.cuts]
    )
    across, along = field.stresses_at(points.reshape(-1, 2))[:, :2].T.reshape(2, -1, 3)
    left = (np.abs(across).max(1) + np.abs(along @ [0.5, -1, 0.5])) / np.abs(along).max(1)
    if left.max() ** 2 > max(accuracy, 1e-4) / 4:
        raise ArithmeticError(
            f"the body is too short: {left.max():.1%} of the disturbance reaches its end"
        )
