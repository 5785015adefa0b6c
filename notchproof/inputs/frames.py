"""Takes a pandas DataFrame as a table, without importing pandas."""

from typing import Any

from notchproof.inputs.headers import Column
from notchproof.inputs.sheets import Sheet


def is_frame(value: object) -> bool:
    return all(hasattr(value, name) for name in ("columns", "index", "isna", "to_dict"))


def frame_sheet(frame: Any) -> Sheet:
    """Its rows count from 1. An index that has a name, or holds text, is a column too."""
    if any(frame.index.names):
        frame = frame.reset_index()
    elif all(isinstance(each, str) for each in frame.index) and "name" not in frame.columns:
        frame = frame.rename_axis("name").reset_index()
    rows = []
    pairs = zip(frame.astype(object).to_numpy().tolist(), frame.isna().to_numpy(), strict=True)
    for number, (cells, missing) in enumerate(pairs, 1):
        own = ["" if lacks else _cell(each) for each, lacks in zip(cells, missing, strict=True)]
        if any(each != "" for each in own):
            rows.append((number, own))
    return Sheet(
        "the DataFrame", 0, tuple(Column.of(str(each)) for each in frame.columns), tuple(rows)
    )


def _cell(value: Any) -> Any:
    value = value.item() if hasattr(value, "dtype") and not hasattr(value, "units") else value
    return value if isinstance(value, int | float) else str(value).strip()
