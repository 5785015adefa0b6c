"""What the specimens share that may have a crack or two at their notch."""

import abc
from dataclasses import dataclass, replace
from typing import Self

from notchproof.errors import BadInput
from notchproof.meshes.specimens.base.parameters import declare
from notchproof.meshes.specimens.base.residual_stress import TakesResidualStress
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import K1, K2

INTENSITIES = (K1, K2)


def check_crack_all_round(body: Specimen) -> None:
    if body.crack_depth and body.is_round and (load := body.values()["load"]) != "tension":
        raise BadInput(
            f"a round body's crack runs all round it, and takes tension, but no {load} load.",
            "crack",
        )


@dataclass(frozen=True, kw_only=True)
class NotchCracks(TakesResidualStress):
    offered_since = dict.fromkeys(INTENSITIES, 2)

    crack: float | None = declare(
        "length",
        "a, from the wall of the hole or notch; 0 is none",
        0.0,
        since=2,
        also="crack depth, crack length",
    )
    cracks: float | None = declare(
        "positive", "1, or 2 with one on either side", 1.0, since=2, also="number of cracks"
    )

    @property
    def quantities(self) -> tuple[str, ...]:
        return tuple(name for name in super().quantities if self.crack or name not in INTENSITIES)

    @property
    @abc.abstractmethod
    def beyond_limit(self) -> str:
        """What a crack does that reaches `crack_limit`."""

    def uncracked(self) -> Self:
        return replace(self, crack=None, cracks=None)

    def check_cracks(self) -> None:
        if self.cracks not in (None, 1, 2):
            raise BadInput(f"cracks must be 1 or 2, but is {self.cracks:g}.", "cracks")
        if self.cracks and self.crack is None:
            raise BadInput("cracks says how many there are. Give their length, crack.", "cracks")
        if (limit := self.crack_limit) and self.crack_depth >= limit:
            raise BadInput(
                f"the crack ({self.crack:g}) {self.beyond_limit}. Make it shorter than {limit:g}.",
                "crack",
            )
