"""The error bars hold, and the checks that rest on them can fail."""

import dataclasses
import itertools
import sys

import numpy as np
import pytest

import notchproof
from notchproof.meshes.specimens import stepped_bar
from notchproof.meshes.specimens.base import materials
from notchproof.solvers.bem import kernels as bem_kernels
from notchproof.solvers.bfm import kernels as ring_kernels
from notchproof.solvers.fem import formulations
from notchproof.solvers.interface.quantity import quantities

from support import BAR, PLATE, ROOT, WELD

sys.path.append(str(ROOT / "benchmarks"))
import error_bars
import random_cases
import random_parts
import random_shafts

INFINITE = {"width": 1e4, "semi_across": 1, "semi_along": 1}


def faults(specimen, **parameters):
    solvers = parameters.pop("solvers", None)
    return notchproof.run_study(specimen, set=parameters, solvers=solvers).faults


@pytest.mark.parametrize("number", [0, 1, 2, 3, 4, 5, 8, 11, 13, 14, 15])
def test_a_seeded_sample_of_random_cases(number):
    (specimen,) = itertools.islice(random_cases.random_cases(seed=3), number, number + 1)
    trials = error_bars.trials(specimen, accuracies=(1e-3,))
    assert any(each.decided for each in trials)
    for each in trials:
        assert each.result.status == "ok"
        assert each.excess <= 1


@pytest.mark.slow
@pytest.mark.parametrize("number", range(7))
@pytest.mark.parametrize("drawn", [random_cases.stress_states, random_cases.parts])
def test_a_seeded_sample_of_whole_stress_states_and_parts(drawn, number):
    (specimen,) = itertools.islice(drawn(seed=3), number, number + 1)
    general = [name for name, each in quantities().items() if each.general]
    trials = error_bars.trials(specimen, general, accuracies=(1e-3,))
    assert any(each.decided for each in trials)
    for each in trials:
        assert each.result.status == "ok"
        assert each.excess <= 1


@pytest.mark.slow
@pytest.mark.parametrize("number", range(7))
def test_a_seeded_sample_of_parts_with_pins_and_several_notches(number):
    (specimen,) = itertools.islice(random_parts.drawn_parts(seed=3), number, number + 1)
    trials = error_bars.trials(specimen, accuracies=(1e-3,), only=["peak_stress"])
    assert any(each.decided for each in trials)
    for each in trials:
        assert each.result.status == "ok" or each.result.solver != "fem"
        assert each.excess <= 1


@pytest.mark.slow
@pytest.mark.parametrize("number", range(6))
def test_a_seeded_sample_of_shafts_grooves_and_undercuts(number):
    (specimen,) = itertools.islice(random_shafts.shafts(seed=3), number, number + 1)
    trials = error_bars.trials(specimen, accuracies=(1e-3,))
    assert {each.result.solver for each in trials if each.decided} == {"fem", "bfm"}
    assert max(each.excess for each in trials) <= 1


@pytest.mark.slow
@pytest.mark.parametrize("number", range(8))
def test_a_seeded_sample_of_cracks(number):
    (specimen,) = itertools.islice(random_cases.cracks(seed=3), number, number + 1)
    trials = error_bars.trials(specimen, accuracies=(1e-3,), only=["k1", "k2"], truth_by="dbem")
    assert {each.result.solver for each in trials if each.decided} == {"fem", "dbem"}
    for each in trials:
        assert each.result.status == "ok"
        assert each.excess <= 1


@pytest.mark.slow
@pytest.mark.parametrize("number", range(4))
@pytest.mark.parametrize(
    ("draw", "quantity"),
    [(random_cases.stressed_cracks, "k1_residual"), (random_cases.ring_cracks, "k1")],
)
def test_a_seeded_sample_of_residual_stresses_and_of_cracks_all_round(draw, quantity, number):
    (specimen,) = itertools.islice(draw(seed=3), number, number + 1)
    trials = error_bars.trials(specimen, accuracies=(1e-3,), only=[quantity])
    assert any(each.decided for each in trials)
    assert {each.result.status for each in trials} == {"ok"}
    assert max(each.excess for each in trials) <= 1


FLAT = {"section": "flat", "large": 1}
V_NOTCH = {"load": "tension", "small": 0.811, "radius": 0.0155, "angle": 30.5, "poisson": 0.02}
BLUNT = {"load": "bending", "small": 0.862, "radius": 0.462, "sides": 1, "poisson": 0}
SHALLOW = {"load": "tension", "small": 0.929, "radius": 0.268, "sides": 1, "poisson": 0.37}
PAIR = {"semi_across": 0.0222, "semi_along": 0.0222, "biaxial": 0.286, "pitch": 0.0784992}


@pytest.mark.parametrize(
    ("specimen", "given", "solver", "quantity", "truth"),
    [  # each truth is the other solver's, at 0.01 % or finer
        ("notched-bar", FLAT | V_NOTCH | {"ikeda_e": 0.0707, "ikeda_g": 0}, "fem", "kt", 14.9235),
        ("notched-bar", FLAT | BLUNT, "fem", "least_stress", -0.00067),
        ("notched-bar", FLAT | SHALLOW, "bem", "least_stress", -0.0004),
        ("holed-plate", PAIR | {"width": 1, "poisson": 0.05}, "bem", "least_stress", -0.019129),
    ],
    ids=["by a kink", "by an outer corner", "between the nodes", "by a change of sign"],
)
def test_an_error_bar_holds_where_the_stress_is_not_smooth(
    specimen, given, solver, quantity, truth
):
    found = notchproof.solve(specimen, solver=solver, quantities=quantity, **given)[quantity]
    assert found.status == "ok"
    assert abs(found.value - truth) <= found.error


@pytest.mark.slow
def test_the_bem_resolves_a_negligible_compression_beside_an_outer_corner():
    given = FLAT | SHALLOW | {"quantities": "least_stress"}
    truth, found = (
        notchproof.solve("notched-bar", solver=solver, accuracy=accuracy, **given)["least_stress"]
        for solver, accuracy in (("fem", "0.001%"), ("bem", "0.01%"))
    )
    assert found.status == "ok"
    assert abs(found.value - truth.value) <= found.error


def test_an_error_bar_holds_where_two_orders_agree_by_chance():
    strip = {"width": 1, "crack": 0.0692, "load": "bending", "quantities": "k1"}
    found = notchproof.solve("cracked-strip", solver="fem", **strip)["k1"]
    truth = notchproof.solve("cracked-strip", solver="dbem", accuracy=1e-5, **strip)["k1"]
    assert abs(found.value - truth.value) <= found.error


def test_a_short_slanted_crack_converges():
    crack = {"width": 1, "crack": 0.00358, "place": "centre", "angle": -5, "poisson": 0.23}
    found = notchproof.solve("cracked-strip", load="tension", accuracy=1e-4, solver="fem", **crack)
    assert found["k1"].status == "ok"
    exact = np.sqrt(np.pi * 0.00358) * np.cos(np.radians(5)) ** 2
    assert abs(found["k1"].value / exact - 1) < 1.4e-4  # its accuracy, and 3e-5 for the width


def test_a_crack_from_a_peak_at_a_kink_starts_within_its_error_bar():
    """A lug's peak lies where the pin's pressure ends, and K_II shows a crack that is off it."""
    lug = {"width": 1, "hole": 0.4, "crack": 0.1, "quantities": "k2", "solver": "fem"}
    found = notchproof.solve("lug", **lug)["k2"]
    assert abs(found.value + 0.07908) + 2e-5 <= found.error  # both solvers, at 0.01 %


@pytest.mark.parametrize("solver", ["fem", "bfm"])
@pytest.mark.parametrize(("load", "exact"), [("tension", 22.5 / 11), ("torsion", 1.25)])
def test_error_bar_covers_the_exact_sphere(solver, load, exact):
    kt = notchproof.solve(
        "spheroidal-cavity", semi_radial=1, semi_axial=1, load=load, solver=solver
    )["kt"]
    assert abs(kt.value - exact) <= kt.error <= 1e-3 * exact


@pytest.mark.parametrize("solver", ["fem", "bem"])
def test_the_error_bar_covers_what_a_narrow_clamp_sends_to_the_hole(solver):
    """Both solvers close in on 12.26603 ± 0.00004 as the clamp's ends are graded more finely."""
    foot = [{"start": [-4, 0]}, {"line": [-0.5, 0]}, {"line": [0.5, 0], "support": "both"}]
    rest = [{"line": [4, 0]}, {"line": [4, 10]}, {"line": [-4, 10], "normal": 1}, {"line": [-4, 0]}]
    holes = [{"centre": [0, 1.4], "radius": 0.7}]
    kt = notchproof.solve("outline", boundary=foot + rest, holes=holes, solver=solver)["kt"]
    assert kt.status == "ok"
    assert abs(kt.value - 12.26603) <= kt.error + 0.00004


def test_the_bems_error_bar_covers_what_richardsons_rule_leaves_of_a_clamps_error():
    foot = [{"start": [-1, 0]}, {"line": [-0.339, 0]}, {"line": [0.339, 0], "support": "both"}]
    rest = [{"line": [1, 0]}, {"line": [1, 3]}, {"line": [-1, 3], "traction": [0.2, 1]}]
    plate = {"boundary": [*foot, *rest, {"line": [-1, 0]}], "poisson": 0.02, "ikeda_e": 0.11}
    plate |= {"holes": [{"centre": [0.317, 0.238368], "radius": 0.0764}], "ikeda_g": -0.00823}
    truth = notchproof.solve("outline", solver="fem", accuracy="0.002%", **plate)["kt"]
    found = notchproof.solve("outline", solver="bem", **plate)["kt"]
    assert abs(found.value - truth.value) + truth.error <= found.error


@pytest.mark.slow
@pytest.mark.parametrize(
    "weld",
    [
        {"height": 0.0317, "length": 10, "radius": 0.0593, "angle": 23.2, "load": "bending"},
        {"height": 0.01, "length": 0.701, "radius": 0.00903, "angle": 76.7, "stem": 2.53},
    ],
    ids=["a slender beam", "a peak beside a kink"],
)
def test_the_bem_converges_across_strong_fibres(weld):
    given = weld | {"thickness": 1, "sides": 1, "poisson": 0.02, "ikeda_e": 0.08, "ikeda_g": 0}
    truth, found = (
        notchproof.solve("weld-fillet", solver=each, accuracy="0.01%", **given)["kt"]
        for each in ("fem", "bem")
    )
    assert found.status == "ok"
    assert abs(found.value - truth.value) <= found.error + truth.error


@pytest.mark.parametrize("accuracy", ["0.1%", "0.01%"])
def test_the_error_bar_covers_a_peak_right_in_an_outer_corner(accuracy):
    """Only the hoop stress is left there. The body force method and FEM agree on its strain to six
    digits."""
    bar = {"section": "round", "load": "combined", "large": 1, "small": 0.9841, "radius": 1.83}
    loads = {"force": -0.3680120678, "torque": 0.0392658417052, "poisson": 0.39}
    found = notchproof.solve("stepped-bar", solver="fem", accuracy=accuracy, **bar, **loads)
    assert abs(found["peak_stress"].value - 0.185712) <= found["peak_stress"].error


@pytest.mark.slow
def test_an_unsure_peak_has_an_unsure_place():
    """The body force method cannot follow so thin a bore, and two steps share one wrong place."""
    bar = {"section": "round", "load": "combined", "large": 1, "small": 0.0644, "radius": 0.001}
    bar |= {"bore": 0.00214452, "force": 8.6265e-4, "torque": -1.26066e-5, "poisson": 0.12}
    truth, found = (
        notchproof.solve("stepped-bar", solver=each, **bar)["peak_angle"] for each in ("fem", "bfm")
    )
    assert abs(found.value - truth.value) <= found.error + truth.error


def test_the_error_bar_holds_where_two_orders_agree_by_chance():
    """On the first two meshes they agree within 5e-7, and both are about 2e-6 too high."""
    bar = {"section": "round", "load": "torsion", "large": 1, "small": 0.9149, "poisson": 0.17}
    notch = {"radius": 0.00101, "angle": 47.7, "outer_radius": 0.0778665, "outer_depth": 0.0378695}
    *found, truth = (
        notchproof.solve("notched-bar", solver="fem", accuracy=each, **bar, **notch)["kt"]
        for each in (1e-3, 1e-4, 1e-6)
    )
    for each in found:
        assert abs(each.value - truth.value) + truth.error <= each.error


@pytest.mark.parametrize("solver", ["fem", "bem"])
def test_the_peak_is_found_away_from_the_tip(solver):
    """At e = 1 and g = −3, a round hole has 2 at its tip, and 3 elsewhere."""
    case = notchproof.solve(
        "holed-plate", solver=solver, ikeda_e=1, ikeda_g=-3, poisson=0.6, **INFINITE
    )
    predicted = {each.formula: each for each in case.predictions}
    assert (predicted["lekhnitskii"].value, predicted["lekhnitskii"].in_range) == (2, False)
    assert predicted["lekhnitskii-hoop"].value == pytest.approx(3, rel=1e-9)
    assert abs(case["kt_gross"].value - 3) <= case["kt_gross"].error


@pytest.mark.parametrize("solver", ["fem", "bem"])
def test_a_peak_is_found_where_the_first_mesh_is_coarsest(solver):
    """That mesh expects a load along y. Here Inglis's ellipse is pulled along x."""
    edges = [{"start": [-1, -1]}, {"line": [1, -1]}, {"line": [1, 1], "normal": 1}]
    edges += [{"line": [-1, 1]}, {"line": [-1, -1], "normal": 1}]
    hole = {"centre": [0, 0], "semi_axes": [0.001, 0.002]}
    kt = notchproof.solve("outline", boundary=edges, holes=[hole], solver=solver)["kt"]
    finite_width = 5 * 4 * 0.002**2  # of the order of K_t times the squared ratio of the sizes
    assert abs(kt.value - 5) <= kt.error + finite_width
    assert kt.error <= 1e-3 * kt.value


@pytest.mark.slow
def test_the_body_force_error_bar_covers_a_thin_neck_far_from_the_support():
    """Twin notches two diameters apart do not feel each other, so one notch gives the truth."""
    notch = {"section": "round", "load": "bending", "large": 1, "small": 0.0839, "radius": 0.00285}
    notch |= {"angle": 45, "poisson": 0.24, "quantities": "kt"}
    one = notchproof.solve("notched-bar", solver="fem", **notch)["kt"]
    twin = notchproof.solve("notched-bar", solver="bfm", pitch=2, **notch)["kt"]
    assert abs(twin.value - one.value) <= twin.error


@pytest.mark.slow
@pytest.mark.parametrize(
    "notch",
    [
        {
            "load": "torsion",
            "small": 0.9235,
            "radius": 0.00331,
            "angle": 125,
            "bore": 0.27705,
            "poisson": 0.15,
        },
        {
            "load": "bending",
            "small": 0.9827,
            "radius": 1.09,
            "angle": 45,
            "pitch": 0.722,
            "bore": 0.108097,
        },
    ],
    ids=["a peak on the mirror", "blunt corners beside the peak"],
)
def test_the_body_force_error_bar_covers_the_gradient(notch):
    bar = {"section": "round", "large": 1, "poisson": 0.28, "quantities": "kt,gradient"} | notch
    truth = notchproof.solve("notched-bar", solver="fem", accuracy="0.01%", **bar)["gradient"]
    found = notchproof.solve("notched-bar", solver="bfm", accuracy="0.01%", **bar)["gradient"]
    assert found.status == "ok"
    assert abs(found.value - truth.value) <= found.error + truth.error


@pytest.mark.slow
def test_the_body_force_error_bar_covers_a_gradient_on_which_the_coarsest_steps_agree():
    tube = {"section": "round", "load": "bending", "large": 1, "small": 0.9269, "radius": 0.552}
    tube |= {"bore": 0.1779648, "poisson": 0.28}
    truth, found = (
        notchproof.solve("notched-bar", solver=each, **tube)["gradient"] for each in ("fem", "bfm")
    )
    assert found.status == "ok"
    assert abs(found.value - truth.value) <= found.error


@pytest.mark.slow
def test_the_body_force_error_bar_covers_what_a_step_in_a_load_leaks():
    body = [{"start": [0, -2]}, {"line": [1, -2], "support": "y"}, {"line": [1, 0]}]
    body += [{"line": [0.6, 0], "fillet": 0.0213}, {"line": [0.6, 0.11076]}]
    body += [{"line": [0.6, 0.26476], "traction": [0, 1]}, {"line": [0.6, 3]}, {"line": [0, 3]}]
    shaft = {"boundary": [*body, {"line": [0, -2]}], "section": "round", "poisson": 0.35}
    truth = notchproof.solve("outline", solver="fem", accuracy="0.001%", **shaft)["kt"]
    found = notchproof.solve("outline", solver="bfm", accuracy="0.01%", **shaft)["kt"]
    assert found.status == "ok"
    assert abs(found.value - truth.value) <= found.error


@pytest.mark.slow
def test_the_body_force_method_converges_on_a_slot_in_a_shallow_groove():
    """A cut from the groove's root would graze the slot's."""
    bar = {"section": "round", "load": "bending", "large": 1, "small": 0.314, "radius": 0.00512}
    bar |= {"outer_radius": 0.77518, "outer_depth": 0.114905}
    truth, found = (notchproof.solve("notched-bar", solver=e, **bar)["kt"] for e in ("fem", "bfm"))
    assert found.status == "ok"
    assert abs(found.value - truth.value) <= found.error + truth.error


def test_the_body_force_method_converges_in_a_narrow_slot():
    slot = {"section": "round", "load": "bending", "large": 1, "small": 0.5, "radius": 0.0015}
    truth, found = (
        notchproof.solve("notched-bar", solver=each, **slot)["kt"] for each in ("fem", "bfm")
    )
    assert found.status == "ok"
    assert abs(found.value - truth.value) <= found.error + truth.error


def test_linear_elements_carry_bending_though_they_are_poor_at_the_bodys_end():
    bar = BAR | {"section": "flat"}
    (case,) = notchproof.run_study("stepped-bar", set=bar, mesh={"tip": 50, "order": 1}).cases
    truth = notchproof.solve("stepped-bar", **bar, solver="bem")["kt"]
    assert case["kt"].status == "pinned"
    assert abs(case["kt"].value - truth.value) <= case["kt"].error + truth.error


def test_a_pinned_recipe_has_an_error_bar_that_covers_its_error():
    converged = notchproof.solve("holed-plate", accuracy="0.01%", **PLATE)["kt"]
    for order in (1, 2):
        (case,) = notchproof.run_study(
            "holed-plate", set=PLATE, mesh={"tip": 10, "order": order}
        ).cases
        miss = abs(case["kt"].value - converged.value)
        assert (case["kt"].status, case["kt"].solver) == ("pinned", "fem")
        assert case["kt"].error / 2 < miss <= case["kt"].error + converged.error


def test_metres_and_millimetres_give_the_same():
    in_mm = notchproof.solve("weld-fillet", crack=0.2, quantities="kt,k1_bueckner", **WELD)
    small = {name: value / 1000 for name, value in WELD.items()}
    in_m = notchproof.solve(
        "weld-fillet", crack=2e-4, stress=5e8, quantities="kt,k1_bueckner", **small
    )
    assert in_m["kt"] == in_mm["kt"]
    assert in_m["k1_bueckner"].value == pytest.approx(
        in_mm["k1_bueckner"].value * 5e8 / 1000**0.5, rel=1e-9
    )


def test_the_half_planes_cut_off_is_within_its_stated_share():
    """A flat bar is the same body, cut off nearer. Its excess falls as height / depth."""
    plane = notchproof.solve(
        "half-plane-step", height=1, radius=1, solver="fem", accuracy="0.003%"
    )["kt"]
    bar = notchproof.solve(
        "stepped-bar",
        section="flat",
        load="tension",
        large=2002,
        small=2000,
        radius=1,
        solver="fem",
        accuracy="0.003%",
    )["kt"]
    assert plane.error + bar.error < abs(bar.value - plane.value) < 1e-3 * plane.value


def test_what_cannot_converge_says_so():
    (case,) = notchproof.run_study(
        "half-plane-step", set={"height": 1e4, "radius": 1}, solvers="fem", accuracy="0.001%"
    ).cases
    assert case["kt"].status == "unconverged"
    assert case["kt"].error > 1e-5 * case["kt"].value


def test_plane_strain_for_plane_stress_is_caught(monkeypatch):
    """Under tractions alone it leaves K_t as it is, and shows in von Mises's stress."""
    plate, correct = PLATE | {"plane": "stress"}, formulations.plane_stress
    assert not faults("holed-plate", **plate)

    def plane_strain(material):
        nu = material.poisson
        return correct(materials.Material(nu / (1 - nu), through=nu))

    monkeypatch.setattr(formulations, "plane_stress", plane_strain)
    assert "peak_mises disagrees: fem" in faults("holed-plate", **plate)[0]


def test_a_doubled_shear_modulus_is_caught(monkeypatch):
    correct = formulations.plane_stress

    def doubled(material):
        right = correct(material)
        return dataclasses.replace(right, stiffness=right.stiffness * [1, 1, 2])

    monkeypatch.setattr(formulations, "plane_stress", doubled)
    assert "kt disagrees: fem" in faults("holed-plate", **PLATE)[0]


def test_a_wrong_sign_in_a_ring_kernel_is_caught(monkeypatch):
    """The sign of σ_θ is one of the paper's own misprints."""
    assert not faults("stepped-bar", **BAR)
    correct = ring_kernels.ring_stresses
    monkeypatch.setattr(
        ring_kernels,
        "ring_stresses",
        lambda *a: correct(*a) * np.array([1, 1, 1, -1, 1, 1])[:, None, None],
    )
    monkeypatch.setattr("notchproof.solvers.bfm.adaptivity.TRIANGLES_PER_DOF", 50)  # give up sooner
    assert any(
        "disagrees" in each or "unconverged" in each for each in faults("stepped-bar", **BAR)
    )


def test_a_wrong_sign_in_the_bems_kernel_is_caught(monkeypatch):
    correct = bem_kernels.PointForce.in_
    monkeypatch.setattr(
        bem_kernels.PointForce,
        "in_",
        lambda m: correct(materials.Material(-m.poisson, m.e, m.g + 1)),
    )
    assert any("disagrees" in each for each in faults("holed-plate", solvers="bem", **INFINITE))


def test_a_body_that_is_too_short_is_caught(monkeypatch):
    """Both solvers share the outline, so they would agree with each other on the wrong answer."""
    monkeypatch.setattr(stepped_bar, "LONG", 0.15)
    assert any("too short" in each for each in faults("stepped-bar", **BAR))


def test_a_cavitys_solid_that_is_too_small_is_caught(monkeypatch):
    monkeypatch.setattr("notchproof.meshes.specimens.cavities.FAR", 3)
    assert faults("spheroidal-cavity", semi_radial=1, semi_axial=2, load="tension")


def test_the_error_bar_holds_what_large_elements_send_to_a_fine_tip():
    plate = {"width": 2.175, "semi_across": 1, "semi_along": 0.5, "quantities": "kt"}
    found = notchproof.solve("holed-plate", solver="fem", **plate)["kt"]
    other = notchproof.solve("holed-plate", solver="bem", accuracy="0.001%", **plate)["kt"]
    assert abs(found.value - other.value) <= found.error + other.error
