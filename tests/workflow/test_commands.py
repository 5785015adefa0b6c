import json

import meshio
import pytest

import notchproof

from support import BAR, command, here

WORDS = [f"{name}={value}" for name, value in BAR.items()]


def test_json_is_all_that_is_printed_and_is_what_python_gives(tmp_path):
    printed = json.loads(
        command(tmp_path, "solve", "--json", "stepped-bar", *WORDS, "quantities=kt")
    )
    case = notchproof.solve("stepped-bar", quantities=["kt"], **BAR)
    assert printed == case.to_dict()
    assert printed["case"].items() >= ({"specimen": "stepped-bar"} | BAR).items()
    assert [list(each) for each in printed["results"]] == [
        ["solver", "quantity", "value", "error", "status"]
    ] * 2
    for each in printed["predictions"]:
        assert each["deviation"] == pytest.approx(each["value"] / case["kt"].value - 1)
    assert case["kt"].error == min(each.error for each in case.results)
    assert not list(tmp_path.iterdir())


def test_solve_prints_a_table_and_saves_the_picture_and_the_field(tmp_path, capsys):
    files = ["--picture", tmp_path / "a.png", "--field", tmp_path / "a.vtu"]
    printed, _ = here(capsys, "solve", "stepped-bar", *WORDS, "stress=100", *files)
    assert all(word in printed for word in ("fem", "bfm", "±", "noda-takase"))
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    field = meshio.read(tmp_path / "a.vtu")
    kt = notchproof.solve("stepped-bar", solver="fem", **BAR)["kt"].value
    assert field.point_data["largest_principal"].max() == pytest.approx(
        100 * kt, rel=2e-3
    )  # sampled
    assert field.points[:, 0].max() == pytest.approx(20, rel=1e-4)
    assert "is left as it is" in here(capsys, "solve", "stepped-bar", *WORDS, *files, status=2).err


def test_a_result_shows_itself_in_a_notebook():
    shown = notchproof.solve("stepped-bar", solver="fem", **BAR)._repr_html_()
    assert shown.count("<table>") == 2
    assert "noda-takase" in shown


def test_init_overwrites_nothing(tmp_path, capsys):
    here(capsys, "init", tmp_path / "new")
    (config := tmp_path / "new" / "config.yaml").write_text("mine")
    here(capsys, "init", tmp_path / "new", status=2)
    assert config.read_text() == "mine"


def test_the_listings_give_parameters_sources_and_ranges(capsys):
    assert "semi_across" in here(capsys, "specimens").out
    assert "0.03 ≤ 2ρ/D ≤ 1" in here(capsys, "formulas").out
    with pytest.raises(SystemExit):
        here(capsys, "life", "--help")
    assert "LENGTH/cycle" in capsys.readouterr().out


def test_an_impossible_poissons_ratio_beside_a_possible_g_is_noted(capsys):
    words = [
        "holed-plate",
        "width=4",
        "semi_across=1",
        "semi_along=1",
        "ikeda_e=1",
        "ikeda_g=-3",
        "solver=bem",
    ]
    assert "need poisson > 0.5" in here(capsys, "solve", *words).err


def test_a_function_may_take_one_object_and_have_a_range_and_a_claim():
    own = notchproof.Formula(
        lambda bar: bar.large / bar.radius / 10, name="pilkey", valid=lambda radius: radius > 5
    )
    case = notchproof.solve("stepped-bar", solver="fem", formulas=[own], **BAR)
    assert [(p.value, p.in_range) for p in case.predictions if p.formula == "pilkey"] == [
        (2, False)
    ]


def test_every_public_name_is_there():
    assert all(getattr(notchproof, name).__doc__ for name in notchproof.__all__)
