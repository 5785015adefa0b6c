"""Runs Snakemake on a prepared folder, with a progress bar in place of its chatter."""

import contextlib
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from notchproof.errors import BadInput
from notchproof.storage.installed import TOP
from notchproof.workflow.folder import Folder
from notchproof.workflow.job_list import JobList
from notchproof.workflow.lock import Lock
from notchproof.workflow.snakefile import FOLDER
from notchproof.workflow.snakemake_process import Snakemake, begin


def launch(
    child: Snakemake,
    folder: Folder,
    jobs: JobList,
    lock: Lock,
    cores: str,
    profile: str | None,
    flags: Sequence[str],
) -> int:
    """Snakemake's exit status."""
    arguments = [
        *("--cores", cores),
        *("--snakefile", str(TOP / "Snakefile"), "--directory", jobs.folder),
        *("--workflow-profile", str(TOP / "profiles" / "default")),
        *(("--profile", str(TOP / "profiles" / profile)) if profile else ()),
        *flags,
    ]
    log = folder.path / "logs" / "snakemake.log"
    log.parent.mkdir(exist_ok=True)
    log.write_bytes(b"")
    begin(child, arguments, lock.environment | {FOLDER: jobs.folder}, log)
    columns = ("{task.description:<10}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), auto_refresh=False) as progress:
        bar = progress.add_task("meshing", total=jobs.unsolved)
        try:
            while child.poll() is None:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(0.25)
                progress.update(bar, refresh=True, **_status(folder.state, jobs))  # type: ignore[arg-type]
        except KeyboardInterrupt:
            if profile or flags:  # Snakemake may have jobs on a cluster to cancel
                if sys.platform != "win32":  # whose console has told it already
                    child.send_signal(signal.SIGINT)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(30)
            raise
        finally:
            child.kill()  # before the lock is released, which ends its jobs
            child.wait()
        progress.update(bar, description="stopped" if _stage(folder.state, jobs) else "done")
    return child.returncode


def _stage(state: Path, jobs: JobList) -> str:
    stages = {
        "solving": [f"solved/{name}" for name in jobs.batches],
        "limits": [f"searched/{name}" for name in jobs.searches],
        "drawing": [f"drawn/{name}" for name in jobs.drawings],
        "comparing": [f"assessed/{jobs.plan}"],
        "reporting": [f"reported/{jobs.plan}"],
    }
    for stage, files in stages.items():
        if not all((state / f"{name}.json").exists() for name in files):
            return stage
    return ""


def _status(state: Path, jobs: JobList) -> dict[str, object]:
    counter = state / "progress"
    done = counter.stat().st_size if counter.exists() else 0
    total = max(done, jobs.unsolved)
    return {"description": _stage(state, jobs), "completed": done, "total": total}


def why_unfinished(folder: Folder, since: float) -> str:
    """The most telling line that the logs hold. Raises BadInput if a job refused its input."""
    main = folder.path / "logs" / "snakemake.log"
    if shutil.disk_usage(folder.path).free < 2**20:
        return f"the disk that holds {folder.path} is full. Free some space and run again."
    for log in sorted(main.parent.glob("**/*.log")):
        if log != main and log.stat().st_mtime >= since - 1:
            for line in log.read_text("utf-8", errors="replace").splitlines():
                if line.startswith("refused: "):
                    raise BadInput(f"{line.removeprefix('refused: ')} All solves are kept.")
                if line.startswith("stopped: "):
                    return f"{line.removeprefix('stopped: ')} (see {log})"
    lines = main.read_text("utf-8", errors="replace").splitlines()
    cause = next((line for line in reversed(lines) if "error:" in line.lower()), "")
    return f"Snakemake stopped before the report was written. {cause} (see {main})"
