"""What all solvers share: the adaptive loop, the parts of an error estimate, and named notches."""

import pytest

import notchproof
from notchproof.errors import BadInput
from notchproof.meshes.meshing.mesh import MeshTooLarge
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.cases.case import Case
from notchproof.solvers.estimation.adaptivity import CannotRefine, Discretisation, solve_adaptively
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution, Solved

from support import BAR

ACCURACY = 1e-3


class Scripted(Discretisation):
    """Its steps are the errors of a K_t of 1, or an exception. The value is the step's number."""

    def __init__(self, *steps, provisional=0):
        super().__init__(Request(ACCURACY), Limits())
        self.steps, self.provisional, self.step = steps, provisional, 0

    def solve(self):
        errors = self.steps[self.step]
        if isinstance(errors, Exception):
            raise errors
        estimate = Estimate(self.step, errors, scale=1.0, quantity="kt")
        return Solved(Solution((estimate,)), is_provisional=self.step < self.provisional)

    def refine(self, solved, indicators):
        self.step += 1
        return self.step < len(self.steps)


WIDE, NARROWER, CONVERGED = (ErrorParts(each * ACCURACY) for each in (9, 3, 0.5))


@pytest.mark.parametrize(
    ("scripted", "given"),
    [
        (Scripted(WIDE, CONVERGED, CONVERGED.times(0.1)), 1),
        (Scripted(WIDE, NARROWER, WIDE), 1),
        (Scripted(NARROWER, WIDE, MeshTooLarge("too many")), 0),
        (Scripted(CONVERGED, NARROWER, provisional=1), 1),
        (Scripted(ErrorParts(ACCURACY, truncation=2 * ACCURACY), CONVERGED), 0),
    ],
    ids=["converges", "gets worse", "hits a limit", "provisional", "truncation rules"],
)
def test_the_loop_gives_the_best_step_and_stops_when_refining_cannot_help(scripted, given):
    assert solve_adaptively(scripted).solution.estimate("kt").value == given


def test_the_loop_says_what_stopped_it():
    solved = solve_adaptively(Scripted(WIDE, CannotRefine("out of memory")))
    assert solved.solution.stopped == "out of memory"
    with pytest.raises(CannotRefine):
        solve_adaptively(Scripted(CannotRefine("out of memory")))


def test_a_floor_is_a_part_of_its_own():
    errors = ErrorParts(discretisation=1, truncation=2)
    assert errors.at_least(2) == errors
    assert errors.at_least(5).times(-2) == ErrorParts(discretisation=2, truncation=4, floor=4)


def test_only_a_linear_case_shares_its_solve_with_other_loads(monkeypatch):
    kind = specimen_named("stepped-bar")

    def keys():
        cases = (Case.build(kind.build(BAR | {"stress": each}), ["fem"]) for each in (100, 200))
        return {task.key for case in cases for task in case.tasks}

    assert len(keys()) == 1
    monkeypatch.setattr(kind, "scales_with_load", False)
    assert len(keys()) == 2
    with pytest.raises(BadInput, match="not linear"):
        Case.build(kind.build(BAR | {"load": "combined", "force": 1, "torque": 1}))


@pytest.mark.slow
def test_a_solid_gives_the_least_stress_of_the_axisymmetric_model():
    """In bending it lies in the mirror image of the quarter that is solved."""
    bar = {"large": 40, "small": 24, "radius": 4, "load": "bending", "quantities": "least_stress"}
    solid = notchproof.solve("solid-stepped-bar", **bar)["least_stress"]
    section = notchproof.solve("stepped-bar", section="round", solver="bfm", **bar)["least_stress"]
    assert solid.status == "ok"
    assert abs(solid.value - section.value) <= solid.error + section.error
