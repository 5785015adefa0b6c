import importlib.util
import sys
import time
from argparse import Namespace

from notchproof.cli.words import print_readings
from notchproof.errors import BadInput, Unfinished
from notchproof.inputs.config_file import read_config
from notchproof.threads import core_count
from notchproof.workflow.folder import REPORTS, TABLES
from notchproof.workflow.job_list import JOB_ENVIRONMENT
from notchproof.workflow.lock import Lock
from notchproof.workflow.plan import Plan, Receipt, optional_tables
from notchproof.workflow.refusal import marking_if_refused
from notchproof.workflow.snakemake_process import Snakemake, waiting_snakemake


def run(arguments: Namespace) -> int:
    with marking_if_refused(arguments.config, arguments.out):
        return _run(arguments)


def _run(arguments: Namespace) -> int:
    plan = Plan(read_config(arguments.config), arguments.out, arguments.study, arguments.strict)
    folder, flags = plan.folder, arguments.snakemake
    if arguments.profile and not importlib.util.find_spec("snakemake_executor_plugin_slurm"):
        raise BadInput(
            "--profile slurm needs its plugin: pip install snakemake-executor-plugin-slurm"
        )
    with waiting_snakemake(JOB_ENVIRONMENT) as snakemake:
        # Bad input is refused before a folder is made. A finished plan has been checked before.
        if flags or not plan.receipt():
            plan.check()
        print_readings(plan.file.places.readings)
        with Lock(folder.state) as lock:
            if receipt := None if flags else plan.receipt():
                print("Nothing has changed since the last run.", file=sys.stderr)
            else:
                receipt = _launch(snakemake, plan, lock, arguments)
    if not receipt:  # a dry run, say
        print((folder.path / "logs" / "snakemake.log").read_text("utf-8", errors="replace"))
        return 0
    print(f"{receipt.summary}\nReport: {folder.path / 'report.html'}")
    return 0 if receipt.passed else 1


def _launch(snakemake: Snakemake, plan: Plan, lock: Lock, arguments: Namespace) -> Receipt | None:
    """None if Snakemake, given flags of its own, ended well without passing a verdict."""
    from notchproof.workflow.launch import launch, why_unfinished

    folder, flags, started = plan.folder, arguments.snakemake, time.time()
    # Snakemake's own flags may name an executor.
    cores = None if arguments.profile or flags else core_count(arguments.cores)
    jobs, notes = plan.prepare(lock.token, cores)
    for note in notes:
        print(note, file=sys.stderr)
    if not flags:  # if this run stops short, the last one's files must not pass for its own
        folder.withdraw((*TABLES, *REPORTS, *optional_tables()), keep=())
    status = launch(snakemake, folder, jobs, lock, arguments.cores, arguments.profile, flags)
    if flags and status == 0 and not (folder.state / "passed" / f"{jobs.plan}.json").exists():
        return None
    receipt = plan.receipt()
    if not receipt or (flags and status and receipt.passed):
        raise Unfinished(why_unfinished(folder, started))
    return receipt
