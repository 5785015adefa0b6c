"""Reads K from the jump across each crack, and refines until two orders agree on it."""

from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import norm
from notchproof.meshes.geometry.straight_cracks import CrackTip, tips_of
from notchproof.solvers.dbem.adaptivity import first_sizing, rounds
from notchproof.solvers.dbem.field import Field
from notchproof.solvers.dbem.peak import located
from notchproof.solvers.estimation.estimate import Reading
from notchproof.solvers.fracture.crack_line import moved_peak
from notchproof.solvers.fracture.intensity import Intensity, contact_notes
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Problem, Solution, Solved, read_all

NODES = 5, 7  # on each panel, in the rougher and the better solution
# At a singular point the error falls only as the order does, and is then 2.5 times the gap.
GAP_TO_ERROR = 3.0
# Two orders can agree by chance, so a bar is never less than this share of the accuracy.
DOUBT = 1 / 10


def solve(problem: Problem, request: Request, limits: Limits) -> Solved:
    """Gives the best that the limits allow."""
    peak, elements = None, 0
    if problem.body.cracks_at_peak:
        peak, elements = located(problem, request.accuracy, limits)
    # The rougher crack starts as far from the peak as that may be off, so the gap holds that too.
    aside = peak and replace(peak, u=moved_peak(peak))
    problems = [problem.cracked(request.crack, each) for each in (aside, peak)]
    tips = [tips_of(each.body.outline) for each in problems]
    sizing = first_sizing(problems[1].body.outline, tips[1], request.accuracy)
    points = [tip.point for tip in tips[1]]
    history: tuple[tuple[int, float], ...] = ()
    for rough, best, used in rounds(problems, tips, sizing, NODES, limits, lambda: points):
        solution = _read(rough, best, tips, request)
        history += solution.history
        solution = replace(solution, elements=max(used, elements), history=history)
        if solution.shortfall(request) <= 1:
            break
    return Solved(solution)


def _read(rough: Field, best: Field, tips: list[list[CrackTip]], request: Request) -> Solution:
    coarse, fine = (
        np.array([f.intensities(tip) for tip in own])
        for f, own in zip((rough, best), tips, strict=True)
    )
    # K_I and K_II share their gaps, as either alone can vanish by chance.
    least = DOUBT * min(request.accuracy, 1e-3) + best.problem.body.cutoff
    errors = np.maximum(GAP_TO_ERROR * norm(fine - coarse), least * norm(fine))
    found = [
        Intensity(*(Reading(k, error, abs(k)) for k in both))
        for both, error in zip(fine.tolist(), errors.tolist(), strict=True)
    ]
    governing = Intensity.governing(found, best.problem.body.outline, request.accuracy)
    history = tuple(
        (2 * f.moved.size, float(k[:, 0].max())) for f, k in ((rough, coarse), (best, fine))
    )
    readings, notes = read_all(request.quantities, governing), contact_notes(found, best.parting)
    return Solution(None, readings, history=history, notes=notes)
