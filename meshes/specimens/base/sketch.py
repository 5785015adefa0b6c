"""Plain figures for a solid's sketch. A point is (up, across) the page."""

import numpy as np

from notchproof.meshes.geometry.curves import Array


def box(low: float, high: float, left: float, right: float) -> Array:
    return np.array([(low, left), (low, right), (high, right), (high, left)])


def arc(up: float, across: float, radius: float, first: float = 0, last: float = 360) -> Array:
    """Angles are in degrees, from the right toward the top."""
    angles = np.radians(np.linspace(first, last, 48))
    return np.column_stack([up + radius * np.sin(angles), across + radius * np.cos(angles)])
