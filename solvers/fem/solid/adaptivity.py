"""hp-adaptivity on a solid. A coarse first step finds the peaks. Then each element's order rises as
its error indicators ask, and it is remeshed where a higher order would not help."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.model.model import Model
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.estimation.adaptivity import CannotRefine, Discretisation, solve_adaptively
from notchproof.solvers.fem.solid.estimator import SolidStress
from notchproof.solvers.fem.solid.first_mesh import meshed, starting_sizes
from notchproof.solvers.fem.solid.marking import (
    FIRST_ORDER,
    PEAK_ORDER,
    Marks,
    candidate_peaks,
    mark,
)
from notchproof.solvers.fem.solid.sampling import SolidField
from notchproof.solvers.fem.solid.space import MAX_ORDER, build_solid_space
from notchproof.solvers.fem.solid.system import Equations, memory_available
from notchproof.solvers.interface.quantity import estimate_all
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution, Solved
from notchproof.solvers.stress.tensors import largest_principal

NARROWER = 0.7  # of an element that is too wide, which quarters its geometric error
SMALLER = 0.45  # of one at the highest order or at a singularity, which about splits it in two
CANDIDATE_REACH = 1.5  # in the sizes that are wanted there: the elements round a candidate peak


def solve(
    model: Model[Solid], request: Request, limits: Limits, mesh: Mesh | None = None
) -> Solved:
    """Starts from `mesh`, which `first_mesh` made."""
    return solve_adaptively(SolidDiscretisation(model, request, limits, mesh))


class SolidDiscretisation(Discretisation[Marks]):
    max_steps = 9

    def __init__(
        self, model: Model[Solid], request: Request, limits: Limits, mesh: Mesh | None
    ) -> None:
        super().__init__(request, limits)
        self.sizes, self.is_first_step = starting_sizes(model.body, request), True
        space = build_solid_space(mesh) if mesh else meshed(model.body, self.sizes, limits)[0]
        self.memory = memory_available(limits)
        self.equations = Equations(model, space, np.full(len(space.element_nodes), FIRST_ORDER))
        # A first step at a lower order still gives a value, though it cannot be refined.
        self.shortage = self.equations.memory_shortage(self.memory, limits)
        if self.shortage:
            self.equations = replace(self.equations, orders=self.equations.orders - 1)

    def solve(self) -> Solved:
        if shortage := self.equations.memory_shortage(self.memory, self.limits):
            raise CannotRefine(self.shortage or shortage)
        self.equations.announce()
        self.stress = stress = SolidStress(self.equations, self.request.accuracy)
        estimates = estimate_all(self.request, stress)
        history = ((self.equations.dofs, stress.find(largest_principal).stress),)
        stress.release_factors()
        solution = Solution(estimates, elements=len(self.equations.orders), history=history)
        field = SolidField(stress.equations, stress.best, stress.find(largest_principal))
        return Solved(solution, stress, field=field, is_provisional=self.is_first_step)

    def error_indicators(self, solved: Solved) -> Marks:
        return mark(self.stress)

    def refine(self, solved: Solved, indicators: Marks | None) -> bool:
        assert indicators
        if self.shortage:
            raise CannotRefine(self.shortage)
        (self._focus if self.is_first_step else self._hp_refine)(indicators)
        self.is_first_step = False
        return True

    def _focus(self, marks: Marks) -> None:
        """Small elements of high order, wherever a peak may be."""
        topology, wide = self.stress.topology, marks.is_too_wide
        is_high, points, wanted = candidate_peaks(self.stress)
        orders = self.equations.orders + marks.increments.clip(max=1)
        orders[topology.around(is_high)] = PEAK_ORDER
        orders[is_high] = PEAK_ORDER + 1
        self.sizes = self.sizes.plus(points, wanted)
        self._remesh(orders, wide, NARROWER * topology.sizes)
        distances, nearest = KDTree(points).query(self.equations.space.topology.centres)
        self.equations.orders[distances < CANDIDATE_REACH * wanted[nearest]] = PEAK_ORDER

    def _hp_refine(self, marks: Marks) -> None:
        """p-refinement of the marked elements, and h-refinement where that cannot help."""
        topology = self.stress.topology
        before = self.equations.orders
        is_marked = marks.increments > 0
        orders = (before + marks.increments).clip(max=MAX_ORDER)
        # A new mesh starts its orders afresh, so it waits while a neighbour can still rise.
        can_wait = topology.around(is_marked & (before < MAX_ORDER - 1))
        needs_h = is_marked & (before >= MAX_ORDER) & ~can_wait
        # At a singularity a higher order gains next to nothing.
        needs_h |= (
            is_marked & topology.touching(self.stress.singular_vertices) & (orders > PEAK_ORDER)
        )
        if (smaller := needs_h | marks.is_too_wide).any():
            orders = np.where(topology.around(needs_h), orders.clip(max=PEAK_ORDER), orders)
            self._remesh(orders, smaller, np.where(needs_h, SMALLER, NARROWER) * topology.sizes)
        else:
            self.equations = replace(self.equations, orders=orders)

    def _remesh(self, orders: Array, smaller: Array, wanted: Array) -> None:
        """Each new element takes the order of the nearest old one."""
        model, centres = self.equations.model, self.stress.topology.centres
        sizes = self.sizes.plus(centres[smaller], wanted[smaller])
        try:
            space, self.sizes = meshed(model.body, sizes, self.limits)
        except (ArithmeticError, RuntimeError) as error:
            raise CannotRefine(str(error)) from None
        self.equations = Equations(
            model, space, orders[KDTree(centres).query(space.topology.centres)[1]]
        )
