"""The mesh that a solid's solve starts from."""

from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.meshing.solid_sizes import GROWTH, TURN, Sizes, first_sizes
from notchproof.meshes.meshing.tetrahedra import tetrahedra
from notchproof.meshes.model.model import WHOLE_PART, Model
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.estimation import floors
from notchproof.solvers.fem.solid.space import SolidSpace, build_solid_space
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.request import Limits, Request

# `TURN` and `GROWTH` fall as these small powers of a tighter accuracy. p-refinement does the rest.
TURN_POWER, GROWTH_POWER = 0.15, 0.05


def starting_sizes(solid: Solid, request: Request) -> Sizes:
    finer = min(request.accuracy / floors.FEM_SOLID.loosest, 1.0)
    return first_sizes(solid, TURN * finer**TURN_POWER, GROWTH * finer**GROWTH_POWER)


def meshed(solid: Solid, sizes: Sizes, limits: Limits) -> tuple[SolidSpace, Sizes]:
    """Also gives the sizes that it took."""
    tell("meshing")
    mesh, sizes = tetrahedra(solid, sizes, limits.max_elements)
    return build_solid_space(mesh), sizes


def mesh_key(model: Model[Solid], request: Request) -> object:
    solid, shape = model.body, model.body.shape
    geometry = shape.draw.__module__, shape.arguments, shape.scale
    return (
        geometry,
        solid.notches[WHOLE_PART].regions,
        solid.singular_points.tolist(),
        [(each.faces, each.traction.bearing) for each in solid.bearings.values()],
        request.accuracy,
    )


def first_mesh(model: Model[Solid], request: Request, limits: Limits) -> tuple[Mesh, Solid]:
    space = meshed(model.body, starting_sizes(model.body, request), limits)[0]
    return space.topology.mesh, model.body
