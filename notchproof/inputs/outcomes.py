"""Tells a test that broke from one that did not, in the words that labs use."""

import re
import statistics
from typing import Any

from notchproof.errors import BadInput
from notchproof.inputs.columns import AtLeast, UserTable
from notchproof.inputs.headers import Field, key_of, usual
from notchproof.inputs.numbers import tidy

_BROKE = usual(
    "broken, broke, break, failed, failure, fail, fracture, fractured, rupture, ruptured, "
    "cracked, Bruch, gebrochen"
)
_LASTED = usual(
    "runout, runouts, ran out, RO, survived, survivor, survival, unbroken, not broken, no "
    "failure, not failed, no fracture, censored, suspended, passed, pass, Durchläufer"
)
_EITHER = ("result", "outcome", "status", "test result", "Ergebnis")
_WORDS = dict.fromkeys(map(key_of, _BROKE), True) | dict.fromkeys(map(key_of, _LASTED), False)
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "x", "×", "ja", "wahr"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0", "nein", "falsch"), False)

OUTCOMES = (Field("broken", (*_BROKE, *_EITHER), text=True), Field("runout", _LASTED, text=True))


def _word(cell: Any) -> str:
    """A column may show its 1 and 0 with decimals."""
    return re.sub(r"^([01])[.,]0*(e[-+]?0+)?$", r"\1", tidy(str(cell)).lower())


def is_broken(cell: Any, yes_breaks: bool = True) -> bool:
    """A word such as `failure` means the same under any header. A `yes` does not."""
    word = _word(cell)
    if word in _ANSWERS:
        return _ANSWERS[word] == yes_breaks
    if key_of(word) not in _WORDS:
        raise BadInput(
            f"{word!r:.40} is no outcome that we know. Write broken or runout, or yes or no.",
            "broken",
        )
    return _WORDS[key_of(word)]


def outcomes_of(table: UserTable, runout: float | None) -> list[bool]:
    """Whether each test broke: by its own word, or else by its count."""
    names = [each.name for each in OUTCOMES if each.name in table.placed]
    marked = any(isinstance(row["cycles"], AtLeast) for _, row in table.rows)
    if not (names or marked or runout):
        raise table.error(
            None,
            None,
            "no column says which tests broke. If all that reached some count did not, give that "
            "as "
            "--runout 1e7, or `runout` in a config. "
            f"{table.headers.asking('broken', table.sheet.columns)}",
        )
    said = [_said(table, name) for name in names]
    found, counted = [], 0
    for (number, row), *words in zip(table.rows, *said, strict=True):
        answers = {*words, False if isinstance(row["cycles"], AtLeast) else None} - {None}
        if len(answers) > 1:
            raise table.error(
                number, names[0], "this row says both that the test broke and that it did not."
            )
        if not (answers or runout or not names):
            raise table.error(
                number, names[0], "the outcome is missing. Fill it in, or give --runout."
            )
        counted += not answers
        found.append(bool(answers.pop()) if answers else not (runout and row["cycles"] >= runout))
    if counted:
        rule = f"it reached {runout:,.0f} cycles" if runout else "its count is marked with >"
        table.remarks.append(
            f"{table.name}: a test with no outcome is taken as a run-out if {rule}, and else as "
            "broken."
        )
    elif runout and names:
        table.remarks.append(
            f"{table.name}: the run-out count is not used, as every test has its outcome."
        )
    return found


def _said(table: UserTable, name: str) -> list[bool | None]:
    header = table.placed[name][1]
    # Its own word rules, even if the user named a column `runout` as the one of outcomes.
    yes_breaks = _WORDS.get(key_of(header.stem), name == "broken")
    found: list[bool | None] = []
    for number, row in table.rows:
        try:
            found.append(is_broken(row[name], yes_breaks) if name in row else None)
        except BadInput as error:
            raise table.error(number, name, error) from None
    answers = {word for _, row in table.rows if (word := _word(row.get(name, ""))) in _ANSWERS}
    if answers and header.name != "broken":
        table.remarks.append(
            f'{table.name}: yes, true or 1 under "{header.title[:40]}" means that the test '
            f"{'broke' if yes_breaks else 'did not break'}."
        )
        _check_sense(table, name, found)
    if set(found) == {False, None}:  # only the run-outs are marked
        table.remarks.append(
            f'{table.name}: a test with nothing under "{header.title[:40]}" is taken as broken.'
        )
        return [
            each is None and not isinstance(row["cycles"], AtLeast)
            for each, (_, row) in zip(found, table.rows, strict=True)
        ]
    return found


def _check_sense(table: UserTable, name: str, broken: list[bool | None]) -> None:
    """Under `Result`, a 1 may be a pass. Run-outs last longer than breaks, which tells."""
    counts = [getattr(row["cycles"], "value", row["cycles"]) for _, row in table.rows]
    lasted, broke = (
        [n for n, each in zip(counts, broken, strict=True) if each is state]
        for state in (False, True)
    )
    if lasted and broke and statistics.median(lasted) < statistics.median(broke):
        other = "runout" if name == "broken" else "broken"
        title = table.placed[name][1].title[:40]
        raise table.error(
            None,
            name,
            "read in this way, the tests that broke lasted longer than those that did not. Write "
            "broken and runout in its cells, or if it means the opposite, give --column "
            f"{other}={title!r}.",
        )
