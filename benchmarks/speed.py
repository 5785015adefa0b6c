"""Times the solvers against their peers, side by side, on one thread. Run it with `make bench`."""

import functools
import itertools
import os
import statistics
import timeit
from collections.abc import Callable, Sequence

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.fracture.weight_function import integrate
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution
from notchproof.solvers.interface.solver import solvers

from peers import Tuning, ngsolve_peak, textbook_peak


def _bar(section: str, load: str, small: float, radius: float) -> tuple[str, dict]:
    return "stepped-bar", {
        "section": section,
        "load": load,
        "large": 1,
        "small": small,
        "radius": radius,
    }


CASES = [
    specimen_named(name).build(parameters)
    for name, parameters in (
        _bar("flat", "tension", 0.5, 0.05),
        _bar("flat", "bending", 0.8, 0.015),
        _bar("flat", "tension", 0.95, 0.5),
        _bar("round", "tension", 0.3, 0.1),
        _bar("round", "bending", 0.7, 0.025),
        _bar("round", "torsion", 0.9, 0.25),
        ("holed-plate", {"width": 4, "semi_across": 1, "semi_along": 1}),
        ("holed-plate", {"width": 3, "semi_across": 1, "semi_along": 0.5}),
        (
            "holed-plate",
            {"width": 6, "semi_across": 1, "semi_along": 1, "ikeda_e": 5.59, "ikeda_g": 4.97},
        ),
        ("weld-fillet", {"thickness": 2, "height": 2, "length": 6, "radius": 0.3, "angle": 45}),
        ("weld-fillet", {"thickness": 2, "height": 0.5, "length": 6, "radius": 0.1}),
        ("weld-fillet", {"thickness": 2, "height": 2, "length": 1, "radius": 0.3}),
    )
]
TUNINGS = [
    Tuning(*each)
    for each in itertools.product((3, 4, 5, 6), (0.1, 0.15, 0.25, 0.4), (0.4, 0.6, 0.9))
]


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


def side_by_side(works: Sequence[Callable[[], object]]) -> Array:
    """The best time of each. They take turns, so that a busy spell falls on all alike."""
    return np.min([[seconds(work, 2) for work in works] for _ in range(7)], axis=0)


def ours(solver: str, specimen: Specimen, accuracy: float, **asked: bool) -> Solution:
    request = Request(accuracy, **asked)
    return (
        solvers()[solver].load(specimen.body_kind)(specimen.to_model(), request, Limits()).solution
    )


def main() -> None:
    truths = [ours("fem", case, 5e-6).peak.stress for case in CASES]
    misses = {}
    for tuning in TUNINGS:
        runs = [functools.partial(ngsolve_peak, case, tuning, 1e-4) for case in CASES]
        misses[tuning] = sum(
            abs(run() / truth - 1) > 1e-4 for run, truth in zip(runs, truths, strict=True)
        )
    # The quickest of the settings that really are within 0.01 % most often.
    sound = [each for each in TUNINGS if misses[each] == min(misses.values())]
    times = [
        [
            [seconds(functools.partial(ngsolve_peak, case, each, 1e-4), 1) for each in sound]
            for _ in range(2)
        ]
        for case in CASES
    ]
    best = sound[np.log(np.min(times, axis=1)).mean(0).argmin()]
    print(f"NGSolve: {best}, more than 0.01 % off on {misses[best]} of {len(CASES)} cases\n")

    print(
        "| Case | FEM, ms | NGSolve, ms | Textbook, ms | BEM or body forces to 0.1 %, ms |\n"
        + "|---" * 5
        + "|"
    )
    rows = []
    for case in CASES:
        second = "bfm" if case.is_round else "bem"
        works = (
            functools.partial(ours, "fem", case, 1e-4),
            functools.partial(ngsolve_peak, case, best, 1e-4),
            functools.partial(textbook_peak, case),
            functools.partial(ours, second, case, 1e-3),
        )
        rows.append(side_by_side(works))
        label = " ".join(map(str, case.stated().values()))
        print(f"| {case.name} {label} | {' | '.join(f'{1e3 * each:.0f}' for each in rows[-1])} |")
    fem, peer, textbook, second = np.array(rows).T
    welds, rounds = (
        np.array([each.name == "weld-fillet" for each in CASES]),
        np.array([each.is_round for each in CASES]),
    )
    profile = ours("fem", CASES[-1], 1e-3, crack_line=True).profile
    depths = np.linspace(1e-3, 0.5, 1000) * profile.depths[-1]
    mean = statistics.geometric_mean
    print(f"\nFEM ÷ NGSolve: {mean(fem / peer):.2f}")
    print(f"Textbook route ÷ FEM: {mean(textbook / fem):.1f}")
    print(f"BEM ÷ NGSolve, welds: {mean((second / peer)[welds]):.2f}")
    print(f"Body force method ÷ NGSolve, round bars: {mean((second / peer)[rounds]):.2f}")
    print(f"K_I at 1,000 depths: {1e3 * seconds(lambda: integrate(profile, depths)):.1f} ms")


if __name__ == "__main__":
    main()
