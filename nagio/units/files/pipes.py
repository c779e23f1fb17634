"""Files that go one way: pipes, terminals and the descriptors of this process."""

import io
import os
import sys
from contextlib import suppress
from typing import Any

from nagio.support import system
from nagio.support.interrupts import pass_result
from nagio.units import compression
from nagio.units.adapters.binary import write_all
from nagio.units.adapters.probing import Stream


class Inflow(io.RawIOBase):
    """Undoes any compression, which it tells at the first read and not before."""

    def __init__(self, raw: Stream) -> None:
        self._raw = raw
        self._head = bytearray()
        self._source: Stream = None

    def readable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return bool(self._raw.isatty())

    def readinto(self, buffer: Any) -> Any:
        if self._source is None:
            compression.read_head(self._raw.read, self._head)
            head = bytes(self._head)
            if codec := compression.codec_for_content(head):
                self._source = compression.Unpacker(codec, self._raw.read, head)
            elif head:
                self._source = io.BytesIO(head)
            else:
                return 0
        if isinstance(self._source, io.BytesIO) and self._source.tell() == len(self._head):
            self._source = self._raw
        return pass_result(self._source.readinto, buffer)


class Outflow(io.RawIOBase):
    """Writes where the file stands, and so is never cut or moved. With a codec, it packs.

    Without `whole`, each write is a member of its own, so that no data waits here.
    """

    def __init__(
        self, raw: Stream, codec: compression.Codec | None = None, whole: bool = False
    ) -> None:
        self._raw, self._codec = raw, codec
        self._packer = codec.packer() if codec and whole else None

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        if self._packer:
            write_all(self._raw, self._packer.compress(data))
        else:
            write_all(self._raw, self._codec.pack(data) if self._codec else data)
        return len(data)

    def finish(self) -> None:
        if packer := self._packer:
            self._packer = None
            write_all(self._raw, packer.flush())


class SharedDescriptor(Outflow):
    """A descriptor that Python's own standard streams may hold data for, which goes first."""

    def write(self, data: Any) -> int:
        for stream in (sys.stdout, sys.stderr):
            with suppress(Exception):
                stream.flush()
        return super().write(data)


class NamedPipe(io.RawIOBase):
    """A FIFO that was opened with no action: the first transfer decides which way it goes.

    Until then it is held open for reading, so that a peer which writes need not wait.
    """

    def __init__(self, name: str) -> None:
        self._name = os.path.abspath(name)
        self._file: Stream = io.FileIO(os.open(name, os.O_RDONLY | system.NONBLOCKING))
        self._flow: Stream = None

    def readable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> Any:
        if self._flow is None:
            import select

            select.select([self._file], [], [])  # until a writer has sent data, or has left
            system.set_blocking(self._file.fileno(), True)
            self._flow = Inflow(self._file)
        if not self._flow.readable():
            raise io.UnsupportedOperation("a pipe that has been written cannot be read")
        return pass_result(self._flow.readinto, buffer)

    def write(self, data: Any) -> int:
        if self._flow is None:
            self._file.close()
            self._file = io.FileIO(os.open(self._name, os.O_WRONLY), "w")  # waits for a reader
            self._flow = Outflow(self._file, compression.codec_for_name(self._name))
        if not self._flow.writable():
            raise io.UnsupportedOperation("a pipe that has been read cannot be written")
        return int(self._flow.write(data))

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()
