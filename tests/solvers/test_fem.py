"""Patch tests, manufactured solutions, and the matrix against scikit-fem's own forms."""

import numpy as np
import pytest
import scipy.sparse
import skfem
from skfem.helpers import ddot, sym_grad
from skfem.models.elasticity import linear_stress

from notchproof.meshes.outline import Edge, Outline
from notchproof.meshes.sizing import Sizing
from notchproof.meshes.triangles import Triangles, triangulate
from notchproof.solvers.fem import formulations
from notchproof.solvers.fem.condensation import factorise
from notchproof.solvers.fem.field import Field
from notchproof.solvers.fem.first_mesh import first_mesh
from notchproof.solvers.fem.space import ELEMENTS, QUADRATURE, Layout, build_space
from notchproof.solvers.fem.system import cell_matrices
from notchproof.solvers.materials import Material
from notchproof.solvers.request import Limits, Recipe, Request

from support import BAR, PLATE, problem

STEEL, CARBON = Material(0.3), Material(0.27, 5.59, 4.97)
SQUARE = Outline.start(1, 0).line_to(2, 0).line_to(2, 1).line_to(1, 1).close(Edge.FREE)
FORMULATIONS = {
    "isotropic": formulations.plane_stress(STEEL, "tension"),
    "orthotropic": formulations.plane_stress(CARBON, "tension"),
    "tension": formulations.round_tension(STEEL),
    "bending": formulations.round_bending(STEEL),
    "torsion": formulations.round_torsion(STEEL),
}


def unstructured(size):
    return triangulate(
        SQUARE, Sizing(np.array([1 + 0j]), np.array([size]), 1e-9), 10**5, "delaunay"
    )


def halved(mesh):
    """Every cell in four, so that the error falls by a clean power of 2."""
    finer = skfem.MeshTri(mesh.points.T.copy(), mesh.cells.T.copy()).refined()
    sides = finer.facets.T[finer.boundary_facets()]
    x, y = finer.p.T[sides].mean(1).T
    return Triangles(finer.p.T, finer.t.T, sides, np.argmin([y, 2 - x, 1 - y, x - 1], axis=0))


def assemble(matrices, cell_nodes):
    """Unknown k of node n is row n · unknowns + k, as in scikit-fem's vector elements."""
    rows = cell_nodes[..., None] * matrices.shape[2] + np.arange(matrices.shape[2])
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
    formulation, space = FORMULATIONS[name], build_space(Layout.of(SQUARE, mesh), order)
    count, points = formulation.unknowns, space.basis.mapping.points
    exact = np.array(unknowns(*space.nodes.T))[:count].T
    held = np.zeros(exact.shape, bool)
    held[space.side_nodes] = True
    shapes = np.array([field for (field,) in space.basis.basis])
    volume = space.basis.dx * (points[0] if formulation.revolved else 1)
    force = body_force(name, unknowns, *points.reshape(2, -1)).reshape(count, *volume.shape)
    loads = np.zeros(exact.shape)
    np.add.at(loads, space.cell_nodes, np.einsum("ncq,kcq,cq->cnk", shapes, force, volume))
    matrices = cell_matrices(space, formulation)
    loads -= (assemble(matrices, space.cell_nodes) @ (exact * held).ravel()).reshape(exact.shape)
    solved = exact * held + factorise(space, matrices, held)(loads)
    misfit = (
        np.einsum("ncq,cnk->kcq", shapes, solved[space.cell_nodes])
        - np.array(unknowns(*points))[:count]
    )
    return np.sqrt((misfit**2 * space.basis.dx).sum())


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("name", ["isotropic", "orthotropic"])
def test_patch_of_full_degree_on_an_unstructured_mesh(name, order):
    """Unsorted corners would mismatch the unknowns on shared sides, and fail this by percents."""

    def polynomial(x, y):
        return (x + 2 * y) ** order - x**order, (3 * x - y) ** order + y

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


def test_matrix_is_that_of_scikit_fems_forms_on_its_own_curved_mesh():
    plate = problem("holed-plate", **PLATE)
    layout = Layout.of(plate.body.outline, first_mesh(plate, Request(), Limits()))
    quadratic = build_space(layout, 2)
    basis = skfem.Basis(
        skfem.MeshTri2(quadratic.nodes.T.copy(), layout.flat.t),
        skfem.ElementVector(skfem.ElementTriP2()),
        quadrature=QUADRATURE,
    )
    plane_stress = linear_stress(Lambda=0.3 / (1 - 0.3**2), Mu=1 / 2.6)
    theirs = skfem.BilinearForm(
        lambda u, v, _: ddot(plane_stress(sym_grad(u)), sym_grad(v))
    ).assemble(basis)
    ours = assemble(cell_matrices(quadratic, FORMULATIONS["isotropic"]), quadratic.cell_nodes)
    assert abs(ours - theirs).max() < 1e-10 * abs(theirs).max()  # rounding


@pytest.mark.parametrize("size", [2, 0.12], ids=["one patch", "many patches"])
@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("name", FORMULATIONS)
def test_matrix_and_solution_are_those_of_scikit_fems_form_and_solver(name, order, size):
    formulation, layout = FORMULATIONS[name], Layout.of(SQUARE, unstructured(size))
    space, element = build_space(layout, order), ELEMENTS[order]
    if formulation.unknowns > 1:
        element = skfem.ElementVector(element, formulation.unknowns)
    basis = skfem.Basis(layout.flat, element, quadrature=QUADRATURE)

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
            w.x[0] if formulation.revolved else 1
        )

    matrices, theirs = cell_matrices(space, formulation), energy.assemble(basis)
    assert abs(assemble(matrices, space.cell_nodes) - theirs).max() < 1e-10 * abs(theirs).max()

    loads = np.random.default_rng(1).normal(size=(len(space.nodes), formulation.unknowns))
    held = np.zeros(loads.shape, bool)
    held[space.side_nodes[space.sides_of(0)]] = held[space.side_nodes[-1], 0] = True
    expected = skfem.solve(*skfem.condense(theirs, loads.ravel(), D=np.flatnonzero(held)))
    moved = factorise(space, matrices, held)(loads).ravel()
    # Rounding, times a condition number of a million or so.
    assert moved == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())


def test_a_matrix_that_is_not_positive_definite_is_refused():
    space = build_space(Layout.of(SQUARE, unstructured(0.3)), 3)
    matrices = cell_matrices(space, FORMULATIONS["isotropic"])
    matrices[5] *= -100
    held = np.zeros((len(space.nodes), 2), bool)
    held[space.side_nodes] = True
    with pytest.raises(ArithmeticError, match="singular"):
        factorise(space, matrices, held)


def test_patches_are_of_one_size_and_share_few_sides():
    """Any patches give the right answer, but only compact ones give it quickly."""
    layout = Layout.of(SQUARE, unstructured(0.05))
    sizes = np.unique(layout.patches, return_counts=True)[1]
    assert np.ptp(sizes) <= 1
    one, other = layout.patches[layout.flat.f2t[:, layout.flat.f2t[1] >= 0]]
    # A square of n cells has about 2.6 √n sides on its rim, out of 3n. Strips would share half.
    assert (one != other).mean() < 1.25 * 2.6 / (3 * np.sqrt(sizes.mean()))


def test_curved_elements_follow_the_outline_to_their_order():
    plate = problem("holed-plate", **PLATE)
    even = Request(recipe=Recipe(tip=20, order=4))
    layout = Layout.of(plate.body.outline, first_mesh(plate, even, Limits()))
    area = (2 * 8 - np.pi / 4) / 4**2
    misses = [abs(build_space(layout, order).basis.dx.sum() / area - 1) for order in (1, 2, 4)]
    assert misses[0] > 1e3 * misses[1] > 1e-9 > 1e3 * misses[2]


@pytest.mark.parametrize("load", ["tension", "bending", "torsion"])
def test_far_from_the_step_a_round_bar_has_its_nominal_stress(load):
    bar = problem("stepped-bar", **BAR | {"load": load})
    outline = bar.body.outline
    field = Field.solve(bar, Layout.of(outline, first_mesh(bar, Request(), Limits())), 4)
    stresses = field.stresses_at(np.array([[0.375 / 2, 1.4]]))[0]  # half the radius, near the end
    expected = np.zeros(len(stresses))
    expected[1] = 1 if load == "tension" else 0.5
    assert stresses == pytest.approx(expected, abs=2e-4)  # what is left of the step's disturbance
