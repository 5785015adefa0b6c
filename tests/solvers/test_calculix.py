"""The solver `calculix`, and exported decks in the real ccx."""

import itertools
import json
import math
import shutil
import subprocess
import sys

import numpy as np
import pytest

import notchproof
from notchproof.solvers.calculix.program import VARIABLE, run_deck
from notchproof.solvers.calculix.result_file import nodal_results

from step_models import fuse, step
from support import BAR, PLATE, ROOT, agree, command, here, rectangle, rows

sys.path.append(str(ROOT / "benchmarks"))

PULLED_BAR = BAR | {"load": "tension"}
SHAFTS = {"specimen": "stepped-bar", "set": PULLED_BAR, "solvers_if_installed": ["calculix"]}


def with_ccx(test):
    missing = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
    return pytest.mark.slow(missing(test))


def test_it_is_never_on_by_default():
    case = notchproof.solve("lug", width=4, hole=2, end_distance=2, quantities="kt")
    assert {each.solver for each in case.results} == {"fem", "bem"}


def test_where_it_is_missing_the_message_says_how_to_get_it(monkeypatch, capsys):
    monkeypatch.setenv(VARIABLE, "no-such-program")
    words = "solve", "drilled-bar", "diameter=4", "hole=1", "load=tension", "solver=fem,calculix"
    assert "apt install calculix-ccx" in here(capsys, *words, status=2).err
    case = notchproof.solve("stepped-bar", **PULLED_BAR, solvers_if_installed="calculix")
    assert {each.solver for each in case.results} == {"fem", "bfm"}
    assert any("unchecked" in each and "calculix-ccx" in each for each in case.notes)


def test_it_says_why_it_refuses_a_case():
    for named in ("calculix", "fem,calculix"):
        with pytest.raises(notchproof.BadInput, match="cannot carry bending"):
            notchproof.solve("stepped-bar", **BAR, solver=named)


def table_rows():
    """CI leaves out one of the keyed shaft's two, which take a minute each."""
    for name in ("keyed-shaft", "drilled-bar", "thick-plate"):
        for number, row in enumerate(rows(ROOT / "tests/data" / f"{name.replace('-', '_')}.csv")):
            marks = [pytest.mark.sweep] * (name == "keyed-shaft" and number == 0)
            yield pytest.param(name, row, id=f"{name}-{number}", marks=marks or pytest.mark.slow)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize(("name", "row"), [*table_rows()])
def test_it_meets_the_converged_solids_alone(name, row):
    wanted = {each: float(row[each]) for each in ("peak_stress", "kt_mises")}
    given = {key: each for key, each in row.items() if each and key not in wanted}
    case = notchproof.solve(name, solver="calculix", **given)
    for quantity, value in wanted.items():
        result = case[quantity]
        assert (result.solver, result.status) == ("calculix", "ok")
        assert result.value == pytest.approx(value, rel=0.02)
        assert abs(result.value - value) <= result.error + 0.002 * value  # the table's own error


@with_ccx
def test_a_peak_on_a_blunt_edge_is_the_edges_own():
    """Uncorrected nodal stresses stay 0.9 % below it, and hardly change from mesh to mesh."""
    plate = {"width": 1, "thickness": 0.185, "hole": 0.171, "sink_depth": 0.134, "sink_angle": 60}
    case = notchproof.solve("thick-plate", **plate, solver="fem,calculix", quantities="peak_mises")
    assert agree(*case.results)


@with_ccx
def test_its_error_bar_covers_kirschs_hole_and_the_sphere():
    hole = notchproof.solve(
        "holed-plate", width=4000, semi_across=1, semi_along=1, solver="calculix"
    )
    given = {"semi_radial": 1, "semi_axial": 1, "load": "tension", "solver": "calculix"}
    sphere = notchproof.solve("spheroidal-cavity", **given)
    for kt, exact in ((hole["kt_gross"], 3), (sphere["kt"], (27 - 15 * 0.3) / (14 - 10 * 0.3))):
        assert abs(kt.value - exact) <= kt.error <= 1e-3 * exact


PINNED_STRAP = {
    "boundary": rectangle(30, 90, {}, {"force": [300, 1000]}),
    "holes": [
        {"centre": [0, y], "radius": 3, "support": "pin", "name": f"at{y}"} for y in (-30, -10, 10)
    ],
}
SHARP_STEP = {
    "boundary": [
        *({"start": [0, 0]}, {"line": [30, 0], "support": "both"}, {"line": [30, 30]}),
        *({"line": [20, 30]}, {"line": [20, 70]}, {"line": [0, 70], "normal": 1}, {"line": [0, 0]}),
    ],
    "holes": [{"centre": [10, 50], "radius": 3}],
    "sharp_corners": "exclude",
}


@with_ccx
@pytest.mark.parametrize(
    ("name", "given", "remark"),
    [
        (
            "holed-plate",
            PLATE | {"e_along": 14, "e_across": 1, "shear": 0.5, "fibre_angle": 30},
            "",
        ),
        ("stepped-bar", BAR | {"section": "flat", "plane": "strain"}, ""),  # with a mirror image
        (
            "toroidal-cavity",
            {"ring_radius": 3, "semi_radial": 1, "semi_axial": 1, "load": "tension"},
            "",
        ),
        ("outline", PINNED_STRAP, ""),
        ("outline", SHARP_STEP, "may well fail at a sharp corner"),
    ],
    ids=["laminate", "plane strain", "gauges", "redundant pins", "sharp corner"],
)
def test_it_answers_the_same_question_as_fem_on_a_section(name, given, remark):
    ours, theirs = (notchproof.solve(name, **given, solver=each) for each in ("fem", "calculix"))
    pairs = [(each, ours[each.quantity]) for each in theirs.results]
    for notch, results in theirs.notches.items():
        pairs += [(each, ours.notches[notch][each.quantity]) for each in results.values()]
    assert theirs.notches.keys() == ours.notches.keys()
    assert all(one.status == "ok" and agree(one, other) for one, other in pairs), pairs
    assert remark in " ".join(theirs.notes)


@with_ccx
def test_a_stress_that_only_rises_toward_a_clamp_is_no_peak(tmp_path):
    def rod(occ):
        thin, thick = occ.addCylinder(0, 0, 0, 0, 60, 0, 5), occ.addCylinder(0, 60, 0, 0, 20, 0, 7)
        body = fuse(occ, thin, thick)
        occ.synchronize()
        (edge,) = occ.getEntitiesInBoundingBox(-5.1, 59.9, -5.1, 5.1, 60.1, 5.1, 1)
        occ.fillet([body], [edge[1]], [1.5])

    faces = [{"at": [0, 0, 0], "support": "all"}, {"at": [0, 80, 0], "force": [10, 0, 0]}]
    given = {"model": step(tmp_path, rod), "faces": faces, "quantities": "peak_stress"}
    given["poisson"] = 0  # or else the stress dips beside the clamp, which leaves a true peak
    ours, theirs = (
        notchproof.solve("solid", **given, accuracy="3%", solver=each)
        for each in ("fem", "calculix")
    )
    at_clamp = 10 * 80 / (math.pi * 10**3 / 32)
    assert theirs["peak_stress"].value < 0.6 * at_clamp
    assert agree(theirs["peak_stress"], ours["peak_stress"])
    assert "rises toward a singular point" in " ".join(theirs.notes)


@with_ccx
@pytest.mark.parametrize(
    ("name", "given", "within"),
    [
        # So thick that CalculiX's own plane stress would be plane strain, with a third stress.
        ("outline", SHARP_STEP | {"thickness": 500}, 0.002),
        ("outline", PINNED_STRAP | {"thickness": 4}, 0.002),
        (
            "stepped-bar",
            PULLED_BAR | {"large": 0.04, "small": 0.03, "radius": 0.002, "stress": 1e8},
            0.002,
        ),
        ("drilled-bar", {"diameter": 40, "hole": 8, "load": "tension", "stress": 50}, 0.015),
    ],
)
def test_an_exported_deck_runs_unchanged_and_has_the_peak(name, given, within, tmp_path):
    """The tolerance is the error of the deck's one mesh, and on a solid FEM's too."""
    case = notchproof.solve(name, **given, solver="fem", quantities="peak_stress")
    case.export(deck := tmp_path / "model.inp")
    said = subprocess.run(["ccx", "model"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "WARNING" not in said
    listed = deck.read_text().partition("NSET=ALL-NOTCHES\n")[2].partition("*")[0]
    nodes = np.array(listed.replace(",", " ").split(), int)
    stresses = nodal_results((tmp_path / "model.frd").read_text(), "STRESS", nodes.max(), 6)
    tensors = stresses[nodes - 1][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    assert np.linalg.eigvalsh(tensors).max() == pytest.approx(case["peak_stress"].value, rel=within)
    if name == "outline":
        assert np.abs(stresses[:, 2]).max() < 1e-6 * np.abs(stresses).max()


@with_ccx
def test_an_error_of_ccx_is_passed_on():
    with pytest.raises(RuntimeError, match=r"did not finish: \*ERROR"):
        run_deck("*NODE\n1, x\n*STEP\n*STATIC\n*END STEP\n")


@with_ccx
def test_another_version_of_ccx_solves_again(tmp_path, monkeypatch):
    def runs(version):
        (program := tmp_path / f"ccx-{version}").write_text(
            f'#!/bin/sh\n[ "$1" = -v ] && exec echo "This is Version {version}"\n'
            f'printf . >> "{tmp_path}/runs"\nexec ccx "$@"\n'
        )
        program.chmod(0o755)
        (tmp_path / "runs").write_text("")
        monkeypatch.setenv(VARIABLE, str(program))
        notchproof.solve("stepped-bar", **PULLED_BAR, solver="calculix", cache=tmp_path / "cache")
        return len((tmp_path / "runs").read_text())

    assert runs("2.20") >= 4
    assert runs("2.20") == 0
    assert runs("2.21") >= 4


@with_ccx
def test_a_run_says_which_solids_it_checked_and_passes_without_ccx(tmp_path):
    plate = {"width": 10, "thickness": 1, "hole": 1, "load": "bending"}
    solid = {"quantities": ["kt"], "accuracy": "2%"}
    studies = {
        "plate": SHAFTS | solid | {"specimen": "thick-plate", "set": plate},
        "bar": solid
        | {"specimen": "drilled-bar", "set": {"diameter": 1, "hole": 0.3, "load": "tension"}},
        "shafts": SHAFTS,
    }
    (tmp_path / "config.yaml").write_text(json.dumps({"studies": studies, "export": ["shafts"]}))
    command(tmp_path, "run")
    page = (tmp_path / "results" / "report.html").read_text("utf-8")
    assert "on how many cases: thick-plate (1 of 1). No second solver" in page
    assert "checked these solids: drilled-bar." in page
    (deck,) = (tmp_path / "results" / "decks").iterdir()
    assert f'href="decks/{deck.name}"' in page
    assert "STRESS" in run_deck(deck.read_text())
    command(tmp_path, "accept")
    command(tmp_path, "run", "--strict", env={VARIABLE: "no-such-program"}, status=1)
    command(tmp_path, "run", env={VARIABLE: "no-such-program"})
    page = (tmp_path / "results" / "report.html").read_text("utf-8")
    assert "No second solver checked these solids: drilled-bar, thick-plate." in page


@with_ccx
def test_a_seeded_sample_of_the_error_bar_benchmark():
    import error_bars
    import random_cases

    _, plate = itertools.islice(random_cases.solids(1), 2)
    trials = error_bars.calculix_trials(plate)
    assert {each.row[0] for each in trials} == {"calculix", "fem, against calculix"}
    assert all(each.result.status == "ok" and each.excess <= 1 for each in trials)


@with_ccx
def test_the_meshing_rules_converge_at_the_orders_of_their_elements():
    import mesh_studies

    truth, peaks, _ = mesh_studies.trial(next(mesh_studies.notches(1)))
    for order in (1, 2):
        errors = [peaks["CalculiX", order, each] / truth - 1 for each in (12, 48)]
        # A nodal stress converges at the elements' order. The meshes are not nested.
        assert math.log(abs(errors[0] / errors[1]), 4) == pytest.approx(order, abs=0.6)
    at_corner = mesh_studies.singular_study(90, 0.005, 2)
    assert at_corner.extrapolated is None or any("singular" in each for each in at_corner.notes)
