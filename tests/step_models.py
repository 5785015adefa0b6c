"""STEP files for the tests, as gmsh's OpenCASCADE writes them."""

import functools

from notchproof.meshes.meshing import gmsh_session


def _save(draw, path, gmsh, _):
    draw(gmsh.model.occ)
    gmsh.model.occ.synchronize()
    gmsh.write(str(path))


def step(folder, draw):
    gmsh_session.with_gmsh(functools.partial(_save, draw, folder / "part.step"))
    return folder / "part.step"


def stalling(gmsh, _):
    """Work for a process of its own, which gives one sign of progress and no more."""
    gmsh_session.STALLED = 0.2
    gmsh_session.still_working()
    while True:
        pass


def cut(occ, body, *tools):
    return occ.cut([(3, body)], [(3, each) for each in tools])[0][0][1]


def fuse(occ, body, *tools):
    return occ.fuse([(3, body)], [(3, each) for each in tools])[0][0][1]


def holed_plate(occ):
    return cut(occ, occ.addBox(-20, -40, 0, 40, 80, 4), occ.addCylinder(0, 0, -1, 0, 0, 6, 5))


PULLED_PLATE = [{"at": [-10, y, 2], "normal": 1} for y in (-40, 40)]
