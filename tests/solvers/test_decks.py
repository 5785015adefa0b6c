"""What an exported deck holds. None of this needs CalculiX."""

import math
import re

import numpy as np
import pytest

import notchproof
from notchproof.meshes.meshing import quadratic_mesh
from notchproof.solvers.calculix.result_file import nodal_results

from step_models import PULLED_PLATE, holed_plate, step
from support import BAR, PLATE, here, rectangle


def cards_of(path):
    """The rows of numbers under each keyword line."""
    cards = {}
    for line in path.read_text("ascii").splitlines():
        assert len(line) <= 132
        if re.match(r"\*[A-Z]", line):
            own = cards.setdefault(line, [])
        elif re.match(r"[-\d]", line):
            fields = [each.strip() for each in line.split(",")]
            assert len(fields) <= 16
            assert max(map(len, fields)) <= 20  # CalculiX reads no more of a number
            own.append([*map(float, fields)])
    return cards


def exported(tmp_path, specimen, **given):
    notchproof.solve(specimen, solver="fem", **given).export(tmp_path / "model.inp")
    return cards_of(tmp_path / "model.inp")


def points_of(cards):
    return np.array(cards["*NODE, NSET=NALL"])[:, 1:]


def forces_of(cards):
    forces = np.zeros(points_of(cards).shape)
    for node, axis, force in cards["*CLOAD"]:
        forces[int(node) - 1, int(axis) - 1] += force
    return forces


def set_of(cards, name):
    return points_of(cards)[[int(n) - 1 for line in cards[f"*NSET, NSET={name}"] for n in line]]


def test_a_quadratic_edge_carries_a_sixth_two_thirds_and_a_sixth_of_the_whole_force(tmp_path):
    boundary = rectangle(40, 80, {"support": "y"}, {"force": [0, 6000]}, x=5000)
    holes = [
        {"centre": [5000, 0], "radius": 4, "name": "Öse 1"},
        {"centre": [5010, 20], "radius": 2},
    ]
    cards = exported(tmp_path, "outline", boundary=boundary, holes=holes, thickness=5)
    points, forces = points_of(cards), forces_of(cards)[:, 1]
    order = np.argsort(points[forces > 0, 0])
    x, own = points[forces > 0, 0][order], forces[forces > 0][order]
    on_edges = 6000 / 40 * np.diff(x[::2])
    assert own[1::2] == pytest.approx(2 / 3 * on_edges)
    assert own[::2] == pytest.approx(np.convolve(on_edges, [1 / 6, 1 / 6]))
    assert cards["*SOLID SECTION, ELSET=EALL, MATERIAL=ELASTIC"] == [[5]]
    for name, hole in zip(("OSE_1", "NOTCH-1"), holes, strict=True):
        radii = np.linalg.norm(set_of(cards, name) - hole["centre"], axis=1)
        assert radii == pytest.approx(hole["radius"])  # the mid-side nodes too


def test_a_round_bar_carries_the_force_of_its_whole_circumference(tmp_path):
    cards = exported(tmp_path, "stepped-bar", **BAR | {"load": "tension", "stress": 100})
    assert "*ELEMENT, TYPE=CAX6, ELSET=EALL" in cards
    assert points_of(cards)[:, 0].min() == 0
    assert forces_of(cards)[:, 1].sum() == pytest.approx(100 * math.pi * 15**2)


def test_a_laminate_has_its_own_moduli(tmp_path):
    ply = {"e_along": 140, "e_across": 10, "shear": 5, "poisson": 0.3}
    cards = exported(tmp_path, "holed-plate", **PLATE, **ply, fibre_angle=90)
    first, last = cards["*ELASTIC, TYPE=ENGINEERING CONSTANTS"]
    assert (*first[:2], *first[3:7]) == pytest.approx((140, 10, 0.3, 0, 0, 5))
    assert len(last) == 1


def test_tetrahedra_have_the_manuals_node_order_and_a_solids_loads_balance(tmp_path):
    faces = [*PULLED_PLATE, {"at": [5, 0, 2], "name": "bore"}]
    given = {"model": step(tmp_path, holed_plate), "faces": faces, "quantities": "peak_stress"}
    cards = exported(tmp_path, "solid", **given, accuracy="5%")
    points, forces = points_of(cards), forces_of(cards)
    nodes = points[np.array(cards["*ELEMENT, TYPE=C3D10, ELSET=EALL"], int)[:, 1:] - 1]
    assert np.linalg.det(nodes[:, 1:4] - nodes[:, :1]).min() > 0
    for middle, ends in enumerate([(1, 2), (2, 3), (3, 1), (1, 4), (2, 4), (3, 4)], 5):
        a, b = (nodes[:, each - 1] for each in ends)
        bulges = np.linalg.norm(nodes[:, middle - 1] - (a + b) / 2, axis=1)
        assert (bulges < 0.2 * np.linalg.norm(a - b, axis=1)).all()  # another edge's would be 0.5
    assert forces[points[:, 1] > 0].sum(0) == pytest.approx([0, 160, 0], abs=1e-8)
    assert np.cross(points, forces).sum(0) == pytest.approx([0, 0, 0], abs=1e-6)
    assert len(cards["*BOUNDARY"]) == 6
    assert np.hypot(*set_of(cards, "BORE").T[:2]) == pytest.approx(5, rel=1e-5)


def test_a_cracked_case_exports_its_crack_whatever_it_asks_for(tmp_path):
    cards = exported(tmp_path, "holed-plate", **PLATE, crack=0.2, quantities="kt")
    assert np.abs(set_of(cards, "CRACK-FACES")[:, 0]).max() == pytest.approx(1.2)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (
            "stepped-bar section=round load=bending large=40 small=30 radius=2",
            "cannot carry bending",
        ),
        (
            "stepped-bar section=round load=combined large=40 small=30 radius=2 force=1 torque=1",
            "cannot carry torsion",
        ),
        ("surface-crack width=40 thickness=10 crack=2 half_length=4", "K alone"),
    ],
)
def test_a_model_that_a_deck_cannot_express_gets_one_message(words, said, tmp_path, capsys):
    printed = here(capsys, "solve", *words.split(), "--export", tmp_path / "a.inp", status=2)
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert said in printed.err
    assert not [*tmp_path.iterdir()]


def test_elements_that_are_too_small_for_calculix_are_refused(tmp_path):
    bar = BAR | {"load": "tension", "large": 4e-7, "small": 3e-7, "radius": 2e-8}
    with pytest.raises(notchproof.BadInput, match="smaller unit"):
        exported(tmp_path, "stepped-bar", **bar)


def test_a_mesh_that_cannot_be_made_gets_one_message(tmp_path, monkeypatch):
    monkeypatch.setattr(quadratic_mesh, "LEAST_JACOBIAN", 2)  # which no straight element has
    with pytest.raises(notchproof.BadInput, match=r"no deck.*inverted"):
        exported(tmp_path, "holed-plate", **PLATE)


def test_the_command_says_that_abaqus_was_not_tried_and_overwrites_nothing(tmp_path, capsys):
    words = "solve", "holed-plate", *map("{0[0]}={0[1]}".format, PLATE.items()), "solver=bem"
    assert "Abaqus was not tried" in here(capsys, *words, "--export", tmp_path / "a.inp").err
    assert "exists" in here(capsys, *words, "--export", tmp_path / "a.inp", status=2).err


def test_a_result_files_fields_are_read_by_their_widths():
    text = (
        "\n -4  DISP        4    1\n -1         1 1.00000E+00 2.00000E+00 3.00000E+00\n -3"
        "\n -4  STRESS      6    1\n -5  SXX         1    4    1    1"
        "\n -1         1-1.00000E+00-2.00000E-03 3.00000E+02\n -3\n"
    )
    assert nodal_results(text, "STRESS", 1, 3).tolist() == [[-1, -0.002, 300]]
    with pytest.raises(RuntimeError, match="lacks STRESS"):
        nodal_results(text, "STRESS", 2, 3)
