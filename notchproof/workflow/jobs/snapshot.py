"""Reads back what the plan and earlier rules wrote."""

from pathlib import Path
from typing import Any

from notchproof.compare.review import Review
from notchproof.inputs.places import Places
from notchproof.inputs.schema import Config
from notchproof.storage.files import read_sealed
from notchproof.storage.records import typed
from notchproof.storage.store import Stored
from notchproof.studies.project import Project
from notchproof.workflow.job_list import JobList


def read_plan(state: Path, jobs: JobList) -> tuple[Project, dict[str, Any]]:
    plan = read_sealed(state / "plans" / f"{jobs.plan}.json")
    config = Config.model_validate(plan["config"], context="stored")
    notes = {name: tuple(each) for name, each in plan["notes"].items()}
    places = Places(notes=notes, units=plan["units"])
    return Project(config, places, plan["only"], plan["source"]), plan


def read_solved(state: Path, jobs: JobList) -> dict[str, Stored]:
    batches = (read_sealed(state / "solved" / f"{name}.json") for name in jobs.batches)
    return {key: Stored(**stored) for batch in batches for key, stored in batch.items()}


def read_review(path: Path) -> Review:
    return typed(Review, read_sealed(path)["review"])


def other_cases(project: Project) -> set[str]:
    """Those of the studies that a partial run leaves out."""
    return {entry.case.id for study in project.left_out for entry in study.entries}
