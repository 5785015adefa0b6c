"""The mesh that a solid's solve starts from, and how the workflow stores it."""

from dataclasses import replace

from notchproof.meshes.meshing.solid_msh_file import from_msh, to_msh
from notchproof.meshes.meshing.tetrahedra import Sizes, first_sizes, tetrahedra
from notchproof.meshes.model.solid import Solid, shown
from notchproof.meshes.model.solid_regions import Roles, roles_of
from notchproof.solvers.fem.solid.field import SolidField
from notchproof.solvers.fem.solid.space import Space, build_space
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import SolidProblem

__all__ = ["first_msh", "from_msh", "last_msh", "mesh_key"]

TURN, GROWTH = 0.7, 0.8  # coarse, as its first use is to find the peak
SOUND = 0.08  # a cell whose Jacobian falls below this share of its greatest is meshed again
MOST_TRIES = 8


def starting_sizes(roles: Roles, request: Request) -> Sizes:
    finer = min(request.accuracy / 5e-3, 1.0)
    return first_sizes(roles, TURN * finer**0.15, GROWTH * finer**0.05)


def meshed(roles: Roles, sizes: Sizes, limits: Limits) -> tuple[Space, Sizes]:
    """Also gives the sizes that it took for no curved cell to fold."""
    for tries in range(MOST_TRIES):
        tell("meshing")
        space = build_space(tetrahedra(roles.solid.shape, sizes, limits.max_elements))
        # A cell in a cusp, as where a fillet runs out, is poor at any size.
        if not (poor := space.soundness < SOUND / 3 ** max(tries - 2, 0)).any():
            return space, sizes
        sizes = sizes.plus(space.centres[poor], 0.55 * space.sizes[poor])
        sizes = replace(sizes, growth=0.95 * sizes.growth)
    place = shown(space.centres[space.soundness.argmin()], roles.solid.size)
    raise ArithmeticError(
        f"this part will not mesh: its curved cells fold near {place}. Look for a sliver or a "
        "knife edge there"
    )


def mesh_key(problem: SolidProblem[Solid], request: Request) -> object:
    roles = roles_of(problem.body)
    shape, singular = problem.body.shape, roles.singular_points.tolist()
    return (
        shape.draw.__module__,
        shape.arguments,
        shape.scale,
        roles.searched,
        singular,
        request.accuracy,
    )


def first_msh(problem: SolidProblem[Solid], request: Request, limits: Limits) -> str:
    roles = roles_of(problem.body)
    return to_msh(meshed(roles, starting_sizes(roles, request), limits)[0].mesh)


def last_msh(field: SolidField, scale: float) -> str:
    return to_msh(field.equations.space.mesh, scale)
