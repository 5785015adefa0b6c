"""Fields, plots, the cache, cores, DataFrames and notebooks."""

import dataclasses
import json
import pickle
import subprocess
import sys

import matplotlib
import meshio
import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import notchproof
from notchproof.api import session

from support import BAR, PLATE, ROOT, here

SHAFT = {"section": "round", "load": "torsion", "large": 40, "small": 30}
STUDY = {"set": SHAFT, "sweep": {"radius": [1, 2, 4]}, "solvers": "fem", "quantities": "kt"}
LIMIT = {"formula": "din-743", "over": "radius", "tolerance": "2%"}


def slope(field, chosen, axis, component):
    """Of a displacement along an axis."""
    return np.polyfit(field.points[chosen, axis], field.displacement[chosen, component], 1)[0]


@pytest.mark.parametrize(
    ("plane", "along", "across", "through"), [("stress", 1, -0.3, 0), ("strain", 0.91, -0.39, 0.3)]
)
def test_far_from_a_hole_the_field_is_hookes(plane, along, across, through):
    """Two widths from the hole its disturbance is under 0.1 %, and so is each tolerance."""
    case = notchproof.solve("holed-plate", **PLATE, length=40, stress=50, plane=plane, solver="bem")
    field = case.field()
    far = field.points[:, 1] > 10
    assert field.stress[far] / 50 == pytest.approx(
        np.tile([0, 1, through, 0, 0, 0], (far.sum(), 1)), abs=1e-3
    )
    assert field.mises[far] == pytest.approx(50 * (1 - through + through**2) ** 0.5, rel=1e-3)
    assert slope(field, far, 1, 1) == pytest.approx(50 * along, rel=1e-3)
    assert slope(field, far, 0, 0) == pytest.approx(50 * across, rel=1e-3)
    assert field.cells.max() == len(field.points) - 1


def test_far_from_a_shoulder_a_shaft_twists_and_bends_as_a_beam():
    """At 1.5 diameters the disturbance is under 0.5 %."""
    twisted, bent = (
        notchproof.solve("stepped-bar", **BAR | {"load": load}, stress=10, solver="fem").field()
        for load in ("torsion", "bending")
    )
    r, y, _ = twisted.points.T
    far = (y > 45) & (abs(r - 15) < 1e-3)
    assert twisted.mises[far] == pytest.approx(10 * 3**0.5, rel=5e-3)
    assert abs(slope(twisted, far, 1, 2)) == pytest.approx(10 * 2 * 1.3, rel=5e-3)  # τ / G
    r, y, _ = bent.points.T
    assert bent.stress[y > 45, 1] == pytest.approx(10 * r[y > 45] / 15, abs=0.05)
    assert slope(bent, (y > 45) & (abs(r - 15) < 1e-3), 1, 1) == pytest.approx(10, rel=5e-3)
    assert not bent.displacement[:, 2].any()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("specimen", "given"),
    [
        ("thick-plate", {"width": 6, "thickness": 1, "hole": 1, "accuracy": "2%"}),
        ("surface-crack", {"width": 40, "thickness": 4, "crack": 1, "half_length": 2}),
        (
            "surface-crack",
            {"width": 40, "thickness": 4, "crack": 1, "half_length": 2, "load": "bending"},
        ),
    ],
)
def test_a_solids_displacement_has_the_strain_of_its_stress(specimen, given):
    """In the cells of the half that is far from the notch, where the stress is nearly linear."""
    field = notchproof.solve(specimen, **given, stress=7).field()
    cells = field.cells[field.points[field.cells, 1].min(1) > field.points[:, 1].max() / 2]
    edges, moved = (np.diff(each[cells], axis=1) for each in (field.points, field.displacement))
    strains = np.linalg.solve(edges, moved).diagonal(axis1=1, axis2=2)
    normal, volumes = field.stress[cells, :3].mean(1), np.linalg.det(edges)
    hooke = 1.3 * normal - 0.3 * normal.sum(1, keepdims=True)
    for weights in (volumes, volumes * (hooke[:, 1] > 0)):
        assert np.average(strains - hooke, 0, weights) == pytest.approx([0, 0, 0], abs=0.1 * 7)


def test_the_vtu_file_has_the_fields_arrays(tmp_path, capsys):
    words = [f"{name}={value}" for name, value in PLATE.items()]
    here(capsys, "solve", "holed-plate", *words, "solver=fem", "--field", tmp_path / "a.vtu")
    data = meshio.read(tmp_path / "a.vtu").point_data
    field = notchproof.solve("holed-plate", **PLATE).field()
    assert data["displacement"] == pytest.approx(field.displacement)
    first, second, third = (data[f"{each}_principal"] for each in ("largest", "middle", "least"))
    assert first + second + third == pytest.approx(data["stress_xx"] + data["stress_yy"], abs=1e-5)
    squares = (first - second) ** 2 + (second - third) ** 2 + (third - first) ** 2
    assert data["von_mises"] == pytest.approx(np.sqrt(squares / 2), abs=1e-5)


def test_a_combined_load_has_a_plot_of_its_sum():
    loads = {"load": "combined", "moment": 1e5, "torque": 2e5}
    case = notchproof.solve("stepped-bar", **BAR | loads, solver="fem")
    (line,) = case.plot().axes[0].lines
    assert np.nanmax(line.get_ydata()) == pytest.approx(case["peak_stress"].value, rel=2e-3)


def test_a_combined_loads_field_is_their_sum_on_both_sides_of_the_axis():
    loads = {"load": "combined", "force": 2e4, "moment": -1e5, "torque": 2e5}
    case = notchproof.solve("stepped-bar", **BAR | loads, solver="fem")
    field, radius = case.field(), BAR["small"] / 2
    # Two diameters from the shoulder, the stresses are those of a plain shaft.
    is_far = field.points[:, 1] > 3.6 * radius
    x, stress = field.points[is_far, 0], field.stress[is_far]
    area, second_moment = np.pi * radius**2, np.pi * radius**4 / 4
    assert (x.min(), x.max()) == pytest.approx((-radius, radius), rel=1e-4)
    assert stress[:, 1] == pytest.approx(2e4 / area - 1e5 * x / second_moment, abs=0.1)
    assert stress[:, 4] == pytest.approx(2e5 * x / (2 * second_moment), abs=0.1)
    # The peak lies a few degrees off this plane, and between the points.
    assert field.mises.max() == pytest.approx(case["peak_mises"].value, rel=0.01)
    assert field.points[field.mises.argmax(), 0] < 0


def test_a_cavity_in_bending_is_scaled_to_the_part_in_view():
    case = notchproof.solve("spheroidal-cavity", semi_radial=1, semi_axial=1, load="bending")
    assert case["kt"].value <= case.plot().axes[-1].get_ylim()[1] < 1.5 * case["kt"].value


def test_plots_are_whole_figures_and_leave_matplotlib_as_it_was():
    before = dict(matplotlib.rcParams)
    study = notchproof.run_study("stepped-bar", **STUDY, limit=LIMIT)
    figures = study.plot(), study.plot("results"), study.plot("pilkey"), study.cases[0].plot()
    assert [each.axes[0].get_title() for each in figures[:3]] == ["din-743", "solved Kₜ", "pilkey"]
    for figure in figures:
        assert isinstance(figure, Figure)
        drawn, frame = figure.get_tightbbox(), figure.bbox_inches
        assert (drawn.min > frame.min).all()
        assert (drawn.max < frame.max).all()
    assert dict(matplotlib.rcParams) == before
    with pytest.raises(notchproof.BadInput, match="no fit to plot"):
        study.plot("fit")


def test_a_map_draws_the_stated_range_between_the_samples():
    def inside(small, radius):
        return radius >= 1.37 and small + 2 * radius <= 31

    formula = notchproof.Formula(lambda: 1.5, name="mine", valid=inside)
    sweep = {"radius": [1, 2, 4], "small": [20, 30]}
    given = STUDY | {"set": {"section": "round", "load": "torsion", "large": 40}, "sweep": sweep}
    limit = {"formula": formula, "over": "radius", "tolerance": "90%"}
    axes = notchproof.run_study("stepped-bar", **given, limit=limit).plot("map").axes[0]
    (patch,) = (each for each in axes.patches if each.get_gid() == "stated-range")
    corners = (axes.transAxes + axes.transData.inverted()).transform(patch.get_path().vertices)
    for corner in ((1.37, 20), (1.37, 28.26), (4, 23), (4, 20)):
        assert (np.abs(corners - corner) / [3, 10]).max(1).min() < 0.005  # of the map's size


def test_a_study_and_a_case_show_themselves_in_a_few_lines():
    rows = [{"name": "<b>one</b>", "radius": 1}, {"name": "two", "radius": 2}]
    study = notchproof.run_study("stepped-bar", **STUDY | {"sweep": None}, cases=rows)
    for shown in (study, study.cases[0]):
        assert len(repr(shown)) < 300
        assert "<table>" in shown._repr_html_()
        assert "<b>" not in shown._repr_html_()
    assert "kt = 1.757" in repr(study.cases[0])
    assert pickle.loads(pickle.dumps(study)).cases[1].field().mises.max() > 1
    assert json.dumps(dataclasses.asdict(study))


def test_the_cache_spares_only_what_it_holds_whole(tmp_path, monkeypatch):
    solved, run_task = [], session.run_task
    monkeypatch.setattr(session, "run_task", lambda *given: solved.append(1) or run_task(*given))
    first = notchproof.run_study("stepped-bar", **STUDY, cache=tmp_path / "new")
    assert notchproof.run_study("stepped-bar", **STUDY, cache=tmp_path / "new") == first
    one = SHAFT | {"radius": 2, "solver": "fem", "quantities": "kt", "cache": tmp_path / "new"}
    assert notchproof.solve("stepped-bar", **one, stress=5)["kt"] == first.cases[1]["kt"]
    assert len(solved) == 3
    notchproof.solve("stepped-bar", **one, accuracy="0.01%")
    assert len(solved) == 4
    for file in tmp_path.rglob("*.json"):
        file.write_bytes(file.read_bytes()[:200])
    assert notchproof.run_study("stepped-bar", **STUDY, cache=tmp_path / "new") == first


@pytest.mark.parametrize(
    "given", [{"cores": 0}, {"cores": 1.5}, {"cache": True}, {"cache": __file__}]
)
def test_bad_cores_and_caches_are_refused(given):
    with pytest.raises(notchproof.BadInput, match=next(iter(given))):
        notchproof.run_study("stepped-bar", **STUDY, **given)


@pytest.mark.slow
def test_two_cores_give_the_same_from_a_script_with_a_lambda_and_no_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import multiprocessing, notchproof\nmultiprocessing.set_start_method('spawn')\n"
        f"given = {STUDY!r}\n"
        "mine = lambda kt, radius: kt * (1 + radius / 100)\n"
        "given['limit'] = {'formula': mine, 'over': 'radius', 'tolerance': '3%'}\n"
        "given['envelope'] = {'formula': mine, 'tolerance': '3%', 'confirm': 2}\n"
        "two = notchproof.run_study('stepped-bar', **given, cores=2, progress=True)\n"
        "print(two == notchproof.run_study('stepped-bar', **given), len(two.limits))\n"
    )
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "True 1\n", done.stderr
    assert "3 of 3 solves" in done.stderr


def test_a_data_frame_reads_like_its_file(tmp_path):
    frame = pd.DataFrame(
        {"Part": ["A", "B"], "radius (in)": [0.05, 0.1], "small": [30, 25], "bore": [np.nan, 10]}
    )
    frame.to_csv(tmp_path / "cases.csv", index=False)
    given = STUDY | {"set": SHAFT | {"small": 1}, "sweep": None, "units": {"length": "mm"}}
    wanted = notchproof.run_study("stepped-bar", **given, cases=tmp_path / "cases.csv").results
    assert [row["radius"] for row in wanted] == [1.27, 2.54]
    indexed = frame.set_index("Part")
    for each in (frame, frame.convert_dtypes(), indexed, indexed.rename_axis(None)):
        assert notchproof.run_study("stepped-bar", **given, cases=each).results == wanted
    with pytest.raises(notchproof.BadInput, match="the DataFrame, row 2, column small"):
        notchproof.run_study("stepped-bar", **given, cases=frame.assign(small=[30, "big"]))


def test_a_column_that_only_a_form_or_a_candidate_reads_is_converted():
    frame = pd.DataFrame({"radius (mm)": [1.27, 2.54, 5.08], "tool (in)": [0.05, 0.1, 0.2]})
    given = STUDY | {"sweep": None, "cases": frame, "units": {"length": "mm"}}
    envelope = {"formula": "pilkey", "tolerance": "50%", "candidates": "tool / small", "confirm": 0}
    (row,) = notchproof.run_study("stepped-bar", **given, envelope=envelope).envelopes
    assert row["to"] == pytest.approx(5.08 / 30)
    form = {"form": "1 + a * sqrt(small / tool)", "coefficients": {"a": 1}}
    fit = notchproof.run_study("stepped-bar", **given, fit=form).fit
    assert fit.coefficients["a"] == pytest.approx(0.13, abs=0.02)  # in inches it would be a fifth


def test_the_terminal_shows_each_quantity_once_and_leads_with_what_was_asked_for(capsys):
    words = [f"{name}={value}" for name, value in PLATE.items()]
    lines = here(capsys, "solve", "holed-plate", *words, "quantities=gradient,kt").out.splitlines()
    assert [line.split()[0] for line in lines if "bem agrees" in line] == ["gradient", "kt"]
    life = ["--first=1", "--last=2", "--c=3e-13", "--m=3", "--stress-range=50", "--length-unit=mm"]
    strip = ["cracked-strip", "width=20", "load=tension", "quantities=k1_bueckner"]
    printed = here(capsys, "life", *strip, *life, "--stress-unit=MPa").out
    assert printed.index("Cycles") < printed.index("Quantity")


def test_a_deviation_within_the_accuracy_is_not_unsafe():
    def low(kt):
        return 0.997 * kt

    for accuracy, is_unsafe in (("0.1%", True), ("0.5%", False)):
        case = notchproof.solve(
            "stepped-bar", **SHAFT, radius=2, solver="fem", accuracy=accuracy, formulas=[low]
        )
        assert case.shown_predictions[0].unsafe == is_unsafe


@pytest.mark.slow
def test_the_example_notebook_runs_and_shows_its_tables_and_plots(tmp_path):
    notebook = nbformat.read(ROOT / "examples" / "study.ipynb", 4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [each for cell in notebook.cells for each in cell.get("outputs", ())]
    kinds = {kind for each in outputs for kind in each.get("data", ())}
    assert {"text/html", "image/png", "text/latex"} <= kinds
