"""Where a crack that starts at the peak will run, which it takes a solve to know."""

import math

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array, Point
from notchproof.meshes.geometry.straight_cracks import too_long
from notchproof.meshes.meshing.sizing import thickness_under
from notchproof.meshes.model.section import SectionModel
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.fracture.crack_start import cracked
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solver import meshed_solvers, solvers
from notchproof.solvers.stress.peak import Peak

PLACING = Request(3e-5, angle=0.015)  # as closely as FEM places a crack at the usual accuracy


def crack_limit(specimen: Specimen) -> float:
    """The `crack` at which no ligament is left."""
    if specimen.crack_limit:
        return specimen.crack_limit
    # Rounded down, and off any round number, so that every machine finds the same.
    return float(f"{_room(specimen)[0] * (1 - math.pi * 1e-4):.4g}") * specimen.size


def check_room(specimen: Specimen) -> None:
    """Raises BadInput if the crack does not fit."""
    if specimen.crack_limit or not (crack := specimen.crack_depth / specimen.size):
        return
    body, u = specimen.body(), np.linspace(0, 1, 65)
    under = (thickness_under(body.outline, each.curve) for _, each in body.outline.notch_segments)
    if not body.sites[0].direction and crack < min(each(u).min() for each in under) / 2:
        return  # it fits wherever the peak may be
    if specimen.crack_depth >= crack_limit(specimen):
        raise too_long(specimen.crack_depth, specimen.size, *_room(specimen))


def cracks_of(specimen: Specimen) -> list[Array]:
    """[start or tip, xy] for each, in the user's unit."""
    if not specimen.crack_depth:
        return []
    model, peak = specimen.to_model(), None
    if model.body.cracks_at_peak:
        model, peak = _located(model)
    request = Request(crack=specimen.crack_depth / specimen.size)
    faces = cracked(model, request, peak).body.outline.crack_faces
    return [specimen.size * face.curve.at([0.0, 1.0]) for _, face in faces[::2]]


def _located(model: SectionModel) -> tuple[SectionModel, Peak]:
    from notchproof.solvers.dbem.peak import locate_peak  # here, as few cases need it

    try:
        if model.body.kind == "round":  # which FEM alone can crack
            peak = (
                solvers()[meshed_solvers()[0]].load("round")(model, PLACING, Limits()).solution.peak
            )
            return model, peak
        return locate_peak(model, Request.accuracy, Limits())[:2]
    except (ArithmeticError, RuntimeError) as error:
        raise BadInput(f"the crack has no place: {error}.", "crack") from None


def _room(specimen: Specimen) -> tuple[float, Point, str]:
    model, peak = _located(specimen.to_model())
    return model.body.room_ahead(model.body.site_at(peak.segment, peak.u))
