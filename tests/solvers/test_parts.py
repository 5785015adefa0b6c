"""Holes, lugs, laminates and joints, against converged results and exact solutions."""

import math

import numpy as np
import pytest

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare
from notchproof.inputs.config_file import read_config
from notchproof.meshes.model.resultants import resultant
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.layup import plies_of
from notchproof.studies.project import Project

from support import ROOT, WELD, rows

FILES = {"holes": "holed-plate", "laminates": "holed-plate", "lug": "lug"}
FILES |= {"single_notch": "notched-bar", "load_carrying_joint": "load-carrying-joint"}
PLY = {"e_along": 162, "e_across": 9, "shear": 4.7, "poisson": 0.32}
HOLE = {"width": 10, "semi_across": 1, "semi_along": 1}
WIDE = HOLE | {"width": 2e4}
JOINT = {"thickness": 12, "cross_thickness": 12, "leg": 8, "radius": 1, "gap": 12}


def converged():
    for file, name in FILES.items():
        for number, row in enumerate(rows(ROOT / "tests" / "data" / f"{file}.csv")):
            yield pytest.param(
                name, row, id=f"{file}-{number + 2}", marks=[pytest.mark.slow] * (number % 3 != 1)
            )


@pytest.mark.parametrize("solver", ["fem", "bem"])
@pytest.mark.parametrize(("name", "row"), list(converged()))
def test_each_solver_meets_the_row(name, row, solver):
    known = {key: float(value) for key, value in row.items() if key.startswith("kt")}
    case = notchproof.solve(
        name, solver=solver, **{k: v for k, v in row.items() if v and k not in known}
    )
    assert {each.status for each in case.results} == {"ok"}
    for quantity, value in known.items():
        # The rows are good to 0.03 %.
        assert abs(case[quantity].value - value) <= min(
            case[quantity].error + 3e-4 * value, 1e-3 * value
        )


@pytest.mark.parametrize(
    "given",
    [
        {"biaxial": 1},
        {"biaxial": -0.5},
        PLY | {"fibre_angle": 30},
        PLY | {"layup": "[0/30]s", "semi_across": 2},
        {"ikeda_e": 2, "ikeda_g": 0, "fibre_angle": 60},  # whose two roots coincide
    ],
)
def test_a_hole_in_a_wide_plate_meets_kirsch_and_lekhnitskii(given):
    case = notchproof.solve("holed-plate", quantities="kt_gross", **WIDE | given)
    (exact,) = (each for each in case.predictions if each.formula in ("kirsch", "lekhnitskii-hoop"))
    assert exact.in_range
    for each in case.results:  # the plate's finite width adds up to 2e-5
        assert abs(each.value - exact.value) <= each.error + 2e-5 * exact.value


@pytest.mark.slow
def test_the_solvers_agree_on_a_keyholes_compression():
    """It is forty times as sensitive to the slit's opening as the factors are."""
    joint = {"thickness": 30, "cross_thickness": 30, "leg": 17, "radius": 1, "gap": 30}
    fem, bem = notchproof.solve("load-carrying-joint", quantities="least_stress", **joint).results
    assert abs(fem.value - bem.value) <= fem.error + bem.error < -2e-3 * fem.value


def test_fibres_turn_toward_x():
    """The peak lies where the fibres graze the hole, on the side that takes the load."""
    one, other = (
        notchproof.solve("holed-plate", solver="bem", fibre_angle=turn, **HOLE | PLY)
        for turn in (20, -20)
    )
    assert one["kt"].value == pytest.approx(other["kt"].value, rel=1e-6)
    assert (
        math.prod(one["peak_stress"].place.point) < 0 < math.prod(other["peak_stress"].place.point)
    )


def test_fibres_turned_across_are_the_material_with_its_axes_swapped():
    swapped = PLY | {"e_along": 9, "e_across": 162, "poisson": 0.32 * 9 / 162}
    lug = {"width": 10, "hole": 4, "solver": "bem", "quantities": "kt"}
    turned = notchproof.solve("lug", fibre_angle=90, **lug | PLY)["kt"]
    assert turned.value == pytest.approx(
        notchproof.solve("lug", **lug | swapped)["kt"].value, rel=1e-7
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "shape"),
    [
        (
            "stepped-bar",
            {"section": "flat", "load": "bending", "large": 4, "small": 3, "radius": 0.4},
        ),
        (
            "notched-bar",
            {
                "section": "flat",
                "load": "tension",
                "large": 4,
                "small": 3,
                "radius": 0.4,
                "sides": 1,
            },
        ),
        ("weld-fillet", WELD),
        ("lug", {"width": 10, "hole": 4}),
        ("holed-plate", HOLE | {"pitch": 3, "offset": 1, "load": "bending", "biaxial": 0.2}),
    ],
)
def test_the_solvers_agree_on_any_flat_part_that_is_off_its_axis(name, shape):
    given = shape | PLY | {"layup": "[0/90/45]s", "fibre_angle": 10}
    assert not notchproof.run_study(name, set=given, quantities=["peak_stress"]).faults


@pytest.mark.parametrize(
    ("typed", "half"),
    [
        ("[0/±45/90]s", [0, 45, -45, 90]),
        ("[0/+-45/90]S", [0, 45, -45, 90]),
        ("[0°, +/-45°, −90°]_s", [0, 45, -45, 90]),
        ("[0_2/45/-45]2s", [0, 0, 45, -45] * 2),
        ("[(±45)₂/∓30]s", [45, -45, 45, -45, -30, 30]),
        ([0, 22.5, 22.5, 0], [0, 22.5]),
        (["0/90/90/0"], [0, 90]),
    ],
)
def test_layups_as_people_type_them(typed, half):
    assert plies_of(typed) == (*half, *half[::-1])


def test_a_bar_marks_the_middle_ply():
    assert plies_of("[0/90\u0304]s") == (0, 90, 0)


def test_a_layup_needs_no_quotes_and_has_one_id(tmp_path):
    (tmp_path / "a.csv").write_text("Layup\n[0/45/-45]s\n")
    (tmp_path / "config.yaml").write_text(
        "studies:\n  a:\n    specimen: holed-plate\n"
        "    set: &p {width: 9, semi_across: 1, semi_along: 1, e_along: 9, e_across: 1, shear: 1}\n"
        "    sweep: {layup: [[0/±45]s, '[0/+-45]s', [0, 45, -45, -45, 45, 0]]}\n"
        "  b:\n    specimen: holed-plate\n    set:\n      <<: *p\n      layup: [0/45/-45]s\n"
        "  c: {specimen: holed-plate, set: *p, cases: a.csv}\n",
        "utf-8",
    )
    file = read_config(tmp_path / "config.yaml")
    ids = [
        each.case.id
        for study in Project(file.config, file.places).studies
        for each in study.entries
    ]
    assert ids == [ids[0]] * 5


def test_the_pin_pulls_with_the_net_sections_force():
    outline = specimen_named("lug").build({"width": 10, "hole": 4}).draw(1).outline
    pulls = [
        resultant("", [each], False, "tension").force_y
        for each in outline.segments
        if each.traction
    ]
    assert pulls == pytest.approx([-3, 3])  # on each half


def test_a_dressed_toe_has_its_own_radius_and_stays_tangent():
    joint = {"thickness": 10, "height": 6, "length": 8, "radius": 1, "angle": 45, "stem": 9}
    specimen = specimen_named("weld-fillet").build(joint | {"upper_radius": 4})
    radii = [
        each.curve.semi_axes[0]
        for each in specimen.draw(1).outline.segments
        if hasattr(each.curve, "semi_axes")
    ]
    assert radii == [4, 1]
    assert np.abs([each.turn for each in specimen.draw(1).outline.joints()][3:7]).max() < 1e-9
    assert not notchproof.run_study("weld-fillet", set=joint | {"upper_radius": 4}).faults
    assert (
        "does nothing" in specimen_named("weld-fillet").build(WELD | {"upper_radius": 4}).notes()[0]
    )


def test_a_stored_configs_own_offset_and_load_stay_its_own():
    plain, own = (
        prepare("holed-plate", {"set": HOLE, "variables": v}).studies[0].entries[0]
        for v in ({}, {"offset": 2, "load": 7})
    )
    assert (own.case.id, own.case.quantities) == (plain.case.id, ("kt", "kt_gross"))
    assert "the parameter offset is not set" in " ".join(own.notes)


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("holed-plate", HOLE | {"offset": 4}, "the hole runs through the plate's edge"),
        (
            "holed-plate",
            HOLE | {"pitch": 8.5, "row": "across"},
            "runs through the plate's edge.*pitch",
        ),
        ("holed-plate", HOLE | {"pitch": 2}, "the two holes touch"),
        ("holed-plate", HOLE | {"row": "across"}, "needs their pitch"),
        ("holed-plate", HOLE | {"offset": 1, "quantities": "kt"}, "takes only kt_gross"),
        ("holed-plate", HOLE | PLY | {"layup": "[0/90]"}, "not symmetric.*would bend"),
        ("holed-plate", HOLE | PLY | {"layup": "[0/x]s"}, "is no layup"),
        ("holed-plate", HOLE | PLY | {"layup": "[[0_999]999]999s"}, "limit of 1,000 plies"),
        ("holed-plate", HOLE | {"layup": "[0/90]s"}, "needs a ply's e_along"),
        (
            "outline",
            specimen_named("outline").example | PLY | {"fibre_angle": 5},
            "no mirror symmetry",
        ),
        ("lug", {"width": 10, "hole": 10}, "must be narrower"),
        ("lug", {"width": 10, "hole": 4, "end_distance": 2}, "runs through the lug's end"),
        (
            "notched-bar",
            {
                "section": "round",
                "load": "tension",
                "large": 4,
                "small": 3,
                "radius": 1,
                "sides": 1,
            },
            "for a flat bar",
        ),
        ("load-carrying-joint", JOINT | {"gap": 28}, "the keyhole cuts the weld's face"),
        ("load-carrying-joint", JOINT | {"gap": 4}, "the two keyholes touch"),
    ],
)
def test_an_impossible_part(name, given, message):
    with pytest.raises(BadInput, match=message):
        notchproof.solve(name, **given)
