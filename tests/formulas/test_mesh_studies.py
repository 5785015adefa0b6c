"""Another program's mesh study: how it is classified, extrapolated and read."""

import json
import math

import hypothesis
import hypothesis.strategies as st
import pytest

import notchproof
from notchproof import BadInput, convergence
from notchproof.mesh_studies.corners import williams_exponent

from support import ROOT, command, here, rows

HALVED = 4, 2, 1
HOLE = {"width": "400 mm", "semi_across": "1 mm", "semi_along": "1 mm", "stress": "100 MPa"}


@pytest.mark.parametrize(
    "row", rows(ROOT / "tests/data/celik_table_1.csv"), ids=lambda r: r["case"]
)
def test_celiks_table_is_met_to_its_printed_digits(row, tmp_path, capsys):
    lines = [f"{row[f'n{n}']},{row[f'phi{n}']}" for n in (2, 3, 1)]
    (table := tmp_path / "study.csv").write_text("\n".join(["elements,value", *lines]))
    found = json.loads(here(capsys, "converge", table, "--dimensions", 2, "--json").out)
    assert found["behaviour"] == ("oscillating" if row["case"] == "oscillatory" else "converging")
    assert found["order"] == pytest.approx(float(row["p"]), abs=0.005)
    assert found["extrapolated"] == pytest.approx(float(row["phi_ext"]), abs=0.00005)
    assert 100 * found["gci"] == pytest.approx(float(row["gci_percent"]), abs=0.05)


@hypothesis.given(
    order=st.floats(0.6, 4),
    error=st.floats(0.01, 0.1) | st.floats(-0.1, -0.01),
    limit=st.sampled_from([3.0, -250.0, 2e8]),
    ratios=st.tuples(st.floats(1.3, 4), st.floats(1.3, 4)),
)
def test_a_power_law_gives_back_its_order_and_its_limit(order, error, limit, ratios):
    sizes = 1, 1 / ratios[0], 1 / ratios[0] / ratios[1]
    found = convergence(sizes, [limit * (1 + error * each**order) for each in sizes])
    assert found.behaviour == "converging"
    assert (found.order, found.extrapolated) == pytest.approx((order, limit), rel=1e-6)  # rounding
    assert found.cautious_interval[0] < found.interval[0] < limit < found.interval[1]


@pytest.mark.parametrize(
    ("exponent", "point"),
    [
        (-0.5, "crack"),
        (-0.4555, "90° shoulder"),
        (-0.3264, "weld toe"),
        (-0.25, "about 30°, or the end of a clamp"),
        (-1, "one node of a plane model"),
        (-2, "one node of a solid"),
    ],
)
@pytest.mark.parametrize(("offset", "factor"), [(0, 100), (40, 100), (0, -100)])
def test_a_singular_stress_has_an_exponent_and_no_limit(exponent, point, offset, factor):
    found = convergence(HALVED, [offset + factor * each**exponent for each in HALVED])
    assert (found.behaviour, found.extrapolated, found.gci) == ("diverging", None, None)
    assert found.order == pytest.approx(exponent)
    assert point in found.singularity


def test_williamss_exponents():
    found = [williams_exponent(each) for each in (180, 90, 45)]
    assert found == pytest.approx([-0.5, -0.4555, -0.3264], abs=5e-5)


def test_a_logarithm_needs_a_fourth_mesh():
    sizes = 8, 4, 2, 1
    values = [100 - 10 * math.log(each) for each in sizes]
    assert convergence(sizes[1:], values[1:]).behaviour == "undecided"
    found = convergence(sizes, values)
    assert (found.behaviour, found.extrapolated) == ("diverging", None)
    assert "logarithm" in found.singularity


@pytest.mark.parametrize(
    ("values", "behaviour"),
    [
        ((3.001, 3.002, 3.004), "undecided"),  # only the noise of remeshing
        ((3, 3, 3), "undecided"),
        ((2.9, 3, 3), "undecided"),
        ((100, 90, 70), "undecided"),  # a singular stress does not fall
        ((100, 139.5, 166), "undecided"),  # a sharp corner, on meshes that scatter
        ((3, 3.1, 2.8), "oscillating"),  # with swings that grow
    ],
)
def test_a_study_that_shows_no_limit_is_given_none(values, behaviour):
    found = convergence(HALVED, values)
    assert (found.behaviour, found.extrapolated, found.gci) == (behaviour, None, None)
    assert found.notes


@hypothesis.given(
    st.lists(st.floats(1e-9, 1e9), min_size=3, max_size=5, unique_by=lambda each: f"{each:.6e}"),
    st.lists(st.floats(-1e9, 1e9), min_size=5, max_size=5),
)
def test_any_numbers_give_finite_findings(sizes, values):
    found = convergence(sizes, values[: len(sizes)])
    json.dumps(vars(found), allow_nan=False)
    assert found.behaviour != "diverging" or found.extrapolated is None


def test_a_table_is_read_as_programs_write_it_and_plotted(tmp_path, capsys):
    (table := tmp_path / "study.csv").write_text(
        "Mesh;Element size [mm];Elements;Max von Mises [MPa]\n"
        "fine;0,5;9.600;303,3\ncoarse;2;600;297,9\nmedium;1;2.400;302,4\n"
    )
    printed = here(capsys, "converge", table, "--plot", tmp_path / "study.svg")
    assert "303.53 MPa" in printed.out
    assert 'Passed over: "Mesh", "Elements"' in printed.err
    assert "extrapolated, 303.53" in (tmp_path / "study.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "flags", "said"),
    [
        ("size,value\n2,1\n1,2", (), "needs three meshes"),
        ("size,value\n2,1\n1,2\n2,3", (), "row 4, column size: two meshes have the size 2"),
        ("size,value\n2,1\n1,2\n0,3", (), "row 4, column size: a size must be above 0"),
        ("size,value\n2,1\n,2\n1,3", (), "row 3, column size"),
        ("size,value\n4,1\n2,\n1,3", (), "row 3, column value"),
        ("size [MPa],value\n4,1\n2,2\n1,3", (), "size is a length"),
        ("elements,value\n10,1\n40,2\n160,3", (), "--dimensions"),
        ("size,value\n4,1\n2,2\n1,3", ("--dimensions", 2), "only for the column elements"),
        ("mesh,value\n1,1\n2,2\n3,3", (), "the column size is missing"),
    ],
)
def test_a_bad_table_gets_one_message(text, flags, said, tmp_path, capsys):
    (table := tmp_path / "study.csv").write_text(text)
    printed = here(capsys, "converge", table, *flags, status=2)
    assert said in printed.err
    assert printed.err.count("\n") == 1


def test_a_mesh_study_is_set_beside_the_solved_value_in_the_cases_unit():
    def solved(*values):
        study = {"quantity": "peak_stress", "sizes": HALVED, "values": values}
        return notchproof.solve("holed-plate", **HOLE, solver="fem", mesh_study=study)

    case = solved("0.284 GPa", "0.296 GPa", "0.299 GPa")
    (found,) = case.mesh_studies
    assert (found.behaviour, found.extrapolated) == ("converging", pytest.approx(300))
    assert found.deviation == pytest.approx(-1 / 300, abs=1e-4)  # Kirsch's 3, within the accuracy
    assert not any("another value" in each for each in case.notes)
    assert any("another value" in each for each in solved(254, 266, 269).notes)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"quantity": "kt", "values": "1 MPa, 2 MPa, 3 MPa"}, "plain number"),
        ({"values": [1, 2]}, "3 sizes and 2 values"),
        ({"dimensions": 2}, "go together"),
        ({"quantity": "peak_stres"}, "Did you mean 'peak_stress'"),
        ({"table": "study.csv"}, "not both"),
    ],
)
def test_a_bad_section_is_refused(change, said):
    study = {"quantity": "peak_stress", "sizes": HALVED, "values": [1, 2, 3]} | change
    with pytest.raises(BadInput, match=said):
        notchproof.solve("holed-plate", **HOLE, mesh_study=study)


def test_its_values_are_converted_to_units_that_are_only_stated():
    study = {"quantity": "peak_stress", "sizes": HALVED, "values": "284 MPa, 296 MPa, 299 MPa"}
    hole = {"width": 400, "semi_across": 1, "semi_along": 1, "stress": 0.1}
    case = notchproof.solve("holed-plate", **hole, units={"stress": "GPa"}, mesh_study=study)
    assert case.mesh_studies[0].extrapolated == pytest.approx(0.3)


def test_one_mesh_study_is_not_set_beside_several_cases():
    study = {"quantity": "kt", "sizes": HALVED, "values": [2.8, 2.95, 2.99]}
    plate = {"semi_across": 1, "semi_along": 1}
    with pytest.raises(BadInput, match="of one case"):
        notchproof.run_study("holed-plate", set=plate, sweep={"width": [8, 9]}, mesh_study=study)


@pytest.mark.slow
def test_a_run_reports_a_mesh_study_and_follows_its_table(tmp_path):
    study = {"specimen": "holed-plate", "set": HOLE}
    study["mesh_study"] = {"table": "study.csv", "quantity": "peak_stress"}
    (tmp_path / "config.yaml").write_text(json.dumps({"studies": {"hole": study}}))
    for values, behaviour in (((284, 296, 299), "converging"), ((150, 212, 300), "diverging")):
        lines = map("{},{}\n".format, HALVED, values)
        (tmp_path / "study.csv").write_text("size,value (MPa)\n" + "".join(lines))
        command(tmp_path, "run")
        (row,) = rows(tmp_path / "results" / "mesh_studies.csv")
        assert row["mesh_study:behaviour"] == behaviour
        assert "beside the solved value" in (tmp_path / "results/report.html").read_text("utf-8")
