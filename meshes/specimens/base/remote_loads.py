"""The loads that act far from a specimen's notch, as its drawing shows them."""

from typing import NamedTuple


class RemoteLoad(NamedTuple):
    kind: str  # tension, bending or torsion
    sign: float = 1.0  # a negative one presses, or stretches the fibres at −x
    ends: tuple[int, ...] = (-1, 1)  # on which it acts
    axis: int = 1  # that it acts along: 0 for x, 1 for y
