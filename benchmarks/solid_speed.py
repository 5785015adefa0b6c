"""Times solids against NGSolve, on one thread, from the shape to a peak within 0.5 %.

Both mesh the same part of the body. NGSolve raises its order until two agree, and for each kind
of part it gets the quickest of its settings that really is within 0.5 % of the converged value.
"""

import csv
import functools
import math
import multiprocessing
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np

import notchproof
from notchproof.api.solving import prepare
from notchproof.meshes.geometry.cad_shape import on_shape
from notchproof.meshes.model.solid import Solid

from random_brackets import save_step
from whole_parts import converged_peak, whole_parts

DATA = Path(__file__).parent.parent / "tests" / "data"
ACCURACY = 5e-3
ROWS = {"drilled_bar": (0, 2, 4), "keyed_shaft": (1,)}
# Seconds, after which NGSolve is stopped. It then counts with that time, so the ratio is a bound.
LONGEST = 120
NEXT_ORDER = 3  # one more order was seen to at least treble its time so far


class Tuning(NamedTuple):
    fineness: float  # elements to a radius of curvature
    is_direct: bool  # or else conjugate gradients, with BDDC


TUNINGS = [Tuning(fineness, is_direct) for fineness in (1.5, 3.0) for is_direct in (False, True)]


class Part(NamedTuple):
    specimen: str
    given: dict[str, Any]
    truth: float


def ngsolve_peak(solid: Solid, file: str, tuning: Tuning) -> float:
    import ngsolve as ng
    from netgen.occ import OCCGeometry

    started = time.perf_counter()
    ng.SetNumThreads(1)
    ng.ngsglobals.msg_level = 0
    shape = OCCGeometry(file).shape.Scale((0, 0, 0), solid.shape.scale)
    ends = [each for each in solid.boundary_conditions if each.traction]
    levels = [solid.surface.middle_of(each.region)[0][1] for each in ends]
    for face in shape.faces:
        centre = [face.center[axis] for axis in range(3)]
        names = [f"m{k}" for k in range(3) if solid.mirrors[k] and abs(centre[k]) < 1e-9]
        names += [f"end{n}" for n, level in enumerate(levels) if abs(centre[1] - level) < 1e-7]
        face.name = next(iter(names), "free")
    sizes = {"maxh": 0.5, "curvaturesafety": tuning.fineness, "grading": 0.7}
    mesh = ng.Mesh(OCCGeometry(shape).GenerateMesh(**sizes))
    held = {
        f"dirichlet{'xyz'[axis]}": "|".join(
            f"m{k}" for k, sign in enumerate(solid.mirrors) if sign and (k == axis) == (sign > 0)
        )
        for axis in range(3)
    }
    place, normal = ng.CF((ng.x, ng.y, ng.z)), ng.specialcf.normal(3)
    tractions = [
        own.normal * normal + ng.Cross(ng.CF(own.spin), place - ng.CF(own.centre))
        for each in ends
        if (own := each.traction)
    ]
    places = [(i / 8, j / 8, 0) for i in range(9) for j in range(9 - i)]
    rule, peaks = ng.IntegrationRule(places, [1] * len(places)), [math.inf]

    def stress(u: Any) -> Any:
        return (ng.Sym(ng.Grad(u)) + 0.75 * ng.div(u) * ng.Id(3)) / 1.3

    for order in range(3, 7):
        mesh.Curve(order)
        u, v = (space := ng.VectorH1(mesh, order=order, **held)).TnT()
        form = ng.BilinearForm(space, symmetric=True, condense=True)
        # A little mass stops what the planes of symmetry leave free.
        form += (ng.InnerProduct(stress(u), ng.Grad(v)) + 1e-9 * u * v).Compile() * ng.dx
        bddc = None if tuning.is_direct else ng.Preconditioner(form, "bddc")
        form.Assemble()
        load, moved = ng.LinearForm(space), ng.GridFunction(space)
        for number, traction in enumerate(tractions):
            load += traction * v * ng.ds(f"end{number}")
        if bddc:
            inverse = ng.CGSolver(form.mat, bddc.mat, tol=1e-5, maxiter=2000)
        else:
            inverse = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
        moved.vec.data = inverse * load.Assemble().vec
        moved.vec.data += form.harmonic_extension * moved.vec
        points = mesh.MapToAllElements(rule, mesh.Boundaries("free"))
        principal = np.linalg.eigvalsh(
            ng.BoundaryFromVolumeCF(stress(moved))(points).reshape(-1, 3, 3)
        )
        peaks.append(float(np.abs(principal).max()))
        if abs(peaks[-1] - peaks[-2]) <= ACCURACY * peaks[-1]:
            break
        if NEXT_ORDER * (time.perf_counter() - started) > LONGEST:
            return math.inf
    return peaks[-1]


def ours(part: Part) -> tuple[float, float]:
    """The error and the time."""
    started = time.perf_counter()
    case = notchproof.solve(part.specimen, quantities="peak_stress", **part.given)
    return abs(case["peak_stress"].value / part.truth - 1), time.perf_counter() - started


def theirs(part: Part, file: str, tuning: Tuning, longest: float) -> tuple[float, float]:
    """The same. Both are infinite if it takes longer than that."""
    solid = prepare(part.specimen, {"set": part.given}).only_entry.case.specimen.solid()
    on_shape(solid.shape, functools.partial(save_step, Path(file), id))
    _ = solid.boundary_conditions
    with multiprocessing.Pool(1) as pool:
        pool.apply(_load_ngsolve)
        try:
            peak, seconds = pool.apply_async(_timed, (solid, file, tuning)).get(longest)
        except multiprocessing.TimeoutError:
            return math.inf, math.inf
    return abs(peak / part.truth - 1), seconds if peak < math.inf else math.inf


def _load_ngsolve() -> None:
    import netgen.occ  # noqa: F401
    import ngsolve  # noqa: F401


def _timed(solid: Solid, file: str, tuning: Tuning) -> tuple[float, float]:
    started = time.perf_counter()
    return ngsolve_peak(solid, file, tuning), time.perf_counter() - started


def kinds_of_part(folder: Path) -> Iterator[list[Part]]:
    for table, numbers in ROWS.items():
        rows = [*csv.DictReader((DATA / f"{table}.csv").read_text("utf-8").splitlines())]
        parts = []
        for row in (rows[n] for n in numbers):
            truth, _ = float(row.pop("peak_stress")), row.pop("kt_mises")
            given = {k: v if k == "load" else float(v) for k, v in row.items() if v}
            parts.append(Part(table.replace("_", "-"), given, truth))
        yield parts
    for name, (specimen, given) in whole_parts(folder).items():
        yield [Part(specimen, given, converged_peak(name))]


def main(folder: Path) -> None:
    ratios, file = [], str(folder / "part.brep")
    notchproof.solve("thick-plate", width=4, thickness=1, hole=1)  # imports are no case's own time
    for parts in kinds_of_part(folder):
        own, found, longest = np.array([*map(ours, parts)]), {}, LONGEST
        print(parts[0].specimen, *(f"{off:.2%} {s:.1f} s," for off, s in own), flush=True)
        for tuning in TUNINGS:
            found[tuning] = runs = np.array([theirs(each, file, tuning, longest) for each in parts])
            print(" ", tuning, *(f"{off:.2%} {s:.1f} s," for off, s in runs), flush=True)
            if (runs[:, 0] <= ACCURACY).all():
                longest = min(longest, 1.5 * runs[:, 1].max())
        best = min(found.values(), key=lambda e: ((e[:, 0] > ACCURACY).sum(), e[:, 1].prod()))
        ratios += (own[:, 1] / best[:, 1].clip(max=LONGEST)).tolist()
    print("FEM ÷ NGSolve:", *(f"{each:.2f}" for each in ratios))
    print(f"FEM ÷ NGSolve, on solids: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
