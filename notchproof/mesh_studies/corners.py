"""Which kind of singular point gives a stress that grows as a given power of the element size."""

import math

import scipy  # which loads each of its parts on first use

NEAR = 0.04  # two exponents that differ by less are the same, as far as a mesh study can tell
# By how far the material spans more than a half turn, in degrees.
CORNERS = {180: "a crack's tip", 90: "a sharp 90° shoulder", 45: "a weld toe with a 45° flank"}
CLAMP_END = -0.29, -0.24  # at a right angle, for ν = 0.3: in plane strain, and in plane stress


def williams_exponent(turn: float) -> float:
    """λ − 1 of the opening mode at a free re-entrant corner (Williams 1952).

    λ is the least root of sin λω + λ sin ω = 0, where the material spans ω = 180° + `turn`.
    """
    span = math.radians(180 + turn)
    root = scipy.optimize.brentq(lambda x: math.sin(x * span) + x * math.sin(span), 0.499, 1.0)
    return float(root) - 1


def singular_point(exponent: float) -> str:
    """In a few words, for an exponent from about 0 down to −2."""
    if exponent > -NEAR:
        return "a step in a shear load, where the stress grows as a logarithm"
    if exponent < -1.5:
        return "a force or a support at one node of a solid (exponent -2)"
    if exponent < -0.75:
        return "a force or a support at one node of a plane model, or along a line (exponent -1)"
    known = {turn: williams_exponent(turn) for turn in CORNERS}
    turn = min(known, key=lambda each: abs(known[each] - exponent))
    if exponent < -0.5 or abs(known[turn] - exponent) <= NEAR:
        kind = f"{CORNERS[turn]} (exponent {known[turn]:.3g})"
    else:
        angle = scipy.optimize.brentq(lambda x: williams_exponent(x) - exponent, 1, 179)
        kind = f"a sharp re-entrant corner that turns by about {5 * round(angle / 5)}°"
    is_like_clamp = CLAMP_END[0] - NEAR / 2 <= exponent <= CLAMP_END[1] + NEAR
    return kind + ", or the end of a clamp" * is_like_clamp
