import numpy as np
import pytest

from notchproof.meshes.geometry.curves import Line
from notchproof.solvers.stress.peak import Trace


@pytest.mark.parametrize("end", [0, 1])
def test_a_local_maximum_on_a_line_of_symmetry_is_never_lost_to_rounding(end):
    """A lower maximum stands inside, so the search has another to fall back on."""
    random = np.random.default_rng(1)
    for _ in range(200):
        away = np.sort(np.append(random.uniform(0.01, 0.99, 40), 1))
        away = np.concatenate([-away[::-1], away])
        u, values = end + away, np.cos(9 * away) - away**2
        trace = Trace(0, Line((0, 0), (1, 0)), u, np.array([values, values, 0 * u]))
        assert trace.local_maxima[0][0] == pytest.approx(end, abs=1e-8)
