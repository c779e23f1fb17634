"""One output, wherever it is kept, as bytes that can be read as often as need be."""

import codecs
import io
import itertools
import operator
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import Any, SupportsIndex

from nagio.errors import UnitError
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.support.text import cause_of
from nagio.testing.failing import as_bytes
from nagio.units import access, files
from nagio.units.adapters import probing
from nagio.units.connections.connection import Connection
from nagio.units.files import spooling

STEP = 1 << 18

_PIPE_IN_MEMORY = 1 << 20


class OutputSource:
    """A text, bytes, a path, a unit or a file object. A pipe is first copied to a scratch file.

    Attributes
    ----------
    is_unformatted : bool
        Whether it is a unit that is known to hold binary data.
    """

    def __init__(
        self, output: Any, argument: str, manager: FileObjManager, cleanup: ExitStack
    ) -> None:
        self._manager, self._path = manager, ""
        self.is_unformatted = False
        self._chunks: Callable[[], Generator[bytes, None, None]]
        if isinstance(output, str | bytes | bytearray | memoryview):
            self._chunks = partial(_pieces_of, output)
        elif files.is_path(output) and not files.is_special(files.path_name(output)):
            self._path = files.path_name(output)
        elif files.is_path(output):
            self._copy_pipe(output, cleanup)
        else:
            connection = connection_to(output, argument, manager, cleanup)
            self.is_unformatted = connection.holds_binary
            if connection.info().seekable or not connection.info().readable:
                self._chunks = partial(contents_in_utf8, connection)
            else:
                self._copy_pipe(connection, cleanup)

    @contextmanager
    def opened(self) -> Iterator[io.BufferedReader]:
        """A stream from the start. It gives fewer bytes than are asked for only at the end."""
        if self._path:
            with access.reading(self._path, self._manager) as connection:
                yield io.BufferedReader(_Inlet(connection.read_into), STEP // 4)
        else:
            with closing(self._chunks()) as chunks:
                yield io.BufferedReader(_Inlet(_filler(chunks)), STEP // 4)

    def _copy_pipe(self, pipe: Any, cleanup: ExitStack) -> None:
        copy = cleanup.enter_context(spooling.Spool(_PIPE_IN_MEMORY))
        with access.reading(pipe, self._manager) as connection:
            try:
                copy.writelines(_in_utf8(iter(partial(connection.read, STEP), b""), connection))
            except UnitError:
                raise
            except OSError as error:
                raise UnitError(f"Cannot keep a copy of a pipe: {cause_of(error)}.") from error

        def chunks() -> Generator[bytes, None, None]:
            copy.seek(0)
            yield from iter(partial(copy.read, STEP), b"")

        self._chunks = chunks


class _Inlet(io.RawIOBase):
    def __init__(self, fill: Callable[[memoryview], int]) -> None:
        self._fill = fill

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._fill(buffer)


def connection_to(place: Any, name: str, manager: FileObjManager, cleanup: ExitStack) -> Connection:
    """That of a unit or a file object. `name` is the argument's."""
    table = access.table_of(manager)
    if not probing.is_stream(place):
        if not isinstance(place, SupportsIndex):
            others = "" if name == "unit" else "a text, a Path, "
            raise arguments.wrong_type(name, f"{others}a unit or a file object", place)
        return table.get(operator.index(place))
    if connection := table.find_stream(place):
        return connection
    return access.table_of(cleanup.enter_context(FileObjManager())).adopt(place)


def contents_in_utf8(connection: Connection) -> Generator[bytes, None, None]:
    yield from _in_utf8(access.contents(connection), connection)


def _in_utf8(chunks: Iterator[bytes], connection: Connection) -> Iterator[bytes]:
    first = next(chunks, b"")  # the encoding is known only once a job has begun
    chunks = itertools.chain([first], chunks)
    if not connection.encoding or connection.holds_binary:
        return chunks
    return map(as_bytes, codecs.iterdecode(chunks, connection.encoding, "surrogateescape"))


def _pieces_of(content: str | bytes | bytearray | memoryview) -> Generator[bytes, None, None]:
    content = bytes(content) if isinstance(content, memoryview) else content
    for start in range(0, len(content), STEP):
        yield as_bytes(content[start : start + STEP])


def _filler(chunks: Iterator[bytes]) -> Callable[[memoryview], int]:
    held = io.BytesIO()

    def fill(buffer: memoryview) -> int:
        nonlocal held
        while not (count := held.readinto(buffer)) and (chunk := next(chunks, None)) is not None:
            held = io.BytesIO(chunk)
        return count

    return fill
