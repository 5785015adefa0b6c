"""The report in real browsers, and as a PDF."""

import base64
import json
import math
import re
import shutil
import subprocess

import pypdfium2 as pdfium
import pytest

from browsers import resize
from support import ROOT, command

PAPERS = ROOT / "results" / "report.html"
CONFIG = """\
formulas:
  zz-mine: {specimen: holed-plate, value: 2.3}
studies:
  plates:
    specimen: holed-plate
    set: {semi_across: 1, semi_along: 1, ikeda_e: 3, ikeda_g: g}
    sweep: {width: [3, 4, 6, 9]}
    variables: {g: [0, 0.5, 10]}
    quantities: [kt, kt_gross, peak_stress, least_stress, peak_mises, gradient]
    solvers: [fem]
    fit: {form: a + b * semi_across / width, coefficients: {a: 3, b: -1}}
"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    (folder / "config.yaml").write_text(CONFIG)
    command(folder, "run")
    command(folder, "accept")
    (folder / "config.yaml").write_text(CONFIG.replace("2.3", "2.4") + "require: {zz-mine: 1%}")
    command(folder, "run", status=1)
    return folder / "results" / "report.html"


def filtered(browser, text):
    """The width and the g of each row that is left."""
    box = browser.find_element("css selector", ".cases input")
    box.clear()
    box.send_keys(text)
    table = browser.find_element("css selector", ".cases table")
    found = table.find_elements("css selector", "tbody tr:not([hidden]) td:nth-child(-n + 2)")
    return [
        *zip(*[iter(float(each.get_attribute("textContent")) for each in found)] * 2, strict=True)
    ]


def printed(browser, paper):
    """The size in points of the smallest letter on the pages, and all the text."""
    size = dict(zip(("paperWidth", "paperHeight"), paper, strict=True))
    content = base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", size)["data"])
    sizes, texts, matrix = set(), [], pdfium.raw.FS_MATRIX()
    for sheet in pdfium.PdfDocument(content):
        letters = sheet.get_textpage()
        texts.append(letters.get_text_range())
        for n in range(letters.count_chars()):
            if not chr(pdfium.raw.FPDFText_GetUnicode(letters, n)).isspace():
                pdfium.raw.FPDFText_GetMatrix(letters, n, matrix)
                sizes.add(
                    pdfium.raw.FPDFText_GetFontSize(letters, n) * math.hypot(matrix.a, matrix.b)
                )
                assert letters.get_charbox(n)[2] < sheet.get_width() - 20  # nothing is cut off
    return min(sizes), " ".join(texts)


PAPER_SIZES = pytest.mark.parametrize("paper", [(8.27, 11.69), (8.5, 11)], ids=["A4", "Letter"])


@pytest.mark.slow
def test_tables_lead_with_the_users_formula_fold_the_rest_and_filter(page, browser):
    resize(browser, 1280, 700)
    browser.get(page.as_uri())
    shown, folded = (
        [each.get_attribute("textContent") for each in browser.find_elements("css selector", where)]
        for where in (".cases .listing > .scroll th", ".cases .folded th")
    )
    assert shown[:3] == ["width", "g", "kt"]
    assert shown.index("zz-mine") < shown.index("chiang")
    assert "heywood" in set(folded) - set(shown)
    assert filtered(browser, "g = 0") == [(3, 0), (4, 0), (6, 0), (9, 0)]
    assert filtered(browser, "g=0.5, width >= 6") == [(6, 0.5), (9, 0.5)]
    assert filtered(browser, "unsafe g > 1 width < 4") == [(3, 10)]
    assert filtered(browser, "zz-mine > 0") == []
    assert browser.get_log("browser") == []


@pytest.mark.slow
def test_each_verdict_leads_to_its_own_details(page, browser):
    browser.get(page.as_uri())
    for name in ("Findings", "Regression"):
        browser.find_element("xpath", f"//header//h2[contains(., '{name}')]/..//a").send_keys("\n")
        assert browser.find_element("css selector", ":target h2").text.startswith(name)


@pytest.mark.slow
@PAPER_SIZES
def test_the_printout_has_its_formulas_open_and_states_its_filter(page, browser, paper):
    browser.get(page.as_uri())
    filtered(browser, "g = 10")
    smallest, text = printed(browser, paper)
    assert smallest >= 7
    assert "Filter: g = 10. It keeps 4 of 12 rows." in text
    assert "def fit_plates_fit" in text


@pytest.mark.slow
def test_in_forced_colours_the_bars_still_show_their_side(page, browser):
    forced = {"features": [{"name": "forced-colors", "value": "active"}]}
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", forced)
    browser.get(page.as_uri())
    text = browser.find_element("css selector", "h1").value_of_css_property("color")
    unsafe, safe = (
        browser.find_element("css selector", f".track .piece{which}")
        for which in (".unsafe", ":not(.unsafe, .undecided)")
    )
    assert unsafe.value_of_css_property("background-color") == text
    assert safe.value_of_css_property("background-color") != text
    assert safe.value_of_css_property("border-top-color") == text


IN_FIREFOX = """<script>
addEventListener("load", () => {
  const box = document.querySelector(".cases input");
  const button = document.querySelector(".cases th button");
  box.value = "g = 0";
  box.dispatchEvent(new Event("input"));
  button.click();
  button.click();
  const rows = document.querySelector(".cases tbody").querySelectorAll("tr:not([hidden])");
  dump("FOUND " + JSON.stringify({
    widths: [...rows].map((row) => row.cells[0].textContent),
    isDrawn: [...document.images].every((each) => each.naturalWidth > 0),
    isTooWide: [...document.querySelectorAll("html, .scroll")]
      .some((each) => each.scrollWidth > each.clientWidth),
  }) + "\\n");
});
</script>"""


@pytest.mark.slow
def test_it_works_in_firefox(page, tmp_path):
    """Debian has no driver for it, so a script that is added to the page does what a user would."""
    firefox = shutil.which("firefox-esr") or shutil.which("firefox")
    assert firefox, "install Debian's firefox-esr"
    (tmp_path / "a.html").write_text(page.read_text("utf-8") + IN_FIREFOX, "utf-8")
    settings = {"browser.dom.window.dump.enabled": True, "network.dns.disabled": True}
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in settings.items())
    (tmp_path / "user.js").write_text("".join(lines))
    words = ["--headless", "--profile", tmp_path, "--window-size=1280,700", "--screenshot"]
    words += [tmp_path / "a.png", (tmp_path / "a.html").as_uri()]
    done = subprocess.run([firefox, *words], capture_output=True, text=True, timeout=200)
    found = json.loads(re.search("FOUND (.*)", done.stdout)[1])
    assert found == {"widths": ["9", "6", "4", "3"], "isDrawn": True, "isTooWide": False}


@pytest.mark.papers
def test_the_papers_report_shows_what_is_unsafe_at_once_and_needs_no_sideways_scrolling(browser):
    resize(browser, 1366, 650)
    browser.get(PAPERS.as_uri())
    unsafe = browser.find_elements("css selector", ".chart a:not(.pale):has(.piece.unsafe)")
    assert len(unsafe) > 20
    assert max(each.rect["y"] + each.rect["height"] for each in unsafe) < 650
    resize(browser, 1280, 650)
    assert not browser.execute_script(
        "document.querySelectorAll('.folded').forEach(each => each.open = true);"
        "return [...document.querySelectorAll('.scroll')].some(e => e.scrollWidth > e.clientWidth)"
    )
    browser.execute_script("scrollTo(0, 40000)")
    browser.find_element("css selector", "nav summary").click()
    browser.find_element("link text", "torus").click()
    assert browser.find_element("css selector", ":target h2").text.endswith(". torus")


@pytest.mark.papers
def test_every_link_in_the_papers_report_goes_to_what_it_names(browser):
    browser.get(PAPERS.as_uri())
    assert not browser.execute_script(
        """return [...document.links].filter((link) => {
          const target = document.querySelector(link.hash);
          if (!target || !link.matches(".chart a")) return !target;
          const name = link.title.split(/,| /)[0];
          return ![...target.querySelectorAll("img")].some((e) => e.alt.includes(`of ${name} `));
        }).map((link) => link.title || link.hash)"""
    )


@pytest.mark.papers
@PAPER_SIZES
def test_the_papers_report_prints_at_7_pt(browser, paper):
    browser.get(PAPERS.as_uri())
    assert printed(browser, paper)[0] >= 7
