"""Do the error bars hold? python benchmarks/error_bars.py [--help]

The truth for a result is the tightest of: an exact solution, the other solver, and the same solver
asked for a sixteenth of the error (two halvings, for the BEM) on a new mesh and a longer body.
A solid has CalculiX for a second truth.
A miss counts only beyond the truth's own bar. If that bar is the wider, the result is undecided.
"""

import argparse
import functools
import itertools
import math
import multiprocessing
import os
import sys
import time
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from notchproof.compare.entry import Entry
from notchproof.compare.formulas import built_in
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.cases.case import Case, Task
from notchproof.solvers.cases.result import Result
from notchproof.solvers.cases.tasks import Outcome, run_task
from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.interface.solver import own_solvers, solvers
from notchproof.studies.solving import remembering

from random_cases import (
    cracks,
    ellipses,
    parts,
    random_cases,
    ring_cracks,
    solids,
    stress_states,
    stressed_cracks,
)
from random_parts import drawn_parts
from random_shafts import combined_keyseats, shafts

ACCURACIES = (1e-3, 1e-4)
# FEM's truth stops at this mesh size, with the bar that it has by then. Larger ones take minutes.
TRUTH_LIMITS = Limits(max_elements=1000)
SINGULAR_LIMITS = Limits(max_elements=2000)  # the grading toward singular points needs more
DBEM_LIMITS = Limits(max_elements=12_000)
NOTCHES_LIMITS = Limits(max_elements=6000)  # for a part that has several


@dataclass(frozen=True)
class Trial:
    case: str
    accuracy: float
    result: Result
    miss: float  # from the truth
    truth_error: float
    seconds: float
    title: str = ""  # of its row in the table, if that is not its solver's name

    @property
    def row(self) -> tuple[str, float]:
        return self.title or self.result.solver, self.accuracy

    @property
    def decided(self) -> bool:
        return self.result.status != "failed" and self.truth_error <= self.result.error

    @property
    def excess(self) -> float:
        """The true error, as far as it is sure, over the bar."""
        return max(self.miss - self.truth_error, 0) / max(self.result.error, 1e-300)


def _finer(task: Task) -> Outcome:
    longer = task.specimen.to_model(longer=1.5)
    singular = any(joint.singular for joint in longer.body.outline.joints())
    limits = {"fem": SINGULAR_LIMITS if singular else TRUTH_LIMITS, "dbem": DBEM_LIMITS}
    limits |= {"fem": NOTCHES_LIMITS} if task.request.notches else {}
    return run_task(task, limits.get(task.solver, Limits()), model=longer)[0]


plain, finer = remembering(lambda task: run_task(task, Limits())[0]), remembering(_finer)


def trials(
    specimen: Specimen,
    also: Collection[str] = (),
    accuracies: tuple[float, ...] = ACCURACIES,
    only: list[str] | None = None,
    truth_by: str = "fem",
) -> list[Trial]:
    """`also` are quantities to switch on. With `only`, every solver gives those alone. The solver
    `truth_by` is the first to be asked for less error."""
    case, solved = Case.build(specimen, only and [*own_solvers()], only, also=also), {}
    for accuracy, solver in itertools.product(accuracies, case.solvers):
        started = time.perf_counter()
        results = plain(Case.build(specimen, [solver], only, accuracy, also=also))
        solved |= {(accuracy, each): time.perf_counter() - started for each in results}
    exact = [
        (each.quantity, value := each.evaluate(specimen, {}, {}), (each.exact_to or 0) * value)
        for each in Entry(case).formulas(built_in())
        if each.exact and not each.needs and each.valid(specimen, {})
    ]

    @functools.cache
    def refined(solver: str) -> tuple[Result, ...]:
        tight = min(accuracies) / (4 if specimen.unit_loads() else 16)  # its loads are solved finer
        return finer(Case.build(specimen, [solver], only, tight, algorithm="delaunay", also=also))

    found = []
    for (accuracy, result), seconds in solved.items():

        def tightest(candidates: list[Result], own: Result = result) -> tuple[float, float]:
            known = [
                (each.error, each.value)
                for each in candidates
                if (each.notch, each.quantity) == (own.notch, own.quantity)
            ]
            known += [
                (error, value) for quantity, value, error in exact if quantity == own.quantity
            ]
            return min((each for each in known if not math.isnan(each[0])), default=(math.inf, 0.0))

        others = [
            *refined(truth_by),
            *(each for _, each in solved if each.solver != result.solver),
        ]
        # On a part with several notches, a dense matrix has no room to be any finer.
        can_refine = result.quantity != "peak_angle" and not specimen.own_notches
        if tightest(others)[0] > result.error and can_refine:
            others += refined(result.solver)
        error, truth = tightest(others)
        label = f"{specimen.name} {specimen.stated()}"
        found.append(Trial(label, accuracy, result, abs(result.value - truth), error, seconds))
    return found


def _against(case: Case, truths: Iterable[Result], title: str = "") -> list[Trial]:
    """A result that has no truth is undecided."""
    started, label = time.perf_counter(), f"{case.specimen.name} {case.specimen.stated()}"
    results = plain(case)
    seconds = time.perf_counter() - started
    known = {(e.notch, e.quantity): (e.value, e.error) for e in truths if e.status != "failed"}
    found = []
    for each in results:
        value, error = known.get((each.notch, each.quantity), (0.0, math.inf))
        miss = abs(each.value - value)
        found.append(Trial(label, case.accuracy, each, miss, error, seconds, title))
    return found


def solid_trials(specimen: Specimen, sharper: float = 8) -> list[Trial]:
    """The truth asks for that much less error, which starts it from a finer mesh."""
    truths = plain(Case.build(specimen, accuracy=specimen.usual_accuracy / sharper))
    return _against(Case.build(specimen), truths)


def calculix_trials(specimen: Specimen, sharper: float = 8) -> list[Trial]:
    """Its results against FEM's finer ones. On a solid, it is also a truth for FEM's usual ones,
    and the only one that is not FEM's own."""
    if not (specimen.has_notch and solvers()["calculix"].takes(specimen)):
        return []
    case = Case.build(specimen, ["calculix"])
    by_fem = replace(case, solvers=("fem",))
    found = _against(case, plain(replace(by_fem, accuracy=case.accuracy / sharper)))
    if specimen.dimension == 3:
        found += _against(by_fem, plain(case), "fem, against calculix")
    return found


def both_solid_trials(specimen: Specimen) -> list[Trial]:
    return solid_trials(specimen) + calculix_trials(specimen)


def table(found: list[Trial]) -> str:
    lines = [
        "| Solver | Accuracy | Cases | Converged | Undecided | Bar covers | Worst error ÷ bar "
        "| `ok` but off | Median bar ÷ error |",
        "|---" * 9 + "|",
    ]
    accuracies = sorted({each.accuracy for each in found}, reverse=True)
    titles = [*solvers(), *dict.fromkeys(each.title for each in found if each.title)]
    for solver, accuracy in itertools.product(titles, accuracies):
        own = [each for each in found if each.row == (solver, accuracy)]
        if not own:
            continue
        cases, decided = {each.case for each in own}, [each for each in own if each.decided]
        unsound = {each.case for each in own if not each.result.sound}
        undecided = cases - {each.case for each in decided}
        missed = {each.case for each in own if each.excess > 1}
        off = sum(
            each.result.sound and each.miss - each.truth_error > each.result.allowed for each in own
        )
        stresses = [each for each in decided if each.result.quantity != "peak_angle" and each.miss]
        ratio = np.median([each.result.error / max(each.miss, 1e-300) for each in stresses])
        cells = (
            *(
                solver,
                f"{100 * accuracy:.2g} %",
                len(cases),
                f"{1 - len(unsound) / len(cases):.1%}",
            ),
            *(len(undecided), f"{1 - len(missed) / len(cases - undecided):.1%}"),
            *(f"{np.nanmax([each.excess for each in own]):.2f}", off, f"{ratio:.0f}"),
        )
        lines.append(
            "| " + " | ".join(map(str, cells)).replace(" %", "%").replace("%", " %") + " |"
        )
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=510)
    parser.add_argument("--states", type=int, default=60)
    parser.add_argument("--parts", type=int, default=56)
    parser.add_argument("--drawn", type=int, default=56)
    parser.add_argument("--shafts", type=int, default=80)
    parser.add_argument("--keyseats", type=int, default=6)
    parser.add_argument("--cracks", type=int, default=160)
    parser.add_argument("--residuals", type=int, default=160)
    parser.add_argument("--rings", type=int, default=60)
    parser.add_argument("--solids", type=int, default=40)
    parser.add_argument("--sections", type=int, default=120)
    parser.add_argument("--ellipses", type=int, default=8)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cores", type=int)
    arguments = parser.parse_args()
    if (arguments.solids or arguments.sections) and (lacking := solvers()["calculix"].lacking()):
        sys.exit(lacking)
    cases = itertools.islice(random_cases(arguments.seed), arguments.cases)
    states = itertools.islice(stress_states(arguments.seed), arguments.states)
    whole = functools.partial(trials, also=[name for name, q in quantities().items() if q.general])
    runs = {"The default quantities": (trials, cases), "The whole stress state": (whole, states)}
    runs["The parts"] = trials, itertools.islice(parts(arguments.seed), arguments.parts)
    of_peaks = functools.partial(
        trials, accuracies=ACCURACIES[:1], only=["peak_stress", "peak_mises"]
    )
    runs["The drawn parts"] = (
        of_peaks,
        itertools.islice(drawn_parts(arguments.seed), arguments.drawn),
    )
    usual = functools.partial(trials, accuracies=ACCURACIES[:1])
    runs["The shafts"] = usual, itertools.islice(shafts(arguments.seed), arguments.shafts)
    keyseats = itertools.islice(combined_keyseats(arguments.seed), arguments.keyseats)
    runs["The keyseats under a combined load"] = (
        functools.partial(solid_trials, sharper=4),
        keyseats,
    )
    of_k = functools.partial(trials, only=["k1", "k2"], truth_by="dbem")
    runs["The cracks"] = of_k, itertools.islice(cracks(arguments.seed), arguments.cracks)
    stressed = itertools.islice(stressed_cracks(arguments.seed), arguments.residuals)
    runs["The residual stresses"] = functools.partial(usual, only=["k1_residual"]), stressed
    rings = itertools.islice(ring_cracks(arguments.seed), arguments.rings)
    runs["The cracks all round a bar"] = functools.partial(usual, only=["k1"]), rings
    some_solids = itertools.islice(solids(arguments.seed), arguments.solids)
    runs["The solids"] = both_solid_trials, some_solids
    sections = (each(arguments.seed) for each in (random_cases, parts, drawn_parts))
    mixed = itertools.chain.from_iterable(zip(*sections, strict=False))
    runs["CalculiX on sections"] = calculix_trials, itertools.islice(mixed, arguments.sections)
    of_fronts = functools.partial(solid_trials, sharper=2.5)  # that adds a ring, and finer sectors
    runs["The ellipses"] = of_fronts, itertools.islice(ellipses(arguments.seed), arguments.ellipses)
    with multiprocessing.Pool(arguments.cores) as pool:
        for title, (work, specimens) in runs.items():
            found = [
                report(each) for batch in pool.imap_unordered(work, specimens) for each in batch
            ]
            print(f"{title}\n\n{table(found)}\n" if found else "", flush=True)


def report(trial: Trial) -> Trial:
    """Names a result whose bar is too wide, or does not hold."""
    if not (result := trial.result).sound or trial.excess > 1:
        wide = result.error / (result.allowed or math.nan)
        print(
            f"{result.solver} {trial.accuracy:g} {result.quantity} {result.notch} {result.status}",
            f"bar/allowed {wide:.2g} error/bar {trial.excess:.2g} {trial.seconds:.1f} s",
            result.note * (result.status == "failed"),
            trial.case,
            file=sys.stderr,
            flush=True,
        )
    return trial


if __name__ == "__main__":
    main()
