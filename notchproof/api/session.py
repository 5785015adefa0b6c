"""Runs one call's solves: from a cache if it has them, and on several cores if it may."""

import contextlib
import numbers
import os
import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from notchproof.api.progress import ProgressLine
from notchproof.errors import BadInput
from notchproof.solvers.cases.case import Task
from notchproof.solvers.cases.tasks import Outcome, run_task
from notchproof.solvers.interface.progress import listening
from notchproof.solvers.interface.request import Limits
from notchproof.storage.store import Store
from notchproof.threads import ONE_THREAD, usable_cores, using_cores

Item = TypeVar("Item")
Value = TypeVar("Value")


class Session:
    """Only solves go to other processes. All else stays here, with the user's own functions."""

    def __init__(
        self,
        limits: Limits,
        cache: str | os.PathLike[str] | None,
        cores: int | str,
        progress: bool | None,
    ) -> None:
        self.limits, self.cores = limits, _count(cores)
        self.store = None if cache is None else Store(_folder(cache), limits)
        self.line, self.planned, self.done = ProgressLine(progress), 0, 0
        self.pool: Any = None
        self.threads = 1  # for each solve. It has more where there are fewer solves than cores
        self.futures: dict[str, Future[Outcome]] = {}
        self.turn = threading.Lock()  # its holder runs, and lets go only to wait for a solve

    @contextlib.contextmanager
    def running(self, tasks: Collection[Task]) -> Iterator[None]:
        """`tasks` are those that are known to be needed."""
        try:
            with self.turn, listening(lambda doing: self.line.show(f"{self._tally()}: {doing}")):
                kept = self.store if self.cores > 1 else None
                waiting = [task for task in tasks if not (kept and kept.get(task))]
                self.planned, self.threads = len(tasks), max(self.cores // max(len(waiting), 1), 1)
                for task in waiting if self.cores > 1 else ():
                    self._submit(task)
                yield
        finally:
            self.line.close()
            if self.pool:
                self.pool.shutdown(kill_workers=True)

    def outcome(self, task: Task) -> Outcome:
        if self.cores == 1:
            found = self._stored(task) or _solve(task, self.limits, self.store)
        else:
            future = self._submit(task)
            with self._waiting():
                found = future.result()
        self.done += 1
        self.line.show(self._tally())
        return found

    def each(self, function: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        """Like `map`. While one item waits for its solve, the next goes on."""
        if self.cores == 1:
            return [*map(function, items)]

        def in_turn(item: Item) -> Value:
            with self.turn:
                return function(item)

        threads = ThreadPoolExecutor(2 * self.cores)
        try:
            with self._waiting():
                return [*threads.map(in_turn, items)]
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def _tally(self) -> str:
        more = f", and {self.done - self.planned:,} more" * (self.done > self.planned)
        return f"{min(self.done, self.planned):,} of {self.planned:,} solves{more}"

    def _stored(self, task: Task) -> Outcome | None:
        stored = self.store.get(task) if self.store else None
        return stored.read() if stored else None

    def _submit(self, task: Task) -> Future[Outcome]:
        if task.key in self.futures:
            return self.futures[task.key]
        if stored := self._stored(task):
            future = Future[Outcome]()
            future.set_result(stored)
        else:
            # Loky's workers do not import the user's script, which so needs no `__main__` guard.
            import loky

            self.pool = self.pool or loky.ProcessPoolExecutor(self.cores, env=ONE_THREAD)
            future = self.pool.submit(_solve, task, self.limits, self.store, self.threads)
        return self.futures.setdefault(task.key, future)

    @contextlib.contextmanager
    def _waiting(self) -> Iterator[None]:
        self.turn.release()
        try:
            yield
        finally:
            self.turn.acquire()


def _solve(task: Task, limits: Limits, store: Store | None, threads: int = 1) -> Outcome:
    with using_cores(threads):
        outcome, _ = run_task(task, limits)
    if store:
        store.put(task, outcome)
    return outcome


def _count(cores: object) -> int:
    if cores == "all":
        return usable_cores()
    if isinstance(cores, bool) or not isinstance(cores, numbers.Integral) or int(cores) < 1:
        raise BadInput(f"cores: give a whole number above 0, or 'all', and not {cores!r:.40}.")
    return int(cores)


def _folder(cache: object) -> Path:
    if not isinstance(cache, str | os.PathLike) or not os.fspath(cache):
        raise BadInput(f"cache: give the path of a folder, and not {cache!r:.40}.")
    folder = Path(cache).expanduser().absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"cache: {folder} cannot be a folder ({error.strerror}).") from None
    return folder
