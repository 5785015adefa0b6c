"""Supervises work in a child process, so that a hang or a crash costs that piece of work alone."""

import contextlib
import functools
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator
from multiprocessing.process import BaseProcess
from typing import Any, TypeAlias, TypeVar

import psutil

Value = TypeVar("Value")
Send: TypeAlias = Callable[[dict[str, Any]], None]
BEAT = 0.2  # seconds between looks at the clock and at the memory
MEMORY_MARGIN = 1.25  # a solid's own estimate of its memory stops it sooner, and more kindly


def processes() -> Any:
    """A forked child starts with everything imported. Windows cannot fork, nor macOS safely."""
    usual = "fork" if sys.platform == "linux" and hasattr(os, "fork") else "spawn"
    return multiprocessing.get_context(multiprocessing.get_start_method(allow_none=True) or usual)


class Lost(RuntimeError):
    """The work was stopped at a limit, or its process died."""


class Crashed(Lost):
    """Its process died."""


class Worker:
    def __init__(self, seconds: float, gigabytes: float = math.inf, context: Any = None) -> None:
        self.seconds, self.gigabytes, self.context = seconds, gigabytes, context or processes()
        self.child: tuple[BaseProcess, Any] | None = None

    @property
    def is_running(self) -> bool:
        return self.child is not None and self.child[0].is_alive()

    def start(self, prepare: Callable[[], object] = tuple) -> tuple[BaseProcess, Any]:
        """Unless it runs already. A new child calls `prepare` at once."""
        if self.child is None or not self.is_running:
            ours, theirs = self.context.Pipe()
            process = self.context.Process(target=_serve, args=(theirs, prepare), daemon=True)
            process.start()
            theirs.close()
            self.child = process, ours
        return self.child

    def submit(self, work: Callable[[Send], object], prepare: Callable[[], object] = tuple) -> None:
        """`prepare` loads what the work needs, off its clock. The work may send messages."""
        with contextlib.suppress(ConnectionError):  # `messages` finds a child that has died
            self.start()[1].send((work, prepare))

    def messages(self, grace: float = math.inf) -> Generator[dict[str, Any], None, Any]:
        """Those of the submitted work, with an empty one at each beat. Returns the work's value.

        Raises what the work raises, or Lost. A message with the key `done` marks a finished part,
        and restarts the clock. `grace` is a further limit, in seconds from now.
        """
        assert self.child
        (process, pipe), last = self.child, time.monotonic() + grace
        kind, deadline, next_look = "message", last, time.monotonic()
        content: Any
        while kind not in ("value", "error"):
            try:
                is_ready = pipe.poll(min(max(deadline - time.monotonic(), 0), BEAT))
                kind, content = pipe.recv() if is_ready else ("message", {})
            except (EOFError, ConnectionError):
                code = self.stop(grace=0.05)  # for it to end with its own status
                cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
                raise Crashed(cause) from None
            is_too_large = False
            if kind == "message" and time.monotonic() >= next_look:  # a look takes milliseconds
                is_too_large, next_look = self._is_too_large(process), time.monotonic() + BEAT
            if kind == "started" or (kind == "message" and "done" in content):
                deadline = min(time.monotonic() + self.seconds, last)
            if kind == "message" and (is_too_large or time.monotonic() >= deadline):
                self.stop()
                memory = f"max_memory ({self.gigabytes:g} GB)"
                limit = memory if is_too_large else f"time_limit ({self.seconds:g} s)"
                raise Lost(f"it ran past {limit}, which the config can raise")
            if kind == "message":
                yield content
        if kind == "error":
            raise content
        return content

    def call(
        self, work: Callable[[], Value], prepare: Callable[[], object] = tuple, retry: bool = True
    ) -> Value:
        """After a crash it tries once more, in case something else killed the child."""
        prepare()  # here too: a fork inherits it, and a missing library is no fault of the case
        self.submit(functools.partial(_silently, work), prepare)
        messages = self.messages()
        try:
            while True:
                next(messages)
        except StopIteration as finished:
            value: Value = finished.value
            return value
        except Crashed as cause:
            if retry:
                return self.call(work, prepare, retry=False)
            raise Lost(f"the solver's process crashed twice ({cause})") from None

    def stop(self, grace: float = 0.0) -> int:
        """Gives the child's exit status."""
        child, self.child = self.child, None
        if child is None:
            return 0
        child[0].join(grace)
        helpers = _family(child[0])[1:] if child[0].is_alive() else []
        child[0].kill()
        for each in helpers:
            with contextlib.suppress(psutil.Error):
                each.kill()
        child[0].join()
        return child[0].exitcode or 0

    def _is_too_large(self, process: BaseProcess) -> bool:
        most = MEMORY_MARGIN * self.gigabytes * 1e9
        return most < math.inf and sum(map(_resident, _family(process))) > most


def _family(process: BaseProcess) -> list[Any]:
    """With those that it has started, as gmsh reads a user's file in a process of its own."""
    with contextlib.suppress(psutil.Error):
        own = psutil.Process(process.pid)
        return [own, *own.children(recursive=True)]
    return []


def _resident(process: Any) -> int:
    """In bytes. One that has just ended has none."""
    with contextlib.suppress(psutil.Error):
        return int(process.memory_info().rss)
    return 0


def _silently(work: Callable[[], Value], send: Send) -> Value:
    return work()


def end_with_the_parent() -> None:
    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
        os._exit(3)

    threading.Thread(target=wait, daemon=True).start()


def _serve(pipe: Any, prepare: Callable[[], object]) -> None:
    end_with_the_parent()
    prepare()
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            work, prepare = pipe.recv()
            prepare()
            pipe.send(("started", None))
            try:
                pipe.send(("value", work(lambda message: pipe.send(("message", message)))))
            except Exception as error:
                pipe.send(("error", error))
