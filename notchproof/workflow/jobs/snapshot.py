"""Reads back what the plan and earlier rules wrote."""

import functools
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

from notchproof.compare.review import Review
from notchproof.inputs.places import Places
from notchproof.inputs.schema import Config
from notchproof.solvers.cases.tasks import Outcome
from notchproof.studies.project import Project
from notchproof.workflow.files import read_sealed
from notchproof.workflow.job_list import JobList
from notchproof.workflow.store import Stored

Record = TypeVar("Record")


@functools.cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def typed(kind: type[Record], content: Any) -> Record:
    record: Record = _adapter(kind).validate_python(content)  # type: ignore[arg-type]
    return record


def read_plan(state: Path, jobs: JobList) -> tuple[Project, dict[str, Any]]:
    plan = read_sealed(state / "plans" / f"{jobs.plan}.json")
    config = Config.model_validate(plan["config"], context="stored")
    notes = {name: tuple(each) for name, each in plan["notes"].items()}
    places = Places(notes=notes, units=plan["units"])
    return Project(config, places, plan["only"], plan["source"]), plan


def read_solved(state: Path, jobs: JobList) -> dict[str, Stored]:
    batches = (read_sealed(state / "solved" / f"{name}.json") for name in jobs.batches)
    return {key: Stored(**stored) for batch in batches for key, stored in batch.items()}


def outcome_in(stored: Stored) -> Outcome:
    return typed(Outcome, stored.outcome)


def read_review(path: Path) -> Review:
    return typed(Review, read_sealed(path)["review"])


def other_cases(project: Project) -> set[str]:
    """Those of the studies that a partial run leaves out."""
    return {entry.case.id for study in project.left_out for entry in study.entries}
