"""The mesh that a solid's solve starts from."""

from dataclasses import replace

from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.meshing.tetrahedra import Sizes, first_sizes, tetrahedra
from notchproof.meshes.model.model import WHOLE_PART, Model
from notchproof.meshes.model.solid import Solid, shown_point
from notchproof.solvers.estimation import floors
from notchproof.solvers.fem.solid.space import SolidSpace, build_solid_space
from notchproof.solvers.fem.space import InvertedElement
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.request import Limits, Request

TURN, GROWTH = 0.7, 0.8  # coarse, as its first use is to find the peak
LEAST_SCALED_JACOBIAN = 0.08  # below it an element is meshed again, at this fraction of its size:
POOR_ELEMENT_SIZE = 0.55
MOST_TRIES = 8
# `TURN` and `GROWTH` fall as these small powers of a tighter accuracy. p-refinement does the rest.
TURN_POWER, GROWTH_POWER = 0.15, 0.05
GENTLER = 0.95  # on the growth at each try, so that gmsh does not make the same poor element again


def starting_sizes(solid: Solid, request: Request) -> Sizes:
    finer = min(request.accuracy / floors.FEM_SOLID.loosest, 1.0)
    return first_sizes(solid, TURN * finer**TURN_POWER, GROWTH * finer**GROWTH_POWER)


def meshed(solid: Solid, sizes: Sizes, limits: Limits) -> tuple[SolidSpace, Sizes]:
    """Also gives the sizes that it took for no curved element to be inverted."""
    for tries in range(MOST_TRIES):
        tell("meshing")
        space = build_solid_space(tetrahedra(solid.shape, sizes, limits.max_elements))
        # An element in a cusp, as where a fillet runs out, is poor at any size.
        is_poor = space.scaled_jacobians < LEAST_SCALED_JACOBIAN / 3 ** max(tries - 2, 0)
        if not is_poor.any():
            return space, sizes
        centres = space.topology.centres
        sizes = sizes.plus(centres[is_poor], POOR_ELEMENT_SIZE * space.topology.sizes[is_poor])
        sizes = replace(sizes, growth=GENTLER * sizes.growth)
    place = shown_point(centres[space.scaled_jacobians.argmin()], solid.size)
    raise InvertedElement(
        f"this part will not mesh: its curved elements are inverted near {place}. Look for a "
        "sliver or a knife edge there"
    )


def mesh_key(model: Model[Solid], request: Request) -> object:
    solid, shape = model.body, model.body.shape
    geometry = shape.draw.__module__, shape.arguments, shape.scale
    return (
        geometry,
        solid.notches[WHOLE_PART].searched,
        solid.singular_points.tolist(),
        request.accuracy,
    )


def first_mesh(model: Model[Solid], request: Request, limits: Limits) -> tuple[Mesh, Solid]:
    space = meshed(model.body, starting_sizes(model.body, request), limits)[0]
    return space.topology.mesh, model.body
