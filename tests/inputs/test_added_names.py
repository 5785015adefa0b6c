"""Stored configs used some names before parameters and quantities had them."""

import pytest

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare

from support import BAR

SHAFT = BAR | {"load": "torsion"}
PLAIN = prepare("stepped-bar", {"set": SHAFT}).studies[0].entries[0].case


def study(**given):
    return notchproof.run_study("stepped-bar", **{"set": SHAFT, "solvers": "fem"} | given)


@pytest.fixture
def table(tmp_path):
    (tmp_path / "shafts.csv").write_text("name,bore (in),radius (mm)\na,10,2\nb,,2\n")
    return tmp_path / "shafts.csv"


def test_a_variable_keeps_its_name_its_column_and_the_cases_id():
    found = study(variables={"force": [5], "bore": 12, "gradient": 3, "plane": 1})
    (case,), (row, _) = found.cases, found.results
    assert (case.id, [each.quantity for each in case.results]) == (PLAIN.id, ["kt", "peak_angle"])
    assert (row["force"], row["bore"], row["gradient"], row["plane"]) == (5, 12, 3, 1)
    assert "the parameter bore is not set. `set: {bore: bore}` sets it." in case.notes[0]
    assert len(case.notes) == 3


def test_a_column_that_an_expression_reads_stays_the_users(table):
    table.write_text("bore (cm),radius (mm),peak_stress\n1,2,7\n")
    given = SHAFT | {"large": "4 * bore + 0 * peak_stress"}
    (case,) = study(set=given, cases=table, units={"length": "mm"}).cases
    assert (case.id, case.variables) == (PLAIN.id, {"bore": 10, "peak_stress": 7})
    assert "bore is not set" in case.notes[-1]


def test_an_ignored_column_stays_ignored_until_it_is_handed_over(table):
    cases = study(cases=table, ignore_columns="bore").cases
    assert {case.id for case in cases} == {PLAIN.id}
    assert "bore is not set" in cases[0].notes[-1]
    table.write_text(table.read_text().replace("(in)", "(mm)"))
    hollow, solid = study(set=SHAFT | {"bore": "bore"}, cases=table, ignore_columns="bore").cases
    assert (hollow.parameters["bore"], solid.id) == (10, PLAIN.id)
    assert "is not set" not in " ".join(hollow.notes)


def test_any_other_column_is_the_parameter_and_switches_all_on(table):
    table.write_text("name,bore,peak_mises\na,10,2\nb,,\n")
    found = study(cases=table)
    assert [row["bore"] for row in found.results if row["quantity"] == "kt"] == [10, None]
    assert "gradient" in {each.quantity for each in found.cases[0].results}
    assert "gradient" not in {each.quantity for each in found.cases[1].results}
    assert [row["predicted"] for row in found.comparisons if row["formula"] == "given"] == [2]


def test_where_both_have_a_value_the_users_column_keeps_the_name():
    (row, *_) = study(set=SHAFT | {"bore": "2 * bore"}, variables={"bore": 5}).results
    assert (row["bore"], row["parameter:bore"]) == (5, 10)


def test_an_added_parameter_has_no_column_until_a_case_sets_it():
    assert not {"bore", "force", "plane"} & study().results[0].keys()
    (case,) = study(set=SHAFT | {"bore": 0}).cases
    assert (case.id, case.parameters["bore"]) == (PLAIN.id, 0)


def test_loads_that_stayed_the_users_are_named_in_the_refusal():
    with pytest.raises(BadInput, match=r"all 0.*`set: {torque: torque}` sets it"):
        study(set=SHAFT | {"load": "combined"}, variables={"torque": [1, 2]})


def test_what_was_asked_for_and_does_not_apply_gets_a_note():
    cases = [{}, {"load": "combined", "torque": 1}]
    single, combined = study(cases=cases, quantities="kt,peak_stress").cases
    assert (single.notes, combined.notes) == (
        (),
        ("`quantities` asks for kt, which this case does not take.",),
    )
