"""Finds the coefficients that make the relative deviations least, and rounds them."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array
from notchproof.studies.fits.holding_back import scaled_svd
from notchproof.studies.fits.model import FitModel

ROUNDING = 0.05  # how far rounding may move a deviation, as a fraction of the worst one
MOST_ROUNDING = 1e-3  # and at most, however poor the fit
SAFE_MARGIN = 0.4  # of that: a safe fit keeps so clear of 0, so that it can be rounded
LEAST_WORST = 1e-6  # no solve is closer than this, so a smaller deviation needs no more digits
MOST_STEPS = 500


@dataclass(frozen=True, eq=False)
class Optimum:
    coefficients: Array
    failure: str = ""


@dataclass(frozen=True, eq=False)
class Optimiser:
    model: FitModel
    solved: Array  # [case]
    errors: Array  # [case]: their error bars, relative
    objective: str
    safe_side: int  # the sign of a deviation that is safe
    used: Array  # [case]: whether it is fitted

    def deviations(self, coefficients: Array) -> Array:
        return np.asarray(self.model.predict(coefficients) / self.solved - 1)[self.used]

    def slopes(self, coefficients: Array) -> Array:
        """[case, coefficient], of the deviations."""
        return np.asarray(self.model.jacobian(coefficients) / self.solved[:, None])[self.used]

    def run(self, start: Array) -> Optimum:
        with np.errstate(all="ignore"):
            found = self._least_squares(start)
            if self.objective == "least-squares":
                return found
            return self._minimax(found.coefficients) if not found.failure else found

    def _least_squares(self, start: Array) -> Optimum:
        """By the trust-region method, which steps back from where the form has no value."""
        found = scipy.optimize.least_squares(
            self.deviations, start, self.slopes, x_scale="jac", gtol=1e-14, max_nfev=MOST_STEPS
        )
        advice = "Try other starting values, or another form."
        failure = f"its coefficients were still moving after {MOST_STEPS} steps. {advice}"
        return Optimum(found.x, "" if found.success else failure)

    def _minimax(self, start: Array) -> Optimum:
        """By sequential quadratic programming: the least t with every deviation within ±t. A safe
        fit has them from each case's error bar up to t.

        The unknowns are steps from the least-squares fit, along directions that each change the
        deviations by about their own size. That takes out the form's conditioning.
        """
        slopes, size = self.slopes(start), _worst(self.deviations(start))
        norms, singular, directions, is_free = scaled_svd(slopes)
        fixed = ~is_free
        steps = size * len(slopes) ** 0.5 * (directions[fixed].T / singular[fixed]) / norms[:, None]
        is_safe = self.objective == "safe"
        margin = SAFE_MARGIN * rounding_allowance(size) / size
        floor = margin + self.errors[self.used] / size

        def room(unknowns: Array) -> Array:
            own = self.safe_side * self.deviations(start + steps @ unknowns[1:]) / size
            above = own - floor if is_safe else own + unknowns[0]
            return np.asarray(np.nan_to_num(np.append(unknowns[0] - own, above), nan=-1e6))

        def room_slopes(unknowns: Array) -> Array:
            own = self.safe_side * self.slopes(start + steps @ unknowns[1:]) @ steps / size
            ones = np.ones((len(own), 1))
            return np.block([[ones, -own], [ones * (not is_safe), own]])

        first = np.eye(1 + fixed.sum())[0]
        found = scipy.optimize.minimize(
            lambda unknowns: (unknowns[0], first.copy()),
            first,
            jac=True,
            method="SLSQP",
            constraints={"type": "ineq", "fun": room, "jac": room_slopes},
            options={"maxiter": MOST_STEPS, "ftol": 1e-6},
        )
        if found.success and room(found.x).min() > -margin / 2:
            return Optimum(start + steps @ found.x[1:])
        wanted = "keep every case on the safe side" if is_safe else "make the worst deviation least"
        return Optimum(
            start,
            f"no coefficients were found that {wanted}, so these are the least-squares ones. "
            "Try another form.",
        )

    def rounded(self, coefficients: Array) -> Array:
        """Each to the last digit that matters. A safe fit stays safe."""
        exact = self.deviations(coefficients)
        allowed, floor = rounding_allowance(_worst(exact)), self.errors[self.used]
        must_stay_safe = self.objective == "safe" and (self.safe_side * exact >= floor).all()
        influences = np.abs(self.slopes(coefficients)).max(0)
        for budget in 8 * allowed / 2.0 ** np.arange(24):
            pairs = zip(coefficients.tolist(), influences.tolist(), strict=True)
            found = np.array([_round(value, budget, influence) for value, influence in pairs])
            own = self.deviations(found)
            is_safe = not must_stay_safe or (self.safe_side * own >= floor).all()
            if np.abs(own - exact).max() <= allowed and is_safe:
                return found
        return coefficients


def rounding_allowance(worst: float) -> float:
    """How far rounding may move a deviation, in a fit whose worst one has this size."""
    return min(ROUNDING * worst, MOST_ROUNDING)


def _worst(deviations: Array) -> float:
    return max(float(np.abs(deviations).max()), LEAST_WORST)


def _round(value: float, budget: float, influence: float) -> float:
    """So that one in its last place moves no deviation by more than the budget."""
    if not influence:
        return float(f"{value:.3g}")
    return round(value, -math.floor(math.log10(budget / influence))) + 0.0
