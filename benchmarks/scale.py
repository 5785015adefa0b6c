"""Times whole processes: one case, large sweeps, and the papers. Run it with `make bench`."""

import argparse
import contextlib
import csv
import functools
import itertools
import json
import multiprocessing
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
import urllib.request
from collections.abc import Callable, Iterator
from multiprocessing.queues import Queue
from multiprocessing.synchronize import Event
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from notchproof.workflow.job_list import JOB_ENVIRONMENT

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from browsers import chromium

COMMAND = str(Path(sys.executable).with_name("notchproof"))
DATA = Path(__file__).parent.parent / "tests" / "data"
BAR: dict[str, Any] = {"section": "flat", "load": "tension", "large": 1}


def swept(cases: int) -> dict[str, list[float]]:
    smalls, radii = np.linspace(0.2, 0.95, cases // 100), np.geomspace(0.015, 0.5, 100)
    return {"small": smalls.tolist(), "radius": radii.tolist()}


def timed(*words: str, folder: str | None = None) -> float:
    started = time.perf_counter()
    subprocess.run([COMMAND, *words], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - started


def commands() -> None:
    flat = [
        COMMAND,
        "solve",
        "stepped-bar",
        "section=flat",
        "load=tension",
        "large=40",
        "small=30",
        "radius=2",
    ]
    libraries = [sys.executable, "-c", "import gmsh, numpy, scipy.linalg, skfem"]
    runs = [
        functools.partial(subprocess.run, each, check=True, capture_output=True)
        for each in (flat, libraries)
    ]
    ours, theirs = np.min([[timeit.timeit(each, number=1) for each in runs] for _ in range(15)], 0)
    print(f"solve on a flat bar: {ours:.2f} s, {ours / theirs:.2f} of importing its libraries")
    print(f"--help: {min(timed('--help') for _ in range(5)):.2f} s")
    for case in (
        "stepped-bar section=round load=bending large=40 small=30 radius=2",
        "weld-fillet thickness=2 height=2 length=6 radius=0.3",
    ):
        print(f"solve {case}: {min(timed('solve', *case.split()) for _ in range(5)):.2f} s")


def _bare_loop(cases: int, seed: int, stop: Event, paces: "Queue[float]") -> None:
    """Solves the sweep's cases in a shuffled order, with no files, tables or report."""
    import notchproof

    def solve(small: float, radius: float) -> None:
        notchproof.solve("stepped-bar", small=small, radius=radius, **BAR)

    shapes = list(itertools.product(*swept(cases).values()))
    random.Random(seed).shuffle(shapes)
    solve(*shapes[0])  # imports are not the cases' own time
    started, count = time.perf_counter(), 0
    while not stop.is_set():
        solve(*shapes[count % cases])
        count += 1
    paces.put((time.perf_counter() - started) / count)


def own_time(cases: int, cores: int, meanwhile: Callable[[], object]) -> float:
    """What the cases take in a bare loop on each core, at its pace during `meanwhile`."""
    context = multiprocessing.get_context("spawn")
    stop, paces = context.Event(), context.Queue()
    with mock.patch.dict(os.environ, JOB_ENVIRONMENT):
        for seed in range(cores):
            context.Process(target=_bare_loop, args=(cases, seed, stop, paces), daemon=True).start()
    meanwhile()
    stop.set()
    return cases / sum(1 / paces.get() for _ in range(cores))


def time_to_open(page: Path) -> float:
    """From asking a running browser for the page, until it has loaded and drawn it."""
    with chromium() as browser:
        browser.get("about:blank")
        started = time.perf_counter()
        browser.get(page.as_uri())
        browser.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")
        return time.perf_counter() - started


@contextlib.contextmanager
def sweep(cases: int) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        study = {"specimen": "stepped-bar", "set": BAR, "sweep": swept(cases)}
        Path(folder, "config.yaml").write_text(json.dumps({"studies": {"sweep": study}}))
        yield folder


def overhead() -> None:
    """A shared machine's speed drifts, so the bare loop runs beside the workflow if a core is free,
    and else before and after it."""
    walls, added = [], []

    def run(cores: str) -> None:
        with sweep(1000) as folder:
            walls.append(timed("run", "--cores", cores, folder=folder))

    pause = functools.partial(time.sleep, 12)
    for _ in range(5):
        alone = own_time(1000, 1, lambda: run("1"))
        before, _, after = own_time(1000, 2, pause), run("2"), own_time(1000, 2, pause)
        added.append(np.divide(walls[-2:], [alone, (before + after) / 2]) - 1)
    for cores, fractions in enumerate(np.transpose(added), 1):
        each = ", ".join(f"{fraction:.0%}" for fraction in sorted(fractions))
        print(
            f"On {cores} core(s), the workflow adds {np.median(fractions):.0%} ({each})", flush=True
        )


def sweeps() -> None:
    walls = []
    for cases in (1000, 10_000):
        with sweep(cases) as folder:
            walls.append(timed("run", "--cores", "2", folder=folder))
            memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
            print(f"{cases:,} cases: {walls[-1]:.0f} s; largest process so far {memory:.0f} MB")
            print(f"  rerun {timed('run', folder=folder):.1f} s", flush=True)
            if cases == 10_000 and shutil.which("chromedriver"):
                page = Path(folder, "results", "report.html")
                size = page.stat().st_size / 1e6
                print(f"  report {size:.1f} MB, opens in {time_to_open(page):.1f} s")
    print(f"10,000 cases ÷ 1,000: {walls[1] / walls[0]:.1f}")


def load_cases() -> None:
    """One shaft, with both solvers and every quantity and formula."""
    shaft = {"section": "round", "load": "combined", "large": 40, "small": 30, "radius": 2}
    loads = np.random.default_rng(1).uniform(-1, 1, (1000, 3)) * [5e4, 3e5, 4e5]
    study = {"specimen": "stepped-bar", "set": shaft, "cases": "loads.csv"}
    call = f"import notchproof; assert not notchproof.run_study(**{study}).faults"
    with tempfile.TemporaryDirectory() as folder:
        header = "force,moment,torque"
        np.savetxt(Path(folder, "loads.csv"), loads, "%.0f", ",", header=header, comments="")
        Path(folder, "config.yaml").write_text(json.dumps({"studies": {"shaft": study}}))
        started = time.perf_counter()
        subprocess.run([sys.executable, "-c", call], cwd=folder, check=True)
        print(f"1,000 load cases on one shaft: {time.perf_counter() - started:.1f} s by run_study")
        print(f"  {timed('run', folder=folder):.1f} s by the workflow, with its report", flush=True)


def new_parts() -> None:
    """Each converged row, in this process, with both solvers and all its default quantities."""
    import notchproof

    files = {"holes": "holed-plate", "laminates": "holed-plate", "lug": "lug"}
    files |= {"single_notch": "notched-bar", "load_carrying_joint": "load-carrying-joint"}
    notchproof.solve("lug", width=2, hole=1)  # imports are not a case's own time
    for file, specimen in files.items():
        times = []
        for row in csv.DictReader((DATA / f"{file}.csv").read_text("utf-8").splitlines()):
            given: dict[str, Any] = {k: v for k, v in row.items() if v and not k.startswith("kt")}
            started = time.perf_counter()
            notchproof.solve(specimen, **given)
            times.append(time.perf_counter() - started)
        print(f"{file}: {', '.join(f'{each:.2f}' for each in times)} s", flush=True)


def cracks() -> None:
    """Each with the solvers that are on by default, and from a peak that is not yet known."""
    import notchproof

    weld = {"thickness": 10, "height": 7, "length": 10, "angle": 45, "stem": 20}
    hole = {"width": 40, "semi_across": 5, "semi_along": 5}
    notch = {"section": "flat", "load": "tension", "large": 40, "small": 30, "radius": 2}
    notchproof.solve("compact-tension", width=2, crack=1)  # imports are not a case's own time

    def seconds(specimen: str, **given: Any) -> str:
        solve = functools.partial(notchproof.solve, specimen, quantities="k1", **given)
        return f"{timeit.timeit(solve, number=1):.1f}"

    welds = (
        seconds(
            "weld-fillet", radius=radius, crack=crack, accuracy="0.01%", solver="fem,dbem", **weld
        )
        for radius, crack in ((0.3, 0.05), (0.5, 4), (2, 1))
    )
    print(f"A weld's crack at 0.01 %, by both solvers: {', '.join(welds)} s")
    for number, toughness in enumerate((1500, 1e9)):
        life = {"first": 0.2, "toughness": toughness, "c": 3e-13, "m": 3, "stress_range": 100}
        times = (
            f"{name} {seconds(name, life=life, units={'length': 'mm', 'stress': 'MPa'}, **given)}"
            for name, given in (
                ("weld-fillet", weld | {"radius": 1 + number / 10}),
                ("holed-plate", hole),
                ("notched-bar", notch | {"cracks": 2}),
                ("lug", {"width": 40, "hole": 16 + number}),
                ("cracked-strip", {"width": 40, "load": "tension"}),
                ("compact-tension", {"width": 40}),
            )
        )
        print(f"A life to a toughness of {toughness:g}: {', '.join(times)} s", flush=True)


def measured(*words: str, digits: int = 0) -> str:
    """The time and the memory of one command, on one core."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [COMMAND, *words], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    failed = ", FAILED" * bool(status)
    return f"{time.perf_counter() - started:.{digits}f} s, {usage.ru_maxrss / 1e6:.1f} GB{failed}"


def many_holes() -> None:
    """Rows of holes in a strip that is pulled, by FEM."""
    for columns, rows in ((4, 5), (10, 20)):
        width, height = 10 * columns + 10, 10 * rows + 20
        rim = [{"start": [0, 0]}, {"line": [width, 0], "normal": 1}, {"line": [width, height]}]
        rim += [{"line": [0, height], "normal": 1}, {"line": [0, 0]}]
        places = itertools.product(range(10, width, 10), range(15, height - 10, 10))
        holes = [{"centre": each, "radius": 2} for each in places]
        plate = "solve", "outline", f"boundary={json.dumps(rim)}", f"holes={json.dumps(holes)}"
        for more in ((), ("notches=all",)):
            times = measured(*plate, "solver=fem", *more, digits=1)
            print(f"A plate with {len(holes)} holes", *more, times, flush=True)


def solids() -> None:
    for case in (
        "drilled-bar diameter=1 hole=0.2 load=torsion",
        "keyed-shaft diameter=1 width=0.25 depth=0.125 radius=0.02 length=0.75 load=torsion",
        "surface-crack width=50 thickness=5 crack=1 half_length=1",
        "surface-crack width=100 thickness=1.25 crack=1 half_length=5",
        "surface-crack width=200 thickness=200 crack=1 half_length=5 place=buried",
    ):
        print(f"{case}: {measured('solve', *case.split(), '--cores=1')}", flush=True)


def ellipse_life() -> None:
    life = {"first": 0.5, "last": 8, "c": 3e-13, "m": 3, "stress_range": 100}
    study = {"specimen": "surface-crack", "set": {"width": 100, "thickness": 10, "half_length": 1}}
    config = {
        "units": {"length": "mm", "stress": "MPa"},
        "studies": {"life": study | {"life": life}},
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(json.dumps(config))
        print(f"A surface crack's life: {timed('run', '--cores', '2', folder=folder):.0f} s")
        print(Path(folder, "results", "lives.csv").read_text("utf-8"), flush=True)


def calculator() -> None:
    """From the request to the numbers, with the bar's radius changed each time."""
    words = [COMMAND, "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        address = server.stdout.readline().split()[4]
        time.sleep(15)  # its workers start while the user picks a part
        for specimen, section, load in itertools.product(
            ("stepped-bar", "notched-bar"), ("flat", "round"), ("tension", "bending")
        ):
            times = []
            for radius in (0.5, 1, 2, 3, 5):
                case = f"{specimen}&section={section}&load={load}&large=40&small=30&radius={radius}"
                started = time.perf_counter()
                with urllib.request.urlopen(f"{address}api/answer?specimen={case}") as lines:
                    times += [
                        time.perf_counter() - started for each in lines if b'"answer"' in each
                    ]
            shown = f"{np.median(times):.2f} s, at most {max(times):.2f}"
            print(f"The calculator on a {section} {specimen} in {load}: {shown}", flush=True)
        server.terminate()


def papers() -> None:
    times = []
    for cores in ("2", "1"):
        with tempfile.TemporaryDirectory() as folder:
            timed("init", "--papers", folder=folder)
            times.append(timed("run", "--cores", cores, folder=folder))
            print(
                f"The papers on {cores}: {times[-1]:.0f} s; rerun "
                f"{timed('run', folder=folder):.1f} s",
                flush=True,
            )
    print(f"1 core ÷ 2 cores: {times[1] / times[0]:.2f}")


if __name__ == "__main__":
    flat = commands, overhead, sweeps, load_cases, new_parts, cracks, many_holes
    parts = {each.__name__: each for each in (*flat, solids, ellipse_life, calculator, papers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    chosen = parser.parse_args().only
    for name, part in parts.items():
        if chosen in (None, name):
            part()
