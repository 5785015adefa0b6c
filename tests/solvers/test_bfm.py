import numpy as np
import pytest
from scipy.integrate import quad_vec

from notchproof.compare.published import published
from notchproof.solvers.bfm.cavity import Cavity
from notchproof.solvers.bfm.kernels import RINGS, ring_displacements, ring_stresses

from support import model_of

NU = 0.3
PLACES = {  # the point's radius, the ring's, and the height between them
    "near the ring": (1.0, 1.001, 0.002),
    "at middle distance": (1.0, 0.6, 0.5),
    "just inside the switch": (1.0, 1.0, 1.54),
    "just outside the switch": (1.0, 1.0, 1.56),
    "far from it": (1.0, 2.0, 300.0),
    "near the axis": (1e-4, 1.0, 0.3),
    "a ring near the axis": (1.0, 1e-3, 0.2),
}


def kelvin_round_the_ring(load, kind, r, t, dz, theta):
    """Stress and displacement in the point's cylindrical frame, by quadrature in space."""

    def frame(angle):
        return np.array(
            [[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0], [0, 0, 1]]
        )

    def of_one_force(phi):
        strength = 1 if load != "bending" else np.sin(phi) if kind == "hoop" else np.cos(phi)
        f = frame(theta) @ frame(phi)[("radial", "hoop", "axial").index(kind)] * strength
        x = frame(theta) @ (r * frame(theta)[0] + [0, 0, dz] - t * frame(phi)[0])
        size = np.linalg.norm(x)
        stress = (1 - 2 * NU) * (
            np.outer(f, x) + np.outer(x, f) - np.eye(3) * (f @ x)
        ) + 3 * np.outer(x, x) * (f @ x) / size**2
        moved = (1 + NU) * ((3 - 4 * NU) * f + x * (f @ x) / size**2) / size
        return np.vstack([-stress / size**3, moved]) / (8 * np.pi * (1 - NU))

    return quad_vec(
        of_one_force,
        theta - np.pi,
        theta + np.pi,
        epsrel=1e-11,
        epsabs=1e-18,
        points=[theta],
        limit=60,
    )[0]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("load", RINGS)
def test_kernels_match_quadrature(load, place):
    r, t, dz = PLACES[place]
    arguments = (load, NU, np.array([r]), np.array([r - t]), np.array([dz]))
    stresses, moved = ring_stresses(*arguments)[..., 0], ring_displacements(*arguments)[:, 0]
    for number, kind in enumerate(RINGS[load]):
        even = kelvin_round_the_ring(load, kind, r, t, dz, 0.0)
        odd = kelvin_round_the_ring(load, kind, r, t, dz, np.pi / 2) if load == "bending" else even
        expected = [even[0, 0], even[2, 2], even[1, 1], even[0, 2], odd[0, 1], odd[1, 2]]
        # Against what a single force gives there, since far away the ring's parts cancel.
        distance = np.hypot(r - t, dz)
        assert stresses[number] == pytest.approx(expected, rel=1e-9, abs=1e-11 / distance**2)
        assert moved[number] == pytest.approx(
            even[3, 1 if load == "torsion" else 2], rel=1e-9, abs=1e-11 / distance
        )


@pytest.mark.parametrize(
    "row", [row for row in published("murakami_tables.csv") if row["table"] == "1"]
)
def test_six_and_eight_divisions_give_the_papers_own_values(row):
    a, nu = float(row["across_over_along"]), float(row["poisson"])
    cavity = model_of("spheroidal-cavity", semi_radial=a, semi_axial=1, load="bending", poisson=nu)
    for divisions in (6, 8):
        # The paper integrates by Simpson's rule, which shows most on the flattest spheroid.
        allowed = 1e-3 if a <= 2 else 3e-3
        assert Cavity(cavity, divisions).solve().kt(1.0) == pytest.approx(
            float(row[f"kt_at_{divisions}"]), rel=allowed
        )
