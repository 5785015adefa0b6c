"""A polynomial in several variables, by least squares, with some points held back as a test."""

import hashlib
import math
from collections.abc import Sequence

import numpy as np

from notchproof.meshes.geometry.curves import Array

HELD_BACK = 5  # one point in this many


def design(scaled: Array, degrees: Sequence[int]) -> Array:
    """[point, term]: every product of powers, with the last variable's changing fastest."""
    terms = np.ones((len(scaled), 1))
    for column, degree in zip(scaled.T, degrees, strict=True):
        powers = column[:, None, None] ** np.arange(degree + 1)
        terms = (terms[:, :, None] * powers).reshape(len(scaled), -1)
    return terms


def held_back(scaled: Array, degrees: Sequence[int]) -> Array:
    """Chosen by a hash of the position, so the same every time. The range's corners stay in."""
    terms, held = design(scaled, degrees), np.zeros(len(scaled), bool)
    inner = np.flatnonzero((np.abs(scaled) < 1 - 1e-9).any(1))
    hashes = [hashlib.sha256(each.tobytes()).digest() for each in scaled.round(6) + 0.0]
    for index in sorted(inner, key=hashes.__getitem__):
        if held.sum() >= math.ceil(len(scaled) / HELD_BACK):
            break
        # All points at one position go together, or the test would have been fitted after all.
        trial = held | (np.abs(scaled - scaled[index]) < 1e-9).all(1)
        if is_determined(terms[~trial]):
            held = trial
    return held


def is_determined(terms: Array) -> bool:
    return len(terms) >= terms.shape[1] and bool(np.linalg.cond(terms.T @ terms) < 1e14)


def least_squares(scaled: Array, degrees: Sequence[int], ratios: Array) -> Array:
    """Coefficients [power of the first, power of the second, …] that make relative errors least."""
    found = np.linalg.lstsq(design(scaled, degrees) / ratios[:, None], np.ones(len(ratios)))[0]
    return np.reshape([float(f"{each:.8g}") for each in found], [each + 1 for each in degrees])


def horner(coefficients: Array, variables: Sequence[str]) -> str:
    if not variables:
        return f"{float(coefficients):.8g}"
    *lower, text = (horner(each, variables[1:]) for each in coefficients)
    for term in reversed(lower):
        text = f"{term} + {variables[0]} * ({text})"
    return text
