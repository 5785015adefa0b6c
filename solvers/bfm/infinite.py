"""An infinite solid with a cavity that is symmetric about the plane y = 0."""

import functools
from collections.abc import Callable

import numpy as np
import scipy.linalg

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import graded_rule
from notchproof.meshes.geometry.spline import cubic_spline, smoothed
from notchproof.meshes.model.section import Section, SectionModel
from notchproof.solvers.bfm.kernels import TZ, ZZ, with_images
from notchproof.solvers.bfm.layout import RingLayout
from notchproof.solvers.bfm.surface import (
    Fit,
    mirror_signs,
    on_surface,
    ripple_width,
    slope_of,
    tractions,
)
from notchproof.solvers.stress.samples import Surface


def far_field(body: Section, points: Array) -> Array:
    """[stress, point]"""
    stresses = np.zeros((6, len(points)))
    size = 1 if body.load == "tension" else points[:, 0] / (body.far_radius or 1)
    stresses[TZ if body.load == "torsion" else ZZ] = size
    return stresses


def core_stress(body: Section, induced: Callable[[Array], Array], first: float) -> float:
    """The nominal stress of the load that a ring's core carries (equation 16), from the rings'
    stress at given points. Panels double in width from `first`, at the cavity."""
    core = body.far_radius or 1
    depths, weights = graded_rule(first, core)
    r = core - depths
    points = np.column_stack([r, 0 * r])
    stress = (far_field(body, points) + induced(points))[TZ if body.load == "torsion" else ZZ]
    arm = 2 if body.load == "tension" else 4 * r / core
    return float((stress * arm * r / core**2) @ weights)


def fit_inner_rings(model: SectionModel, layout: RingLayout) -> Fit:
    """With the rings inside the cavity."""
    body, nu, rings = model.body, model.material.poisson, layout.positions()
    (part,) = layout.samples(3)
    segment = body.outline.segments[part.segment]

    def influence(points: Array) -> Array:
        stresses = with_images(body.load, nu, points, rings, 0.0)
        return stresses.transpose(1, 2, 0, 3).reshape(6, len(points), -1)

    far = tractions(body.load, far_field(body, part.points), part.outward).ravel()
    matrix = tractions(body.load, influence(part.points), part.outward).reshape(len(far), -1)
    scales = np.linalg.norm(matrix, axis=0)
    strengths = scipy.linalg.lstsq(matrix / scales, -far, lapack_driver="gelsy")[0] / scales
    u = np.concatenate([[0], part.u, [1]])

    def stresses(points: Array) -> Array:
        return np.asarray(far_field(body, points) + influence(points) @ strengths)

    @functools.cache
    def slopes(degree: int) -> Surface:
        change = slope_of(segment, part.u, part.spacing / 1000, stresses)
        ends = [end for end in (0, 1) if abs(segment.curve.at(end)[1]) < 1e-12]  # in the mirror
        at = np.concatenate([part.u, *(2 * end - part.u for end in ends)])
        change = np.vstack([change, *(change * mirror_signs(body.load) for _ in ends)])
        order = np.argsort(at)
        even = smoothed(at[order], change[order], ripple_width(layout.density), degree)
        return {part.segment: cubic_spline(at[order], even)}

    surface = {part.segment: cubic_spline(u, on_surface(segment, u, stresses(segment.curve.at(u))))}
    core = core_stress(body, lambda at: influence(at) @ strengths, float(part.spacing[0]))
    return Fit(matrix.shape[1], surface, slopes, core_stress=core)
