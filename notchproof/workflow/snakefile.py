"""What the Snakefile calls when it is read, and when its jobs are done."""

import gc
import os
import sys
import threading
from pathlib import Path
from typing import Any

from notchproof.errors import BadInput, Unfinished
from notchproof.memory import usable_memory
from notchproof.workflow.folder import STATE
from notchproof.workflow.job_list import JOB_ENVIRONMENT, JobList
from notchproof.workflow.lock import Lock, end_with_the_run

FOLDER = "NOTCHPROOF_STATE"
_held: list[Lock] = []  # for as long as Snakemake lives


def open_workflow(workflow: Any) -> JobList:
    """`notchproof run` has planned already. Plain `snakemake` plans here."""
    os.environ.update(JOB_ENVIRONMENT)
    if FOLDER in os.environ:
        if workflow.is_main_process:
            end_with_the_run()
        return JobList.read(Path(os.environ[FOLDER]))

    from notchproof.inputs.config_file import read_config
    from notchproof.workflow.plan import Plan
    from notchproof.workflow.refusal import marking_if_refused

    try:
        # The file is read again, since Snakemake's YAML drops a repeated key without a word.
        files = workflow.overwrite_configfiles or [Path("config.yaml")]
        if len(files) > 1 or workflow.config_settings.config:
            raise BadInput("give one --configfile and no --config: configs are never merged.")
        if not workflow.is_main_process:
            return JobList.read(read_config(Path(files[0])).out / STATE)
        with marking_if_refused(Path(files[0]), None):
            plan = Plan(file := read_config(Path(files[0])), None)
            plan.check()
        _held.append(lock := Lock(plan.folder.state))
        jobs, notes = plan.prepare(lock.token, _local_cores(workflow))
    except (BadInput, Unfinished, OSError) as error:
        print(f"notchproof: {error}", file=sys.stderr, flush=True)
        os._exit(2 if isinstance(error, BadInput) else 3)  # Snakemake would add a traceback
    os.environ.update(lock.environment)
    for note in (*dict.fromkeys(file.places.readings), *notes):
        print(note, file=sys.stderr)
    return jobs


def within_memory(workflow: Any, target: str) -> str:
    """Gives `target` back, and has a local run start no more jobs at once than fit in memory.

    It is the last rule's input function, since that is first called when the executor is known
    and no job is planned yet. --jobs does not tell a cluster from this machine.
    """
    is_local = workflow.executor_plugin and workflow.local_exec
    if is_local and "mem_mb" not in workflow.global_resources:
        workflow.register_resource("mem_mb", usable_memory().total // 10**6)
    return target


def close_workflow() -> None:
    """Spares a second and a half: Snakemake would wait for a timer of its finished scheduler,
    and Python would search all that was imported for garbage."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()
    gc.freeze()


def _local_cores(workflow: Any) -> int | None:
    """The executor is not known yet, but one for a cluster needs --jobs."""
    settings = workflow.resource_settings
    return None if settings.nodes not in (None, sys.maxsize) else settings.cores or 1
