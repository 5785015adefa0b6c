"""Names a baseline's rows for a person: each case by its parameters, and each value by its kind."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from notchproof.formats.baseline import NOTCH_NAME, OVER, is_case_id, is_of_case, key_of
from notchproof.formats.table import RESERVED, Row
from notchproof.meshes.specimens import specimens
from notchproof.wording import assignments


def values_in(row: Row) -> dict[str, Any]:
    """Its label, its parameters and its variables."""
    own = ((name, value) for name, value in row.items() if value not in ("", None))
    return {
        name: value
        for name, value in own
        if name == "name"
        or not (name in RESERVED or name.startswith(("limit:", "notch:", "units:")))
    }


def title_of(row: Row) -> str:
    solver, quantity = row["solver"], row["quantity"]
    if is_of_case(row) or row.get(NOTCH_NAME):
        return f"{key_of(row)[-1]} by {solver}"
    if row["kind"] == "limit":
        which = "envelope" if quantity.startswith("envelope") else "limit"
        end = " ".join(filter(None, (str(row.get(OVER, "")), quantity.removeprefix("envelope "))))
        return f"{which} of {solver} ({end})"
    if row["kind"] == "fit":
        return f"{quantity} of the fit"
    is_further = row["kind"] in ("life", "beta") and quantity != "cycles"
    return f"{quantity if is_further else row['kind']} on {solver}"


class CaseNames:
    """`varied` has what each study sweeps or lists, where that is known."""

    def __init__(self, rows: Iterable[Row], varied: Mapping[str, Sequence[str]]) -> None:
        self.varied = varied
        self.cases: dict[str, dict[str, Row]] = {}
        for row in rows:
            if is_case_id(row["case"]):
                self.cases.setdefault(row["study"], {})[row["case"]] = row
        self.columns: dict[str, list[str]] = {}

    def __call__(self, row: Row) -> str:
        values, study = values_in(row), row["study"]
        if not is_case_id(row["case"]):
            return assignments(values)
        if study not in self.columns:
            self.columns[study] = self._telling_apart(study, row.get("specimen", ""))
        apart = {name: values[name] for name in self.columns[study] if name in values}
        return assignments(apart or values)

    def _telling_apart(self, study: str, specimen: str) -> list[str]:
        """What the study varies, or else its variables. Then any parameter that is still needed."""
        cases = [*map(values_in, self.cases[study].values())]

        def kinds(names: Sequence[str]) -> int:
            return len({tuple(str(case.get(name)) for name in names) for case in cases})

        varying = [name for name in {k: 0 for case in cases for k in case} if kinds([name]) > 1]
        declared = specimens()[specimen].parameters() if specimen in specimens() else {}
        chosen = [*(self.varied.get(study) or (name for name in varying if name not in declared))]
        for name in varying:
            chosen += [name] * (kinds([*chosen, name]) > kinds(chosen))
        return chosen
