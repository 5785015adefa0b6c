import math
import shutil
import subprocess
from inspect import signature

import numpy as np
import pytest
from ruamel.yaml import YAML

import notchproof
from notchproof.compare.formulas import built_in
from notchproof.compare.symbols import Symbol, as_expression
from notchproof.inputs.expressions import expression
from notchproof.meshes.specimens.stepped_bar import SteppedBar
from notchproof.studies.fits import exports, region

from support import rows

SHAPE = {"section": "flat", "load": "tension", "large": 1}
FIT = {
    "base": "neuber-fillet",
    "variables": {"x": "ln(radius / large)", "y": "sqrt(1 - small / large)"},
}
SWEEP = {"small": [0.6, 0.7, 0.8, 0.9], "radius": [0.03, 0.06, 0.12, 0.2]}
TRIED = [
    {"large": 50.0, "small": 37.0, "radius": 2.0},
    {"large": 1.0, "small": 0.88, "radius": 0.19},
]


@pytest.fixture(scope="module")
def study():
    return notchproof.run_study(
        "stepped-bar",
        set=SHAPE,
        sweep=SWEEP,
        solvers="fem",
        fit=FIT | {"degrees": {"x": 2, "y": 2}},
    )


def in_a_spreadsheet(folder, lines):
    """Gnumeric works out the last cell of each line, with the line in row 2."""
    found = []
    for *inputs, formula in lines:
        quoted = formula.replace('"', '""')
        (folder / "in.csv").write_text(
            f'{",".join("abcdefg"[: len(inputs)])},out\n{",".join(map(str, inputs))},"{quoted}"\n'
        )
        subprocess.run(
            ["ssconvert", "--recalc", "in.csv", "out.csv"],
            cwd=folder,
            check=True,
            capture_output=True,
        )
        found.append(float(rows(folder / "out.csv")[0]["out"]))
    return found


def test_the_fit_beats_its_base_on_cases_that_it_never_saw(study):
    base = max(
        abs(row["deviation"]) for row in study.comparisons if row["formula"] == "neuber-fillet"
    )
    assert sum(study.fit.held_back) == 4
    assert abs(study.fit.worst_held_back) < base / 5


def test_config_and_python_give_the_same_numbers_and_range(study):
    (entry,) = YAML(typ="safe").load(study.fit.config)["formulas"].values()
    exec(study.fit.python, code := {})
    for bar in TRIED:
        assert code["fit_study_fit"](**bar) == pytest.approx(
            expression(entry["value"])(bar), rel=1e-12
        )
        solved = notchproof.solve("stepped-bar", **SHAPE | bar, solver="fem")["kt"].value
        assert code["fit_study_fit"](**bar) == pytest.approx(solved, rel=0.005)
    for change, valid in (({}, True), ({"load": "bending"}, False), ({"radius": 0.5}, False)):
        names = SHAPE | TRIED[0] | {"poisson": 0.3} | change
        assert expression(entry["valid"])(names) == code["fit_study_fit_is_valid"](**names) == valid


@pytest.mark.slow
def test_a_real_spreadsheet_gives_the_same_numbers(study, tmp_path):
    assert shutil.which("ssconvert"), "install Debian's gnumeric"
    lines = [[*(bar[name] for name in study.fit.inputs), study.fit.spreadsheet] for bar in TRIED]
    expected = [expression(study.fit.value)(bar) for bar in TRIED]
    for text in (
        "-a ** 2 + 2 ** -a - (a - 1) / (a * 3)",
        "2 ** a ** 2 - atan2(a, 2) + log(a, 3) + (-a) % 2",
        "ceil(a) if 1 < a < 2 and not a == 3 else pi",
    ):
        lines.append([1.5, exports.as_spreadsheet(text, ["a"])])
        expected.append(expression(text)({"a": 1.5}))
    assert in_a_spreadsheet(tmp_path, lines) == pytest.approx(expected, rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("specimen", "name", "section", "load"),
    [
        ("stepped-bar", "fillet-refit", "round", "bending"),
        ("stepped-bar", "fillet-refit", "round", "torsion"),
        ("notched-bar", "groove-refit", "round", "bending"),
        ("notched-bar", "groove-refit", "flat", "tension"),
    ],
)
def test_our_own_fits_go_into_a_spreadsheet(specimen, name, section, load, tmp_path):
    kind = {"section": section, "load": load}
    fit = {"base": name, "variables": {"x": "radius / large"}, "degrees": {"x": 0}}
    sweep = {"radius": [0.03, 0.06, 0.12, 0.2]}
    made = notchproof.run_study(
        specimen, set=kind | {"large": 1, "small": 0.7}, sweep=sweep, solvers="fem", fit=fit
    ).fit
    assert len(made.spreadsheet) < 8192  # a cell's limit
    lines = [[*(bar[each] for each in made.inputs), made.spreadsheet] for bar in TRIED]
    solved = [notchproof.solve(specimen, solver="fem", **kind | bar)["kt"].value for bar in TRIED]
    assert in_a_spreadsheet(tmp_path, lines) == pytest.approx(solved, rel=0.003)


@pytest.mark.parametrize("name", ["neuber-fillet", "noda-takase", "pilkey"])
def test_a_formulas_code_and_its_expression_agree_on_every_branch(name):
    own = next(each for each in built_in() if (each.name, each.specimen) == (name, "stepped-bar"))
    kind = {"section": "round", "load": "bending"}
    text = as_expression(
        lambda: own.function(SteppedBar(**kind, **{key: Symbol(key) for key in TRIED[0]}), {}, {})
    )
    for bar in (
        *TRIED,
        {"large": 1.0, "small": 0.5, "radius": 0.2},
        {"large": 1.0, "small": 0.95, "radius": 0.04},
    ):
        assert eval(text, vars(math) | bar) == pytest.approx(
            own.evaluate(SteppedBar(**kind, **bar), {}, {}), rel=1e-12
        )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"degrees": {"x": 4, "y": 1}}, "cannot fix them"),
        ({"degrees": {"x": 1}}, "one degree for each variable"),
        (
            {"degrees": {"x": 1, "y": 1}, "base": "noda-takase-table"},
            "does not predict kt for every case",
        ),
        ({"degrees": {"x": 1}, "variables": {"x": "large"}}, "the same in every case"),
    ],
)
def test_a_fit_that_cannot_be_made_is_refused(change, cause):
    with pytest.raises(notchproof.BadInput, match=cause):
        notchproof.run_study("stepped-bar", set=SHAPE, sweep=SWEEP, fit=FIT | change)


def holds(study, **changes):
    """By the config's entry and by the Python, which must agree."""
    names = SHAPE | {"poisson": 0.3} | changes
    exec(study.fit.python, code := {})
    (found,) = {expression(study.fit.valid)(names), code["fit_study_fit_is_valid"](**names)}
    return found


def test_a_fit_holds_only_where_its_study_kept_two_parameters_tied():
    tied = notchproof.run_study(
        "stepped-bar",
        set=SHAPE | {"small": "0.95 - 5 * radius"},
        sweep={"radius": {"from": 0.02, "to": 0.12, "count": 6}},
        solvers="fem",
        fit={"variables": {"x": "ln(radius / large)"}, "degrees": {"x": 2}},
    )
    assert holds(tied, radius=0.05, small=0.7)
    assert holds(tied, large=100, radius=5, small=70)
    assert not holds(tied, radius=0.05, small=0.68)
    assert not holds(tied, radius=0.12, small=0.85)
    assert not holds(tied, radius=0.05, small=0.7, poisson=0.2)
    assert not holds(tied, radius=0.05, small=0.7, ikeda_e=3, ikeda_g=0)


def test_a_fit_in_a_length_itself_holds_only_at_that_size():
    fit = {"variables": {"x": "radius"}, "degrees": {"x": 1}}
    sweep = {"radius": [0.05, 0.1, 0.15, 0.2]}
    sized = notchproof.run_study(
        "stepped-bar", set=SHAPE | {"small": 0.5}, sweep=sweep, solvers="fem", fit=fit
    )
    assert holds(sized, small=0.5, radius=0.12)
    assert not holds(sized, large=2, small=1, radius=0.12)


GRID = [(a, b) for a in (1, 2, 4, 5, 10, 20) for b in (0.1, 0.3, 0.5)]
ARMS = [(a, 0) for a in range(6)] + [(0, b) for b in range(1, 6)]
SHEARED = [(a, a * b) for a in np.linspace(0.1, 0.8, 8) for b in np.geomspace(0.25, 4, 5)]


@pytest.mark.parametrize(
    ("samples", "inside", "outside"),
    [
        (GRID, [(1.4, 0.2), (15, 0.4), (4.5, 0.1)], [(21, 0.3)]),
        (ARMS, [(2.5, 0), (0, 4.5)], [(5, 5), (2, 2), (4, 1)]),
        (SHEARED, [(0.15, 0.1), (0.45, 0.6), (0.75, 2)], [(0.1, 3), (0.8, 0.03)]),
        ([(a, 1) for a in (-3, -2, -1, 20, 21, 22)], [(-1.5, 1), (20.5, 1)], [(10, 1), (21, 2)]),
        ([(a, 1 / a) for a in range(1, 7)], [(2.5, 0.4)], [(2.5, 0.45)]),
    ],
)
def test_the_range_is_the_space_near_the_samples(samples, inside, outside):
    columns = dict(zip("ab", np.array(samples, float).T, strict=True))
    valid = expression(" and ".join(region.conditions(columns)))
    for a, b in (*samples, *inside, *outside):
        assert valid({"a": a, "b": b}) == ((a, b) not in outside), (a, b)


@pytest.mark.slow
def test_the_range_of_many_scattered_samples_can_still_be_pasted():
    samples = np.random.default_rng(1).uniform(1, 2, (600, 3))
    samples = samples[np.abs(samples - 1.5).max(1) > 0.3]
    valid = expression(" and ".join(region.conditions(dict(zip("abc", samples.T, strict=True)))))
    assert all(valid(dict(zip("abc", each, strict=True))) for each in samples[:40])
    assert not valid(dict.fromkeys("abc", 1.5))


def test_the_exported_python_accepts_the_studys_own_cases():
    """Their length over their width is 4 only to the 12 digits that each is rounded to."""
    found = notchproof.run_study(
        "holed-plate",
        set={"semi_across": 1, "semi_along": "1 / ab", "width": "2 * (1 + room / ab ** 2)"},
        variables={"ab": [1, 1.5, 3], "room": {"from": 0.5, "to": 50, "count": 4, "scale": "log"}},
        fit={"name": "own", "variables": {"x": "semi_across / width"}, "degrees": {"x": 1}},
        solvers="bem",
        accuracy="2%",
    )
    exec(found.fit.python, made := {})
    is_valid = made["fit_own_is_valid"]
    for case in found.cases:
        own = {k: v for k, v in case.parameters.items() if k in signature(is_valid).parameters}
        assert is_valid(**own)
        assert not is_valid(**own | {"length": 1.01 * own["length"]})
