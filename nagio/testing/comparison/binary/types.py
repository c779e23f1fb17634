"""What the `dtype` argument says of each record."""

from typing import Any, NamedTuple

from nagio.errors import NagValueError
from nagio.support.imports import lasting_imports
from nagio.support.text import cause_of, printable

with lasting_imports():
    import numpy as np

_AND_SO_ON = "..."


class RecordType(NamedTuple):
    """A record holds one `head`, if there is one, and then any number of `body`."""

    head: np.dtype[Any] | None
    body: np.dtype[Any]


class RecordTypes:
    """A list starts again when it runs out, unless it ends in ``...``, which repeats its last."""

    def __init__(self, dtype: Any) -> None:
        entries = list(dtype) if _is_list(dtype) else [dtype]
        self._repeats_last = len(entries) > 1 and (entries[-1] is ... or _is_dots(entries[-1]))
        self._types = [
            _record_type(entry) for entry in entries[: -1 if self._repeats_last else None]
        ]
        if not self._types:
            raise NagValueError("dtype is an empty list; give a type, or None.")

    def __len__(self) -> int:
        return len(self._types)

    def of(self, record: int) -> RecordType | None:
        """None for a record that must be equal byte for byte."""
        count = len(self._types)
        return self._types[min(record, count) - 1 if self._repeats_last else (record - 1) % count]


def _is_list(dtype: object) -> bool:
    """Whether it has a type for each record. NumPy also spells single types as lists and tuples."""
    if not isinstance(dtype, list | tuple):
        return False
    if isinstance(dtype, tuple):
        return not (len(dtype) == 2 and isinstance(dtype[1], int | tuple))
    return not any(isinstance(e, tuple) and len(e) > 1 and _is_named(e) for e in dtype)


def _is_named(entry: tuple[Any, ...]) -> bool:
    return not isinstance(entry[1], int | tuple)


def _is_dots(entry: object) -> bool:
    return isinstance(entry, str) and entry.strip() == _AND_SO_ON


def _record_type(entry: Any) -> RecordType | None:
    if entry is None:
        return None
    if isinstance(entry, str) and entry.rstrip().endswith(_AND_SO_ON):
        head, _, body = entry.rstrip().removesuffix(_AND_SO_ON).rstrip(", ").rpartition(",")
        return RecordType(_numpy_type(head) if head else None, _numpy_type(body.strip()))
    return RecordType(None, _numpy_type(entry))


def _numpy_type(entry: Any) -> np.dtype[Any]:
    try:
        dtype: np.dtype[Any] = np.dtype(entry)
    except (TypeError, ValueError, SyntaxError) as error:
        raise NagValueError(
            f"dtype has {printable(repr(entry))}, which is not one of NumPy's types, "
            f"such as 'f8' or 'int32': {cause_of(error)}."
        ) from None
    if dtype.hasobject or not dtype.itemsize:
        raise NagValueError(f"dtype has {printable(repr(entry))}, which has no size in a file.")
    return dtype
