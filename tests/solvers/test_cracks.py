import math

import numpy as np
import pytest
from scipy.integrate import quad

import notchproof
from notchproof.solvers.fem.plane import crack
from notchproof.solvers.fem.plane.intensity import _williams
from notchproof.solvers.fracture.weight_function import bueckner

from support import WELD, here


def test_a_vanishing_crack_under_uniform_stress_has_the_papers_factor():
    assert bueckner(np.ones_like, 1e-6, 1) / math.sqrt(math.pi * 1e-6) == pytest.approx(
        1.129, abs=1e-3
    )


def test_the_weight_function_measures_xi_from_the_tip():
    a, m1, m2 = (
        0.3,
        0.6147 + 17.1844 * 0.3**2 + 8.7822 * 0.3**6,
        0.2502 + 3.2889 * 0.3**2 + 70.0444 * 0.3**6,
    )

    def stress(depth):
        return np.exp(-depth / 0.002)

    integral = quad(
        lambda xi: (xi**-0.5 + m1 * xi**0.5 + m2 * xi**1.5) * stress(a * (1 - xi)),
        0,
        1,
        points=[0.95],
        epsabs=1e-13,
    )[0]
    assert bueckner(stress, a, 1) == pytest.approx(math.sqrt(2 * a / math.pi) * integral, rel=1e-6)


def test_williams_fields_have_unit_intensity_and_free_faces():
    def stress(gradient):
        return (gradient + gradient.T) / 2.6 + 0.3 / 0.91 * np.trace(gradient) * np.eye(2)

    (ahead_1, face_1), (ahead_2, face_2) = _williams(np.array([1 / (2 * np.pi), -1 + 1e-12j]), 0.3)
    assert (stress(ahead_1)[1], stress(ahead_2)[1]) == (
        pytest.approx([0, 1]),
        pytest.approx([1, 0]),
    )
    assert [*stress(face_1)[1], *stress(face_2)[1]] == pytest.approx([0] * 4, abs=1e-9)


def test_a_tiny_edge_crack_has_koiters_factor():
    k1 = notchproof.solve("cracked-strip", width=1, crack=1e-3, load="tension", quantities="k1")[
        "k1"
    ]
    assert abs(k1.value - 1.121522 * math.sqrt(math.pi * 1e-3)) <= k1.error


@pytest.mark.parametrize("depth", [0.003, 1.6])
def test_cracks_from_a_hundredth_of_the_radius_to_most_of_the_plate(depth):
    case = notchproof.solve("weld-fillet", crack=depth, solver="fem", **WELD)
    assert {each.status for each in case.results} == {"ok"}
    assert "the crack's opening gives" in case["k1"].note
    if (
        depth < 0.01
    ):  # an edge crack in the peak stress, less about 2 % for its fall, and the mouth's curve
        surface = 1.1215 * case["kt"].value * math.sqrt(math.pi * depth)
        assert 0.97 < case["k1"].value / surface < 0.99
        assert abs(case["k2"].value) <= case["k2"].error
    else:
        assert abs(case["k2"].value) > 0.1 * case["k1"].value


def test_extractions_that_disagree_fail_the_case(monkeypatch):
    correct = crack.by_opening
    monkeypatch.setattr(crack, "by_opening", lambda *a: (1.02 * correct(*a)[0], correct(*a)[1]))
    k1 = notchproof.solve("cracked-strip", width=1, crack=0.3, load="tension", quantities="k1")[
        "k1"
    ]
    assert (k1.status, math.isnan(k1.value)) == ("failed", True)
    assert "disagree" in k1.note


def test_a_solved_profile_integrates_to_the_solved_k(tmp_path, capsys):
    words = [f"{name}={value}" for name, value in WELD.items()]
    table, _ = here(
        capsys, "profile", "weld-fillet", *words, "stress=10", "--plot", tmp_path / "p.svg"
    )
    (tmp_path / "p.csv").write_text(table)
    printed, _ = here(
        capsys, "integrate", tmp_path / "p.csv", "--thickness", 2, "--crack", 0.2, "--json"
    )
    assert '"value": 13.1' in printed  # 1.3163 × 10 in the converged data
    assert "depth along" in (tmp_path / "p.svg").read_text()


def test_a_users_profile_may_jump_and_must_reach_the_tip():
    whole = notchproof.integrate_profile([0, 1], [5, 5], crack=0.4, thickness=2)
    parts = [
        notchproof.integrate_profile([0, 0.1, 0.1, 0.4], each, crack=0.4, thickness=2)
        for each in ([5, 5, 0, 0], [0, 0, 5, 5])
    ]
    assert (
        whole.value
        == pytest.approx(5 * bueckner(np.ones_like, 0.4, 2))
        == parts[0].value + parts[1].value
    )
    for depths, cause in (
        ([0, 0.39], "does not reach the crack's tip"),
        ([0.1, 1], "start at the surface"),
    ):
        with pytest.raises(notchproof.BadInput, match=cause):
            notchproof.integrate_profile(depths, [5, 5], crack=0.4, thickness=2)
