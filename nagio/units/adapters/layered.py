"""The adapters for text streams that only decode a binary one.

The bytes beneath are read whenever the text layer holds none of them back. That is faster, keeps
the position exact, and does not depend on the encoding that the stream was opened with.
"""

import codecs
import io
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from nagio.units.adapters import probing
from nagio.units.adapters.binary import Adapter, UnfitError, would_block
from nagio.units.adapters.probing import Stream
from nagio.units.adapters.text import Text

_RAW_BYTES = re.compile("([\udc80-\udcff]+)")  # as "surrogateescape" carries them


class _Layered(Text):
    def __init__(self, stream: Stream, beneath: Adapter, encoding: str) -> None:
        super().__init__(stream)
        self._beneath = beneath
        self._is_plain = probing.extends_ascii(encoding)
        self.seekable = self.seekable and beneath.seekable
        if self._is_plain:
            beneath.code_page = probing.code_page(encoding)

    def side_to_read(self) -> Adapter:
        return self._beneath if self._is_plain and self._level() else self

    def side_for_bytes(self) -> Adapter:
        if not self._level():
            raise UnfitError(
                "has read ahead as text, and this needs bytes: use a binary file object"
            )
        return self._beneath

    def _level(self) -> bool:
        """Make the text layer hold nothing back, if that can be done."""
        raise NotImplementedError


class TextFile(_Layered):
    """What ``open`` gives in text mode, and the standard streams."""

    def __init__(self, stream: Stream, beneath: Adapter) -> None:
        super().__init__(stream, beneath, stream.encoding)
        self._is_real = getattr(type(stream), "write", None) is io.TextIOWrapper.write

    def mark(self) -> int | None:
        offset = self._beneath.tell() if self.readable and self.writable else None
        try:
            return super().mark()
        except BaseException:
            if offset is not None:  # a flush that fails drops the buffer's read-ahead all the same
                self._beneath.seek(offset)
            raise

    def read_line(self, limit: int) -> bytes:
        return super().read_line(limit) or self._confirm_end()

    def read(self, size: int) -> bytes:
        return super().read(size) or self._confirm_end()

    def write(self, data: bytes | memoryview) -> None:
        if not (self._is_real and hasattr(self.stream.buffer, "__dict__")):
            return super().write(data)
        self._offset = None
        self.stream.flush()
        return self._beneath.write(self._encoded(str(data, "utf-8", "surrogateescape")))

    def ascii_writer(self) -> Callable[[bytes], int | None] | None:
        """What writes ASCII past the text layer, if that layer would leave it as it is."""
        bottom: Stream = getattr(self._beneath.stream, "raw", self._beneath.stream)
        is_known = self._is_real and hasattr(self.stream.buffer, "__dict__")
        if not (is_known and type(bottom) in (io.FileIO, io.BytesIO) and self._is_plain):
            return None
        if self._encoded("a\n") != b"a\n":
            return None
        flush, write = self.stream.flush, bottom.write

        def write_once(data: bytes) -> int | None:
            flush()
            count: int | None = write(data)
            return count

        return write_once

    def _encoded(self, text: str) -> bytes:
        """The bytes that the text layer makes of `text`, caught on their way to its buffer.

        The layer never looks at how much its buffer took, and will not say what it ends lines
        with. So it does the encoding, and we do the writing.
        """
        pieces: list[bytes] = []
        buffer = vars(self.stream.buffer)
        own = buffer.get("write")
        restore = partial(buffer.update, write=own) if own else partial(buffer.pop, "write", None)
        try:
            buffer["write"] = pieces.append
            parts = [text] if text.isascii() or not self._is_plain else _RAW_BYTES.split(text)
            for number, part in enumerate(parts):
                if number % 2:
                    pieces.append(part.encode("ascii", "surrogateescape"))
                else:
                    self.stream.write(part)
                    self.stream.flush()
            restore()
        except BaseException:  # a `finally` could be interrupted before it had done anything
            with suppress(Exception):
                self.stream.flush()  # what it holds must not reach the file later
            restore()
            raise
        return b"".join(pieces)

    def _level(self) -> bool:
        if not self.readable:
            self.stream.flush()
            return True
        if not self.seekable:
            return self._has_read_nothing()
        mark = self.mark()
        if mark is None or mark >= 2**64:
            return False
        self.stream.seek(mark)
        return True

    def _has_read_nothing(self) -> bool:
        try:
            self.stream.reconfigure(errors=self.stream.errors)  # refused after any read
        except (io.UnsupportedOperation, AttributeError):
            return False
        return True

    def _confirm_end(self) -> bytes:
        """The text layer takes a stream that would block for one that has ended."""
        if self.seekable or not self._beneath.peeks or probing.is_terminal(self.stream):
            return b""
        if self._beneath.peek():
            raise would_block()
        data = self._beneath.stream.read(1)
        return data and self._as_bytes(data.decode(self.stream.encoding, "surrogateescape"))


class CodecStream(_Layered):
    """What ``codecs.open`` gives. It reads ahead, and its ``tell`` does not allow for that."""

    def __init__(self, stream: Stream, beneath: Adapter) -> None:
        self._reader: Any = stream if isinstance(stream, codecs.StreamReader) else stream.reader
        self._encoding = type(self._reader).__module__.removeprefix("encodings.")
        super().__init__(stream, beneath, self._encoding)
        self.writable = self.writable and isinstance(stream, codecs.StreamReaderWriter)

    def mark(self) -> int | None:
        return self._beneath.tell() if self._is_plain and self._level() else None

    def prepare_to_write(self) -> int:
        if self._held() and not self._level():
            raise UnfitError(f"has read ahead in {self._encoding}, so it cannot be written here")
        return self._beneath.tell()

    def cut(self, mark: int) -> None:
        self.forget()
        self._beneath.cut(mark)

    def _held(self) -> bytes:
        reader = self._reader
        text = "".join(reader.linebuffer) if reader.linebuffer else reader.charbuffer
        encoded = text.encode(self._encoding, reader.errors) if text else b""
        return bytes(encoded.removeprefix(codecs.BOM_UTF8) + reader.bytebuffer)

    def _level(self) -> bool:
        held = self._held()
        if held and self.seekable and self._is_plain and self._reader.errors == "strict":
            self._beneath.seek(self._beneath.tell() - len(held))
            codecs.StreamReader.reset(self._reader)
            return True
        return not held
