"""Turns a config into jobs, and clears the folder of whatever no longer holds."""

import contextlib
import functools
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from notchproof.compare.assessment import assessments
from notchproof.errors import Unfinished
from notchproof.formats.baseline import Baseline
from notchproof.inputs.baseline_file import read_baseline
from notchproof.inputs.config_file import ConfigFile
from notchproof.inputs.text import read_bytes
from notchproof.solvers.cases.compatibility import digest
from notchproof.storage import fingerprints
from notchproof.storage.files import checksum, sealed_body, write_sealed
from notchproof.storage.store import Store
from notchproof.studies.project import Project
from notchproof.workflow import division
from notchproof.workflow.folder import REPORTS, TABLES, Folder
from notchproof.workflow.job_list import JobList

STAGES = (
    *("plans", "batches", "meshed", "solved", "integrated", "searched"),
    *("to_draw", "drawn", "assessed", "reported"),
)
OPTIONAL = ("endurance.csv", "peaks.csv", "notches.csv", "envelopes.csv", "outcomes.csv")
MOST_REPORT_THREADS = 4  # each may come to hold its own copy of the results
SINGLE_RULES = ("integrate_cracks", "compare_results", "write_report", "pass_verdict", "snakemake")


@dataclass(frozen=True)
class Receipt:
    """Written last, when every result file is whole."""

    passed: bool
    summary: str
    files: dict[str, str]  # with their checksums; a blank one is only checked to exist


class Plan:
    def __init__(
        self, file: ConfigFile, out: Path | None, only: Sequence[str] = (), strict: bool = False
    ) -> None:
        self.strict = strict or file.config.strict
        self.file, self.folder = file, Folder(out or file.out)
        self.only = sorted(set(only))
        self.project = Project(file.config, file.places, self.only, _as_typed(file.path))
        self.dump = file.config.model_dump(by_alias=True)
        if file.baseline.resolve() in {(self.folder.path / n).resolve() for n in TABLES + REPORTS}:
            raise file.places.error(("baseline",), "this is one of the result files. Name another.")
        self.baseline = None
        if file.baseline.exists():
            self.baseline = read_bytes(file.baseline, "baseline", 10**9)

    @functools.cached_property
    def results_id(self) -> str:
        """Changes with anything that can change a result or a prediction."""
        gates = ("out", "baseline", "regression", "strict", "require", "cases_per_job")
        content = {name: each for name, each in self.dump.items() if name not in gates}
        # As text, since the order of studies and sweeps is the order of the tables.
        return digest([json.dumps(content), self.only, fingerprints.of_everything()])

    @functools.cached_property
    def id(self) -> str:
        baseline = None if self.baseline is None else checksum(self.baseline)
        as_read = self.file.text, self.file.places.notes, self.file.places.units
        return digest([self.results_id, self.project.source, baseline, self.strict, *as_read])

    def receipt(self) -> Receipt | None:
        """That of a finished run of this very plan, if its files are as it left them."""
        state = self.folder.state
        body = sealed_body(state / "reported" / f"{self.id}.json")
        if body is None or sealed_body(state / "assessed" / f"{self.id}.json") is None:
            return None
        receipt = Receipt(**json.loads(body))
        return receipt if self.folder.is_intact(receipt.files) else None

    @functools.cached_property
    def old(self) -> Baseline | None:
        return None if self.baseline is None else read_baseline(self.file.baseline)

    def check(self) -> None:
        """Raises BadInput. Nothing is written."""
        self.project.check()
        _ = self.old
        meshes = (f"meshes/{each.case.id}.msh" for s in self.project.studies for each in s.entries)
        assessed = (
            name for s in self.project.studies for each in s.assessments for name in each.files()
        )
        self.folder.refuse_foreign([*TABLES, *REPORTS, *meshes, *assessed, *self._further_tables()])

    def _further_tables(self) -> Iterator[str]:
        yield "endurance.csv"
        for study in self.project.studies:
            own = study.entry
            yield from ["envelopes.csv"] if own.envelope else []
            has_notches = any(each.case.notches for each in study.entries)
            yield from ["notches.csv"] if has_notches else []
            has_outcomes = own.limit or own.envelope or own.fit or study.assessments or has_notches
            yield from ["outcomes.csv"] if has_outcomes else []

    def prepare(self, token: str, cores: int | None) -> tuple[JobList, list[str]]:
        """After `check`, and with the folder's lock held. Also gives notes for the user."""
        state, limits = self.folder.state, self.file.config.limits
        store = Store(state, limits)
        store.drop_outdated()
        finished, count = self.receipt(), division.batch_count(self.project, cores)
        if finished:  # other cores are no reason to run it again
            with contextlib.suppress(Unfinished):
                count = JobList.read(state).batch_count
        batches = division.batches_of(self.project, count)
        searches = division.searches_of(self.project)
        drawn_cases, drawings = division.cases_to_draw(self.project)
        decks, exports = division.cases_to_export(self.project)
        drawings |= exports
        names: dict[str, Iterable[str]] = {"build_meshes": batches, "solve_cases": batches}
        names |= {"search_limits": searches, "draw_cases": drawings}
        logs = [f"{rule}/{name}" for rule, each in names.items() for name in each]
        self.folder.claim_logs([f"logs/{each}.log" for each in (*SINGLE_RULES, *logs)])
        notes = self.folder.set_aside_edits(TABLES + REPORTS)
        self._prune({*batches, *searches, *drawings, self.id}, finished is not None)
        orders: dict[str, object] = {
            f"batches/{name}": [task.to_dict() for task in each] for name, each in batches.items()
        }
        orders |= {f"to_draw/{name}": each for name, each in drawings.items()}
        for name, order in orders.items():
            if not (file := state / f"{name}.json").exists():
                write_sealed(file, order)
        write_sealed(state / "plans" / f"{self.id}.json", self._snapshot())
        waiting = (name for name in batches if not (state / "solved" / f"{name}.json").exists())
        jobs = JobList(
            str(state.resolve()),
            token,
            self.id,
            count,
            list(batches),
            searches,
            list(drawings),
            drawn_cases,
            decks,
            min(cores or 1, MOST_REPORT_THREADS),
            any(task.request.crack_line for task in self.project.tasks.values()),
            len(self.project.tasks),
            sum(store.get(task) is None for name in waiting for task in batches[name]),
            max(map(len, batches.values())),
            division.heavy_jobs(self.project, batches, searches, drawings),
            cores or 1,
            **asdict(limits),
        )
        jobs.write()
        return jobs, notes

    def _snapshot(self) -> dict[str, Any]:
        """Jobs read this, and not the user's files, which may change while they run."""
        return {
            "config": self.dump,
            "text": self.file.text,
            "only": self.only,
            "notes": self.file.places.notes,
            "units": self.file.places.units,
            "source": self.project.source,
            "baseline": self.old,
            "strict": self.strict,
            "results_id": self.results_id,
        }

    def _prune(self, current: set[str], finished: bool) -> None:
        state = self.folder.state
        doomed = [state / "progress", *state.glob("passed/*")]
        for stage in STAGES:
            stale = stage in ("assessed", "reported") and not finished
            for file in (state / stage).glob("*"):
                if stale or file.stem not in current or sealed_body(file) is None:
                    doomed.append(file)
        _remove([*doomed, *state.glob("**/.notchproof-*.partial")])
        _remove(self.folder.path.glob(".notchproof-*.partial"))


def _remove(files: Iterable[Path]) -> None:
    for file in files:
        file.unlink(missing_ok=True)


def _as_typed(path: Path) -> str:
    """As a command line in the working folder would name it."""
    with contextlib.suppress(ValueError):
        path = Path(os.path.abspath(path)).relative_to(Path.cwd())  # noqa: PTH100
    return f"./{path}" if str(path).startswith("-") else str(path)


def optional_tables() -> list[str]:
    """The files that a run writes only if it has rows for them."""
    return [*OPTIONAL, *(name for each in assessments().values() for name in each.files())]
