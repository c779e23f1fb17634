"""`rest`, and the check of ``whole_record=True``: the items that take what is left of a record."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from nagio.errors import NagTypeError
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items import record_arrays
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.file_kinds import decoded
from nagio.fortran.items.kinds import kind_of, kind_of_dtype
from nagio.fortran.items.stored import Stored, StoredBlock
from nagio.fortran.items.variables import Character

MOST_REPEATED = 5_000_000
"""The values that one list-directed `rest` may take beyond those that its record spells out."""

WHOLE_RECORD = object()
"""Stands for ``whole_record=True``, as the last item."""


def rest(type: Any) -> "Rest":
    """An item of a READ: all that is left of the record, as a new array among the results.

    ``n, x = read(unit, None, int, rest(np.float32))``. In an unformatted stream, it takes all
    that is left of the file.

    Parameters
    ----------
    type
        int, float, complex, bool, a NumPy type, a `Character`, or `stored_as` one of those. Text
        may also give str, and an unformatted record a structured dtype.

    Notes
    -----
    The READ raises a BadDataError if the bytes do not divide evenly, or if a value is null.
    """
    if type is not str:
        record_arrays.check_type(type)
    return Rest(type)


class RecordProbe:
    """A question for the editor, which sets `answer` to what is left of the record.

    An unformatted READ gives up those bytes. A formatted one tells how many columns lie before the
    last blanks. A list-directed one tells how many values are sure to follow: at least 1 if any
    do, and as a negative number if they are the repeats of one.
    """

    answer: Any = None


@dataclass(frozen=True)
class Rest:
    type: Any

    def of_bytes(self, convert: str, results: list[Any], place: int) -> Iterator[Any]:
        if self.type is str:
            complaint = "holds rest(str), but bytes do not show where strings end: use a Character."
            raise NagTypeError(complaint, argument="items")
        yield (probe := RecordProbe())
        values = record_arrays.array_of(probe.answer, self.type, convert)
        if not values.dtype.isnative:
            values = values.byteswap(inplace=True).view(values.dtype.newbyteorder("="))
        results[place] = values

    def of_text(self, is_listed: bool, results: list[Any], place: int) -> Iterator[Any]:
        if (nothing := self._nothing()).dtype.kind == "V" or nothing.ndim > 1:
            complaint = "holds rest of a structured type, which only an unformatted READ takes."
            raise NagTypeError(complaint, argument="items")
        pieces, probe, repeated = [], RecordProbe(), 0
        while True:
            yield probe
            if not probe.answer:
                break
            count = abs(probe.answer) if is_listed else 1
            if probe.answer < 0 and (repeated := repeated + count) > MOST_REPEATED:
                raise Unreadable(f"The repeat counts are past the limit of {MOST_REPEATED} values")
            pieces.append((yield from self._piece(count)))
        results[place] = np.concatenate(pieces) if pieces else nothing

    def _piece(self, count: int) -> Any:
        """Only a single value can be null."""
        item = self.type
        if isinstance(item, Stored):
            yield (block := StoredBlock(item.kind, count))
            if not block.is_filled.all():
                raise Unreadable(_NULL)
            return decoded(block.data, item.kind, "native", item.wanted())
        is_string = item is str or isinstance(item, Character)
        if count > 1 and not is_string:
            yield Block([values := np.zeros(count, self._nothing().dtype)])
            return values
        kind = kind_of(item) if is_string else kind_of_dtype(self._nothing().dtype)
        found: list[Any] = [None] * count
        yield from ((kind, found, index) for index in range(count))
        if found[0] is None:
            raise Unreadable(_NULL)
        return np.array(found, str if is_string else self._nothing().dtype)

    def _nothing(self) -> Any:
        item = self.type
        if isinstance(item, Stored):
            return decoded(b"", item.kind, "native", item.wanted())
        return np.zeros(
            0, str if isinstance(item, Character) else np.int64 if item is int else item
        )


_NULL = "A value is null, which keeps an item's old value, but rest() has no old values"


def check_none_left(is_text: bool, is_listed: bool) -> Iterator[Any]:
    """The targets that make a READ fail if it has not used up its record."""
    yield (probe := RecordProbe())
    if not is_text and len(probe.answer):
        raise _unread(len(probe.answer), "byte")
    if is_text and probe.answer and not is_listed:
        raise _unread(probe.answer, "column")
    count, first = 0, [None]
    while is_listed and probe.answer:
        if probe.answer < 0:  # the repeats are counted, but not gone through
            raise _unread(count - probe.answer, "value", " or more")
        for _ in range(probe.answer):
            yield kind_of(str), [None] if count else first, 0
            count += 1
        yield probe
    if count:
        raise _unread(count, "value", f", from {quoted(first[0])} on" if first[0] else "")


def _unread(count: int, noun: str, detail: str = "") -> Unreadable:
    counted = f"{count} {noun}{'s' * (count != 1)}"
    return Unreadable(f"The items leave part of the record unread: {counted}{detail}")
