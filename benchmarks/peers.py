"""What our FEM is timed against. Both go from a specimen to the peak stress, meshing included."""

import math
from dataclasses import dataclass

import numpy as np
import skfem

from notchproof.meshes.geometry.curves import Arc, cross, length
from notchproof.meshes.geometry.outline import Segment
from notchproof.meshes.meshing.sizing import Fineness, first_sizing
from notchproof.meshes.meshing.triangles import triangulate
from notchproof.meshes.model.section import SectionModel
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.fem.formulations import Formulation, formulation_of
from notchproof.solvers.fem.plane.space import SectionSpace, SectionTopology, build_space
from notchproof.solvers.fem.plane.system import constrained_dofs, load_vector


@dataclass(frozen=True)
class Tuning:
    order: int  # the first; it rises until two orders agree
    turn: float  # an element on the notch, over its radius
    grading: float


def ngsolve_peak(specimen: Specimen, tuning: Tuning, accuracy: float) -> float:
    """Curved elements of high order, static condensation, and NGSolve's own Cholesky solver."""
    import ngsolve as ng

    ng.SetNumThreads(1)
    ng.ngsglobals.msg_level = 0
    model = specimen.to_model()
    formulation, segments = formulation_of(model), model.body.outline.segments
    mesh, peaks = ng.Mesh(_netgen_mesh(segments, tuning)), [math.inf]
    supports = {segments[c.region].label: c.constrained for c in model.body.boundary_conditions}
    loaded = next(each for each in segments if each.traction)
    weight = ng.x if formulation.axisymmetric else 1
    end = ng.x / loaded.curve.at(0.0)[0] if model.body.load != "tension" else 1
    sampled = ng.IntegrationRule([(each, 0, 0) for each in np.linspace(0, 1, 100)], [0.01] * 100)

    def strain(unknowns: list) -> object:
        operators = [(*ng.grad(each), each / ng.x) for each in unknowns]
        terms = [
            [float(c) * operators[k][i] for (k, i), c in np.ndenumerate(row) if c]
            for row in formulation.strains
        ]
        return ng.CF(tuple(sum(row[1:], row[0]) for row in terms))

    stiffness = ng.CF(tuple(formulation.stiffness.ravel()), dims=formulation.stiffness.shape)
    for order in range(tuning.order, 13):
        mesh.Curve(order)
        held = [
            "|".join(name for name, zeros in supports.items() if k in zeros)
            for k in formulation.components
        ]
        space = ng.FESpace([ng.H1(mesh, order=order, dirichlet=each) for each in held])
        trial, test = space.TnT()
        form = ng.BilinearForm(space, symmetric=True, condense=True)
        form += ((stiffness * strain(trial)) * strain(test) * weight).Compile() * ng.dx
        form.Assemble()
        load = ng.LinearForm(
            test[0 if model.body.load == "torsion" else 1] * end * weight * ng.ds("loaded")
        ).Assemble()
        free, solution = space.FreeDofs(True), ng.GridFunction(space)
        free[0] = free[0] and bool(held[0])  # in bending, stop the slide across the axis
        solution.vec.data = form.mat.Inverse(free, inverse="sparsecholesky") * load.vec
        solution.vec.data += form.harmonic_extension * solution.vec
        stress = ng.BoundaryFromVolumeCF(stiffness * strain(solution.components))
        peaks.append(
            _peak(model, stress(mesh.MapToAllElements(sampled, mesh.Boundaries("notch"))).T)
        )
        if abs(peaks[-1] - peaks[-2]) <= accuracy * peaks[-1]:
            break
    return peaks[-1]


def _netgen_mesh(segments: tuple[Segment, ...], tuning: Tuning) -> object:
    from netgen.geom2d import SplineGeometry

    geometry, corners = SplineGeometry(), []
    for before, segment in zip(segments[-1:] + segments, segments, strict=False):
        radii = [
            1 / each.curve.curvature(u) for each, u in ((before, 1.0), (segment, 0.0)) if each.notch
        ]
        corners.append(
            geometry.AppendPoint(
                *segment.curve.at(0.0), maxh=tuning.turn * min(radii, default=1e9) / 2
            )
        )
    for start, end, segment in zip(corners, corners[1:] + corners[:1], segments, strict=True):
        if isinstance(curve := segment.curve, Arc):  # a rational spline is the arc exactly
            (a, b), (u, v) = curve.at([0.0, 1.0]), curve.velocity([0.0, 1.0])
            control = geometry.AppendPoint(*(a + u * cross(b - a, v) / cross(u, v)))
            size = min(tuning.turn / float(curve.curvature(0.5)), length(curve) / 3)
            geometry.Append(["spline3", start, control, end], bc=segment.label, maxh=size)
        else:
            geometry.Append(["line", start, end], bc=segment.label)
    return geometry.GenerateMesh(maxh=10, grading=tuning.grading)


def _peak(model: SectionModel, stresses: np.ndarray) -> float:
    """On a free surface, the stress along it is the sum of the two normal stresses."""
    twisted = model.body.load == "torsion"
    return float(np.max(np.hypot(*stresses) if twisted else stresses[0] + stresses[1]))


def textbook_peak(specimen: Specimen) -> float:
    """Quadratic elements of ρ/50 that grow by a fifth, through scikit-fem's forms and solver."""
    model = specimen.to_model()
    outline, formulation = model.body.outline, formulation_of(model)
    sizing = first_sizing(outline, Fineness(turn=1 / 50, growth=0.2, across=1, toe=1))
    topology = SectionTopology(outline, triangulate(outline, sizing, 10**6, "frontal"))
    space, element = build_space(topology, 2), skfem.ElementTriP2()
    if formulation.dofs_per_node > 1:
        element = skfem.ElementVector(element, formulation.dofs_per_node)
    basis = skfem.Basis(quadratic_mesh(space), element)

    @skfem.BilinearForm
    def energy(u: skfem.DiscreteField, v: skfem.DiscreteField, w: dict) -> np.ndarray:
        stress = np.tensordot(formulation.stiffness, _strain(formulation, u, w["x"][0]), 1)
        return (stress * _strain(formulation, v, w["x"][0])).sum(0) * (
            w["x"][0] if formulation.axisymmetric else 1
        )

    held = np.flatnonzero(constrained_dofs(space, model.body, formulation))
    # The same loads, on scikit-fem's nodal functions.
    loads, sides = load_vector(space, model.body, formulation), space.facet_nodes
    np.subtract.at(loads, sides[:, :2], 2 * loads[sides[:, 2:]])
    loads[sides[:, 2]] *= 4
    moved = skfem.solve(*skfem.condense(energy.assemble(basis), loads.ravel(), D=held))
    strain = _strain(formulation, basis.interpolate(moved), basis.global_coordinates()[0])
    return _peak(model, np.tensordot(formulation.stiffness, strain, 1))


def quadratic_mesh(space: SectionSpace) -> skfem.MeshTri2:
    """scikit-fem's own, whose nodes are points."""
    flat, corners = space.topology.skfem, len(space.topology.points)
    middles = space.nodes[flat.facets].mean(0) + space.nodes[corners:] / 4
    return skfem.MeshTri2(np.vstack([space.topology.points, middles]).T.copy(), flat.t)


def _strain(formulation: Formulation, field: skfem.DiscreteField, r: np.ndarray) -> np.ndarray:
    parts = [field.grad[..., 0, :, :], field.grad[..., 1, :, :], field / r][
        : 2 + formulation.axisymmetric
    ]
    applied = np.array(parts).reshape(len(parts), -1, *r.shape)
    return np.tensordot(formulation.strains[..., : len(parts)], applied, ((2, 1), (0, 1)))
