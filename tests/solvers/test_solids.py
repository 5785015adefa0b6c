"""Solids against converged results, scikit-fem's own forms, and bodies of revolution."""

import meshio
import numpy as np
import pytest
import skfem
from skfem.models.elasticity import lame_parameters, linear_elasticity

import notchproof
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.results import results_of
from notchproof.solvers.cases.tasks import run_task
from notchproof.solvers.fem.elements import reference_element
from notchproof.solvers.fem.solid.first_mesh import meshed, starting_sizes
from notchproof.solvers.fem.solid.space import TETRAHEDRON
from notchproof.solvers.fem.solid.stiffness import element_matrices
from notchproof.solvers.interface.request import Limits, Request

from support import ROOT, here, rows

TUBE = {"diameter": 1, "hole": 0.4, "bore": 0.7, "load": "tension"}  # the quickest solid
ROWS_OWN = 2e-3


def table_rows():
    for file in ("drilled_bar", "thick_plate", "keyed_shaft"):
        for number, row in enumerate(rows(ROOT / "tests" / "data" / f"{file}.csv"), 2):
            marks = [pytest.mark.slow] * (number != 2 or file == "keyed_shaft")
            yield pytest.param(file.replace("_", "-"), row, id=f"{file}-{number}", marks=marks)


@pytest.mark.parametrize(("specimen", "row"), list(table_rows()))
def test_a_solid_meets_its_row_within_its_error_bar(specimen, row):
    known = {name: float(row[name]) for name in ("peak_stress", "kt_mises")}
    case = notchproof.solve(specimen, **{k: v for k, v in row.items() if v and k not in known})
    for name, expected in known.items():
        assert case[name].status == "ok"
        allowed = min(5e-3 * expected, case[name].error + ROWS_OWN * expected)
        assert abs(case[name].value - expected) <= allowed


def test_an_elements_matrix_is_that_of_scikit_fems_form():
    solid = specimen_named("drilled-bar").build(TUBE).solid()
    space = meshed(solid, starting_sizes(solid, Request(5e-3)), Limits())[0]
    element = int(np.flatnonzero(~space.is_curved)[0])
    lone = skfem.MeshTet(
        space.nodes[space.element_nodes[element, :4]].T.copy(), np.arange(4)[:, None]
    )
    basis = skfem.Basis(lone, skfem.ElementVector(reference_element(2, 3)), intorder=2)
    theirs = linear_elasticity(*lame_parameters(1.0, 0.3)).assemble(basis).toarray()
    order = basis.element_dofs[:, 0]
    ours = element_matrices(space, TETRAHEDRON.orders[None] + 0 * space.element_nodes <= 2, 0.3)
    ours = ours[element]
    assert ours == pytest.approx(theirs[np.ix_(order, order)], abs=1e-12)


@pytest.mark.parametrize(("memory", "status"), [(0.45, "unconverged"), (0.1, "failed")])
def test_a_solve_that_will_not_fit_says_so(memory, status):
    case = Case.build(specimen_named("drilled-bar").build(TUBE), accuracy=2e-4)
    result = results_of(case, lambda task: run_task(task, Limits(max_memory=memory))[0])[0]
    assert result.status == status
    assert "max_memory" in result.note


@pytest.mark.slow
def test_the_field_and_the_picture_are_saved_and_progress_is_shown(capsys, tmp_path):
    words = [f"{name}={value}" for name, value in TUBE.items()]
    files = "--field", tmp_path / "tube.vtu", "--picture", tmp_path / "tube.png"
    printed = here(capsys, "solve", "drilled-bar", *words, "stress=10", *files)
    assert "degrees of freedom" in printed.err
    field = meshio.read(tmp_path / "tube.vtu")
    assert (np.linalg.det(np.diff(field.points[field.cells[0].data], axis=1)) > 0).all()
    at_end = field.points[:, 1] > 0.999 * field.points[:, 1].max()
    # Node by node, from elements of order 3.
    assert field.point_data["stress_yy"][at_end] == pytest.approx(10, rel=0.05)
    assert (tmp_path / "tube.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("specimen", "given", "said"),
    [
        ("drilled-bar", TUBE | {"hole": 1}, "must be less than the diameter"),
        ("drilled-bar", TUBE | {"ikeda_e": 2}, "must be isotropic"),
        ("thick-plate", {"width": 9, "thickness": 1, "hole": 1, "sink_depth": 2}, "deeper than"),
    ],
)
def test_a_solid_that_cannot_be_is_refused(specimen, given, said):
    with pytest.raises(notchproof.BadInput, match=said):
        notchproof.solve(specimen, **given)
