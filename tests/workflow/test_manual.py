"""The manual's commands and the examples run, and the papers' run finds what the manual says."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
from ruamel.yaml import YAML

from support import ROOT, rows, summary

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
CONFIGS = [
    ROOT / "config.yaml",
    ROOT / "audit.yaml",
    ROOT / "notchproof" / "starter.yaml",
    *(ROOT / "examples").glob("*.yaml"),
]


def blocks(page):
    return re.findall(r"^```(sh|python|yaml|text)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def is_printed_as(shown, printed):
    """Another machine's mesh may move a value within the accuracy, and an error bar further."""
    (words, *numbers), (own_words, *own_numbers) = map(words_and_numbers, (shown, printed))
    return words == own_words and numbers == pytest.approx(own_numbers, rel=5e-3, abs=0.02)


def words_and_numbers(line):
    parts = re.split(r"([-+]?\d[\d.]*(?:e[-+]\d+)?)", re.sub(r"± \S+", "", line))
    return "".join(parts[::2]).split(), *(float(each.rstrip(".")) for each in parts[1::2])


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [each for each in PAGES if {"sh", "python"} & dict(blocks(each)).keys()],
    ids=lambda each: each.name,
)
def test_a_pages_commands_run(page, tmp_path):
    """`sh` and `python` blocks run in order. A `yaml` block headed by a name is that file.
    Each line of a `text` block was printed by the block before it."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    printed = []
    for kind, text in blocks(page):
        if kind == "text":
            for line in filter(lambda each: each.strip(" …"), text.splitlines()):
                assert any(is_printed_as(line, each) for each in printed), (line, printed)
            continue
        if kind == "yaml":
            if named := re.match(r"# (\S+\.yaml)\n", text):
                (tmp_path / named[1]).write_text(text, "utf-8")
            continue
        program = ["bash", "-e"] if kind == "sh" else [sys.executable]
        done = subprocess.run(
            [*program, "-c", text], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, text + done.stdout + done.stderr
        printed = (done.stdout + done.stderr).splitlines()


def test_the_manual_runs_every_example():
    commands = "".join(text for page in PAGES for kind, text in blocks(page) if kind == "sh")
    assert not [
        each.name
        for each in (ROOT / "examples").iterdir()
        if each.suffix in (".yaml", ".py") and each.name not in commands
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda each: each.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]


def test_the_json_schema_takes_our_configs_and_refuses_a_misspelling():
    validator = jsonschema.Draft202012Validator(
        json.loads((ROOT / "notchproof" / "config.schema.json").read_text())
    )
    for config in CONFIGS:
        validator.validate(YAML(typ="safe").load(config))
    assert not validator.is_valid(
        {"studies": {"s": {"specimen": "stepped-bar", "set": {"raduis": 1}}}}
    )


@pytest.mark.papers
def test_the_papers_run_is_held_to_the_whole_baseline():
    run = summary(ROOT / "results")
    assert run["verdicts"] == dict.fromkeys(("verification", "findings", "regression"), "pass")
    assert (run["partial"], run["changes"]) == (False, [])


@pytest.mark.papers
def test_the_papers_run_finds_what_an_independent_solver_found():
    """The figures come from NGSolve's converged results, and are given to 0.1 %."""
    compared = rows(ROOT / "results" / "comparisons.csv")
    for study, formula, span in (
        ("round-bending", "noda-takase-table", (-0.2, 3.9)),
        ("flat-tension", "noda-takase-table", (-2.1, 1.0)),
        ("torus", "murakami-table", (-3.7, 2.4)),
    ):
        found = [
            100 * float(row["deviation"])
            for row in compared
            if (row["study"], row["formula"]) == (study, formula)
        ]
        assert (min(found), max(found)) == pytest.approx(span, abs=0.1)
    claims = {
        (each["formula"], each["specimen"]): each["claim"]
        for each in summary(ROOT / "results")["findings"]
    }
    assert (claims["noda-takase", "stepped-bar"], claims["fillet-refit", "stepped-bar"]) == (
        "fails",
        "holds",
    )
