"""hp-adaptivity on a solid. A coarse first step finds the peaks. Then each element's order rises as
its error indicators ask, and it is remeshed where a higher order would not help."""

import contextlib
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import Mesh, MeshTooLarge
from notchproof.meshes.model.model import Model
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.estimation.adaptivity import CannotRefine, Discretisation, solve_adaptively
from notchproof.solvers.estimation.estimate import NoPeak
from notchproof.solvers.fem.solid.estimator import SolidStress
from notchproof.solvers.fem.solid.first_mesh import meshed, starting_sizes
from notchproof.solvers.fem.solid.marking import (
    FIRST_ORDER,
    LOOSE,
    PEAK_ORDER,
    Marks,
    candidate_peaks,
    mark,
    needs_iterations,
)
from notchproof.solvers.fem.solid.sampling import SolidField
from notchproof.solvers.fem.solid.solutions import Solutions
from notchproof.solvers.fem.solid.space import MAX_ORDER, build_solid_space
from notchproof.solvers.fem.solid.system import Equations, memory_available
from notchproof.solvers.fem.solid.two_level import CoarseLevel, SlowIterations
from notchproof.solvers.interface.quantity import estimate_all
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution, Solved
from notchproof.solvers.stress.tensors import largest_principal

SMALLER = 0.45  # of an element at the highest order or at a singularity: it about splits in two
MOST_READINGS = 4  # of the peaks in one step, with further iterations between them
# Of the iterations, on the stress: on the first mesh, and then as a fraction of the accuracy.
FIRST_TOLERANCE, TOLERANCE = 0.03, 0.5


def solve(
    model: Model[Solid], request: Request, limits: Limits, mesh: Mesh | None = None
) -> Solved:
    """Starts from `mesh`, which `first_mesh` made."""
    return solve_adaptively(SolidDiscretisation(model, request, limits, mesh))


class SolidDiscretisation(Discretisation[Marks]):
    max_steps = 10

    def __init__(
        self, model: Model[Solid], request: Request, limits: Limits, mesh: Mesh | None
    ) -> None:
        super().__init__(request, limits)
        self.memory = memory_available(limits)
        self.sizes, self.is_first_step = starting_sizes(model.body, request), True
        space = build_solid_space(mesh) if mesh else meshed(model.body, self.sizes, limits)[0]
        orders = np.full(len(space.element_nodes), FIRST_ORDER)
        self.equations = Equations(model, space, orders, is_isoparametric=True)
        self.coarse = CoarseLevel(self.equations)
        self.before: Solutions | None = None  # the last step, if it had the present mesh

    def solve(self) -> Solved:
        """Where the iterations are slow, more and more of the orders are solved directly."""
        while self.coarse.extra < MAX_ORDER:
            with contextlib.suppress(SlowIterations):
                return self._solve()
            self.coarse = CoarseLevel(self.equations, 2 * self.coarse.extra or 1)
        raise CannotRefine("the iterations of the linear solver do not converge")

    def _solve(self) -> Solved:
        equations, coarse = self.equations, self.coarse
        needed = coarse.bytes_needed(equations)
        if shortage := equations.memory_shortage(needed, self.memory, self.limits):
            raise CannotRefine(shortage)
        equations.announce()
        tolerance = FIRST_TOLERANCE if self.is_first_step else TOLERANCE * self.request.accuracy
        solutions = Solutions(equations, coarse, self.request.notches, tolerance, self.before)
        for spare in reversed(range(1 if self.is_first_step else MOST_READINGS)):
            self.stress = stress = SolidStress(solutions, self.request.accuracy)
            estimates = estimate_all(self.request, stress)
            if not (spare and needs_iterations(stress)):
                break
            solutions.iterate_further()
        solution = Solution(estimates, elements=len(equations.orders))
        self.before, field = solutions, None
        with contextlib.suppress(NoPeak):
            peak = stress.find(largest_principal)
            solution = replace(solution, history=((equations.dofs, peak.stress),))
            field = SolidField(replace(equations), solutions.best, peak)
        solutions.release_solver()
        return Solved(solution, stress, field=field, is_provisional=self.is_first_step)

    def error_indicators(self, solved: Solved) -> Marks:
        return mark(self.stress)

    def refine(self, solved: Solved, indicators: Marks | None) -> bool:
        assert indicators
        (self._focus if self.is_first_step else self._hp_refine)(indicators)
        self.is_first_step = False
        return True

    def _focus(self, marks: Marks) -> None:
        """Small elements of high order, wherever a peak may be."""
        topology = self.stress.topology
        is_high, points, sizes = candidate_peaks(self.stress)
        highest = PEAK_ORDER + (self.request.accuracy < LOOSE)
        orders = self.equations.orders + marks.increments.clip(max=1)
        orders[topology.around(topology.around(is_high))] = FIRST_ORDER + 1
        orders[topology.around(is_high)] = highest
        self._remesh(orders, points, sizes)

    def _hp_refine(self, marks: Marks) -> None:
        """p-refinement of the marked elements, and h-refinement where that cannot help."""
        topology, before = self.stress.topology, self.equations.orders
        is_marked = marks.increments > 0
        orders = (before + marks.increments).clip(max=MAX_ORDER)
        # A new mesh starts its orders afresh, so it waits while a neighbour can still rise.
        can_wait = topology.around(is_marked & (before < MAX_ORDER - 1))
        needs_h = is_marked & (before >= MAX_ORDER) & ~can_wait
        # At a singularity a higher order gains next to nothing.
        is_singular = topology.touching(self.stress.solutions.singular_vertices)
        needs_h |= is_singular & (marks.is_undecided | (is_marked & (orders > PEAK_ORDER)))
        if (is_wide := marks.narrowing < 1).any() or needs_h.any():
            orders = np.where(topology.around(needs_h), orders.clip(max=PEAK_ORDER + 1), orders)
            points = np.vstack([topology.centres[needs_h], topology.facet_centres[is_wide]])
            narrower = (marks.narrowing * topology.facet_sizes)[is_wide]
            self._remesh(orders, points, np.append(SMALLER * topology.sizes[needs_h], narrower))
        else:
            self.equations = replace(self.equations, orders=orders)

    def _remesh(self, orders: Array, points: Array, sizes: Array) -> None:
        """With those sizes at those points. A new element takes the order of the nearest old one,
        and one at the surface takes at least that of the nearest old facet."""
        solid, old = self.equations.model.body, self.stress.topology
        try:
            space, self.sizes = meshed(solid, self.sizes.plus(points, sizes), self.limits)
        except MeshTooLarge as error:
            raise CannotRefine(f"{error}. Raise that, or ask for less") from None
        except (ArithmeticError, RuntimeError) as error:
            raise CannotRefine(str(error)) from None
        new = space.topology
        carried = orders[KDTree(old.centres).query(new.centres)[1]]
        nearest = old.facet_elements[KDTree(old.facet_centres).query(new.facet_centres)[1]]
        np.maximum.at(carried, new.facet_elements, orders[nearest])
        self.equations = replace(self.equations, space=space, orders=carried)
        self.coarse, self.before = CoarseLevel(self.equations, self.coarse.extra), None
