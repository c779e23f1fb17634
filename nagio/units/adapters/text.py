"""The adapters for streams that give and take text. Their offsets count characters."""

import bisect
import io

from nagio.units.adapters.binary import Adapter, UnfitError
from nagio.units.adapters.probing import Stream

_STRIDE = 1 << 11  # characters from one checkpoint to the next
_BYTE_PART = 2**64  # a text stream keeps its decoder's state in the upper bits of its mark


class Characters(Adapter):
    """A StringIO, which can go to any character."""

    holds_text = True

    def side_for_bytes(self) -> Adapter:
        raise UnfitError("holds text, and this needs bytes: use a binary one, such as io.BytesIO")

    def write(self, data: bytes | memoryview) -> None:
        self.stream.write(str(data, "utf-8", "surrogateescape"))

    def length(self, data: bytes | bytearray) -> int:
        return len(data) if data.isascii() else len(data.decode("utf-8", "surrogateescape"))


class Text(Characters):
    """A stream that can return only to places that it has marked itself, and may mark none.

    Offsets are seldom needed. The first time, a pass over the text finds the present one, and
    leaves checkpoints from which any other is reached.
    """

    marks_are_offsets = False

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.seeks_cheaply = False
        self._lost: Exception | None = None
        self._return_to: int | None = None
        self.forget()

    def forget(self) -> None:
        self._offset: int | None = None
        self._checkpoints = [(0, 0)]
        self._lost = None

    def read(self, size: int) -> bytes:
        return self._as_bytes(self._take("read", size))

    def read_line(self, limit: int) -> bytes:
        if not self._has_lines:
            return super().read_line(limit)
        return self._as_bytes(self._take("readline", limit))

    def write(self, data: bytes | memoryview) -> None:
        self._offset = None  # line ends may be translated
        super().write(data)

    def mark(self) -> int | None:
        if self._return_to is not None:
            self.stream.seek(self._return_to)
            self._return_to = None
        try:
            return super().tell()
        except OSError as error:
            if error.errno is None and "next()" in str(error):
                return None
            raise

    def tell(self) -> int:
        if self._offset is None:
            self._offset = 0 if (mark := self.mark()) == 0 else self._count(mark)
        return self._offset

    def seek(self, offset: int) -> None:
        place = bisect.bisect(self._checkpoints, offset, key=lambda point: point[0]) - 1
        start, mark = self._checkpoints[place]
        self._offset = self._lost = self._return_to = None
        self.stream.seek(mark)
        self._offset = start
        self._skip(offset - start)

    def size(self) -> int:
        return self.tell() + self._skip(None)

    def prepare_to_write(self) -> int:
        if self.mark() is None:
            self.seek(self.tell())
        mark = super().tell()
        if self.readable:
            self.stream.seek(mark)  # which drops its read-ahead
        if mark // _BYTE_PART**2:  # it has been fed bytes beyond its place
            raise UnfitError("has decoded text beyond its position, so it cannot be written here")
        return mark

    def cut(self, mark: int) -> None:
        self.forget()
        super().cut(mark)

    def _take(self, method: str, size: int) -> object:
        if self._lost:
            raise self._lost
        try:
            text = self._pull(getattr(self.stream, method), size)
        except Exception as error:
            if isinstance(error, UnicodeError) or isinstance(self.stream, io.TextIOWrapper):
                self._lost = error  # it has dropped text, so reading on would skip some
            raise
        if self._offset is not None and isinstance(text, str):
            self._offset += len(text)
        return text

    def _skip(self, count: int | None) -> int:
        """Pass over so many characters, or over all. Returns how many there were."""
        passed = 0
        while passed != count:
            size = _STRIDE if count is None else min(_STRIDE, count - passed)
            if not (length := self.length(self.read(size))):
                break
            passed += length
            is_new = (self._offset or 0) >= self._checkpoints[-1][0] + _STRIDE
            if is_new and (mark := self.mark()):
                self._checkpoints.append((self._offset or 0, mark))
        return passed

    def _count(self, mark: int | None) -> int:
        """The characters before the position: all of them, less those after it."""
        try:
            after = self._skip(None)
            self.seek(0)
            offset = self._skip(None) - after
            self.seek(offset)
        except BaseException:
            self._offset, self._return_to = None, mark
            self._lost = None if mark else UnfitError("has lost its place in the text; rewind it")
            raise
        return offset
