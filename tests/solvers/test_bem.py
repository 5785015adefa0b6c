import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad_vec

import notchproof
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.meshing.boundary_elements import halved_meshes
from notchproof.meshes.meshing.sizing import Sizing, first_sizing
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, SYMMETRY_Y, Traction
from notchproof.meshes.model.material import Material
from notchproof.meshes.model.model import Model
from notchproof.meshes.model.section import Section
from notchproof.solvers.bem import adaptivity, kernels
from notchproof.solvers.bem.estimator import extrapolated
from notchproof.solvers.bem.field import Field
from notchproof.solvers.bem.first_mesh import FIRST, starting_sizes
from notchproof.solvers.interface.request import Limits, Request

from support import PLATE, WELD, model_of

MATERIALS = [Material(0.3), Material(0.27, 5.59, 4.97), Material(0.3, 1, -2), Material(0.1, 3, 0)]


@pytest.mark.parametrize("material", MATERIALS)
@pytest.mark.parametrize("mirrors", [{}, {0: 0.0}, {0: 0.0, 1: 0.0}])
def test_rectangle_in_tension_is_exact(material, mirrors):
    """Maeda's own check. Without mirrors the supports have unknown reactions and double nodes."""
    pen = Outline.start(0, 0).line_to(2, 0, SYMMETRY_Y).line_to(2, 3)
    outline = pen.loaded_to(0, 3, Traction((1.0, 1.0))).close(SYMMETRY_X)
    boundary = next(
        halved_meshes(outline, Sizing(np.array([2 + 0j]), np.array([0.3]), 0.4), mirrors)
    )
    field = Field.solve(Model(Section(outline, "flat", "tension"), material), boundary)
    rounding = 1e-8  # near g = 0 the kernel gives up three digits
    assert field.displacements == pytest.approx(
        boundary.points * [-material.poisson, 1], abs=rounding
    )
    assert field.stresses_at(np.array([[0.7, 1.1], [1.9, 0.2]])) == pytest.approx(
        np.array([[0, 1, 0]] * 2), abs=rounding
    )
    if 1 not in mirrors:
        reactions = field.tractions[boundary.element_segments == 0]
        assert reactions == pytest.approx(
            np.broadcast_to([0, -1], reactions.shape), abs=100 * rounding
        )


@pytest.mark.parametrize("material", MATERIALS)
def test_a_slender_beam_in_bending_is_exact(material):
    """Its displacement is a parabola along every edge. Straight lines would be far off."""
    pen = Outline.start(0, 0).line_to(1, 0, SYMMETRY_Y).line_to(1, 40)
    outline = pen.loaded_to(0, 40, Traction((1.0, 0.0))).close(SYMMETRY_X)
    sizing = Sizing(np.array([1 + 0j]), np.array([0.3]), 0.2)
    boundary = next(halved_meshes(outline, sizing, outline.mirrors()))
    field = Field.solve(Model(Section(outline, "flat", "bending"), material), boundary)
    (x, y), (across, along) = boundary.points.T, field.displacements.T
    rounding = 1e-6  # of a tip that moves by 800
    assert along == pytest.approx(x * y, abs=40 * rounding)
    assert np.ptp(across + (y * y + material.poisson * x * x) / 2) < 800 * rounding
    assert field.stresses_at(np.array([[0.5, 20.0]]))[0] == pytest.approx([0, 0.5, 0], abs=rounding)


def test_the_gradient_on_a_mirror_converges_faster_than_the_element_size():
    """Kirsch's is 7/3. It would not, if the spacing of the nodes had a kink there."""
    plate = model_of("holed-plate", width=1e4, semi_across=1, semi_along=1)
    sizing, request = starting_sizes(plate, 1e-3, False), Request(quantities=("gradient",))
    levels = halved_meshes(plate.body.outline, sizing, plate.body.outline.mirrors())
    fields = [Field.solve(plate, each) for each in itertools.islice(levels, 4)]
    coarse, fine = (
        extrapolated(fields[:count], request).solution.estimate("gradient") for count in (3, 4)
    )
    assert abs(fine.value / 1e4 - 7 / 3) <= fine.error / 1e4
    assert fine.error < coarse.error / 4


def test_error_falls_as_the_square_of_the_element_size():
    weld = model_of("weld-fillet", **WELD)
    outline, u, (notch,) = weld.body.outline, 1 - 19.66 / 90, weld.body.searched
    levels = itertools.islice(
        halved_meshes(outline, first_sizing(outline, FIRST), outline.mirrors()), 1, 4
    )
    coarse, middle, fine = (
        Field.solve(weld, level).surface([notch])[notch](u)[0] for level in levels
    )
    assert np.log2((coarse - middle) / (middle - fine)) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("start", [0.3 + 0.2j, -0.5 + 0.01j, 4e4 - 3e4j, 0j])
def test_closed_form_integrals_match_quadrature(start):
    step, options = 1 + 0.1j, {"epsabs": 1e-13, "points": [0.49]}
    logs = quad_vec(lambda x: np.array([1 - x, x]) * np.log(start + x * step), 0, 1, **options)[0]
    assert np.ravel(kernels.log_z(np.array([start]), np.array([step]))) == pytest.approx(
        logs, abs=1e-10
    )
    out = np.empty((6, 1, 1))
    kernels.over_z(
        np.array([[start.real]]), np.array([[start.imag]]), np.array([[1, 0.1]]), 1j, out
    )
    rest = quad_vec(lambda x: np.array([x, x - x * x]) * step / (start + x * step), 0, 1, **options)
    assert out[2:].ravel().view(complex) == pytest.approx(rest[0], abs=1e-10)


@pytest.mark.parametrize("load", ["tension", "bending"])
def test_the_stress_across_a_strip_is_right_up_to_its_far_face(load):
    strip = model_of("cracked-strip", width=1, crack=0.3, load=load)
    request = Request(crack_line=True)
    solution = adaptivity.solve(strip, request, Limits()).solution
    depths, stresses, errors = map(np.array, vars(solution.profile).values())
    exact = 1 - 2 * depths * (load == "bending")
    assert (np.abs(stresses - exact) <= errors).all()
    assert solution.error_ratio(request) <= 1


def test_the_stress_is_smooth_through_g_equal_to_zero():
    """There the fundamental solution's two roots coincide."""

    def kt(g):
        return notchproof.solve(
            "holed-plate", solver="bem", quantities="kt", ikeda_e=4, ikeda_g=g, **PLATE
        )["kt"]

    at_zero = kt(0)
    for g in (-1e-4, -1e-9, 1e-12, 1e-7, 1e-4):
        # K_t changes by less than g itself. A new division of the boundary adds its own error.
        assert abs(kt(g).value - at_zero.value) < abs(g) + at_zero.error


def test_a_body_is_solved_alike_with_and_without_its_mirrors():
    weld = model_of("weld-fillet", **WELD)
    outline = weld.body.outline
    sizing, peaks = first_sizing(outline, replace(FIRST, corner=0.2)), []
    for mirrors in ({}, outline.mirrors()):
        fields = [
            Field.solve(weld, level)
            for level in itertools.islice(halved_meshes(outline, sizing, mirrors), 3)
        ]
        peaks.append(extrapolated(fields, Request()).solution.peak)
    assert abs(peaks[0].stress - peaks[1].stress) <= peaks[0].error + peaks[1].error < 2e-3
