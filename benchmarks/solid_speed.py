"""Times solids against NGSolve, on one thread, from the shape to a peak within 0.5 %.

Both mesh the same part of the body. NGSolve raises its order until two agree, and for each kind
of part it gets the quickest of its settings that really is within 0.5 % of the converged rows.
"""

import csv
import functools
import math
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np

import notchproof
from notchproof.meshes.geometry.cad_shape import on_shape
from notchproof.meshes.model.solid import Solid
from notchproof.meshes.specimens import specimen_named

DATA = Path(__file__).parent.parent / "tests" / "data"
ACCURACY = 5e-3
ROWS = {"drilled_bar": (0, 2, 4), "keyed_shaft": (1,)}
# The first order, and the elements to a radius of curvature.
TUNINGS = [(3, 1.5), (3, 3.0)]


def ngsolve_peak(solid: Solid, file: str, first: int, fineness: float) -> float:
    import ngsolve as ng
    from netgen.occ import OCCGeometry

    ng.SetNumThreads(1)
    ng.ngsglobals.msg_level = 0
    shape, (end,) = OCCGeometry(file).shape, [each.traction for each in solid.entries]
    for face in shape.faces:
        centre = [face.center[axis] for axis in range(3)]
        mirrors = (f"m{k}" for k in range(3) if solid.mirrors[k] and abs(centre[k]) < 1e-9)
        face.name = next(mirrors, "end" if abs(centre[1] - end.centre[1]) < 1e-9 else "free")
    mesh = ng.Mesh(OCCGeometry(shape).GenerateMesh(maxh=0.5, curvaturesafety=fineness, grading=0.7))
    held = {
        f"dirichlet{'xyz'[axis]}": "|".join(
            f"m{k}" for k, sign in enumerate(solid.mirrors) if sign and (k == axis) == (sign > 0)
        )
        for axis in range(3)
    }
    lever = ng.CF((ng.x, ng.y, ng.z)) - ng.CF(end.centre)
    traction = ng.CF((0, end.normal, 0)) + ng.Cross(ng.CF(end.spin), lever)
    places = [(i / 8, j / 8, 0) for i in range(9) for j in range(9 - i)]
    rule, peaks = ng.IntegrationRule(places, [1] * len(places)), [math.inf]

    def stress(u: Any) -> Any:
        return (ng.Sym(ng.Grad(u)) + 0.75 * ng.div(u) * ng.Id(3)) / 1.3

    for order in range(first, 7):
        mesh.Curve(order)
        u, v = (space := ng.VectorH1(mesh, order=order, **held)).TnT()
        form = ng.BilinearForm(space, symmetric=True, condense=True)
        # A little mass stops what the planes of symmetry leave free.
        form += (ng.InnerProduct(stress(u), ng.Grad(v)) + 1e-9 * u * v).Compile() * ng.dx
        form.Assemble()
        load, moved = ng.LinearForm(traction * v * ng.ds("end")).Assemble(), ng.GridFunction(space)
        moved.vec.data = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * load.vec
        moved.vec.data += form.harmonic_extension * moved.vec
        points = mesh.MapToAllElements(rule, mesh.Boundaries("free"))
        principal = np.linalg.eigvalsh(
            ng.BoundaryFromVolumeCF(stress(moved))(points).reshape(-1, 3, 3)
        )
        peaks.append(float(np.abs(principal).max()))
        if abs(peaks[-1] - peaks[-2]) <= ACCURACY * peaks[-1]:
            break
    return peaks[-1]


def timed(work: Callable[[], float]) -> tuple[float, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def ours(name: str, given: dict[str, Any]) -> float:
    return notchproof.solve(name, quantities="peak_stress", **given)["peak_stress"].value


def main(file: str) -> None:
    ratios = []
    notchproof.solve("thick-plate", width=4, thickness=1, hole=1)  # imports are no case's own time
    for table, numbers in ROWS.items():
        rows = [*csv.DictReader((DATA / f"{table}.csv").read_text("utf-8").splitlines())]
        name, found = table.replace("_", "-"), []
        for row in (rows[n] for n in numbers):
            truth, _ = float(row.pop("peak_stress")), row.pop("kt_mises")
            given = {k: v if k == "load" else float(v) for k, v in row.items() if v}
            solid = specimen_named(name).build(given).solid()
            on_shape(solid.shape, lambda gmsh, _: gmsh.write(file))
            works = [functools.partial(ngsolve_peak, solid, file, *each) for each in TUNINGS]
            runs = map(timed, [functools.partial(ours, name, given), *works])
            found.append([(abs(peak / truth - 1), seconds) for peak, seconds in runs])
            print(name, given, *(f"{off:.2%} {s:.1f} s," for off, s in found[-1]), flush=True)
        off, seconds = np.transpose(found)
        best = min(range(1, len(off)), key=lambda n: ((off[n] > ACCURACY).sum(), seconds[n].prod()))
        print(f"NGSolve gets {TUNINGS[best - 1]}, and is at worst {off[best].max():.2%} off")
        ratios += (seconds[0] / seconds[best]).tolist()
    print(f"FEM ÷ NGSolve, on solids: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(str(Path(folder, "part.brep")))
