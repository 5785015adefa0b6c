"""Whatever is typed gives a value or a BadInput, and nothing else."""

import contextlib
import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from notchproof import BadInput
from notchproof.inputs.config_file import read_config
from notchproof.inputs.expressions import expression
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.cases.case import Case
from notchproof.solvers.interface.request import Recipe
from notchproof.studies.project import Project

from support import BAR

ARITHMETIC = st.recursive(
    st.sampled_from(["x", "2.5", "0.125", "3"]),
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*/"), inner).map(lambda parts: f"({' '.join(parts)})")
        | inner.map("sin({})".format)
    ),
    max_leaves=8,
)
WORDS = st.sampled_from(
    [
        "radius",
        "x",
        "round",
        "kt",
        "from",
        "to",
        "count",
        "10%",
        "1/0",
        "2*x",
        "start",
        "line",
        "name",
        "",
        "noda-takase",
    ]
)
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 50) | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=6,
)


@given(ARITHMETIC)
def test_arithmetic_is_pythons(text):
    try:
        expected = eval(text, {"x": 1.7, "sin": math.sin})
    except ZeroDivisionError:
        with pytest.raises(BadInput, match="division by zero"):
            expression(text)({"x": 1.7})
    else:
        assert expression(text)({"x": 1.7}) == pytest.approx(expected)


@settings(max_examples=300)
@given(st.text("x1.9e()*/+-<=,'[]_ ", max_size=12))
def test_any_text_gives_a_plain_value_or_a_refusal(text):
    with contextlib.suppress(BadInput):
        assert isinstance(expression(text)({"x": 2.0}), float | int | str)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "x.__class__",
        "().__class__",
        "[1] * 9",
        "'a' * 10**9",
        "lambda: 1",
        "open('f')",
        "9**9**9**9",
        "1 << 9**9",
        "f'{x}'",
        "(y := 1)",
        "sqrt(x=1)",
        "x[0]",
        "-" * 4000 + "1",
        "(" * 3000,
    ],
    ids=lambda text: text[:20],
)
def test_an_expression_cannot_reach_python_or_run_long(text):
    with pytest.raises(BadInput):
        expression(text)({"x": 2.0})


@settings(max_examples=400)
@given(data=st.data())
def test_any_change_to_a_config_is_read_or_refused_in_one_line(data, tmp_path_factory):
    drawn = [{"start": [0, 0]}, {"line": [2, 0], "support": "y"}]
    drawn += [{"arc": [0, 2], "centre": [0, 0], "normal": 1}, {"line": [0, 0], "support": "x"}]
    config = {
        "formulas": {"f": {"specimen": "stepped-bar", "value": "1 + x", "valid": "radius < 3"}},
        "require": {"f": "5%"},
        "studies": {
            "s": {
                "specimen": "stepped-bar",
                "set": {"section": "round", "load": "bending", "large": 40, "radius": "x"},
                "variables": {"x": {"from": 1, "to": 2, "count": 3}},
                "sweep": {"poisson": [0.3]},
                "cases": [{"name": "a", "small": 30, "kt": 2}],
                "limit": {"formula": "f", "over": "x", "tolerance": "1%"},
                "fit": {"variables": {"u": "radius"}, "degrees": {"u": 1}},
            },
            "t": {
                "specimen": "outline",
                "set": {"boundary": drawn, "holes": [{"centre": [0.7, 0.7], "radius": 0.2}]},
            },
        },
    }
    parent = config
    while True:
        key = data.draw(
            st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent)))
        )
        if not isinstance(parent[key], dict | list) or data.draw(st.integers(0, 5)) == 5:
            break
        parent = parent[key]
    parent[key] = data.draw(ANYTHING)
    (path := tmp_path_factory.mktemp("fuzz") / "config.yaml").write_text(json.dumps(config))
    message = "config.yaml"
    try:
        file = read_config(path)
        Project(file.config, file.places).check()
    except BadInput as error:
        message = str(error)
    assert "config.yaml" in message
    assert "\n" not in message


def test_a_cases_id_never_changes():
    def id_of(recipe=None, **changes):
        return Case.build(specimen_named("stepped-bar").build(BAR | changes), recipe=recipe).id

    assert (
        id_of()
        == id_of(large=4e1, radius=2 + 1e-13, poisson=0.3, section="Round")
        == "ce8c2345ad9ed921d"
    )
    assert id_of(Recipe(50, 2)) == "cf62d2e7ff4608d05"
    assert id_of(radius=2.000001) != id_of() != id_of(stress=2)
