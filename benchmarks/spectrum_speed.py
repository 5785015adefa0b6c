"""Times a life under a history of a million points, beyond its curve of K. `make bench` runs it.

Each time is that of a whole process, less that of the same life under one range of load.
"""

import tempfile
from pathlib import Path

import numpy as np
import scipy
from shaft_speed import seconds

POINTS = 1_000_000
CRACK = ["life", "cracked-strip", "width=40", "load=tension", "--first", "1", "--toughness", "1000"]
CRACK += ["--length-unit", "mm", "--stress-unit", "MPa", "--c-units", "m", "MPa"]
LAWS = {
    "Paris": "--c 1e-11 --m 3",
    "NASGRO": "--law nasgro --c 4.51e-10 --m 2.885 --p 0.5 --q 1 --alpha 1.9"
    " --c-th 2 --threshold 104",
}


def histories() -> dict[str, np.ndarray]:
    noise = np.random.default_rng(1).normal(size=POINTS)
    slow = scipy.signal.lfilter([0.14], [1, -0.99], noise)
    return {
        "white noise": 40 + 12 * noise,
        "peaks and valleys alone": 40 + 12 * np.abs(noise) * (-1) ** np.arange(POINTS),
        "small cycles on slow ones": 40 + 14 * slow,
    }


if __name__ == "__main__":
    print("| History | Law | Repeats | Seconds beyond the curve of K |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "history.csv")
        for title, history in histories().items():
            np.savetxt(path, history, "%.3f", header="stress", comments="")
            for law, flags in LAWS.items():
                steady = "--stress-range", f"{history.max()}"
                curve, _ = seconds(*CRACK, *flags.split(), *steady)
                taken, case = seconds(*CRACK, *flags.split(), "--spectrum", str(path))
                repeats = case["lives"][0]["repeats"]
                print(f"| {title} | {law} | {repeats:.3g} | {taken - curve:.1f} |", flush=True)
