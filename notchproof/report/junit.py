"""The verdicts as JUnit XML: a test for each study's verification, requirement and change."""

from xml.etree import ElementTree

from notchproof.compare.regression.groups import grouped_changes
from notchproof.compare.review import Review
from notchproof.report.change_listings import NUMBERS, numbers_of
from notchproof.wording import visible

# A name, an outcome (failure, skipped or nothing), and lines that explain it.
Test = tuple[str, str, list[str]]


def junit_xml(review: Review) -> str:
    root = ElementTree.Element("testsuites", name="notchproof")
    suites = {
        "verification": _verification(review),
        "findings": [
            (f"require {each.formula}", "" if each.met else "failure", [each.what, each.command])
            for each in review.requirements
        ],
        "regression": _regression(review),
    }
    for name, tests in suites.items():
        suite = ElementTree.SubElement(root, "testsuite", _counts(tests), name=name)
        for title, outcome, lines in tests:
            test = ElementTree.SubElement(suite, "testcase", classname=name, name=visible(title))
            if lines := [visible(line) for line in lines if line]:
                detail = ElementTree.SubElement(test, outcome or "system-out")
                detail.text = "\n".join(lines)
                if outcome:
                    detail.set("message", lines[0])
    root.attrib |= _counts([test for tests in suites.values() for test in tests])
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def _counts(tests: list[Test]) -> dict[str, str]:
    outcomes = [outcome for _, outcome, _ in tests]
    failures, skipped = (str(outcomes.count(each)) for each in ("failure", "skipped"))
    return {"tests": str(len(tests)), "failures": failures, "errors": "0", "skipped": skipped}


def _verification(review: Review) -> list[Test]:
    faults = review.verification.faults
    faulty = {each.study for each in faults}
    return [
        *((f"{f.study}: {f.where}", "failure", [f.what, f.command]) for f in faults),
        *((study.name, "", []) for study in review.studies if study.name not in faulty),
        *((name, "skipped", [review.partial]) for name in review.left_out),
    ]


def _regression(review: Review) -> list[Test]:
    if (regression := review.regression) is None:
        return [("baseline", "failure" if review.strict else "skipped", ["no baseline yet"])]
    differing = [
        f"{each.name} was {each.old}, and is {each.new}" for each in regression.differences
    ]
    tests: list[Test] = []
    for change in regression.failures:
        pairs = zip(NUMBERS, numbers_of(change), strict=True)
        message = f"{change.what}: " + ", ".join(f"{name.lower()} {each}" for name, each in pairs)
        name = ": ".join(filter(None, (change.study, change.where, change.title)))
        tests.append((name, "failure", [message, change.command, change.case, *differing]))
    outcome = "failure" if regression.empty else "" if regression.compared else "skipped"
    lines = [regression.empty, regression.tally(), *grouped_changes(regression), *differing]
    return [*tests, ("baseline", outcome, lines)]
