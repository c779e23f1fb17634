"""Walks through the records of two binary files, and yields each difference."""

import struct
from collections.abc import Generator, Iterator
from typing import Any

from nagio.errors import NagValueError
from nagio.testing.comparison.binary import records
from nagio.testing.comparison.binary.elements import ElementBatch, count_of
from nagio.testing.comparison.binary.records import MarkerError, RecordReader
from nagio.testing.comparison.binary.types import RecordType, RecordTypes
from nagio.testing.comparison.difference import Difference, Row, counted, sentence
from nagio.testing.comparison.rules import Rules
from nagio.testing.comparison.sources import STEP, OutputSource

_SHOWN_BYTES = 8
_NO_TYPE = "Binary data must be equal byte for byte, unless a dtype says what it holds."


def differences(
    ours: OutputSource, theirs: OutputSource, types: RecordTypes | None, rules: Rules
) -> Generator[Difference, None, None]:
    """For two files whose bytes are not the same."""
    one, other = records.marker_of(ours), records.marker_of(theirs)
    if types is None and one and other and one != other:
        shown = records.described(one), records.described(other)
        heading = sentence("Record 1", rules.names, shown)
        yield Difference(*shown, record=1, _rows=(heading, ("remark", _NO_TYPE)))
        return
    if types and len(types) > 1 and not (one or other):
        raise NagValueError(
            "dtype lists a type for each record, but the files have no record markers. "
            "Give one type, which may have several parts, such as 'i4,f8,...'."
        )
    has_found = False
    # A file with no markers, beside one that has them, is likely to be cut off.
    for difference in _walk(ours, theirs, (one or other, other or one), types, rules):
        has_found = True
        yield difference
    if types is None and not has_found:  # the records are parted into other subrecords
        yield from _walk(ours, theirs, (None, None), None, rules)


def _walk(
    ours: OutputSource,
    theirs: OutputSource,
    markers: tuple[struct.Struct | None, struct.Struct | None],
    types: RecordTypes | None,
    rules: Rules,
) -> Iterator[Difference]:
    are_big_endian = [marker is not None and marker.format[0] == ">" for marker in markers]
    batch = ElementBatch(rules, are_big_endian, has_records=markers[0] is not None)
    with ours.opened() as one, theirs.opened() as other:
        readers = RecordReader(one, markers[0]), RecordReader(other, markers[1])
        yield from _RecordWalk(readers, batch, rules.names, markers[0] is not None).run(types)


class _RecordWalk:
    def __init__(
        self,
        readers: tuple[RecordReader, RecordReader],
        batch: ElementBatch,
        names: tuple[str, str],
        has_records: bool,
    ) -> None:
        self._readers, self._batch = readers, batch
        self._names, self._has_records = names, has_records
        self._record = 0

    def run(self, types: RecordTypes | None) -> Iterator[Difference]:
        ours, theirs = self._readers
        try:
            while True:
                self._record += 1
                are_there = ours.begin(), theirs.begin()
                if not all(are_there):
                    break
                kind = types.of(self._record) if types else None
                yield from self._by_type(kind) if kind else self._by_bytes()
            yield from self._batch.differences()
            if any(are_there):
                yield self._extra_records(are_there.index(True))
        except MarkerError as error:
            yield from self._batch.differences()
            yield self._broken(self._readers.index(error.args[0]))

    def _by_type(self, kind: RecordType) -> Iterator[Difference]:
        (ours, theirs), size, elements = self._readers, 0, 0
        is_same = True
        dtype = kind.body if kind.head is None else kind.head
        while True:
            is_head = kind.head is not None and not size
            wanted = dtype.itemsize * (1 if is_head else max(1, STEP // dtype.itemsize))
            one, other = ours.read(wanted), theirs.read(wanted)
            is_same = is_same and one == other
            whole = min(len(one), len(other)) // dtype.itemsize * dtype.itemsize
            self._batch.add(dtype, self._record, elements, one[:whole], other[:whole])
            if self._batch.is_full:
                yield from self._batch.differences()
            if whole < wanted:
                break
            size, elements = size + whole, elements + whole // dtype.itemsize * count_of(dtype)
            dtype = kind.body
        if len(one) != len(other):
            yield from self._batch.differences()
            yield self._unequal_sizes(size + len(one), size + len(other))
        elif whole < len(one) and not is_same:
            raise NagValueError(
                f"{self._place()} has {counted(size + len(one), 'byte')}, which do not divide into "
                f"values of the type {dtype}. Give dtype a type for each record in turn."
            )

    def _by_bytes(self) -> Iterator[Difference]:
        (ours, theirs), size = self._readers, 0
        while (one := ours.read(STEP)) == (other := theirs.read(STEP)):
            if len(one) < STEP:
                return
            size += STEP
        yield from self._batch.differences()
        pairs = enumerate(zip(one, other, strict=False))
        index = next((index for index, (a, b) in pairs if a != b), None)
        if index is None:
            yield self._unequal_sizes(size + len(one), size + len(other))
            return
        ours.skip()
        theirs.skip()
        values = one[index : index + _SHOWN_BYTES], other[index : index + _SHOWN_BYTES]
        byte = size + index + 1
        place = f"{self._place()}, byte {byte}" if self._has_records else f"Byte {byte}"
        heading = sentence(place, self._names, (values[0].hex(" "), values[1].hex(" ")))
        yield self._difference(values, heading, ("remark", _NO_TYPE), element=byte)

    def _unequal_sizes(self, *read: int) -> Difference:
        one, other = (size + side.skip() for size, side in zip(read, self._readers, strict=True))
        shown = counted(one, "byte"), counted(other, "byte")
        return self._difference(shown, sentence(self._place(), self._names, shown))

    def _extra_records(self, side: int) -> Difference:
        reader, count = self._readers[side], 1
        first = reader.read(_SHOWN_BYTES)
        reader.skip()
        while reader.begin():
            count += 1
            reader.skip()
        order = -1 if side else 1
        shown: Any = (counted(count, "more record"), "no more records")[::order]
        return self._difference((first, None)[::order], sentence(self._place(), self._names, shown))

    def _broken(self, side: int) -> Difference:
        complaint = f"{self._names[side]} is cut off, or its markers do not match"
        return self._difference((None, None), ("heading", f"{self._place()}: {complaint}."))

    def _difference(self, values: Any, *rows: Row, element: int | None = None) -> Difference:
        record = self._record if self._has_records else None
        return Difference(values[0], values[1], record=record, element=element, _rows=rows)

    def _place(self) -> str:
        return f"Record {self._record}" if self._has_records else "The file"
