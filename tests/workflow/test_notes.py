"""Nothing that is shown may be taken for something that it is not."""

import json
import re
from dataclasses import replace

import openpyxl
import pytest

import notchproof
from notchproof.compare.findings import Finding, Worst
from notchproof.compare.formula import formula
from notchproof.compare.formulas import built_in
from notchproof.meshes.specimens.stepped_bar import SteppedBar
from notchproof.report.chart import Bar

from support import BAR, command, here, summary

STRIP = {"width": 1, "load": "tension", "quantities": "k1_bueckner", "solver": "fem"}
CONFIG = """\
formulas:
  both-ways: {specimen: stepped-bar, value: 1.9 if radius < 2 else 1.2, claimed: 50%}
studies:
  shafts:
    specimen: stepped-bar
    set: {section: round, load: torsion, large: 40, small: 30}
    cases: radii.xlsx
    solvers: [fem]
  deep:
    specimen: cracked-strip
    set: {width: 1, load: tension}
    sweep: {crack: [0.3, 0.7]}
    quantities: [k1_bueckner]
    solvers: [fem]
  drawn:
    specimen: outline
    set:
      boundary: [{start: [0, 0]}, {line: [4, 0], support: y}, {line: [4, 6]},
                 {line: [0, 6], normal: 3.1}, {line: [0, 0]}]
      holes: [{centre: [2, 3], radius: 1}]
    solvers: [fem]
"""


def test_the_weight_function_past_half_the_width_has_a_note(capsys):
    deep, shallow = (notchproof.solve("cracked-strip", crack=a, **STRIP) for a in (0.7, 0.5))
    assert shallow.to_dict()["notes"] == list(shallow.notes) == []
    assert deep["k1_bueckner"].status == "ok"
    (note,) = deep.notes
    assert "half the width" in note
    assert note in str(deep)
    words = ["solve", "cracked-strip", "crack=0.7", *(f"{k}={v}" for k, v in STRIP.items())]
    assert note in here(capsys, *words).err
    assert json.loads(here(capsys, *words, "--json").out)["notes"] == [note]


@pytest.mark.slow
def test_a_run_shows_its_notes_its_loads_and_what_is_unsafe(tmp_path):
    book = openpyxl.Workbook()
    for line in ("radius", 1, 4):
        book.active.append([line])
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "radii.xlsx")
    (tmp_path / "config.yaml").write_text(CONFIG)
    terminal, results = command(tmp_path, "run"), tmp_path / "results"
    files = [(results / name).read_text("utf-8") for name in ("report.html", "summary.md")]
    for text in (terminal, *files):
        assert "deep, crack = 0.7: The weight function is used past" in text
        assert "shafts: radii.xlsx: 1 of its 2 rows is hidden" in text
        assert "12.4" in text  # the force on the outline, 4 × 3.1
        assert re.search(r"both-ways.*holds.*too high, and too low \(unsafe\)", text)
        assert re.search(r"Findings\W+NOT GATED", text)
    assert summary(results)["verdicts"]["findings"] == "pass"


def test_a_deviation_that_prints_as_zero_has_no_side():
    worst = Worst(-2e-5, 1e-6, "", "", "", "")
    finding = Finding(*("fit", "", "kt", "", ""), None, False, 1, 1, 0, 0, worst, None, "none")
    assert finding.side == "within the accuracy"
    unsafe = replace(worst, deviation=-2e-4)
    assert replace(finding, worst=unsafe, most_unsafe=unsafe).side == "too low (unsafe)"


def test_neubers_rule_is_judged_only_where_its_authors_tried_it():
    for radius, in_range in ((0.6, True), (0.5, False), (21, False)):
        case = notchproof.solve("stepped-bar", **BAR | {"radius": radius}, solver="fem")
        (neuber,) = (each for each in case.predictions if each.formula == "neuber-fillet")
        assert neuber.in_range == in_range


def test_the_listings_give_every_condition(capsys):
    ranges = {each.name: each.range for each in built_in()}
    assert all("only for bending" in ranges[name] for name in ("anthes", "kiyak", "ono"))
    listed = here(capsys, "formulas").out
    assert all(each.range in listed for each in built_in())
    assert "10 % (our reading: they say about 10 %" in listed
    with pytest.raises(TypeError, match="needs a docstring"):
        formula("mute", SteppedBar, "kt", source="", applies=lambda bar: bar.is_round)


def test_a_formula_that_is_low_within_the_error_bar_is_not_shown_as_safe():
    def states(finding):
        return [state for *_, state in Bar(finding, 1).pieces]

    low, high = (Worst(*each, "", "", "", "") for each in ((-0.11, 0.2), (0.3, 0.2)))
    finding = Finding(*("fit", "", "kf", "", ""), None, False, 2, 2, -0.11, -0.1, low, None, "none")
    assert states(finding) == ["undecided"]
    assert states(replace(finding, most_unsafe=low)) == ["unsafe"]
    both = replace(finding, highest=0.3, worst=high)
    assert states(both) == ["undecided", "safe"]
    assert both.side == "too high, and too low within the error bar"
