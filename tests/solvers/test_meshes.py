import concurrent.futures

import meshio
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import notchproof
from notchproof.meshes.geometry.curves import norm
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.meshing.gmsh_session import load_gmsh
from notchproof.meshes.meshing.msh_file import from_msh, to_msh
from notchproof.meshes.meshing.sizing import Sizing
from notchproof.meshes.model.material import Material
from notchproof.solvers.fem.plane.first_mesh import first_mesh
from notchproof.solvers.interface.request import Limits, Recipe, Request

from support import BAR, PLATE, model_of


def mesh_of(name, request=None, **parameters):
    posed = model_of(name, **parameters)
    return posed.body.outline, first_mesh(posed, request or Request(), Limits())[0]


@pytest.mark.parametrize("algorithm", ["frontal", "delaunay"])
@pytest.mark.parametrize("along", [0.1, 1, 3])
@pytest.mark.parametrize("e", [0.1, 1, 12])
def test_a_plates_tip_elements_are_within_a_fiftieth_of_the_radius(along, algorithm, e):
    plate = PLATE | {"semi_along": along, "ikeda_e": e, "ikeda_g": 0, "poisson": 0.02}
    _, mesh = mesh_of("holed-plate", Request(0.05, algorithm=algorithm), **plate)
    points = 4 * mesh.points
    corners = points[mesh.elements[(norm(points - [1, 0])[mesh.elements] < 1e-9).any(1)]]
    assert 0 < norm(corners - np.roll(corners, 1, axis=1)).max() <= along**2 / 50


@pytest.mark.parametrize("tip", [10, 50])
def test_a_recipe_sets_the_elements_on_the_hole(tip):
    _, mesh = mesh_of("holed-plate", Request(recipe=Recipe(tip, 2)), **PLATE)
    at_tip = 4 * mesh.points[mesh.facets[mesh.facet_regions == 0][-1]]
    assert 0.5 / tip < norm(at_tip[1] - at_tip[0]) <= 1 / tip


def test_elements_are_stretched_along_stiff_fibres():
    _, mesh = mesh_of("holed-plate", ikeda_e=9, ikeda_g=0, **PLATE)
    across, along = np.ptp(mesh.points[mesh.elements], axis=1).T
    assert np.median(along / across) == pytest.approx(
        3, rel=0.15
    )  # gmsh's elements are not all even


def test_every_node_is_used_and_the_boundary_lies_on_the_outline():
    outline, mesh = mesh_of("stepped-bar", **BAR)
    assert set(mesh.elements.ravel()) == set(range(len(mesh.points)))
    for index, segment in enumerate(outline.segments):
        points = mesh.points[mesh.facets[mesh.facet_regions == index]]
        assert segment.curve.at(segment.curve.locate(points)) == pytest.approx(points, abs=1e-14)


def test_a_msh_file_keeps_every_digit_and_opens_in_gmsh(tmp_path):
    mesh, body = first_mesh(model_of("stepped-bar", **BAR), Request(), Limits())
    (file := tmp_path / "a b.msh").write_text(to_msh(mesh, body))
    theirs = meshio.gmsh.read(file)
    assert (theirs.points[:, :2] == mesh.points).all()
    assert (theirs.cells_dict["triangle"] == mesh.elements).all()
    assert (theirs.cell_data_dict["gmsh:physical"]["line"] == mesh.facet_regions + 1).all()
    for name, array in vars(from_msh(file.read_text())).items():
        assert np.array_equal(array, getattr(mesh, name))
    gmsh = load_gmsh()
    gmsh.initialize([], readConfigFiles=False)
    gmsh.open(str(file))
    triangles = gmsh.model.mesh.getElementsByType(2)[0]
    gmsh.finalize()
    assert len(triangles) == len(mesh.elements)


def test_option_files_and_threads_change_nothing(tmp_path, monkeypatch):
    usual = notchproof.solve("stepped-bar", solver="fem", **BAR)
    (tmp_path / ".gmsh-options").write_text("Mesh.RecombineAll = 1;\n")
    monkeypatch.setenv("HOME", str(tmp_path))
    with concurrent.futures.ThreadPoolExecutor(2) as threads:
        found = list(
            threads.map(lambda _: notchproof.solve("stepped-bar", solver="fem", **BAR), "ab")
        )
    assert [each.results for each in found] == [usual.results] * 2


@pytest.mark.parametrize("natural", [False, True])
@pytest.mark.parametrize("shape", [(4,), (30,), (9, 2)])
def test_our_spline_is_scipys(shape, natural):
    random = np.random.default_rng(2)
    x, y = np.cumsum(random.uniform(0.01, 1, shape[0])), random.normal(size=shape)
    theirs = CubicSpline(x, y, bc_type="natural" if natural else "not-a-knot")
    ours, at = cubic_spline(x, y, natural), np.linspace(x[0] - 0.1, x[-1] + 0.1, 200)
    for derivative in (0, 1, 2):
        assert ours(at, derivative) == pytest.approx(theirs(at, derivative), abs=1e-8)  # rounding
    if y.ndim == 1:
        flat = theirs.derivative().roots()
        assert ours.maxima() == pytest.approx(flat[theirs(flat, 2) < 0])


@pytest.mark.parametrize("angle", [0, 15, 45, -70])
def test_elements_are_drawn_out_along_the_fibres_wherever_they_point(angle):
    ply = Material(0.32, 4.2, 6.0)
    sizing = Sizing(np.empty(0), np.empty(0), 1.0, squeeze=ply.laminated([angle]).squeeze)
    _, (longest, shortest), (direction, _) = np.linalg.svd(sizing.unsqueezed(np.eye(2)))
    assert longest / shortest == pytest.approx(ply.e**0.5)
    fibres = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    assert abs(direction @ fibres) == pytest.approx(1)
