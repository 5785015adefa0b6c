"""A case is the same in any mix of units and by any route, or else it is refused."""

import contextlib
import json
import math

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare, typed_case
from notchproof.calculator.page_units import as_labelled, restated
from notchproof.calculator.query import Query
from notchproof.cli.words import specimen_and_settings
from notchproof.inputs.config_file import read_config
from notchproof.studies.project import Project

MM = {"length": "mm", "stress": "MPa"}
LBF, INCH, KGF = 0.45359237 * 9.80665, 25.4, 9.80665  # by definition
# In mm, MPa, N and degrees.
SIZES = {
    "length": {"mm": 1, "cm": 10, "m": 1e3, "in": INCH, "µm": 1e-3, "ft": 12 * INCH},
    "stress": {"MPa": 1, "Pa": 1e-6, "GPa": 1e3, "ksi": 1e3 * LBF / INCH**2, "psi": LBF / INCH**2},
    "force": {"N": 1, "kN": 1e3, "daN": 10, "KIPS": 1e3 * LBF, "lbf": LBF, "kgf": KGF},
    "moment": {"N·mm": 1, "Nm": 1e3, "KNm": 1e6, "in kip": 1e3 * LBF * INCH, "kgf·m": 1e3 * KGF},
    "angle": {"deg": 1, "rad": math.degrees(1)},
}
FOR_PINT = {"KIPS": "kip", "N·mm": "N*mm", "Nm": "N*m", "KNm": "kN*m", "in kip": "inch*kip"}
CASES = {
    "stepped-bar": (
        {"section": "round", "load": "combined"},
        {"large": ("length", 40), "small": ("length", 30), "radius": ("length", 2)}
        | {"force": ("force", 7000), "moment": ("moment", 9e4), "torque": ("moment", 3e5)},
    ),
    "weld-fillet": (
        {"load": "bending"},
        {"thickness": ("length", 10), "height": ("length", 6), "length": ("length", 8)}
        | {"radius": ("length", 1), "angle": ("angle", 45), "stress": ("stress", 120)},
    ),
    "compact-tension": (
        {},
        {"width": ("length", 50), "crack": ("length", 25), "thickness": ("length", 12.5)}
        | {"force": ("force", 5000)},
    ),
}
IN_A_STUDY = ("config", "cell", "header", "expression", "variable")
QUANTITY = pint.UnitRegistry().Quantity


def by_a_study(specimen, words, values, routes, units, folder):
    study, columns = {"specimen": specimen, "set": dict(words), "variables": {}}, {"name": "a"}
    for (name, (number, unit)), route in zip(values.items(), routes, strict=False):
        if route == "config":
            study["set"][name] = f"{number!r} {unit}"
        elif route == "cell":
            columns[name] = f"{number!r} {unit}"
        elif route == "header":
            columns[f"{name} ({unit})"] = repr(number)
        else:
            study["set"][name] = f"1.5 * own_{name}"
            if route == "expression":
                columns[f"own_{name} ({unit})"] = repr(number / 1.5)
            else:
                study["variables"][f"own_{name}"] = f"{number / 1.5!r} {unit}"
    if len(columns) > 1:
        table = f"{','.join(columns)}\n{','.join(columns.values())}\n"
        (folder / "cases.csv").write_text(table, "utf-8")
        study["cases"] = "cases.csv"
    (folder / "config.yaml").write_text(json.dumps({"units": units, "studies": {"s": study}}))
    file = read_config(folder / "config.yaml")
    return Project(file.config, file.places)


def by_one_route(specimen, words, values, route, units):
    typed = words | {name: f"{number!r} {unit}" for name, (number, unit) in values.items()}
    chosen = {f"units.{key}": unit for key, unit in (units or {}).items()}
    if route == "flag":
        pairs = (f"{key}={value}" for key, value in (typed | chosen).items())
        return typed_case(*specimen_and_settings([specimen, *pairs]))
    if route == "calculator":
        return as_labelled(Query.of({"specimen": specimen, **typed, **chosen}.items())).project()
    if route == "pint":
        typed |= {k: QUANTITY(n, FOR_PINT.get(unit, unit)) for k, (n, unit) in values.items()}
    return prepare(specimen, {"set": typed, "units": units})


def in_mm_and_newtons(project, kinds, stated=None):
    (entry,) = project.studies[0].entries
    units = stated or entry.units
    length, stress = (SIZES[key][units[key]] for key in ("length", "stress"))
    sizes = {"length": length, "stress": stress, "angle": 1}
    sizes |= {"force": stress * length**2, "moment": stress * length**3}
    return {k: getattr(entry.case.specimen, k) * sizes[kind] for k, (kind, _) in kinds.items()}


SYSTEMS = st.fixed_dictionaries({key: st.sampled_from([*SIZES[key]]) for key in MM})


@settings(max_examples=250)
@given(specimen=st.sampled_from([*CASES]), units=st.none() | SYSTEMS, data=st.data())
def test_the_same_case_in_any_units_by_any_route(specimen, units, data, tmp_path_factory):
    words, kinds = CASES[specimen]
    values = {}
    for name, (kind, size) in kinds.items():
        unit = data.draw(st.sampled_from([*SIZES[kind]]))
        values[name] = size / SIZES[kind][unit], unit
    route = data.draw(st.sampled_from(["study"] * 4 + ["flag", "python", "pint", "calculator"]))
    if route == "study":
        routes = [data.draw(st.sampled_from(IN_A_STUDY)) for _ in values]
        project = by_a_study(specimen, words, values, routes, units, tmp_path_factory.mktemp("u"))
    else:
        project = by_one_route(specimen, words, values, route, units)
    # Every value has its unit, so none may be refused. Parameters hold 12 digits.
    expected = {name: size for name, (_, size) in kinds.items()}
    assert in_mm_and_newtons(project, kinds) == pytest.approx(expected, rel=1e-10)


@given(units=st.none() | st.just(MM), data=st.data())
def test_a_unit_beside_bare_numbers_is_converted_or_refused(units, data, tmp_path_factory):
    """The bare ones are in mm and N."""
    words, kinds = CASES["stepped-bar"]
    name = data.draw(st.sampled_from(["force", "moment", "torque"]))
    unit = data.draw(st.sampled_from([*SIZES[kinds[name][0]]]))
    bare = words | {key: size for key, (_, size) in kinds.items() if key != name}
    values = {name: (kinds[name][1] / SIZES[kinds[name][0]][unit], unit)}
    routes, folder = [data.draw(st.sampled_from(IN_A_STUDY))], tmp_path_factory.mktemp("u")
    with contextlib.nullcontext() if units else contextlib.suppress(BadInput):
        project = by_a_study("stepped-bar", bare, values, routes, units, folder)
        found = in_mm_and_newtons(project, kinds, MM)
        assert found == pytest.approx({key: size for key, (_, size) in kinds.items()})


@given(specimen=st.sampled_from([*CASES]), systems=st.lists(SYSTEMS, min_size=1, max_size=3))
def test_a_change_of_unit_in_the_calculator_keeps_the_case(specimen, systems):
    words, kinds = CASES[specimen]
    typed = words | {name: str(size) for name, (_, size) in kinds.items()}
    typed |= {"small": "large - 10", "radius": "small / 15"} if "small" in typed else {}
    query = Query(specimen, typed | {f"units.{key}": unit for key, unit in MM.items()})
    for units in systems:
        chosen = {f"units.{key}": unit for key, unit in units.items()}
        query = query.plus(**restated(query, units), **chosen)
    found = in_mm_and_newtons(as_labelled(query).project(), kinds, systems[-1])
    # The page's own table has the psi to 7 digits.
    assert found == pytest.approx({name: size for name, (_, size) in kinds.items()}, rel=1e-6)
    assert query.words.get("radius") == "small / 15" or "small" not in typed


def test_a_load_factor_on_a_column_of_torques(tmp_path):
    (path := tmp_path / "a.csv").write_text("name,Tq (N·m)\nrated,200\n", "utf-8")
    shaft = {"section": "round", "load": "combined", "large": 40, "small": 30, "radius": 2}
    asked = {"units": MM, "solvers": "fem", "quantities": "peak_mises"}
    found = notchproof.run_study(
        "stepped-bar", set=shaft | {"torque": "1.5 * Tq"}, cases=path, **asked
    )
    assert found.cases[0]["peak_mises"].value == pytest.approx(145.3, abs=0.05)


def worked_out(tmp_path, table, given, specimen="stepped-bar", **more):
    (path := tmp_path / "a.csv").write_text(table, "utf-8")
    words, kinds = CASES[specimen]
    plain = words | {name: size for name, (_, size) in kinds.items()}
    entry = prepare(specimen, {"set": plain | given, "cases": path} | more).studies[0].entries[0]
    return [getattr(entry.case.specimen, name) for name in given], " ".join(entry.notes)


@pytest.mark.parametrize("units", [MM, None])
@pytest.mark.parametrize(
    ("table", "given", "variables", "expected"),
    [
        ("Tq (N·m)\n200", {"torque": "1000 * Tq"}, {}, [2e5]),
        ("Tq (N·m)\n200", {"torque": "1.5 * Tq * 10 ** 3"}, {}, [3e5]),
        ("Tq (N·m)\n200", {"torque": "Tq / 0.001"}, {}, [2e5]),
        ("Tq (N·m)\n200", {"torque": "1000 * T"}, {"T": "1.5 * Tq"}, [3e5]),
        ("Tq (N·m)\n200", {"torque": "k * Tq"}, {"k": 1000}, [2e5]),
        ("F1 (kN),L1 (m)\n2,0.1", {"moment": "F1 * L1 * 1e6"}, {}, [2e5]),
        ("F1 (lbf)\n100", {"force": "4.45 * F1"}, {}, [445]),
        ("mass (kg)\n100", {"moment": "mass * g * 50"}, {"g": 9.81}, [49050]),
        ("a1 (in),a2 (in)\n0.05,0.05", {"radius": "(a1 + a2) * 25.4"}, {}, [2.54]),
    ],
)
def test_an_expression_may_apply_the_factor_itself(
    table, given, variables, expected, units, tmp_path
):
    found, notes = worked_out(tmp_path, table, given, units=units, variables=variables)
    assert found == pytest.approx(expected)
    assert "as an expression converts it" in notes


@pytest.mark.parametrize(
    ("table", "given", "variables", "expected"),
    [
        # The factor is another name's, or is a lever.
        ("M1 (N·m),F1 (kN)\n5,2", {"moment": "M1 + 1000 * F1 * 30"}, {}, [65e3]),
        ("F1 (kN)\n2", {"moment": "F1 * arm"}, {"arm": 1000}, [2e6]),
        ("h (in)\n0.1", {"radius": "h * 25.4", "small": "12 * h"}, {}, [2.54, 30.48]),
        ("F1 (kN),A (cm²)\n2,4", {"force": "F1 / A * 100"}, {}, [500]),
        ("P1 (kW),n (rpm)\n10,1000", {"torque": "9.55e6 * P1 / n"}, {}, [95500]),
    ],
)
def test_any_other_use_sees_the_converted_value(table, given, variables, expected, tmp_path):
    found, _ = worked_out(tmp_path, table, given, units=MM, variables=variables)
    assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    ("column", "text"),
    [
        (f"th (rad)\n{math.pi / 6}", "th + 0"),
        (f"th (rad)\n{math.pi / 6}", "degrees(th)"),
        (f"th (rad)\n{math.pi / 6}", "th * 180 / pi"),
        (f"th (rad)\n{math.pi / 6}", "60 * sin(th)"),
        (f"th (rad)\n{math.pi / 6}", "60 * sin(radians(th))"),
        ("th (deg)\n30", "60 * sin(th * pi / 180)"),
    ],
)
def test_angles(column, text, tmp_path):
    found, _ = worked_out(tmp_path, column, {"angle": text}, "weld-fillet")
    assert found == pytest.approx([30])


def test_stresses_in_mixed_units_are_added_in_one(tmp_path):
    table, given = "s1 (MPa),s2 (ksi)\n100,10", {"stress": "s1 + s2"}
    assert worked_out(tmp_path, table, given, "weld-fillet")[0] == pytest.approx([168.94757])


@pytest.mark.parametrize(
    ("table", "given", "more", "message"),
    [
        ("Tq (N·m)\n200", {"torque": "1.5 * Tq"}, {}, "Tq has a unit, so the lengths need one"),
        ("h\n0.1 in\n2 mm", {"radius": "h * 25.4"}, {"units": MM}, "its values differ in unit"),
        ("th (deg)\n30", {"radius": "4 * sin(th)"}, {}, r"Write sin\(radians"),
        ("F1 (t)\n2", {"force": "2 * F1"}, {"units": MM}, "could be a symbol or a unit"),
    ],
)
def test_what_can_be_read_in_two_ways_is_refused(table, given, more, message, tmp_path):
    with pytest.raises(BadInput, match=message):
        worked_out(tmp_path, table, given, **more)


@pytest.mark.parametrize(
    ("table", "given", "expected"),
    [
        ("large (mm),h (in)\n40,0.1", {"radius": "h * 25.4"}, [2.54]),
        ("large (mm),Tq (N·m)\n40,200", {"torque": "1000 * Tq"}, [2e5]),
        ("large (m),F1 (kN)\n40,2", {"force": "1000 * F1"}, [2000]),
        ("Tq (N·mm)\n200", {"torque": "1.5 * Tq"}, [300]),
    ],
)
def test_a_stored_study_with_no_units_that_was_right_stays_so(table, given, expected, tmp_path):
    found, notes = worked_out(tmp_path, table, given)
    assert (found, "stays in" in notes) == (pytest.approx(expected), True)
