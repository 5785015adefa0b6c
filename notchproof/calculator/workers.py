"""The calculator's pool of workers, so that a hard case or a crash costs only itself."""

import contextlib
import functools
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Generator
from pathlib import Path
from typing import Any

from notchproof.calculator.answers import Job, warm_up
from notchproof.calculator.query import Query, refusal
from notchproof.errors import BadInput
from notchproof.solvers.interface.progress import listening
from notchproof.solvers.interface.request import Limits
from notchproof.workflow.worker import BEAT, Crashed, Lost, Send, Worker

GRACE = 1.5  # seconds for which work that nobody waits for may finish, to keep its process warm
Messages = Generator[dict[str, Any], None, None]


class Workers:
    """`warm` of them are kept ready, and `most` work at once."""

    def __init__(self, limits: Limits, warm: int, most: int, scratch: Path) -> None:
        self.scratch = scratch
        self.limits, self.places, self.lock = limits, threading.Semaphore(most), threading.Lock()
        self.warm, self.busy = warm, set[Worker]()
        self.idle = [self._started() for _ in range(warm)]

    def _started(self) -> Worker:
        context = multiprocessing.get_context("spawn")  # a fork is unsafe among threads
        worker = Worker(self.limits.seconds, self.limits.max_memory, context)
        worker.start(functools.partial(_warm_up, self.scratch))
        return worker

    def run(self, job: Job, query: Query) -> Messages:
        """Closing it cancels the job."""
        while not self.places.acquire(timeout=BEAT):
            yield {"progress": "waiting for the other solves"}
        with self.lock:
            self.idle = [each for each in self.idle if each.is_running]
            self.busy.add(worker := self.idle.pop() if self.idle else self._started())
        try:
            worker.submit(functools.partial(_answer, job, query, self.limits))
            yield from worker.messages()
        except Lost as error:
            yield _lost("its process crashed" if isinstance(error, Crashed) else str(error))
        except GeneratorExit:
            with contextlib.suppress(Lost):
                if worker.is_running and any("done" in each for each in worker.messages(GRACE)):
                    worker.stop()  # a sweep would run on for long
            raise
        finally:
            self._give_back(worker)
            self.places.release()

    def _give_back(self, worker: Worker) -> None:
        with self.lock:
            self.busy.discard(worker)
            if worker.is_running:
                self.idle.append(worker)
            elif len(self.idle) + len(self.busy) < self.warm:
                self.idle.insert(0, self._started())

    def stop(self) -> None:
        with self.lock:
            self.warm = 0
            for each in (*self.idle, *self.busy):
                each.stop()


def _lost(why: str) -> dict[str, Any]:
    return {"error": f"The work was stopped: {why}.", "field": None, "status": 503}


def _warm_up(scratch: Path) -> None:
    # A process that is killed leaves its temporary files, and the server removes this folder.
    os.environ["TMPDIR"] = tempfile.tempdir = str(scratch)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to act on
    with contextlib.suppress(OSError):  # the first job will say what is missing
        warm_up()


def _answer(job: Job, query: Query, limits: Limits, send: Send) -> None:
    try:
        with listening(lambda doing: send({"progress": doing})):
            job(query, limits, send)
    except BadInput as error:
        send(refusal(error, query))
    except Exception as error:
        send(_lost(str(error) or type(error).__name__))
