"""Times whole processes: one case, large sweeps, and the papers. Run it with `make bench`."""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = str(Path(sys.executable).with_name("notchproof"))
SWEEP = """studies:
  sweep:
    specimen: stepped-bar
    set: {section: flat, load: tension, large: 1}
    sweep:
      small: {from: 0.2, to: 0.95, count: %d}
      radius: {from: 0.015, to: 0.5, count: 100, scale: log}
    %s
"""


def timed(*words: str, folder: str | None = None, program: str = COMMAND) -> float:
    started = time.perf_counter()
    subprocess.run([program, *words], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - started


def commands() -> None:
    print(f"--help: {min(timed('--help') for _ in range(5)):.2f} s")
    for case in (
        "stepped-bar section=round load=bending large=40 small=30 radius=2",
        "weld-fillet thickness=2 height=2 length=6 radius=0.3",
    ):
        print(f"solve {case}: {min(timed('solve', *case.split()) for _ in range(5)):.2f} s")


def sweep(cases: int, solvers: str = "") -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(SWEEP % (cases // 100, solvers))
        wall = timed("run", "--cores", "2", folder=folder)
        logs = Path(folder, "results", "logs").glob("*/*.log")
        own = (
            sum(
                float(each)
                for log in logs
                for each in re.findall(r"\} (\d+\.\d+) s", log.read_text())
            )
            / 2
        )
        memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(
            f"{cases:,} cases {solvers}: {wall:.0f} s on 2 cores, {wall / own - 1:.0%} over the "
            "cases' own time"
        )
        print(
            f"  largest process so far {memory:.0f} MB; rerun {timed('run', folder=folder):.1f} s",
            flush=True,
        )
        if browser := shutil.which("chromium"):
            flags = [
                "--headless",
                *["--no-sandbox"] * (os.geteuid() == 0),
                "--disable-background-networking",
                f"--user-data-dir={folder}/browser",
                "--screenshot",
            ]
            page = Path(folder, "results", "report.html")
            empty, full = (
                timed(*flags, each, folder=folder, program=browser)
                for each in ("about:blank", page.as_uri())
            )
            print(
                f"  report {page.stat().st_size / 1e6:.1f} MB, shown in {full:.1f} s, where an "
                f"empty page takes {empty:.1f} s"
            )
    return wall


def sweeps() -> None:
    sweep(1000)
    small, large = (sweep(cases, "solvers: [fem]") for cases in (1000, 10_000))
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
    parts = {each.__name__: each for each in (commands, sweeps, papers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    chosen = parser.parse_args().only
    for name, part in parts.items():
        if chosen in (None, name):
            part()
