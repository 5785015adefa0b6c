"""Runs CalculiX on ever finer meshes, until the differences between them are small enough."""

import math
from dataclasses import replace
from typing import Any

from notchproof.memory import usable_memory
from notchproof.meshes.model.model import Model
from notchproof.meshes.model.section import Section
from notchproof.quantity_names import KT
from notchproof.solvers.calculix.deck import ROOMY, deck_of
from notchproof.solvers.calculix.estimator import REFINEMENT_RATIO, NodalStress
from notchproof.solvers.calculix.mesh_sequence import ELEMENTS_PER_LIMIT, mesh_sequence
from notchproof.solvers.calculix.nodal_field import NodalField
from notchproof.solvers.calculix.pins import with_pin_forces
from notchproof.solvers.calculix.program import run_deck
from notchproof.solvers.calculix.result_file import nodal_results
from notchproof.solvers.calculix.surface_stress import with_known_tractions
from notchproof.solvers.estimation.adaptivity import CannotRefine, Discretisation, solve_adaptively
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.quantity import estimate_all
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution, Solved

FIRST_FINENESS = 2.0  # of the sequence. Before it, a mesh of fineness 1 only finds the peaks
MESHES_COMPARED = 3
# Of ccx's direct solver on a solid, times the degrees of freedom to the power of 4/3. Measured.
BYTES_FACTOR = 130


def solve(model: Model[Any], request: Request, limits: Limits) -> Solved:
    if isinstance(model.body, Section):
        model = with_pin_forces(model, request, limits)
    return solve_adaptively(CalculixDiscretisation(model, request, limits))


class CalculixDiscretisation(Discretisation[None]):
    max_steps = 12

    def __init__(self, model: Model[Any], request: Request, limits: Limits) -> None:
        super().__init__(request, limits)
        self.model, self.sequence = model, mesh_sequence(model, limits, request.algorithm)
        self.fineness, self.mesh = 1.0, self.sequence.mesh(1.0)
        self.fields: list[NodalField] = []

    def solve(self) -> Solved:
        mesh, dofs = self.mesh, self.mesh.points.size
        needed = BYTES_FACTOR * dofs ** (4 / 3) / 1e9
        available = min(self.limits.max_memory, usable_memory().available / 1e9)
        if mesh.dimension == 3 and needed > available:
            raise CannotRefine(
                f"CalculiX would need {needed:.2g} GB for {dofs:,} degrees of freedom, and "
                f"max_memory, or else the free memory, is {available:.2g} GB. Ask for less"
            )
        tell(f"CalculiX is solving {dofs:,} degrees of freedom")
        results = run_deck(deck_of(self.model, mesh, ROOMY, {}))
        stresses = nodal_results(results, "STRESS", len(mesh.points), 6)
        if mesh.dimension == 3:
            stresses = with_known_tractions(self.model, mesh, stresses)
        field = NodalField(self.model.body, mesh, stresses, self.sequence)
        self.fields = [*self.fields, field][-MESHES_COMPARED:]
        self.stress = NodalStress(self.fields, self.fineness)
        estimates = estimate_all(self.request, self.stress)
        elements = math.ceil(len(mesh.elements) / ELEMENTS_PER_LIMIT)
        solution = Solution(estimates, elements=elements)
        if kt := solution.estimate(KT):
            peak = kt.value * self.stress.notch.nominal_stress
            solution = replace(solution, history=((dofs, peak),))
        return Solved(solution, self.stress, is_provisional=len(self.fields) < MESHES_COMPARED)

    def refine(self, solved: Solved, indicators: None) -> bool:
        candidates = self.stress.candidates(self.request.accuracy)
        if self.fineness < FIRST_FINENESS:
            self.fineness, self.fields = FIRST_FINENESS, []
        else:
            self.fineness *= REFINEMENT_RATIO
        self.sequence.refine_at(candidates, self.fineness)
        self.mesh = self.sequence.mesh(self.fineness)
        return True
