"""Whether a solid's equations will fit, found out before they are factorised."""

from typing import Any

from notchproof.memory import usable_memory
from notchproof.solvers.fem.solid.system import Equations
from notchproof.solvers.interface.request import Limits

OVERHEAD = 0.4e9  # bytes, of Python, the libraries and the mesh


def room(limits: Limits) -> float:
    """In bytes. Ask before the first solve, which takes some of it."""
    return float(min(1e9 * limits.max_memory, usable_memory().available + OVERHEAD))


def too_large(equations: Equations[Any], memory: float, limits: Limits) -> str:
    """Why they will not fit. Nothing if they will."""
    if (needed := equations.bytes_needed + OVERHEAD) <= memory:
        return ""
    is_ours = memory == 1e9 * limits.max_memory
    limit = "max_memory, which the config can raise," if is_ours else "the memory that is free"
    return (
        f"a solve of {equations.unknowns():,} unknowns would need {needed / 1e9:.2g} GB, and "
        f"{limit} is {memory / 1e9:.2g} GB. A looser accuracy needs less"
    )
