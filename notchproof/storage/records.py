"""Turns stored JSON back into the dataclasses that it was written from."""

import functools
from typing import Any, TypeVar

from pydantic import TypeAdapter

Record = TypeVar("Record")


@functools.cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def typed(kind: type[Record], content: Any) -> Record:
    record: Record = _adapter(kind).validate_python(content)  # type: ignore[arg-type]
    return record
