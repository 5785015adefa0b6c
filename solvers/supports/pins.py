"""The forces of the pins that hold a plane body, by the force method.

Statics fixes the forces but for some self-equilibrated combinations, the redundants. For each of
those, a solver solves a probe: the body under that combination alone, spread uniformly round the
holes. A hole's centre is the mean of its rim. So by Betti's theorem the centres stay in place if
the real loads, the pins' among them, do no work on any probe's displacement.

A cosine pressure moves with its force's direction, so those equations are not linear.
"""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array, as_point, inward, norm
from notchproof.meshes.geometry.outline import Outline, Segment
from notchproof.meshes.geometry.quadrature import composite_rule
from notchproof.meshes.meshing.mesh import MeshTooLarge
from notchproof.meshes.model.boundary_conditions import Traction
from notchproof.meshes.model.resultants import contributions
from notchproof.meshes.model.rigid_body import rigid_motions
from notchproof.meshes.model.section import Section, SectionModel
from notchproof.meshes.model.supports import Bore, bore_of, free_motions, pinned_bores
from notchproof.solvers.stress.notch_stress import UNLOADED

# For a segment and some u on it: [u, probe, xy].
Displacements: TypeAlias = Callable[[int, Array], Array]
# Ever better estimates of the forces [pin, xy], and their errors with the solver's safety factor.
Estimates: TypeAlias = Callable[["PinProblem"], Iterator[tuple[Array, Array]]]

SHARE_OF_ACCURACY = 0.2  # that the error in the pins' forces may take
SHARE_OF_LIGHT_NOTCH = 0.5  # the same, of the least error that a notch is allowed
LIGHT_PIN = 0.1  # of the greatest force. A smaller one's error counts as a fraction of that much
# So many panels on a segment that the kink at the end of a pressure leaves under 1e-6.
_U, _WEIGHTS = composite_rule(np.linspace(0, 1, 241), 3)


@dataclass(frozen=True)
class PinProblem:
    model: SectionModel

    @functools.cached_property
    def bores(self) -> dict[Bore, list[int]]:
        return pinned_bores(self.model.body.outline)

    @functools.cached_property
    def _loaded(self) -> dict[int, Segment]:
        segments = enumerate(self.model.body.outline.segments)
        return {n: each for n, each in segments if each.traction and not each.is_pinned}

    @functools.cached_property
    def _statics(self) -> tuple[Array, Array]:
        """Forces [pin · xy] that balance the loads, and the redundants [pin · xy, probe]."""
        motions = free_motions(self.model.body.outline)
        centres = np.array([each.centre for each in self.bores])
        work = rigid_motions(centres).reshape(-1, 3) @ motions
        loads = np.vstack([contributions(each, False, "tension") for each in self._loaded.values()])
        balancing = np.linalg.lstsq(work.T, -loads.sum(0)[:3] @ motions, rcond=1e-9)[0]
        return balancing, scipy.linalg.null_space(np.vstack([work.T, 0 * balancing]), 1e-9)

    @property
    def is_determinate(self) -> bool:
        return not self._statics[1].size

    @property
    def balancing(self) -> Array:
        return self._statics[0].reshape(-1, 2)

    def greatest_force(self, of_pins: Array) -> float:
        """Among those and the loads, which may balance and leave the pins with none."""
        loads = (contributions(each, False, "tension")[:, :2] for each in self._loaded.values())
        return float(max(norm(of_pins).max(), *(norm(each).sum() for each in loads)))

    @functools.cached_property
    def probes(self) -> list[Section]:
        """No stress is read on them, so they have no notches."""
        body, found = self.model.body, []
        for forces in self._statics[1].T.reshape(-1, len(self.bores), 2):
            spread = {
                bore: Traction(vector=as_point(force / (math.tau * bore.radius)))
                for bore, force in zip(self.bores, forces, strict=True)
            }
            outline = body.outline.with_segments(
                lambda each, on=spread: replace(each, notch="", traction=on.get(bore_of(each)))  # type: ignore[misc]
            )
            found.append(replace(body, outline=outline))
        return found

    def forces(self, displacements: Displacements) -> Array:
        """[pin, xy], by Newton's method. Once it is known which half of each hole is pushed, the
        equations are linear, and so each step solves them for the last step's halves."""
        segments, (balancing, redundants) = self.model.body.outline.segments, self._statics

        def weighted(index: int) -> Array:
            lengths = _WEIGHTS * norm(segments[index].curve.velocity(_U))
            return np.asarray(displacements(index, _U) * lengths[:, None, None])

        loads = self._loaded.items()
        external = sum(np.einsum("upa,ua->p", weighted(n), s.applied(_U)[:, :2]) for n, s in loads)
        pressures = []  # for each pin: the normals, and the work of a unit force's pressure
        for bore, own in self.bores.items():
            normals = np.vstack([inward(segments[n].curve, _U) for n in own])
            across = np.einsum("upa,ua->up", np.vstack([*map(weighted, own)]), normals)
            pressures.append((normals, across[..., None] * normals[:, None] * bore.bearing((1, 1))))
        forces = np.zeros((len(self.bores), 2))  # which pushes both halves by half
        scale = self.greatest_force(self.balancing)
        for _ in range(50):
            flexibility = np.hstack(
                [
                    np.tensordot(np.heaviside(normals @ force, 0.5), work, 1)
                    for (normals, work), force in zip(pressures, forces, strict=True)
                ]
            )
            amounts = np.linalg.solve(flexibility @ redundants, -external - flexibility @ balancing)
            last, forces = forces, (balancing + redundants @ amounts).reshape(-1, 2)
            if np.abs(forces - last).max() <= 1e-6 * scale:
                return np.asarray(forces)
        raise ArithmeticError("the forces of the pins do not settle")


def held(
    model: SectionModel, accuracy: float, estimates: Estimates, has_notches: bool = False
) -> SectionModel:
    """The model with its pins' forces as loads, and their error as its truncation error.

    A light pin's force is a small difference of large ones, and so is the stress round it. If
    each notch has results of its own, that force is needed far more closely.
    """
    if not ((problem := PinProblem(model)).bores and model.body.loaded_regions):
        return model
    if problem.is_determinate:
        return _loaded(problem, problem.balancing, 0.0, 0.0)
    found = None
    try:
        for best, errors in estimates(problem):
            sizes, misses = (norm(each) / problem.greatest_force(best) for each in (best, errors))
            error = float((misses / sizes.clip(LIGHT_PIN)).max())
            stray = float(misses[sizes < LIGHT_PIN].max(initial=0))
            found = best, error, stray
            is_close = not has_notches or stray <= SHARE_OF_LIGHT_NOTCH * UNLOADED * accuracy
            if is_close and error <= SHARE_OF_ACCURACY * accuracy:
                break
    except MeshTooLarge:
        if found is None:
            raise
    if found is None:
        raise ArithmeticError("no mesh gives the forces of the pins")
    return _loaded(problem, *found)


def _loaded(problem: PinProblem, forces: Array, error: float, stray: float) -> SectionModel:
    """A whole hole is turned, so that the pressure ends where its halves do."""
    body = problem.model.body
    forces = np.where(np.abs(forces) > 1e-12 * problem.greatest_force(forces), forces, 0.0)
    force_on, loops = dict(zip(problem.bores, forces, strict=True)), list[tuple[Segment, ...]]()

    def pushed(segment: Segment) -> Segment:
        if not (bore := bore_of(segment)):
            return segment
        return replace(segment, traction=Traction(bearing=bore.bearing(force_on[bore])))

    for loop in body.outline.loops:
        bore = bore_of(loop[0])
        if bore and len(loop) == 2:
            loops.append(bore.halves(replace(loop[0], traction=None), force_on[bore]))
        else:
            loops.append(tuple(map(pushed, loop)))
    outline = Outline(tuple(loops), body.outline.tips)
    body = replace(body, outline=outline, truncation_error=error, stray_stress=stray)
    return replace(problem.model, body=body)
