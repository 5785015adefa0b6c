"""Is the endurance limit's 95 % interval one? python benchmarks/endurance.py [--series 200]

Each simulated specimen has a limit of its own, and breaks if the stress is above that and its life
is short of the run-out. Only the law of life differs, and no law is told to the estimate.
"""

import argparse
import itertools
import math
import multiprocessing
import os
from collections.abc import Callable

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

import notchproof

LIMIT, RUN_OUT = 300.0, 1e7
# The life, from the stress, the specimen's own limit and an independent normal draw.
LAWS: dict[str, Callable[[float, float, float], float]] = {
    "independent": lambda s, own, z: 1.2e6 * (s / LIMIT) ** -5 * 10 ** (0.2 * z),
    "independent, early": lambda s, own, z: 2e5 * (s / LIMIT) ** -8 * 10 ** (0.15 * z),
    "independent, late": lambda s, own, z: 5e6 * (s / LIMIT) ** -10 * 10 ** (0.25 * z),
    "tied": lambda s, own, z: 2e6 * (s / own) ** -10,
    "tied, early": lambda s, own, z: 3e5 * (s / own) ** -6,
    "tied, late": lambda s, own, z: 1e7 * (s / own) ** -12,
    "both": lambda s, own, z: 2e6 * (s / own) ** -10 * 10 ** (0.2 * z),
    "Stromeyer": lambda s, own, z: 3e4 * (s / own - 1) ** -1 * 10 ** (0.15 * z),
}
# The number of tests, the scatter of the limits, the step, and how many tests are on the slope.
PLANS = [(15, 0.04, 0.04, 0), (25, 0.04, 0.04, 0), (30, 0.07, 0.05, 0), (20, 0.03, 0.05, 8)]


def staircase(
    random: np.random.Generator, law: str, count: int, scatter: float, step: float, sloped: int
) -> list[tuple[float, float, bool]]:
    """It starts within two steps of the limit, goes down after a break, and up after a run-out."""
    stress, tests = LIMIT * (1 + step) ** random.uniform(-2, 2), []
    for number in range(count):
        applied = LIMIT * (1.6 - 0.4 * number / sloped) if number < sloped else round(stress, 6)
        own = LIMIT * math.exp(scatter * random.normal())
        life = LAWS[law](applied, own, random.normal()) if applied > own else math.inf
        tests.append((applied, min(life, RUN_OUT), life < RUN_OUT))
        if number >= sloped:
            stress *= (1 + step) ** (-1 if life < RUN_OUT else 1)
    return tests


def score(law: str, plan: tuple[int, float, float, int], series: int, seed: int) -> list[float]:
    """The fraction covered, the mean bias, the median width, and the fraction with a note.

    A series that gets no number counts as not covered.
    """
    random, found = np.random.default_rng([seed, list(LAWS).index(law), plan[0]]), []
    for _ in range(series):
        each = notchproof.endurance_limit(*zip(*staircase(random, law, *plan), strict=True))
        found.append((each.limit, each.low, each.high, bool(each.note)))
    limit, low, high, noted = np.array(found).T
    covered, width = (low <= LIMIT) & (high >= LIMIT), (high - low) / limit
    return [covered.mean(), np.nanmean(limit) / LIMIT - 1, np.nanmedian(width), noted.mean()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    jobs = itertools.product(LAWS, PLANS, [arguments.series], [arguments.seed])
    with multiprocessing.Pool() as pool:
        scores = 100 * np.reshape(pool.starmap(score, jobs, 1), (len(LAWS), len(PLANS), -1))
    print("| Law of life | Covered, % | Bias, % | Median width, % | With a note, % |")
    print("|---" * 5 + "|")
    for law, low, high in zip(LAWS, scores.min(1), scores.max(1), strict=True):
        cells = (f"{a:.1f} to {b:.1f}" for a, b in zip(low, high, strict=True))
        print(f"| {law} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
