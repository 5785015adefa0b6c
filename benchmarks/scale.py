"""Times whole processes: one case, large sweeps, and the papers. Run it with `make bench`."""

import argparse
import multiprocessing
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from selenium import webdriver

from notchproof.workflow.job_list import JOB_ENVIRONMENT

COMMAND = str(Path(sys.executable).with_name("notchproof"))
SWEEP = """studies:
  sweep:
    specimen: stepped-bar
    set: {section: flat, load: tension, large: 1}
    sweep:
      small: {from: 0.2, to: 0.95, count: %d}
      radius: {from: 0.015, to: 0.5, count: 100, scale: log}
"""


def timed(*words: str, folder: str | None = None) -> float:
    started = time.perf_counter()
    subprocess.run([COMMAND, *words], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - started


def commands() -> None:
    print(f"--help: {min(timed('--help') for _ in range(5)):.2f} s")
    for case in (
        "stepped-bar section=round load=bending large=40 small=30 radius=2",
        "weld-fillet thickness=2 height=2 length=6 radius=0.3",
    ):
        print(f"solve {case}: {min(timed('solve', *case.split()) for _ in range(5)):.2f} s")


def _solve_all(shapes: list[tuple[float, float]]) -> float:
    import notchproof

    def solve(small: float, radius: float) -> None:
        bar = {"section": "flat", "load": "tension", "large": 1}
        notchproof.solve("stepped-bar", small=small, radius=radius, **bar)

    solve(*shapes[0])  # imports are not the cases' own time
    started = time.perf_counter()
    for shape in shapes:
        solve(*shape)
    return time.perf_counter() - started


def own_time(cases: int, cores: int) -> float:
    """The sweep's cases in a bare loop on each core, with no files, tables or report."""
    shapes = [
        (0.2 + 0.75 * i / (cases // 100 - 1), 0.015 * (0.5 / 0.015) ** (j / 99))
        for i in range(cases // 100)
        for j in range(100)
    ]
    with (
        mock.patch.dict(os.environ, JOB_ENVIRONMENT),
        multiprocessing.get_context("spawn").Pool(cores) as pool,
    ):
        return statistics.mean(pool.map(_solve_all, [shapes[n::cores] for n in range(cores)]))


def time_to_open(page: Path) -> float:
    """From asking a running browser for the page, until it has loaded and drawn it."""
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    quiet = ("--disable-background-networking", "--disable-component-update", "--disable-sync")
    for flag in ("--headless", "--no-first-run", *quiet, *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    with webdriver.Chrome(
        options, webdriver.ChromeService(shutil.which("chromedriver"))
    ) as browser:
        browser.get("about:blank")
        started = time.perf_counter()
        browser.get(page.as_uri())
        browser.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")
        return time.perf_counter() - started


def sweep(cases: int, cores: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(SWEEP % (cases // 100))
        wall = timed("run", "--cores", str(cores), folder=folder)
        memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(f"{cases:,} cases on {cores}: {wall:.1f} s; largest process so far {memory:.0f} MB")
        print(f"  rerun {timed('run', folder=folder):.1f} s", flush=True)
        if shutil.which("chromedriver"):
            page = Path(folder, "results", "report.html")
            print(
                f"  report {page.stat().st_size / 1e6:.1f} MB, opens in {time_to_open(page):.1f} s"
            )
    return wall


def overhead() -> None:
    for cores in (1, 2):
        # Turn about, and the best of each, as the machine's own speed drifts.
        runs = [(sweep(1000, cores), own_time(1000, cores)) for _ in range(3)]
        wall, own = map(min, zip(*runs, strict=True))
        print(f"On {cores}, the workflow adds {wall / own - 1:.0%} to the cases' own {own:.1f} s")


def sweeps() -> None:
    small, large = (sweep(cases, 2) for cases in (1000, 10_000))
    print(f"10,000 cases ÷ 1,000: {large / small:.1f}")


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
    parts = {each.__name__: each for each in (commands, overhead, sweeps, papers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    chosen = parser.parse_args().only
    for name, part in parts.items():
        if chosen in (None, name):
            part()
