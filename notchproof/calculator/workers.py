"""Processes that do the calculator's work, so that a hard case or a crash costs only itself."""

import contextlib
import multiprocessing
import signal
import threading
import time
from collections.abc import Generator
from typing import Any

import psutil

from notchproof.calculator.answers import Job, warm_up
from notchproof.calculator.query import Query, refusal
from notchproof.errors import BadInput
from notchproof.solvers.interface.progress import listening
from notchproof.solvers.interface.request import Limits
from notchproof.workflow.worker import end_with_the_parent

BEAT = 0.2  # seconds between looks at the clock, the memory and the client
GRACE = 1.5  # seconds for which work that nobody waits for may finish, to keep its process warm
Messages = Generator[dict[str, Any], None, None]


class _Process:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # a fork is unsafe among threads
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    def messages(self, limits: Limits) -> Messages:
        """Until its job ends, with an empty one at each beat. Raises OSError if it is lost."""
        started = time.monotonic()
        while (message := self.pipe.recv() if self.pipe.poll(BEAT) else {}) is not None:
            started = time.monotonic() if "done" in message else started  # a sweep's next point
            if time.monotonic() - started > limits.seconds:
                raise TimeoutError(f"it ran past {limits.seconds:g} s")
            # A solid's own estimate stops it sooner, and more kindly.
            if psutil.Process(self.process.pid).memory_info().rss > 1.25e9 * limits.max_memory:
                raise OSError(f"it took more than {limits.max_memory:g} GB")
            yield message

    def stop(self) -> None:
        self.process.kill()
        self.process.join()


class Workers:
    """`warm` of them are kept ready, and `most` work at once."""

    def __init__(self, limits: Limits, warm: int, most: int) -> None:
        self.limits, self.places, self.lock = limits, threading.Semaphore(most), threading.Lock()
        self.warm, self.idle = warm, [_Process() for _ in range(warm)]
        self.busy: set[_Process] = set()

    def run(self, job: Job, query: Query) -> Messages:
        """Closing it cancels the job."""
        while not self.places.acquire(timeout=BEAT):
            yield {"progress": "waiting for the other solves"}
        worker, is_sound = self._take(), False
        try:
            worker.pipe.send((job, query, self.limits))
            yield from worker.messages(self.limits)
            is_sound = True
        except (EOFError, ConnectionError, psutil.Error):
            yield _lost("its process crashed")
        except OSError as error:
            yield _lost(f"{error}. A config can allow more")
        except GeneratorExit:
            with contextlib.suppress(EOFError, OSError, psutil.Error):
                is_sound = all("done" not in m for m in worker.messages(Limits(seconds=GRACE)))
            raise
        finally:
            self._give_back(worker, is_sound)
            self.places.release()

    def _take(self) -> _Process:
        with self.lock:
            self.idle = [each for each in self.idle if each.process.is_alive()]
            self.busy.add(worker := self.idle.pop() if self.idle else _Process())
            return worker

    def _give_back(self, worker: _Process, is_sound: bool) -> None:
        with self.lock:
            self.busy.discard(worker)
            if is_sound:
                self.idle.append(worker)
                return
            worker.stop()
            if len(self.idle) + len(self.busy) < self.warm:
                self.idle.insert(0, _Process())

    def stop(self) -> None:
        with self.lock:
            self.warm = 0
            for each in (*self.idle, *self.busy):
                each.stop()


def _lost(why: str) -> dict[str, Any]:
    return {"error": f"The solve was stopped: {why}.", "field": None, "status": 503}


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to act on
    end_with_the_parent()
    with contextlib.suppress(OSError):  # the first job will say what is missing
        warm_up()
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            job, query, limits = pipe.recv()
            try:
                with listening(lambda doing: pipe.send({"progress": doing})):
                    job(query, limits, pipe.send)
            except BadInput as error:
                pipe.send(refusal(error, query.specimen))
            except Exception as error:
                pipe.send(_lost(str(error) or type(error).__name__))
            pipe.send(None)
