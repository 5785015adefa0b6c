"""Lends gmsh for one piece of work, and leaves the process as it was found.

gmsh takes a process for its own. Starting it resets signal handlers, the locale and the stack's
limit, and adds to PATH. Its state is global, and some of it cannot be read back.
"""

import contextlib
import ctypes
import locale
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any, TypeAlias, TypeVar

Value = TypeVar("Value")
# It is given gmsh, and an event that is set once nobody waits for it any more.
Work: TypeAlias = Callable[[Any, threading.Event], Value]

OLDEST = 4, 12  # before it, gmsh sets a signal handler as it ends, which fails in a thread
PATIENCE = 280  # seconds. A process of its own that hangs must not outlive its caller for long
STALLED = 20  # seconds of processor time with no sign of progress, from work that gives such signs
STALL = f"it made no progress for {STALLED} s"
_ONE_AT_A_TIME = threading.Lock()
_progress, _is_patient = threading.Event(), threading.Event()


def still_working() -> None:
    """A sign of progress. After the first, a process of its own is ended if they stop coming."""
    if not _progress.is_set():
        _progress.set()


@contextlib.contextmanager
def taking_long() -> Iterator[None]:
    """For a step that gives no such sign, and is sure to end."""
    _is_patient.set()
    try:
        yield
    finally:
        still_working()
        _is_patient.clear()


def load_gmsh() -> Any:
    try:
        import gmsh
    except (OSError, ImportError) as error:
        raise OSError(
            f"gmsh cannot load ({error}). On Debian: apt-get install libglu1-mesa libgl1 "
            "libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libfontconfig1 libxinerama1 "
            "libgomp1, or on ARM python3-gmsh"
        ) from None
    if (gmsh.GMSH_API_VERSION_MAJOR, gmsh.GMSH_API_VERSION_MINOR) < OLDEST:
        raise OSError(
            f"gmsh {gmsh.__version__} is too old: we need {OLDEST[0]}.{OLDEST[1]} or later. On "
            "Linux on ARM, use a newer system's python3-gmsh, or conda-forge's python-gmsh"
        )
    return gmsh


def with_gmsh(work: Work[Value]) -> Value:
    """In a fresh gmsh that reads no option file of the user's. `work` must be picklable."""
    gmsh = load_gmsh()
    with _ONE_AT_A_TIME:
        if not gmsh.isInitialized():
            return _in_a_thread(gmsh, work)
    return apart(work)  # the caller has a session open


def _in_a_thread(gmsh: Any, work: Work[Value]) -> Value:
    """Signal handlers run in the main thread. Were that inside one of gmsh's callbacks, ctypes
    would swallow what they raise, such as Ctrl-C."""
    outcome: Future[Value] = Future()
    abandoned = threading.Event()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                with _session(gmsh):
                    value = work(gmsh, abandoned)
                outcome.set_result(value)
            except BaseException as error:
                outcome.set_exception(error)

    thread = threading.Thread(target=run)
    try:
        thread.start()
        return outcome.result()
    finally:
        abandoned.set()
        if not outcome.cancel():
            thread.join()


def apart(work: Work[Value]) -> Value:
    """In a process of its own, so that a crash, or what it prints, does no harm."""
    program = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as m; m._serve()"
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", program, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    assert process.stdin
    assert process.stdout
    try:
        # The answer is taken as soon as it is whole. Under Wine the pipe can outlive the process.
        with process.stdin, process.stdout:
            process.stdin.write(pickle.dumps(work))
            process.stdin.close()
            value: Value = pickle.load(process.stdout)
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        raise RuntimeError(f"gmsh's process ended with status {process.wait()}") from None
    finally:
        process.kill()
        process.wait()
    if isinstance(value, Exception):
        raise value
    return value


def _serve() -> None:
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # whatever gmsh prints

        def give(value: object) -> None:
            pickle.dump(value, answer)
            answer.flush()
            os._exit(0)

        def watch() -> None:
            while _progress.wait():
                _progress.clear()
                since = time.process_time()
                while not _progress.is_set():
                    time.sleep(0.5)
                    is_silent = not (_is_patient.is_set() or _progress.is_set())
                    if is_silent and time.process_time() - since > STALLED:
                        give(RuntimeError(STALL))

        threading.Thread(target=watch, daemon=True).start()
        threading.Timer(PATIENCE, give, [RuntimeError(f"it ran past {PATIENCE} s")]).start()
        try:
            give(with_gmsh(pickle.load(sys.stdin.buffer)))
        except Exception as error:
            give(error)


@contextlib.contextmanager
def _session(gmsh: Any) -> Iterator[None]:
    with _process_kept():
        gmsh.initialize([], readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("General.NumThreads", 1)
        yield
    finally:
        gmsh.finalize()


@contextlib.contextmanager
def _process_kept() -> Iterator[None]:
    with contextlib.ExitStack() as undo:
        undo.callback(locale.setlocale, locale.LC_NUMERIC, locale.setlocale(locale.LC_NUMERIC))
        for name in ("PATH", "PYTHONPATH"):  # gmsh sets them behind os.environ's back
            if name in os.environ:
                undo.callback(os.putenv, name, os.environ[name])
            else:
                undo.callback(os.unsetenv, name)
        if sys.platform != "win32":  # where gmsh has a C runtime of its own, and no such limit
            import resource

            def restore_stack(limits: tuple[int, int]) -> None:
                # macOS lets Python set no limit on its stack, so gmsh cannot have changed it.
                with contextlib.suppress(ValueError, OSError):
                    resource.setrlimit(resource.RLIMIT_STACK, limits)

            undo.callback(restore_stack, resource.getrlimit(resource.RLIMIT_STACK))
            # The signal module sees only Python's own handlers, and only from the main thread.
            sigaction = ctypes.CDLL(None).sigaction
            for number in range(1, 32):
                action = ctypes.create_string_buffer(256)  # more than any system's struct
                if sigaction(number, None, action) == 0:
                    undo.callback(sigaction, number, action, None)
        yield
