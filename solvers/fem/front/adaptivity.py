"""Solves a cracked plate at two orders, and raises them until they agree all along the front."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.crack_front.plate import LOADS, NEAREST, CrackedPlate
from notchproof.meshes.meshing.crack_front.tube import Tube
from notchproof.meshes.meshing.tetrahedra import Tetrahedra
from notchproof.meshes.model.solid import Loading
from notchproof.solvers.fem.front.energy import Release
from notchproof.solvers.fem.front.first_mesh import mesh_key, meshed
from notchproof.solvers.fem.front.opening import Opening
from notchproof.solvers.fem.solid.memory import room, too_large
from notchproof.solvers.fem.solid.space import HIGHEST, build_space
from notchproof.solvers.fem.solid.system import Equations
from notchproof.solvers.fracture.front_intensity import Along, Front
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import SolidProblem, Solution, Solved

FIRST_ORDER = 4
MOST_ROUNDS = 5
GAIN = 0.2  # what is left of a cell's error after one more order
# The cells at the front converge slowly, so their gap understates their error. That is in
# proportion to their size, and under this share of K for each tube's radius of it.
UNSEEN = 0.02
NEARBY = 5  # degrees within which a gap counts, as it vanishes wherever two curves cross


@dataclass(frozen=True, eq=False)
class CrackField:
    tube: Tube
    equations: Equations[Loading]
    moved: dict[str, Array]  # by each load's pressure on the crack's face


def solve(
    problem: SolidProblem[CrackedPlate],
    request: Request,
    limits: Limits,
    mesh: Tetrahedra | None = None,
) -> Solved:
    """Starts from `mesh`, which `first_msh` made. Gives the best that the limits allow."""
    memory, solved, shortfall = room(limits), None, np.inf
    tube, history = mesh_key(problem, request), tuple[tuple[int, float], ...]()
    equations = _started(tube, mesh or meshed(tube, limits), problem.material.poisson)
    for _ in range(MOST_ROUNDS):
        if why := too_large(equations, memory, limits):
            if not solved:
                raise MemoryError(why)
            return replace(solved, solution=replace(solved.solution, stopped=why))
        front, field, blame = _solved(tube, equations)
        history += ((equations.unknowns(), front.loads["tension"].values[-1]),)
        solution = Solution(None, {}, elements=len(blame), history=history, front=front)
        solved = Solved(solution, field=field)
        before, shortfall = shortfall, solution.shortfall(request)
        if not 1 < shortfall < 0.9 * before:
            break
        equations = replace(equations, orders=_raised(equations.orders, blame, shortfall))
    assert solved
    return solved


def _started(tube: Tube, mesh: Tetrahedra, poisson: float) -> Equations[Loading]:
    if (space := build_space(mesh)).soundness.min() <= 0:
        raise ArithmeticError("this crack will not mesh: its curved cells fold")
    # Round a deep and long crack the plate bends, and its flat cells need one order more.
    plate, is_outer = tube.plate, np.arange(len(mesh.cells)) >= len(tube.cells)
    bends = plate.half_length / plate.back**3 > 0.3 and not plate.buried
    return Equations(space, plate.loading("tension"), poisson, FIRST_ORDER + is_outer * bends)


def _raised(orders: Array, blame: Array, shortfall: float) -> Array:
    """The fewest steps, by the cells that are most to blame, that should bring it well within."""
    gains = np.outer(GAIN ** np.arange(2), blame * (1 - GAIN) / blame.sum())
    ranked = np.sort(gains, axis=None)[::-1]
    wanted = min(1 - 0.6 / shortfall, 0.86)
    least = ranked.take(np.searchsorted(np.cumsum(ranked), wanted), mode="clip")
    return np.asarray((orders + (gains >= least).sum(0)).clip(max=HIGHEST))


def _solved(tube: Tube, equations: Equations[Loading]) -> tuple[Front, CrackField, Array]:
    tell(f"solving {equations.unknowns():,} unknowns, up to order {equations.orders.max()}")
    plate, space, poisson = tube.plate, equations.space, equations.poisson
    loads = [replace(equations, roles=plate.loading(load)).loads for load in LOADS]
    best, rough = (
        dict(zip(LOADS, [*map(equations.solver(less), loads)], strict=True)) for less in (0, 1)
    )
    angles = np.arange(-90.0 if plate.buried else NEAREST, 90.5)
    phi = np.radians(angles)
    release, opening = Release(tube, space, poisson), Opening(tube, space, poisson, phi)
    by_energy, found = [release.intensities(each, phi) for each in (best, rough)], {}
    unseen = plate.cutoff + UNSEEN * tube.rings[-1]
    for load in LOADS:
        k, error = _with_error(*(each[load] for each in by_energy))
        second, doubt = _with_error(*(opening.intensities(each[load]) for each in (best, rough)))
        # The bar reaches at least as far as the opening's.
        error = np.maximum(error, np.abs(k - second) - doubt) + unseen * np.abs(k).max()
        found[load] = Along(*(tuple(each.tolist()) for each in (k, error, second, doubt)))
    # A cell's error in energy changes as the front grows across it, and acts along its length.
    across = space.sizes.clip(max=1)
    across[: len(tube.cells)] = tube.radius(tube.places[tube.cells, 0].mean(1))
    gaps = (best[load] - rough[load] for load in LOADS)
    energies = sum(equations.work(each, each) for each in gaps)
    blame = energies / across / space.sizes.clip(max=max(plate.half_length, 1))
    field = CrackField(tube, replace(equations), best)  # a copy, which holds no matrices
    return Front(tuple(angles.tolist()), found), field, blame


def _with_error(best: Array, rough: Array) -> tuple[Array, Array]:
    """From [reading, angle] at two orders, where the second reading is the rougher."""
    gaps = np.abs(best[0] - rough[0]) + np.abs(best[0] - best[1])
    return best[0], maximum_filter1d(gaps, 2 * NEARBY + 1, mode="nearest")
