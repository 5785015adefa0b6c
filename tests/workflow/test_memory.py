"""The memory guard holds in a container, and with --jobs."""

import re
import subprocess
import sys

import psutil
import pytest

from notchproof import memory
from notchproof.workflow.worker import MEMORY_MARGIN, Lost, Worker

from support import SHAFTS, command


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/box/job\n",
            {"box/memory.max": 900, "box/memory.current": 500, "box/job/memory.max": "max"}
            | {"box/memory.stat": "anon 300\ninactive_file 200"},
        ),
        (
            "5:cpu,cpuacct:/\n4:memory:/docker/f00\n",  # a container sees its own group as the top
            {"memory/memory.limit_in_bytes": 900, "memory/memory.usage_in_bytes": 300},
        ),
    ],
)
def test_a_control_groups_limit_counts(membership, files, tmp_path, monkeypatch):
    for name, content in (files | {"cgroup": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}".strip() + "\n")
    monkeypatch.setattr(memory, "GROUPS", tmp_path)
    monkeypatch.setattr(memory, "MEMBERSHIP", tmp_path / "cgroup")
    assert memory.usable_memory() == (900, 600)
    monkeypatch.setattr(memory, "MEMBERSHIP", tmp_path / "none")
    assert memory.usable_memory().total == psutil.virtual_memory().total


@pytest.mark.slow
@pytest.mark.parametrize("flags", [(), ("--", "--jobs", "2")])
def test_a_local_run_is_given_the_memory_that_there_is(flags, tmp_path):
    (tmp_path / "config.yaml").write_text(SHAFTS)
    command(tmp_path, "run", *flags)
    log = (tmp_path / "results" / "logs" / "snakemake.log").read_text("utf-8")
    given = re.search(r"Provided resources:.*mem_mb\D+(\d+)", log)
    assert int(given[1]) == memory.usable_memory().total // 10**6


def start_a_hungry_helper(send):
    program = "import time; held = b'x' * 600_000_000; time.sleep(100)"
    helper = subprocess.Popen([sys.executable, "-c", program])
    send({"helper": helper.pid})
    helper.wait()


def test_a_workers_limit_counts_and_ends_the_processes_that_it_starts():
    """As gmsh reads a user's file in one. The worker alone is well within the limit."""
    own = psutil.Process().memory_info().rss / 1e9
    (worker := Worker(60, (own + 0.3) / MEMORY_MARGIN)).submit(start_a_hungry_helper)
    messages = worker.messages()
    helper = psutil.Process(next(filter(None, messages))["helper"])
    with pytest.raises(Lost, match="max_memory"):
        list(messages)
    assert not psutil.wait_procs([helper], 2)[1] or helper.status() == psutil.STATUS_ZOMBIE
