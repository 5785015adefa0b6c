"""The mesh that a crack front's solve starts from. It is never remeshed."""

from notchproof.meshes.meshing.crack_front.tube import Tube
from notchproof.meshes.meshing.mesh import Mesh, MeshTooLarge
from notchproof.meshes.model.cracked_solid import CrackedSolid
from notchproof.meshes.model.model import Body, Model
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.request import Limits, Request

TUBE_LEVELS = 2e-3, 2e-4  # below each of these accuracies, the tube is one h-refinement finer


def mesh_key(model: Model[CrackedSolid], request: Request) -> Tube:
    return Tube(model.body, sum(request.accuracy < each for each in TUBE_LEVELS))


def first_mesh(model: Model[CrackedSolid], request: Request, limits: Limits) -> tuple[Mesh, Body]:
    tell("meshing")
    mesh = model.body.mesh(mesh_key(model, request))
    if len(mesh.elements) > limits.max_elements:
        raise MeshTooLarge(limits.max_elements)
    return mesh, model.body
