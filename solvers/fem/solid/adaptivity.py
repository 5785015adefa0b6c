"""Solves a solid at two sets of orders. Until they agree at the peak, it raises the orders of the
cells that are to blame, or makes those smaller."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.tetrahedra import Sizes, Tetrahedra
from notchproof.meshes.meshing.triangles import MeshTooLarge
from notchproof.meshes.model.solid import Solid
from notchproof.meshes.model.solid_regions import Roles, roles_of
from notchproof.solvers.fem.solid.field import SolidField
from notchproof.solvers.fem.solid.first_mesh import meshed, starting_sizes
from notchproof.solvers.fem.solid.marking import (
    FIRST_ORDER,
    PEAK_ORDER,
    likely_peaks,
    on_ridges,
    steps_needed,
    too_wide,
)
from notchproof.solvers.fem.solid.memory import room, too_large
from notchproof.solvers.fem.solid.remarks import remarks_on
from notchproof.solvers.fem.solid.space import HIGHEST, build_space
from notchproof.solvers.fem.solid.system import Equations
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import SolidProblem, Solution, Solved
from notchproof.solvers.stress.tensors import largest_principal

MOST_ROUNDS = 9
NARROWER = 0.7  # of a cell that is too wide, which quarters its ripple


def solve(
    problem: SolidProblem[Solid], request: Request, limits: Limits, mesh: Tetrahedra | None = None
) -> Solved:
    """Starts from `mesh`, which `first_msh` made. Gives the best that the limits allow."""
    roles, poisson = roles_of(problem.body), problem.material.poisson
    sizes = starting_sizes(roles, request)
    space = build_space(mesh) if mesh else meshed(roles, sizes, limits)[0]
    memory = room(limits)
    equations = Equations(space, roles, poisson, np.full(len(space.sizes), FIRST_ORDER))
    if stopped := too_large(equations, memory, limits):
        equations = replace(equations, orders=equations.orders - 1)
        if too_large(equations, memory, limits):
            raise MemoryError(stopped)
    history: tuple[tuple[int, float], ...] = ()
    rounds: list[Solved] = []
    names = [name for name in request.quantities if quantities()[name].listed]
    for number in range(MOST_ROUNDS):
        field = _solved(equations, request.accuracy)
        readings = {name: each for name in names if (each := quantities()[name].read(field))}
        history += ((equations.unknowns(), field.spot(largest_principal).value),)
        solution = Solution(None, readings, elements=len(equations.orders))
        field = field.without_factors()
        rounds.append(Solved(solution, field=field))
        if stopped or number == MOST_ROUNDS - 1 or (number and solution.shortfall(request) <= 1):
            break
        try:
            equations, sizes = (_refined if number else _focused)(field, sizes, request, limits)
            stopped = too_large(equations, memory, limits)
        except (MeshTooLarge, ArithmeticError, RuntimeError) as error:
            stopped = str(error)
        if stopped:
            break
    trusted = rounds[1:] or rounds  # the first is too rough for its bar to count
    best = min(trusted, key=lambda each: each.solution.shortfall(request))
    cells = max(each.solution.elements for each in trusted)
    solution = replace(best.solution, elements=cells, history=history, stopped=stopped)
    return replace(best, solution=replace(solution, remarks=remarks_on(best.field)))


def _solved(equations: Equations[Roles], accuracy: float) -> SolidField:
    tell(f"solving {equations.unknowns():,} unknowns, up to order {equations.orders.max()}")
    rough = equations.solver(less=1)(equations.loads)
    solver = equations.solver()
    return SolidField(equations, solver(equations.loads), rough, solver, accuracy)


def _focused(
    field: SolidField, sizes: Sizes, request: Request, limits: Limits
) -> tuple[Equations[Roles], Sizes]:
    """With small cells of high order wherever the peak may be."""
    points, wanted = likely_peaks(field)
    orders = field.equations.orders + (steps_needed(field, request.accuracy) > 0)
    space, ridges, wide = field.equations.space, on_ridges(field), too_wide(field, request.accuracy)
    orders = np.where(ridges, PEAK_ORDER + 1, np.where(space.around(ridges), PEAK_ORDER, orders))
    sizes = sizes.plus(points, wanted).plus(space.centres[wide], NARROWER * space.sizes[wide])
    found, sizes = _meshed_again(field.equations, orders, sizes, limits)
    distances, nearest = KDTree(points).query(found.space.centres)
    found.orders[distances < 1.5 * wanted[nearest]] = PEAK_ORDER
    return found, sizes


def _refined(
    field: SolidField, sizes: Sizes, request: Request, limits: Limits
) -> tuple[Equations[Roles], Sizes]:
    own, steps = field.equations, steps_needed(field, request.accuracy)
    orders, singular = own.orders + steps, field.singular_cells & (steps > 0)
    # A new mesh starts its orders afresh, so it waits while a neighbour can still rise.
    rising = own.space.around((steps > 0) & (own.orders < HIGHEST - 1))
    over = (steps > 0) & (own.orders >= HIGHEST) & ~rising
    over |= singular & (orders > PEAK_ORDER)  # there a higher order gains next to nothing
    orders = orders.clip(max=HIGHEST)
    if not (smaller := over | too_wide(field, request.accuracy)).any():
        return replace(own, orders=orders), sizes
    wanted = np.where(over, 0.45, NARROWER) * own.space.sizes
    sizes = sizes.plus(own.space.centres[smaller], wanted[smaller])
    orders = np.where(own.space.around(over), orders.clip(max=PEAK_ORDER), orders)
    return _meshed_again(own, orders, sizes, limits)


def _meshed_again(
    old: Equations[Roles], orders: Array, sizes: Sizes, limits: Limits
) -> tuple[Equations[Roles], Sizes]:
    space, sizes = meshed(old.roles, sizes, limits)
    nearest = KDTree(old.space.centres).query(space.centres)[1]
    return replace(old, space=space, orders=orders[nearest]), sizes
