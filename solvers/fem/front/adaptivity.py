"""p-adaptivity on a cracked solid, until two orders agree on K all along the front."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from notchproof.meshes.geometry.crack_front import NEAREST_TO_SURFACE
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.model.cracked_solid import FRONT_LOADS, CrackedSolid
from notchproof.meshes.model.model import Model
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.adaptivity import CannotRefine, Discretisation, solve_adaptively
from notchproof.solvers.estimation.estimate import ErrorParts
from notchproof.solvers.fem.front.energy import EnergyRelease
from notchproof.solvers.fem.front.first_mesh import first_mesh, mesh_key
from notchproof.solvers.fem.front.opening import Opening
from notchproof.solvers.fem.solid.sampling import sampled_field
from notchproof.solvers.fem.solid.space import MAX_ORDER, build_solid_space
from notchproof.solvers.fem.solid.system import Equations, memory_available
from notchproof.solvers.fem.space import InvertedElement
from notchproof.solvers.fracture.front_intensity import AlongFront, FrontIntensity
from notchproof.solvers.interface.field import SampledField
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution, Solved

FIRST_ORDER = 4
ERROR_LEFT_PER_ORDER = 0.2  # of an element's error indicator, as seen away from the front
TARGET = 0.6  # of the allowance, so that one step is enough
MOST_REMOVED = 0.86  # of the error in one step. More would raise nearly every element twice
STALLED = 0.9  # a step that leaves this fraction of the error has met the floor
NEARBY = 5  # degrees within which a difference counts, as it vanishes wherever two curves cross


def solve(
    model: Model[CrackedSolid], request: Request, limits: Limits, mesh: Mesh | None = None
) -> Solved:
    """Starts from `mesh`, which `first_mesh` made."""
    return solve_adaptively(FrontDiscretisation(model, request, limits, mesh))


@dataclass(frozen=True, eq=False)
class FrontField:
    model: Model[CrackedSolid]
    mesh: Mesh
    equations: Equations[CrackedSolid]
    displacements: dict[str, Array]  # under each load's pressure on the crack's face

    def sampled(self, load: str) -> SampledField:
        """With the uncracked body's own field added, which is that of a bar in tension and bending
        (Timoshenko and Goodier)."""
        field = sampled_field(self.equations, self.displacements[load])
        (x, y, z), poisson = field.points.T, self.model.material.poisson
        level, deeper = self.model.body.uncracked_stress(load, np.array([0.0, 1.0]))
        slope = deeper - level
        stress = level + slope * z
        sag = -poisson * (level * z + slope * (z**2 - x**2) / 2) - slope * y**2 / 2
        moved = field.displacements + np.column_stack([-poisson * x * stress, y * stress, sag])
        tensors = field.tensors + np.outer(stress, np.eye(6)[1])
        return replace(field, displacements=moved, tensors=tensors)


class FrontDiscretisation(Discretisation[Array]):
    max_steps = 5

    def __init__(
        self, model: Model[CrackedSolid], request: Request, limits: Limits, mesh: Mesh | None
    ) -> None:
        super().__init__(request, limits)
        self.memory, self.last_ratio = memory_available(limits), math.inf
        self.tube = mesh_key(model, request)
        self.mesh = mesh or first_mesh(model, request, limits)[0]
        if (space := build_solid_space(self.mesh)).scaled_jacobians.min() <= 0:
            raise InvertedElement("this crack will not mesh: its curved elements are inverted")
        orders = np.full(len(self.mesh.elements), FIRST_ORDER)
        if model.body.bends_round_crack:
            orders[len(self.tube.elements) :] += 1
        self.equations = Equations(model, space, orders)

    def solve(self) -> Solved:
        """Both loads, at the present orders and at one order less."""
        equations, body = self.equations, self.equations.model.body
        needed = equations.bytes_to_factorise
        if shortage := equations.memory_shortage(needed, self.memory, self.limits):
            raise CannotRefine(shortage)
        equations.announce()
        loads = [equations.load_vector(body.conditions_under(each)) for each in FRONT_LOADS]
        self.best, self.lower = (
            dict(zip(FRONT_LOADS, [*map(equations.solver(less), loads)], strict=True))
            for less in (0, 1)
        )
        front = self._along_front()
        history = ((equations.dofs, front.loads["tension"].values[-1]),)
        # A copy of the equations holds no matrices.
        field = FrontField(equations.model, self.mesh, replace(equations), self.best)
        return Solved(
            Solution(elements=len(equations.orders), history=history, front=front), field=field
        )

    def _along_front(self) -> FrontIntensity:
        """By the energy release rate, whose error bar reaches at least to that of the opening."""
        tube, fields, found = self.tube, (self.best, self.lower), {}
        angles = np.arange(-90.0 if tube.front.buried else NEAREST_TO_SURFACE, 90.5)
        release = EnergyRelease(tube, self.equations)
        opening = Opening(tube, self.equations, np.radians(angles))
        by_energy = [release.intensities(each, np.radians(angles)) for each in fields]
        for load in FRONT_LOADS:
            k, errors = _with_error(*(each[load] for each in by_energy))
            by_opening, opening_errors = _with_error(
                *(opening.intensities(each[load]) for each in fields)
            )
            errors = np.maximum(errors, np.abs(k - by_opening) - opening_errors)
            floor = floors.FEM_CRACK_FRONT * tube.rings[-1]
            shared = ErrorParts(0.0, tube.host.truncation_error, 0.0, floor).times(np.abs(k).max())
            parts = tuple(shared._replace(discretisation=each) for each in errors.tolist())
            found[load] = AlongFront(
                tuple(k.tolist()), parts, tuple(by_opening), tuple(opening_errors)
            )
        return FrontIntensity(tuple(angles.tolist()), found)

    def error_indicators(self, solved: Solved) -> Array:
        """[element]: its error in energy, per area of crack growth.

        That error changes as the front grows across the element, and acts along its length.
        """
        tube, sizes = self.tube, self.equations.space.topology.sizes
        across = sizes.clip(max=1)
        across[: len(tube.elements)] = tube.radius(tube.places[tube.elements, 0].mean(1))
        differences = (self.best[load] - self.lower[load] for load in FRONT_LOADS)
        energies = sum(self.equations.energy_products(each, each) for each in differences)
        return np.asarray(energies / across / sizes.clip(max=tube.front.major_axis))

    def refine(self, solved: Solved, indicators: Array | None) -> bool:
        """Dörfler marking: the fewest increments of order that should remove enough error."""
        assert indicators is not None
        ratio = self.error_ratio(solved.solution)
        if ratio >= STALLED * self.last_ratio:
            return False
        # The fraction of the whole error that each element's next order removes, and the one after.
        by_first = indicators * (1 - ERROR_LEFT_PER_ORDER) / indicators.sum()
        removed = np.array([by_first, by_first * ERROR_LEFT_PER_ORDER])
        ranked = np.sort(removed, axis=None)[::-1]
        needed = np.searchsorted(np.cumsum(ranked), min(1 - TARGET / ratio, MOST_REMOVED))
        increments = (removed >= ranked.take(needed, mode="clip")).sum(0)
        orders = (self.equations.orders + increments).clip(max=MAX_ORDER)
        self.equations, self.last_ratio = replace(self.equations, orders=orders), ratio
        return True


def _with_error(best: Array, lower: Array) -> tuple[Array, Array]:
    """From [fit, angle] at two orders, where the second fit is of lower degree."""
    differences = np.abs(best[0] - lower[0]) + np.abs(best[0] - best[1])
    return best[0], maximum_filter1d(differences, 2 * NEARBY + 1, mode="nearest")
