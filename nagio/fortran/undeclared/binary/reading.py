"""`read_records`: the records of an unformatted file, with no word of what they hold."""

from collections.abc import Iterator
from typing import cast

from nagio.fortran.undeclared.binary.walking import BinaryRecord, RecordWalker
from nagio.manager import FileObjManager
from nagio.units import access, files
from nagio.units.adapters import Adapter
from nagio.units.messages.reporter import Reporter


def read_records(
    source: access.FileSpec,
    *,
    convert: str = "auto",
    record_marker: int | None = None,
    io_manager: FileObjManager | None = None,
) -> Iterator[BinaryRecord]:
    """Iterate over the records of an unformatted sequential file, from where it stands.

    Each record has `size`, `offset`, `data` and `array(type)`. A unit or a file object stands just
    after the latest record, so READ can go on from there.

    Parameters
    ----------
    source : unit, path or file object
    convert, record_marker : optional
        As for `open_unit`. By default they are the unit's, or else are found from the markers.

    Raises
    ------
    BadDataError
        If no layout of record markers fits the file, or if two layouts fit and give different data.
        For a record that is cut off or damaged, the error comes after the sound records before it.
    """
    records = _records(source, convert, record_marker, io_manager)
    next(records)  # which opens the file and finds its layout
    return cast(Iterator[BinaryRecord], records)


def _records(
    source: access.FileSpec, convert: str, record_marker: int | None, io_manager: object
) -> Iterator[BinaryRecord | None]:
    with (
        Reporter("nagio.fortran.read_records", io_manager) as reporter,
        access.connected(source, reporter.manager) as connection,
    ):
        with connection.lock, connection.job("read", binary=True):
            walker = RecordWalker(connection, convert, record_marker)
        yield None
        is_private = files.is_path(source)
        is_on_unit = access.table_of(reporter.manager).find(connection.unit) is connection
        follows = not (is_private or is_on_unit) and connection.adapter.seeks_cheaply
        while True:
            with connection.lock:
                connection.begin("read", binary=True)
                try:
                    records = walker.next_records(is_private or follows)
                except BaseException:
                    connection.abandon()
                    raise
                connection.end()
            if not records:
                return
            yield from _followed_by(connection.buffer.adapter, records) if follows else records


def _followed_by(stream: Adapter, records: list[BinaryRecord]) -> Iterator[BinaryRecord]:
    """Records that were read ahead. The stream is put after each, until its owner moves it."""
    ends = [*(record.offset for record in records[1:]), stream.tell()]
    for record, end in zip(records, ends, strict=True):
        stream.seek(end)
        yield record
        if getattr(stream.stream, "closed", False) or stream.tell() != end:
            return
