"""The mesh that a cracked plate's solve starts from, and how the workflow stores it."""

from notchproof.meshes.meshing.crack_front.columns import cracked_mesh
from notchproof.meshes.meshing.crack_front.plate import CrackedPlate
from notchproof.meshes.meshing.crack_front.tube import Tube
from notchproof.meshes.meshing.solid_msh_file import from_msh, to_msh
from notchproof.meshes.meshing.tetrahedra import Tetrahedra
from notchproof.meshes.meshing.triangles import MeshTooLarge
from notchproof.solvers.fem.solid.first_mesh import last_msh
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import SolidProblem

__all__ = ["first_msh", "from_msh", "last_msh", "mesh_key"]


def meshed(tube: Tube, limits: Limits) -> Tetrahedra:
    tell("meshing")
    if len((mesh := cracked_mesh(tube)).cells) > limits.max_elements:
        raise MeshTooLarge(
            f"its mesh needs more than max_elements ({limits.max_elements}) tetrahedra"
        )
    return mesh


def mesh_key(problem: SolidProblem[CrackedPlate], request: Request) -> Tube:
    return Tube(problem.body, sum(request.accuracy < each for each in (2e-3, 2e-4)))


def first_msh(problem: SolidProblem[CrackedPlate], request: Request, limits: Limits) -> str:
    return to_msh(meshed(mesh_key(problem, request), limits))
