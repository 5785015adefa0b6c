"""The report's opening chart: each formula's error in its range, as a bar."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from notchproof.compare.findings import Finding
from notchproof.report.rows import claim_text, claimed_text
from notchproof.solvers.interface.quantity import quantities
from notchproof.wording import deviation, symbol

LINEAR, WIDEST = 0.03, 0.75  # the scale is straight within the first, and ends at the second
TICKS = (-0.5, -0.1, -0.03, 0, 0.03, 0.1, 0.5)


def across(fraction: float) -> float:
    """In percent of the track's width."""
    stretched = math.asinh(max(-WIDEST, min(fraction, WIDEST)) / LINEAR)
    return round(50 + 50 * stretched / math.asinh(WIDEST / LINEAR), 2)


@dataclass(frozen=True)
class Bar:
    finding: Finding
    study: str  # where it is worst

    @property
    def name(self) -> str:
        return self.finding.formula + f", {self.finding.scope}" * bool(self.finding.scope)

    @property
    def quantity(self) -> str:
        return symbol(self.finding.quantity)

    @property
    def unsafe_side(self) -> str:
        return ("", "high", "low")[quantities()[self.finding.quantity].unsafe]

    @property
    def pieces(self) -> list[tuple[float, float, str]]:
        """Below and above 0: where each starts, its width, and its state."""
        low, high = self.finding.lowest, self.finding.highest
        sides = {"low": (low, min(high, 0))} if low < 0 else {}
        sides |= {"high": (max(low, 0), high)} if high >= 0 else {}
        return [
            (across(a), across(b) - across(a), self._state(side)) for side, (a, b) in sides.items()
        ]

    def _state(self, side: str) -> str:
        """On the unsafe side, what is not shown to be unsafe is not therefore safe."""
        if side == self.unsafe_side:
            return "unsafe" if self.finding.unsafe else "undecided"
        return "undecided" if self.finding.is_within_error else "safe"

    @property
    def claim(self) -> tuple[float, float] | None:
        """Where its bracket starts, and its width."""
        claimed = self.finding.claimed
        return (across(-claimed), across(claimed) - across(-claimed)) if claimed else None

    @property
    def span(self) -> str:
        return span_of(self.finding.lowest, self.finding.highest)

    @property
    def in_words(self) -> str:
        own = self.finding
        claim = f" Claimed: {claimed_text(own)}, {claim_text(own)}." if own.claimed else ""
        ends = f"{deviation(own.lowest)} to {deviation(own.highest)}"
        return f"{own.title}, {own.quantity} of {own.specimen}: {ends}, {own.side}.{claim}"


def span_of(lowest: float, highest: float) -> str:
    places = {end: 1 if abs(end) < 0.1 else 0 for end in (lowest, highest)}
    ends = (f"{round(100 * end, own) + 0.0:+,.{own}f}" for end, own in places.items())
    return " to ".join(dict.fromkeys(ends)).replace("-", "−") + " %"


def chart(findings: Sequence[Finding]) -> dict[str, list[Bar]]:
    """By group, the most unsafe first. An unconfirmed formula's error may be ours, so it is
    last."""

    def rank(each: Finding) -> tuple[bool, bool, float]:
        worst = each.most_unsafe or each.worst
        return each.unconfirmed, not each.unsafe, -abs(worst.deviation) if worst else 0

    groups: dict[str, list[Bar]] = {}
    for each in sorted(findings, key=rank):
        if each.worst and not each.exact:
            group = "Unsafe somewhere" if each.unsafe else "Not found unsafe"
            bars = groups.setdefault("Unconfirmed" if each.unconfirmed else group, [])
            bars.append(Bar(each, each.worst.study))
    return groups
