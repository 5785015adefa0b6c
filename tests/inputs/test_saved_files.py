"""A file as people really save it reads like the clean one."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import notchproof
from notchproof.api.solving import prepare
from notchproof.inputs.config_file import read_config
from notchproof.studies.project import Project

CONFIG = "studies:\n  s: {specimen: stepped-bar, set: {load: bending}, cases: %s}\n"
CLEAN = "name,section,large,small,radius,kt\nA,round,40,30.5,0.125,2.1\nB,flat,1250,1000,20,\n"
COMMAS = CLEAN.replace(",", ";").replace(".", ",")


def entries(config):
    file = read_config(config)
    (project := Project(file.config, file.places)).check()
    return [
        (each.case.id, each.case.accuracy, each.name, each.given)
        for each in project.studies[0].entries
    ]


def read(folder, content, name="cases.csv"):
    if content is not None:
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "config.yaml").write_text(CONFIG % name)
    return entries(folder / "config.yaml")


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace(",", "\t").encode("utf-16-le"),
        COMMAS,
        "sep=;\n" + COMMAS,
        CLEAN.replace("30.5", '"30,5"').replace("0.125", '"0,125"').replace("2.1", '"2,1"'),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n,,,,,\n\n"),
        CLEAN.replace("\n", ",,\n"),
        "Shafts, by radius\n\n" + CLEAN,
        CLEAN.replace(
            "name,section,large,small,radius,kt",
            " Name ,SECTION,Large (mm),small [mm],radius (mm),Kt",
        ),
        CLEAN.replace("round", " Round "),
        CLEAN.replace("0.125", "1.25E-01").replace("40", "４０").replace("1250", '"1,250.0"'),
        CLEAN.replace(",20,", ",20 mm,"),
    ],
)
def test_a_case_table(saved, tmp_path):
    assert read(tmp_path, saved) == read(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        ("Welle für Bob’s Prüfstand", "cp1252"),
        ("café crème", "cp1252"),
        ("段付き丸棒", "cp932"),
        ("Škoda", "cp1252"),
        ("ρ 軸", "utf-8"),
    ],
)
def test_labels_survive_their_encoding(label, encoding, tmp_path):
    assert read(tmp_path, CLEAN.replace("A,", f"{label},").encode(encoding))[0][2] == label


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("cases")
    for row in (
        ["Shafts"],
        [],
        CLEAN.split()[0].split(","),
        ["A", "Round", 40, "30.5", 0.125, 2.1],
        ["B", "flat", 1250, 1000, 20],
    ):
        sheet.append(row)
    book.save(tmp_path / "cases.xlsx")
    assert read(tmp_path, None, "cases.xlsx") == read(tmp_path, CLEAN)
    sheet["E4"] = "=1/8"  # never worked out, which must not pass for an empty cell
    book.save(tmp_path / "cases.xlsx")
    with pytest.raises(notchproof.BadInput, match="row 4, column radius"):
        read(tmp_path, None, "cases.xlsx")


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        (
            "section;large;small;radius\nround;1,234;1;1\n",
            "row 2, column large: '1,234' is ambiguous",
        ),
        (COMMAS.replace("1250", "1.250"), "row 3, column large: '1.250' is ambiguous"),
        (
            CLEAN.replace("large,small", "large (mm),small (in)"),
            "row 2, column radius: radius has no unit, but small is in in",
        ),
        (CLEAN.replace("kt", "Radius"), "row 1, column Radius: radius is given twice"),
        (
            CLEAN.replace("kt", "poison"),
            "row 1, column poison: unknown column 'poison'. Did you mean 'poisson'",
        ),
        (CLEAN.replace("30.5", "30,5"), "row 2: cell 7 holds"),
        (CLEAN.replace("1000", "n/a"), "row 3, column small: 'n/a' is not a number"),
        (CLEAN.replace("1000", "2000"), "row 3, column small: small .* must be less"),
        (CLEAN.replace(",20,", ",,"), "row 3: radius is missing"),
        ("1,2,3\n", "no header row"),
        (CLEAN.replace("A,", "Prüfung,").encode() + b"\xeb", "Save it as UTF-8"),
        (CLEAN.replace("0.125", "NaN"), "row 2, column radius: radius must be a finite number"),
        (b"PK\x03\x04 cut off", "not a workbook"),
    ],
)
def test_an_ambiguous_or_bad_table_names_row_and_column(saved, message, tmp_path):
    with pytest.raises(notchproof.BadInput, match=message):
        read(tmp_path, saved)


def test_a_table_past_the_limit_is_not_read(tmp_path):
    with (tmp_path / "cases.csv").open("wb") as file:
        file.truncate(50 * 10**6 + 1)
    with pytest.raises(notchproof.BadInput, match="limit of 50 MB"):
        read(tmp_path, None)


def test_a_config_as_people_type_it(tmp_path):
    plate = (
        "accuracy: %s\nstudies:\n  no:\n    specimen: %s\n    set: {width: %s, semi_across: 1, "
        "semi_along: 1, e_along: %s, e_across: 1e10, shear: 5e9}\n"
    )
    (clean := tmp_path / "a.yaml").write_text(plate % ("0.001", "holed-plate", "4", "210000000000"))
    for accuracy, encoding in (("1e-3", "utf-16"), ("0.1 %", "utf-8-sig"), ("0,1%", "cp1252")):
        typed = plate % (accuracy, "Holed-Plate", "4.0, length: 16, poisson: 0.3", "210e9")
        (tmp_path / "b.yaml").write_bytes(
            f"# Prüfung\n{typed}".replace("\n", "\r\n").encode(encoding)
        )
        assert entries(tmp_path / "b.yaml") == entries(clean)


@given(
    radii=st.lists(st.floats(0.01, 999).map(lambda x: float(f"{x:.6g}")), min_size=1, max_size=5),
    separator=st.sampled_from(";\t|"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp932"]),
)
def test_any_dialect_gives_the_same_cases(radii, separator, mark, encoding, tmp_path_factory):
    lines = [
        ["section", "large", "small", "radius"],
        *(["flat", "900.5", "30", repr(each)] for each in radii),
    ]
    folder = tmp_path_factory.mktemp("dialect")
    saved = "\r\n".join(map(separator.join, lines)).replace(".", mark).encode(encoding)
    assert read(folder, saved) == read(folder, "\n".join(map(",".join, lines)))


@pytest.mark.parametrize(("label", "encoding"), [("軸1", "shift-jis"), ("Ведущий вал", "cp1251")])
def test_a_tables_encoding_is_told_and_can_be_given(label, encoding, tmp_path):
    """So few letters do not show their encoding."""
    (path := tmp_path / "cases.csv").write_bytes(CLEAN.replace("A,", f"{label},").encode(encoding))
    study = {"set": {"load": "bending"}, "cases": path}
    guessed, given = (
        prepare("stepped-bar", study | more).studies[0].entries[0]
        for more in ({}, {"encoding": encoding})
    )
    assert (given.name, given.case) == (label, guessed.case)
    assert "is not Unicode, and is read as Windows-1252" in guessed.notes[0]
    with pytest.raises(notchproof.BadInput, match="unknown encoding"):
        prepare("stepped-bar", study | {"encoding": "hex"})
    path.write_text(CLEAN)
    assert prepare("stepped-bar", study).studies[0].entries[0].notes == ()


def test_many_large_ranges_are_refused_before_any_is_expanded(tmp_path, monkeypatch):
    monkeypatch.delattr("notchproof.studies.study.swept_values")
    ranges = {f"x{n}": {"from": 1, "to": 2, "count": 200_000} for n in range(300)}
    with pytest.raises(notchproof.BadInput, match="more than the limit of 200,000 cases"):
        prepare("stepped-bar", {"variables": ranges})
