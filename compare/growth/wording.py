"""Lives as they are shown: how they were found, their table, and the steps on their way."""

import math
from collections.abc import Sequence

from notchproof.fatigue.growth.life import Life
from notchproof.quantity_names import K1
from notchproof.wording import deviation, supported, with_error

Rows = tuple[tuple[str, ...], ...]
MOST_ROWS = 21  # of the steps that are shown


def shown_cycles(cycles: float, error: float) -> str:
    if cycles == math.inf:
        return "infinite"
    return f"{cycles:.3g} to infinite" if error == math.inf else with_error(cycles, error)


def cells_of(life: Life, has_ends: bool) -> dict[str, str]:
    """By the title of each column. Without `has_ends`, the last crack is the one asked for."""
    cells = {"Cycles": shown_cycles(life.cycles, life.error)}
    if life.repeats is not None:
        relative = life.error / life.cycles if 0 < life.cycles < math.inf else 0.0
        cells["Repeats"] = shown_cycles(life.repeats, life.repeats * relative if relative else 0.0)
    if life.from_detectable is not None:
        cells["From detectable"] = shown_cycles(
            life.from_detectable, life.from_detectable_error or 0.0
        )
    if has_ends or life.half_length:
        cells["Last crack"] = with_error(life.crack, life.crack_error)
    if life.half_length:
        shapes = " → ".join(
            f"{a / c:.2f}" for _, a, c in life.steps[:: max(len(life.steps) - 1, 1)]
        )
        length = with_error(life.half_length, life.half_length_error)
        cells["Last half length"] = f"{length} (a/c {shapes})"
    return cells | {"Ended by": life.end}


def step_rows(life: Life) -> Rows:
    """With their header."""
    steps = life.steps[:: 1 + len(life.steps) // (MOST_ROWS + 1)]
    relative = life.error / life.cycles if 0 < life.cycles < math.inf else 0.0
    # A digit more than the error bar supports, so that the last rows can be told apart.
    error = relative * life.cycles / 10 if 0 < relative < math.inf else 0.0
    header = (f"Cycles on {life.quantity}", "Crack", "Half length")[: len(steps[0])]
    rows = ((supported(n, error), *(f"{each:.4g}" for each in axes)) for n, *axes in steps)
    return (header, *rows)


def measured_rows(lives: Sequence[Life], measured: Sequence[Sequence[float]]) -> Rows:
    """With their header: each life's cycles to a test's cracks, and its deviation."""
    rows = [("Crack", "Measured cycles", *(f"On {each.quantity}" for each in lives))]
    for crack, cycles in measured:
        predicted = (each.cycles_to(crack) for each in lives)
        cells = (
            f"{n:.0f} ({deviation(n / cycles - 1, 1e-3)})" if n > 0 and cycles else "–"
            for n in predicted
        )
        rows.append((f"{crack:.4g}", f"{cycles:.0f}", *cells))
    return tuple(rows)


def off_by(life: Life, lives: Sequence[Life]) -> tuple[float, float] | None:
    """Its cycles over those on our k1, less 1, with the error of that."""
    real = next((each for each in lives if each.quantity == K1), None)
    if not real or life is real or not all(0 < e.cycles + e.error < math.inf for e in (life, real)):
        return None
    ratio = life.cycles / real.cycles
    return ratio - 1, ratio * (real.error / real.cycles + life.error / life.cycles)
