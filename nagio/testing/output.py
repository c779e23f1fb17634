"""What a unit holds, and whether that is what another program printed."""

import codecs
import itertools
import math
import numbers
import operator
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import Any, SupportsIndex

from nagio.errors import NagValueError
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.testing.comparison.cursor import WINDOW, without_mark
from nagio.testing.comparison.difference import first_difference
from nagio.testing.comparison.fields import Tolerance
from nagio.testing.failing import as_bytes
from nagio.units import access, files
from nagio.units.adapters import Stream, probing
from nagio.units.connections.connection import Connection
from nagio.units.messages.reporter import Reporter


def text_of(unit: SupportsIndex | Stream, *, io_manager: FileObjManager | None = None) -> str:
    """All that a unit or a file object holds, wherever it stands. It is not moved.

    Line ends are left as they are, and bytes that are not UTF-8 become surrogates.

    Raises
    ------
    UnitError
        If the unit is not connected, is a pipe, or is write-only and has no file that can be read.
    """
    with Reporter("nagio.testing.text_of", io_manager) as reporter, ExitStack() as cleanup:
        connection = _connection(unit, "unit", reporter.manager, cleanup)
        chunks = _in_utf8(access.contents(connection), connection)
        return b"".join(without_mark(chunks)).decode(errors="surrogateescape")


def assert_same_output(
    actual: access.FileSpec,
    expected: access.FileSpec,
    *,
    rtol: float = 0.0,
    atol: float = 0.0,
    io_manager: FileObjManager | None = None,
) -> None:
    """Compare two outputs line by line, spacing aside.

    Words and integers must be equal. Reals go by value, and may differ by one unit of the coarser
    one's last digit, or by ``atol + rtol * abs(expected)``.

    Parameters
    ----------
    actual, expected : str, bytes, unit, file object or pathlib.Path
        A string is the text itself. Of a unit or a file object, all that it holds is compared, and
        it is not moved; a pipe gives what is left in it.

    Raises
    ------
    AssertionError
        At the first difference, with its line, its column and both values.
    UnitError
        If a unit or a file cannot be read.
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    with Reporter("nagio.testing.assert_same_output", io_manager) as reporter:
        tolerance = Tolerance(_bound(rtol, "rtol"), _bound(atol, "atol"))
        with (
            closing(_chunks(actual, "actual", reporter.manager)) as ours,
            closing(_chunks(expected, "expected", reporter.manager)) as theirs,
        ):
            difference = first_difference(ours, theirs, tolerance)
    if difference:
        raise AssertionError(difference)


def _chunks(
    output: access.FileSpec, name: str, manager: FileObjManager
) -> Generator[bytes, None, None]:
    if isinstance(output, str | bytes | bytearray):
        for start in range(0, len(output), WINDOW):
            yield as_bytes(output[start : start + WINDOW])
        return
    with ExitStack() as cleanup:
        connection = None if files.is_path(output) else _connection(output, name, manager, cleanup)
        if connection and (connection.info().seekable or not connection.info().readable):
            chunks = access.contents(connection)
        else:
            connection = cleanup.enter_context(access.reading(output, manager))
            chunks = iter(partial(connection.read, WINDOW), b"")
        yield from _in_utf8(chunks, connection)


def _connection(place: Any, name: str, manager: FileObjManager, cleanup: ExitStack) -> Connection:
    table = access.table_of(manager)
    if not probing.is_stream(place):
        if not isinstance(place, SupportsIndex):
            others = "" if name == "unit" else "a text, a Path, "
            raise arguments.wrong_type(name, f"{others}a unit or a file object", place)
        return table.get(operator.index(place))
    if connection := table.find_stream(place):
        return connection
    return access.table_of(cleanup.enter_context(FileObjManager())).adopt(place)


def _in_utf8(chunks: Iterator[bytes], connection: Connection) -> Iterator[bytes]:
    first = next(chunks, b"")  # the encoding is known only once a job has begun
    chunks = itertools.chain([first], chunks)
    if not connection.encoding:
        return chunks
    return map(as_bytes, codecs.iterdecode(chunks, connection.encoding, "surrogateescape"))


def _bound(value: object, name: str) -> float:
    if not isinstance(value, numbers.Real):
        raise arguments.wrong_type(name, "a real number", value)
    if not 0 <= float(value) < math.inf:
        raise NagValueError(f"{name} is {value}; it must be finite, and at least 0.")
    return float(value)
