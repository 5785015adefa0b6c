"""What was changed or left out in a drawing, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

from notchproof.meshes.geometry.curves import Array


@dataclass(frozen=True, eq=False)
class Repair:
    """The note names a few of its places. `points` has them all, for a picture to mark."""

    note: str
    points: Sequence[Array] = ()
