"""How many cores we may use, and how a solve is kept to those that it is given."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")

# BLAS threads inside parallel jobs fight each other, and their number can change the last digits.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_helpers: ContextVar[tuple[ThreadPoolExecutor, int] | None] = ContextVar("helpers", default=None)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def core_count(given: str | int) -> int:
    return usable_cores() if given == "all" else int(given)


@contextlib.contextmanager
def using_cores(cores: int) -> Iterator[None]:
    """Within it, `in_threads` has that many. Otherwise it has one."""
    with ThreadPoolExecutor(max(cores - 1, 1)) as pool:
        token = _helpers.set((pool, cores - 1))
        try:
            yield
        finally:
            _helpers.reset(token)


def in_threads(function: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
    """Like `map`, for work in NumPy. No digit of the result depends on the number of threads."""
    pool, helpers = _helpers.get() or (None, 0)
    if not (pool and helpers):
        return [*map(function, items)]
    waiting, found = iter([*enumerate(items)]), dict[int, Value]()

    def work() -> None:
        found.update((place, function(item)) for place, item in waiting)

    others = [pool.submit(work) for _ in range(min(helpers, len(items) - 1))]
    work()
    for each in others:
        each.result()
    return [found[place] for place in range(len(items))]
