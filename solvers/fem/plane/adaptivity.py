"""hp-adaptivity on a section: one uniform p-refinement if that will do, and then local
remeshing."""

import functools
import math
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.meshing.sizing import Sizing
from notchproof.meshes.meshing.triangles import triangulate
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.estimation.adaptivity import Discretisation, solve_adaptively
from notchproof.solvers.estimation.estimate import ErrorParts
from notchproof.solvers.fem.plane.crack import PlacedCrack
from notchproof.solvers.fem.plane.estimator import SectionEstimator
from notchproof.solvers.fem.plane.field import SectionField
from notchproof.solvers.fem.plane.first_mesh import held_uncracked, locating
from notchproof.solvers.fem.plane.marking import dual_weighted_factors, finer_sizing
from notchproof.solvers.fem.plane.sizes import COARSEST, first_order, starting_sizes
from notchproof.solvers.fem.plane.space import SectionTopology
from notchproof.solvers.fem.plane.supports import in_place, reactions
from notchproof.solvers.fem.space import InvertedElement
from notchproof.solvers.fracture.weight_function import K_ALLOWANCE
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution, Solved

SMALL_MESH = 150  # elements. A higher order is then so cheap that a peak gets it unasked
MAX_ORDER = 9  # scikit-fem's rules for triangles end at degree 19
PINNED_CHECK_ORDER = 4  # a pinned mesh's error is its distance from this order
# Of the element matrices: up to which the order is raised, and up to which it is kept. The second
# takes about 1.8 GB.
ENTRIES_TO_RAISE, MOST_ENTRIES = 4.5e6, 21e6
ERROR_REDUCTION_PER_ORDER = 3.0  # the least that was seen where the stress is smooth
ORDER_MARGIN = 1.5  # on the error ratio, so that one p-refinement is enough
# After an inverted element, all sizes and their growth shrink by these factors, so many times.
UNTANGLE_SIZES, UNTANGLE_GROWTH, UNTANGLE_TRIES = 0.7, 0.9, 9


def solve(
    model: SectionModel, request: Request, limits: Limits, mesh: Mesh | None = None
) -> Solved:
    """Starts from `mesh`, which `first_mesh` made."""
    model = held_uncracked(model, request, limits)
    solved = _solved(model, request, limits, mesh)
    solution = replace(
        solved.solution, reactions=() if request.residual else reactions(solved.field)
    )
    return replace(solved, solution=solution, field=in_place(solved.field))


def _solved(model: SectionModel, request: Request, limits: Limits, mesh: Mesh | None) -> Solved:
    if not request.crack:
        return solve_adaptively(SectionDiscretisation(model, request, limits, mesh))
    crack, elements = PlacedCrack(model, request, None, limits), 0
    if model.body.cracks_at_peak:
        # A long crack may need its place more closely.
        for tighter, first in ((1, mesh), (10, None)):
            located = _located(
                model, locating(request.accuracy / tighter, request.algorithm), limits, first
            )
            crack, elements, mesh = replace(crack, peak=located.peak), located.elements, None
            if (
                request.recipe
                or crack.relative_position_error <= K_ALLOWANCE * request.accuracy / 2
            ):
                break
    solved = solve_adaptively(SectionDiscretisation(crack.model, request, limits, mesh, crack))
    crack.check(solved.solution)
    elements = max(solved.solution.elements, elements)
    return replace(solved, solution=replace(solved.solution, elements=elements))


_LOCATED: dict[tuple[SectionModel, Request, Limits], Solution] = {}


def _located(model: SectionModel, request: Request, limits: Limits, mesh: Mesh | None) -> Solution:
    """The uncracked solve that places a crack. One serves every depth."""
    if (key := (model, request, limits)) not in _LOCATED:
        if len(_LOCATED) > 100:
            _LOCATED.clear()
        _LOCATED[key] = _solved(*key, mesh).solution
    return _LOCATED[key]


class SectionDiscretisation(Discretisation[Array]):
    def __init__(
        self,
        model: SectionModel,
        request: Request,
        limits: Limits,
        mesh: Mesh | None,
        crack: PlacedCrack | None = None,
    ) -> None:
        super().__init__(request, limits)
        self.model, self.crack, self.is_first_step = model, crack, True
        self.max_steps = 1 if request.recipe else 10
        self.order = (
            PINNED_CHECK_ORDER if request.recipe else first_order(model.body.outline, request)
        )
        self._use(mesh)

    @functools.cached_property
    def sizing(self) -> Sizing:
        return starting_sizes(self.model, self.request)

    def _use(self, mesh: Mesh | None) -> None:
        """Without a mesh, one is made to the present sizing."""
        outline, most = self.model.body.outline, self.limits.max_elements
        self.mesh = mesh or triangulate(outline, self.sizing, most, self.request.algorithm)
        self.topology = SectionTopology(outline, self.mesh)
        self.order = min(self.order, self._highest_order(MOST_ENTRIES))

    def _highest_order(self, entries: float) -> int:
        orders, elements = range(5, MAX_ORDER + 1), len(self.mesh.elements)
        return 4 + sum(elements * math.comb(p + 2, 2) ** 2 <= entries for p in orders)

    def _fields(self, tries: int = UNTANGLE_TRIES) -> list[SectionField]:
        try:
            return SectionField.solve(self.model, self.topology, self.order, self.order - 1)
        except InvertedElement:
            if self.request.recipe or not tries:
                raise
        sizes, growth = UNTANGLE_SIZES * self.sizing.sizes, UNTANGLE_GROWTH * self.sizing.growth
        self.sizing = replace(self.sizing, sizes=sizes, growth=growth)
        self._use(None)
        return self._fields(tries - 1)

    def _estimated(self, best: SectionField, lower: SectionField) -> Solved:
        self.estimator = SectionEstimator(best, lower, self.request)
        solved = self.crack.solved(best, lower) if self.crack else self.estimator.solved()
        solution = replace(solved.solution, elements=len(self.mesh.elements))
        return replace(solved, solution=solution, field=best)

    def solve(self) -> Solved:
        solved, recipe = self._estimated(*self._fields()), self.request.recipe
        if recipe and recipe.order < self.order:  # with the geometry of its own order
            (pinned,) = SectionField.solve(self.model, self.topology, recipe.order)
            own = self._estimated(pinned, pinned)
            return replace(solved, solution=_pinned(own.solution, solved.solution), field=pinned)
        wants_more = (
            not recipe and self._order_increment(solved) and self.error_ratio(solved.solution) <= 1
        )
        return replace(solved, is_provisional=bool(wants_more))

    def _order_increment(self, solved: Solved) -> int:
        """The p-refinement that should converge the first mesh. 0 if there is none, or no need."""
        ratio, peak = self.error_ratio(solved.solution), solved.solution.peak
        room = self._highest_order(ENTRIES_TO_RAISE) - self.order
        if ratio <= 1 and peak and len(self.mesh.elements) <= SMALL_MESH:
            ratio = peak.error / max(abs(peak.stress), 1e-300) / COARSEST
            ratio = min(ratio, ERROR_REDUCTION_PER_ORDER**room / 2)
        if not (self.is_first_step and ratio > 1):
            return 0
        increment = math.ceil(math.log(ORDER_MARGIN * ratio, ERROR_REDUCTION_PER_ORDER))
        return increment if increment <= room else 0

    def error_indicators(self, solved: Solved) -> Array | None:
        return (
            None if self._order_increment(solved) else dual_weighted_factors(self.estimator, solved)
        )

    def refine(self, solved: Solved, indicators: Array | None) -> bool:
        self.estimator.best.factors.cache_clear()
        if indicators is None:
            self.order += self._order_increment(solved)
        else:
            self.sizing = finer_sizing(self.sizing, self.estimator, solved.solution, indicators)
            self._use(None)
        self.is_first_step = False
        return True


def _pinned(own: Solution, known: Solution) -> Solution:
    """At a pinned order, the error is the distance from a higher one, plus that one's error."""
    profile = own.profile
    if profile and known.profile:
        errors = np.abs(np.subtract(profile.stresses, known.profile.stresses))
        profile = replace(profile, errors=tuple(map(float, errors + known.profile.errors)))
    estimates = tuple(
        replace(each, errors=truer.errors.plus(ErrorParts(abs(each.value - truer.value))))
        for each in own.estimates
        if (truer := known.estimate(each.quantity, each.notch))
    )
    return replace(own, estimates=estimates, profile=profile)
