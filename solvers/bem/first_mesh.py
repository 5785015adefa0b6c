"""The sizes of the first mesh's elements."""

from dataclasses import replace

import numpy as np

from notchproof.meshes.meshing.boundary_elements import Boundary
from notchproof.meshes.meshing.sizing import Fineness, Sizing, clamp_fraction, first_sizing
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.bem.slits import along_slits
from notchproof.solvers.interface.request import Limits

FIRST = Fineness(turn=0.14, growth=0.35, across=0.5, toe=0.4, corner=0.5)
AT_KINK = 0.08  # of the usual size there
# A clamp's reaction takes up the load that the corners leak, and bends the part with it. So the
# corners of a clamped body get elements of this fraction of their shorter segment.
CLAMPED_CORNER = 0.04
# A dense matrix of n elements takes about as much memory as a mesh of 5 n triangles.
TRIANGLES_PER_ELEMENT = 5


def fits(boundary: Boundary, limits: Limits) -> bool:
    return len(boundary.elements) * TRIANGLES_PER_ELEMENT <= limits.max_elements


def starting_sizes(model: SectionModel, accuracy: float, graded: bool) -> Sizing:
    """`graded` is for a peak that may lie at a kink, or in a corner."""
    outline, material, blend = model.body.outline, model.material, model.body.blend
    fineness = replace(
        FIRST, maps=material.roots, squeeze=material.squeeze, clamp=clamp_fraction(accuracy)
    )
    # The error from a clamp's end or a sharp corner goes as h, which Richardson's rule leaves.
    fineness = replace(fineness, sharp=3 * fineness.clamp)
    if any(joint.ends_clamp for joint in outline.joints()):
        fineness = replace(fineness, corner=CLAMPED_CORNER, clamp=3 * fineness.clamp)
    if blend:
        sizing = along_slits(outline := blend.outlines[0][1], first_sizing(outline, fineness))
    else:
        sizing = first_sizing(outline, fineness)
    if not graded:
        return sizing
    kinks = [each.point for each in outline.joints() if each.kinks]
    kinks += [outline.segments[index].curve.at(u) for index, u in outline.free_corners]
    return sizing.plus(points := np.reshape(kinks, (-1, 2)), AT_KINK * sizing.at(points))
