"""Marks a finished run's reports as out of date. They may be those of an earlier release."""

import html
import json
import re
from collections.abc import Callable
from xml.etree import ElementTree

from notchproof.report.markdown import escaped
from notchproof.wording import visible

HEADING = "OUT OF DATE"
ADVICE = "What follows is of the run before that."


def _page(text: str, why: str) -> str:
    banner = f'<p class="banner" id="refused">{html.escape(visible(why))} {ADVICE}</p>'
    replacements = {
        r"<title>.*?</title>": f"<title>notchproof: {HEADING}</title>",
        r'<h1>.*?</h1>(<p class="banner" id="refused">.*?</p>)?': (
            f"<h1>notchproof report: {HEADING}</h1>{banner}"
        ),
        r'<b class="status.*?</b>': f'<b class="status fail">{HEADING}</b>',
    }
    for pattern, new in replacements.items():
        text = re.sub(pattern, new.replace("\\", r"\\"), text, count=1)
    verdict = r'<section class="verdict[^"]*">\s*<h2>(\w+): . (.*?)</h2>'
    return re.sub(
        verdict,
        lambda m: f'<section class="verdict"><h2>{m[1]}, in the old run: {m[2].lower()}</h2>',
        text,
    )


def _summary(text: str, why: str) -> str:
    heading = f"# notchproof: {HEADING}\n\n> {escaped(why)} {ADVICE}\n"
    return heading + text[re.match(r".*\n(\n> .*\n)?", text).end() :]  # type: ignore[union-attr]


def _junit(text: str, why: str) -> str:
    root = ElementTree.fromstring(text)
    if (suite := root.find("testsuite[@name='run']")) is not None:
        root.remove(suite)
    else:
        root.attrib |= {name: str(int(root.attrib[name]) + 1) for name in ("tests", "failures")}
    counts = {"tests": "1", "failures": "1", "errors": "0", "skipped": "0"}
    suite = ElementTree.SubElement(root, "testsuite", counts, name="run")
    test = ElementTree.SubElement(suite, "testcase", classname="run", name=HEADING.lower())
    ElementTree.SubElement(test, "failure", message=visible(why))
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def _json(text: str, why: str) -> str:
    content = json.loads(text) | {"passed": False, "out_of_date": why}
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


MARKERS: dict[str, Callable[[str, str], str]] = {
    "report.html": _page,
    "summary.md": _summary,
    "junit.xml": _junit,
    "run.json": _json,
}
