"""Patch tests, manufactured solutions, and the matrix against scikit-fem's own forms."""

import sys

import numpy as np
import pytest
import scipy.sparse
import skfem
from skfem.helpers import ddot, sym_grad
from skfem.models.elasticity import linear_stress

from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.meshing.sizing import Sizing
from notchproof.meshes.meshing.triangles import _without_degenerate_elements, triangulate
from notchproof.meshes.model.material import Material
from notchproof.solvers.fem import formulations
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.plane.condensation import Condensed, Factors
from notchproof.solvers.fem.plane.field import SectionField
from notchproof.solvers.fem.plane.first_mesh import first_mesh
from notchproof.solvers.fem.plane.space import SectionTopology, build_space, quadrature
from notchproof.solvers.fem.plane.system import element_matrices
from notchproof.solvers.interface.request import Limits, Recipe, Request

from support import BAR, PLATE, ROOT, model_of

sys.path.append(str(ROOT / "benchmarks"))
from peers import quadratic_mesh

STEEL, CARBON = Material(0.3), Material(0.27, 5.59, 4.97)
SQUARE = Outline.start(1, 0).line_to(2, 0).line_to(2, 1).line_to(1, 1).close()
FORMULATIONS = {
    "isotropic": formulations.plane_stress(STEEL),
    "orthotropic": formulations.plane_stress(CARBON),
    "tension": formulations.axisymmetric_tension(STEEL),
    "bending": formulations.axisymmetric_bending(STEEL),
    "torsion": formulations.axisymmetric_torsion(STEEL),
}


def unstructured(size):
    return triangulate(
        SQUARE, Sizing(np.array([1 + 0j]), np.array([size]), 1e-9), 10**5, "delaunay"
    )


def halved(mesh):
    """Every element in four, so that the error falls by a clean power of 2."""
    finer = skfem.MeshTri(mesh.points.T.copy(), mesh.elements.T.copy()).refined()
    sides = finer.facets.T[finer.boundary_facets()]
    x, y = finer.p.T[sides].mean(1).T
    return Mesh(finer.p.T, finer.t.T, sides, np.argmin([y, 2 - x, 1 - y, x - 1], axis=0))


def assemble(matrices, element_nodes):
    """Unknown k of node n is row n · unknowns + k, as in scikit-fem's vector elements."""
    rows = element_nodes[..., None] * matrices.shape[2] + np.arange(matrices.shape[2])
    places = np.broadcast_arrays(rows[..., None, None], rows[:, None, None])
    return scipy.sparse.csr_array((matrices.ravel(), [each.ravel() for each in places]))


def in_space(name, unknowns, points):
    """The displacement in Cartesian coordinates [xyz, point], with z along the load."""
    x, y, z = points
    if name in ("isotropic", "orthotropic"):
        u, v = unknowns(x, z)[:2]
        return np.array([u, 0 * u, v])
    r = np.hypot(x, y)
    cos, sin, (a, b, c) = x / r, y / r, unknowns(r, z)
    radial, hoop, axial = {
        "tension": (a, 0, b),
        "torsion": (0, a, 0 * a),
        "bending": (a * cos, (c - a) * sin, b * cos),
    }[name]
    return np.array([radial * cos - hoop * sin, radial * sin + hoop * cos, axial])


def body_force(name, unknowns, r, z):
    """−div σ in three dimensions, by differences. It shares nothing with the formulations."""

    def slope(function, points):  # sixth order, and so exact for the patch tests' polynomials
        weights = {1: 3 / 4, 2: -3 / 20, 3: 1 / 60}
        steps = 0.01 * np.eye(3)[:, :, None]
        return (
            np.array(
                [
                    sum(
                        w * (function(points + k * h) - function(points - k * h))
                        for k, w in weights.items()
                    )
                    for h in steps
                ]
            )
            / 0.01
        )

    def stress(points):
        gradient = slope(lambda p: in_space(name, unknowns, p), points)
        strain = (gradient + gradient.transpose(1, 0, 2)) / 2
        if name in ("isotropic", "orthotropic"):
            e_along, e_across, shear, nu = (
                (1, 1, 1 / 2.6, 0.3)
                if name == "isotropic"
                else (1, 5.59**-2, 1 / (5.59 * 6.97 + 0.54), 0.27)
            )
            xx, zz = np.linalg.solve(
                [[1 / e_across, -nu], [-nu, 1 / e_along]], [strain[0, 0], strain[2, 2]]
            )
            xz, zero = 2 * shear * strain[0, 2], 0 * xx
            return np.array([[xx, zero, xz], [zero] * 3, [xz, zero, zz]])
        return strain / 1.3 + 0.3 / (1.3 * 0.4) * np.trace(strain) * np.eye(3)[:, :, None]

    def force(angle):
        points = np.array([r * np.cos(angle), r * np.sin(angle), z])
        return -np.trace(slope(stress, points))

    radial, hoop, axial = force(0.0)
    if name == "bending":  # u_θ = (Q − U) sin θ, and at θ = 90° the hoop direction is −x
        hoop = -force(np.pi / 2)[0]
        return np.array([radial - hoop, axial, hoop])
    return np.array([hoop] if name == "torsion" else [radial, axial])


def error_with(name, unknowns, mesh, order):
    """Solves with the exact values on the boundary. Gives the root mean square error."""
    formulation, space = FORMULATIONS[name], build_space(SectionTopology(SQUARE, mesh), order)
    count, points = formulation.dofs_per_node, space.points
    to_values, to_coefficients = reference_element(order).interpolating
    exact, lattice = (
        np.empty((len(space.nodes), count)),
        to_values @ space.nodes[space.element_nodes],
    )
    exact[space.element_nodes] = to_coefficients @ np.array(unknowns(*lattice.T))[:count].T
    constrained = np.zeros(exact.shape, bool)
    constrained[space.facet_nodes] = True
    shapes, volume = (
        reference_element(order).shapes(quadrature(order)[0])[0],
        space.volumes(formulation.axisymmetric),
    )
    force = body_force(name, unknowns, *points.reshape(2, -1)).reshape(count, *volume.shape)
    loads = np.zeros(exact.shape)
    np.add.at(loads, space.element_nodes, np.einsum("qn,kcq,cq->cnk", shapes, force, volume))
    matrices = element_matrices(space, formulation)
    loads -= (assemble(matrices, space.element_nodes) @ (exact * constrained).ravel()).reshape(
        exact.shape
    )
    solved = exact * constrained + Factors(Condensed(space, [matrices], constrained), order).solve(
        loads
    )
    misfit = (
        np.einsum("qn,cnk->kcq", shapes, solved[space.element_nodes])
        - np.array(unknowns(*points))[:count]
    )
    return np.sqrt((misfit**2 * space.volumes()).sum())


@pytest.mark.parametrize("order", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("name", ["isotropic", "orthotropic"])
def test_patch_of_full_degree_on_an_unstructured_mesh(name, order):
    """Unsorted corners would mismatch the unknowns on shared sides, and fail this by percents."""

    def polynomial(x, y):
        return ((x + 2 * y) / 2) ** order - x**order, (x - y) ** order + y

    assert (
        error_with(name, polynomial, unstructured(0.4), order) < 1e-8
    )  # rounding in the differences


@pytest.mark.parametrize("order", [2, 3, 4])
@pytest.mark.parametrize("name", FORMULATIONS)
def test_manufactured_solution_converges_at_the_order_plus_one(name, order):
    def smooth(x, y):
        return np.sin(2 * x + y), np.exp(x - y) * np.cos(2 * y), np.cos(x - 2 * y)

    coarse = halved(unstructured(0.55))
    errors = [error_with(name, smooth, mesh, order) for mesh in (coarse, halved(coarse))]
    # Meshes this coarse are not quite asymptotic. A wrong term would give an order of 0.
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order + 1, abs=0.45)


@pytest.mark.parametrize("name", FORMULATIONS)
def test_on_one_mesh_the_error_falls_exponentially_with_the_order(name):
    def smooth(x, y):
        return np.sin(4 * x + 2 * y), np.exp(x - y) * np.cos(4 * y), np.cos(2 * x - 4 * y)

    errors = [error_with(name, smooth, unstructured(0.55), order) for order in (3, 5, 7, 9)]
    assert max(np.divide(errors[1:], errors[:-1])) < 0.05


def test_tetrahedra_of_order_5_solve_for_a_polynomial_exactly():
    cube = skfem.MeshTet.init_tensor(*[np.linspace(0, 1, 2)] * 3)
    order = np.random.default_rng(1).permutation(8)
    cube = skfem.MeshTet(cube.p[:, np.argsort(order)], np.sort(order[cube.t], axis=0))
    basis = skfem.Basis(cube, reference_element(5, 3), quadrature=collapsed_gauss(7))

    def polynomial(x):
        return (x[0] - 2 * x[1] + x[2]) ** 5

    # A projection is continuous, so it fits only if neighbours' functions match.
    found = basis.interpolate(basis.project(polynomial))
    assert np.abs(found - polynomial(basis.global_coordinates())).max() < 1e-8  # rounding


def collapsed_gauss(count):
    points, weights = np.polynomial.legendre.leggauss(count)
    a, b, c = np.reshape(np.meshgrid(*[(points + 1) / 2] * 3, indexing="ij"), (3, -1))
    volumes = (
        np.einsum("i,j,k->ijk", weights, weights, weights).ravel() / 8 * (1 - a) ** 2 * (1 - b)
    )
    return np.array([a, b * (1 - a), c * (1 - a) * (1 - b)]), volumes


def test_a_lower_order_from_a_higher_ones_factors_is_that_order():
    topology, formulation = SectionTopology(SQUARE, unstructured(0.3)), FORMULATIONS["bending"]
    found = []
    for space in (build_space(topology, 5), build_space(topology, 7)):
        loads, constrained = np.zeros((2, len(space.nodes), 3))
        (
            loads[: len(topology.mesh.points)],
            constrained[space.facet_nodes[space.topology.facets_of(0)]],
        ) = (
            1,
            1,
        )
        equations = Condensed(space, [element_matrices(space, formulation)], constrained > 0)
        displacements = Factors(equations, 5).solve(loads)
        found.append(displacements[: len(topology.mesh.points)])
    assert found[0] == pytest.approx(found[1], rel=1e-5)  # their rules for 1/r differ


def test_matrix_is_that_of_scikit_fems_forms_on_its_own_curved_mesh():
    plate = model_of("holed-plate", **PLATE)
    topology = SectionTopology(plate.body.outline, first_mesh(plate, Request(), Limits())[0])
    quadratic = build_space(topology, 2)
    basis = skfem.Basis(
        quadratic_mesh(quadratic),
        skfem.ElementVector(reference_element(2)),
        quadrature=quadrature(2),
    )
    plane_stress = linear_stress(Lambda=0.3 / (1 - 0.3**2), Mu=1 / 2.6)
    theirs = skfem.BilinearForm(
        lambda u, v, _: ddot(plane_stress(sym_grad(u)), sym_grad(v))
    ).assemble(basis)
    ours = assemble(element_matrices(quadratic, FORMULATIONS["isotropic"]), quadratic.element_nodes)
    assert abs(ours - theirs).max() < 1e-10 * abs(theirs).max()  # rounding


@pytest.mark.parametrize("size", [2, 0.2], ids=["one patch", "many patches"])
@pytest.mark.parametrize("order", [3, 5])
@pytest.mark.parametrize("name", FORMULATIONS)
def test_matrix_and_solution_are_those_of_scikit_fems_form_and_solver(name, order, size):
    formulation, topology = FORMULATIONS[name], SectionTopology(SQUARE, unstructured(size))
    space, own = build_space(topology, order), reference_element(order)
    if formulation.dofs_per_node > 1:
        own = skfem.ElementVector(own, formulation.dofs_per_node)
    basis = skfem.Basis(topology.skfem, own, quadrature=quadrature(order))

    @skfem.BilinearForm
    def energy(u, v, w):
        one, other = (
            np.einsum(
                "sai,ia...->s...",
                formulation.strains,
                np.array([f.grad[..., 0, :, :], f.grad[..., 1, :, :], f / w.x[0]]).reshape(
                    3, -1, *w.x[0].shape
                ),
            )
            for f in (u, v)
        )
        return np.einsum("s...,st,t...->...", one, formulation.stiffness, other) * (
            w.x[0] if formulation.axisymmetric else 1
        )

    matrices, theirs = element_matrices(space, formulation), energy.assemble(basis)
    assert abs(assemble(matrices, space.element_nodes) - theirs).max() < 1e-10 * abs(theirs).max()

    loads = np.random.default_rng(1).normal(size=(len(space.nodes), formulation.dofs_per_node))
    constrained = np.zeros(loads.shape, bool)
    constrained[space.facet_nodes[space.topology.facets_of(0)]] = constrained[
        space.facet_nodes[-1], 0
    ] = True
    expected = skfem.solve(*skfem.condense(theirs, loads.ravel(), D=np.flatnonzero(constrained)))
    displacements = Factors(Condensed(space, [matrices], constrained), order).solve(loads).ravel()
    # Rounding, times a condition number of a million or so.
    assert displacements == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())


def test_a_matrix_that_is_not_positive_definite_is_refused():
    space = build_space(SectionTopology(SQUARE, unstructured(0.3)), 3)
    matrices = element_matrices(space, FORMULATIONS["isotropic"])
    matrices[5] *= -100
    constrained = np.zeros((len(space.nodes), 2), bool)
    constrained[space.facet_nodes] = True
    with pytest.raises(ArithmeticError, match="singular"):
        Factors(Condensed(space, [matrices], constrained), 3)


def test_patches_are_of_one_size_and_share_few_sides():
    """Any patches give the right answer, but only compact ones give it quickly."""
    topology = SectionTopology(SQUARE, unstructured(0.05))
    sizes = np.unique(topology.patches, return_counts=True)[1]
    assert np.ptp(sizes) <= 1
    one, other = topology.patches[topology.skfem.f2t[:, topology.skfem.f2t[1] >= 0]]
    # A square of n elements has about 2.6 √n facets on its rim, out of 3n. Strips would share half.
    assert (one != other).mean() < 1.25 * 2.6 / (3 * np.sqrt(sizes.mean()))


def test_curved_elements_follow_the_outline_to_their_order():
    plate = model_of("holed-plate", **PLATE)
    even = Request(recipe=Recipe(tip=20, order=4))
    topology = SectionTopology(plate.body.outline, first_mesh(plate, even, Limits())[0])
    area = (2 * 8 - np.pi / 4) / 4**2
    misses = [abs(build_space(topology, order).volumes().sum() / area - 1) for order in (1, 2, 4)]
    assert misses[0] > 1e3 * misses[1] > 1e-9 > 1e3 * misses[2]


@pytest.mark.parametrize("load", ["tension", "bending", "torsion"])
def test_far_from_the_step_a_round_bar_has_its_nominal_stress(load):
    bar = model_of("stepped-bar", **BAR | {"load": load})
    outline = bar.body.outline
    (field,) = SectionField.solve(
        bar, SectionTopology(outline, first_mesh(bar, Request(), Limits())[0]), 7
    )
    stresses = field.stresses_at(np.array([[0.375 / 2, 1.4]]))[0]  # half the radius, near the end
    expected = np.zeros(len(stresses))
    expected[1] = 1 if load == "tension" else 0.5
    assert stresses == pytest.approx(expected, abs=2e-4)  # what is left of the step's disturbance


def test_elements_on_three_nodes_of_a_line_are_swapped_away():
    nodes = np.array([[0, 0], [1, 0.1], [2, 0.2], [3, 0.3], [1, 2]])
    elements = _without_degenerate_elements(nodes, np.array([[0, 1, 2], [0, 2, 3], [0, 3, 4]]))
    areas = np.linalg.det(nodes[elements[:, 1:]] - nodes[elements[:, :1]]) / 2
    assert areas == pytest.approx([0.95] * 3)
