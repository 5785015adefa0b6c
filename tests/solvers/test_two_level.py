"""The iterative solve of a solid, against the direct one."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import notchproof
from notchproof.meshes.model.rigid_body import rigid_motions
from notchproof.solvers.fem.solid import two_level
from notchproof.solvers.fem.solid.close_up import ALGEBRAIC_SAFETY
from notchproof.solvers.fem.solid.first_mesh import meshed, starting_sizes
from notchproof.solvers.fem.solid.solutions import Solutions
from notchproof.solvers.fem.solid.surface import FacetLattice
from notchproof.solvers.fem.solid.system import Equations
from notchproof.solvers.fem.solid.two_level import CoarseLevel, TwoLevelSolver
from notchproof.solvers.interface.request import Limits, Request
from notchproof.threads import using_cores

from support import agree, model_of

PLATE = {"width": 4, "thickness": 1, "hole": 1}


@pytest.fixture(scope="module")
def equations():
    """With curved and straight elements, each of an order of its own."""
    model = model_of("thick-plate", **PLATE)
    space = meshed(model.body, starting_sizes(model.body, Request(5e-3)), Limits())[0]
    assert 0 < space.is_curved.mean() < 1
    orders = np.random.default_rng(1).integers(3, 7, len(space.element_nodes))
    return Equations(model, space, orders, is_isoparametric=True)


def test_the_product_without_a_matrix_has_the_element_matrices_energy(equations):
    """To single precision, and to the difference between their Gauss rules."""
    moved = equations.solver()(equations.load_vector(equations.model.body.boundary_conditions))
    found = TwoLevelSolver(equations, CoarseLevel(equations)).energy_products(moved, moved)
    assert found == pytest.approx(equations.energy_products(moved, moved), rel=1e-4)


def test_the_algebraic_error_covers_the_difference_from_the_direct_solve(equations):
    solid, topology = equations.model.body, equations.space.topology
    found = Solutions(equations, CoarseLevel(equations), (), 1e-3)
    exact = equations.solver()(equations.load_vector(solid.boundary_conditions))
    points = FacetLattice(equations, topology.facets_of(*solid.surface.curved), 4)
    best, earlier, direct = map(points.stresses, (found.best, found.earlier, exact))
    change = abs(best - earlier).max()
    assert 0 < abs(best - direct).max() <= ALGEBRAIC_SAFETY * change
    assert change <= 1e-3 * np.linalg.norm(direct, axis=(2, 3)).max()


def test_a_curved_element_of_low_order_turns_freely(equations):
    def energy_of_rotation(is_isoparametric):
        low = replace(equations, orders=0 * equations.orders + 2, is_isoparametric=is_isoparametric)
        turned = rigid_motions(low.space.nodes)[..., 5]
        return low.energy_products(turned, turned).sum()

    assert abs(energy_of_rotation(True)) < 1e-6 * energy_of_rotation(False)


def test_no_digit_depends_on_the_cores(equations):
    loads, found = equations.load_vector(equations.model.body.boundary_conditions), []
    for cores in (1, 3):
        with using_cores(cores):
            solver = TwoLevelSolver(equations, CoarseLevel(equations))
            found.append(next(itertools.islice(solver.iterates(loads), 3, None)))
    assert (found[0] == found[1]).all()


def test_slow_iterations_give_way_to_a_more_direct_solve(monkeypatch):
    usual = notchproof.solve("thick-plate", quantities="kt", **PLATE)["kt"]
    monkeypatch.setattr(two_level, "MOST_ITERATIONS", 7)
    extras, build = [], CoarseLevel.__init__

    def spying(self, equations, extra=0):
        extras.append(extra)
        build(self, equations, extra)

    monkeypatch.setattr(CoarseLevel, "__init__", spying)
    found = notchproof.solve("thick-plate", quantities="kt", **PLATE)["kt"]
    assert max(extras) > 0
    assert found.status == "ok"
    assert agree(found, usual)


@pytest.mark.slow
def test_solve_takes_cores():
    one, two = (notchproof.solve("thick-plate", cores=n, **PLATE)["kt"] for n in (1, 2))
    assert one == two
