"""Fits of the user's own form, the objectives, and formulas that can be printed."""

import re

import numpy as np
import pytest
import scipy
from matplotlib.mathtext import MathTextParser

import notchproof
from notchproof.inputs.expressions import expression
from notchproof.studies.fits.latex import as_latex

POWER_LAW = {
    "form": "1 + a * (radius / small) ** b * (large / small - 1) ** c",
    "coefficients": {"a": 1, "b": -0.1, "c": 0},
}
POLYNOMIAL = {
    "variables": {"x": "ln(radius / small)", "y": "small / large"},
    "degrees": {"x": 2, "y": 1},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    usual = {"set": {"section": "round", "load": "torsion", "large": 40}, "solvers": "fem"}
    usual |= {"sweep": {"small": [20, 25, 30, 35], "radius": [0.7, 1.4, 2.8, 5.6]}}
    usual["cache"] = tmp_path_factory.mktemp("cache")
    return lambda fit, **more: notchproof.run_study("stepped-bar", **usual | more, fit=fit)


def deviations(study):
    value = expression(study.fit.value)
    return np.array([value(case.parameters) / case["kt"].value - 1 for case in study.cases])


def test_a_form_finds_the_exact_solutions_coefficients():
    """Inglis: K_t = 1 + 2 a/b. A plate of 500 holes' widths is infinite to 0.001 %."""
    fit = notchproof.run_study(
        "holed-plate",
        set={"width": 1000, "semi_across": 1},
        sweep={"semi_along": [0.5, 0.7, 1, 1.4, 2, 3]},
        solvers="fem",
        quantities="kt_gross",
        fit={
            "quantity": "kt_gross",
            "form": "p + q * (semi_across / semi_along) ** n",
            "coefficients": {"p": 0, "q": 1, "n": "1/2"},
        },
    ).fit
    assert fit.coefficients == pytest.approx({"p": 1, "q": 2, "n": 1}, abs=2e-3)  # twice `accuracy`
    assert (fit.converged, fit.undetermined) == (True, ())


@pytest.mark.parametrize("kind", [POWER_LAW, POLYNOMIAL])
def test_each_objective_does_what_it_says_after_rounding(run, kind):
    studies = [run(kind | {"objective": each}) for each in ("least-squares", "minimax", "safe")]
    squares, minimax, safe = found = [*map(deviations, studies)]
    assert abs(minimax).max() < abs(squares).max()
    assert 0 <= safe.min() < 0.1 * safe.max() < 0.23 * abs(minimax).max()
    for study, own in zip(studies, found, strict=True):
        assert study.fit.worst == pytest.approx(max(own, key=abs))
        assert 100 * abs(own).max() <= float(re.search(r'claimed: "(.*)%', study.fit.config)[1])
        for value in study.fit.coefficients.values():
            assert float(f"{value:.5g}") == value
            assert f"{abs(value):g}" in study.fit.latex
        MathTextParser("path").parse(f"${study.fit.latex}$")


def test_minimax_meets_a_linear_program(run):
    """The form is linear in its coefficients, so the simplex method has the exact answer."""
    form = {"form": "a + b * sqrt(small / radius)", "coefficients": {"a": 0, "b": 0}}
    study = run(form | {"objective": "minimax"})
    terms = np.array(
        [[1, (c.parameters["small"] / c.parameters["radius"]) ** 0.5] for c in study.cases]
    )
    terms /= np.array([[case["kt"].value] for case in study.cases])
    ones = np.ones((len(terms), 1))
    limits = np.block([[terms, -ones], [-terms, -ones]]), np.append(ones, -ones)
    least = scipy.optimize.linprog([0, 0, 1], *limits, bounds=(None, None)).fun
    assert least <= abs(study.fit.worst) <= least + 1e-3  # what rounding may add


def test_a_safe_gradient_is_never_too_steep(run):
    fit = {"form": "a / radius + b / small", "coefficients": {"a": 1, "b": 2}, "objective": "safe"}
    assert max(run(fit | {"quantity": "gradient"}).fit.deviations) <= 0


def test_coefficients_that_are_not_determined_are_named(run):
    study = run({"form": "a * b * (radius / small) ** c", "coefficients": {"a": 1, "b": 2, "c": 0}})
    assert (study.fit.undetermined, study.faults) == (("a", "b"), ())
    fit = study.fit
    assert all("do not determine a, b" in t for t in (repr(study), fit.config, fit.python, fit.tex))


@pytest.mark.parametrize(
    "fit",
    [
        # A form that changes sign cannot be above every K_t.
        {"form": "a * (small - 27)", "coefficients": {"a": 1}, "objective": "safe"},
        # The best exponent is negative. From this start it tends to 0, while a grows without end.
        {"form": "a * (1 - (radius / small) ** b) + c", "coefficients": {"a": 1, "b": 1, "c": 1}},
    ],
)
@pytest.mark.slow
def test_a_fit_that_does_not_converge_fails_verification(run, fit):
    study = run(fit)
    assert not study.fit.converged
    assert "did not converge" in str(study.fit)
    assert study.faults


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (POLYNOMIAL, "takes the place of"),
        ({"coefficients": {}}, "coefficients is missing"),
        ({"coefficients": {"a": 1, "b": 1}}, "form: unknown name 'c'"),
        ({"coefficients": {"a": 1, "b": 1, "c": 1, "d": 1}}, "the form has no d"),
        ({"form": "radius", "coefficients": {"radius": 1}}, "already has a meaning"),
        ({"form": "sqrt(a - radius)", "coefficients": {"a": 1}}, "with these starting values"),
        ({"coefficients": {"a": 1, "b": "x", "c": 1}}, "coefficients.b"),
        ({"form": None}, "form is missing"),
        ({"objective": "best"}, "objective"),
    ],
)
def test_a_bad_form_is_refused(run, change, cause):
    with pytest.raises(notchproof.BadInput, match=cause):
        run(POWER_LAW | change)


def test_the_range_of_a_slanted_grid_is_short_and_keeps_its_corners_out(run):
    sweep = {"small": [20, 25, 30, 35]}
    given = {"section": "round", "load": "torsion", "large": 40, "radius": "ratio * small"}
    fit = run(POWER_LAW, set=given, sweep=sweep, variables={"ratio": [0.02, 0.04, 0.08, 0.16]}).fit
    assert "0.02 ≤ radius / small ≤ 0.16" in fit.range
    assert len(fit.range) < 200
    bar = given | {"poisson": 0.3, "small": 20}
    assert expression(fit.valid)(bar | {"radius": 3})
    assert not expression(fit.valid)(bar | {"radius": 5})


def test_coefficients_can_still_be_taken_by_position(run):
    coefficients = run(POLYNOMIAL).fit.coefficients
    assert coefficients[2:][:2] == (coefficients["c_1_0"], coefficients["c_1_1"])
    assert np.reshape(coefficients, (3, 2))[2, 1] == coefficients[-1]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a - (b - c) * -d", r"a - \left(b - c\right)\,\left(-d\right)"),
        ("-(a + b) ** 2", r"-{\left(a + b\right)}^{2}"),
        ("(-a) ** 2 * 3", r"{\left(-a\right)}^{2} \cdot 3"),
        ("a - -2 * b * c", r"a - \left(-2\,b\,c\right)"),
        ("2 * (1 / 2)", r"2 \cdot \frac{1}{2}"),
        ("h_over_rho ** c_1", r"{\left(\frac{h}{\rho}\right)}^{c_{1}}"),
        ("1.5e-07 * sqrt(my_size)", r"1.5 \times 10^{-7}\,\sqrt{\mathrm{my\_size}}"),
    ],
)
def test_latex_keeps_the_meaning(text, latex):
    assert as_latex(text) == latex
