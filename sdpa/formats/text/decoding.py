"""Turns a unit's bytes into plain 8-bit text: unpacked, and transcoded if they are UTF-16."""

import codecs
from collections.abc import Callable

from nagio.errors import UnitError
from nagio.support.text import cause_of
from nagio.units import compression
from nagio.units.connections.connection import Connection

_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# With no mark, wide text shows in which of its first four bytes are zero.
_WIDE_PATTERNS = {
    (True, False, True, False): "utf-16-le",
    (False, True, False, True): "utf-16-be",
    (True, False, False, False): "utf-32-le",
    (False, False, False, True): "utf-32-be",
}
_STEP = 1 << 18  # small enough that little is lost when a compressed stream breaks off


class UnitText:
    """The text of a unit. The first read looks at the data, and stacks up the layers it needs.

    Attributes
    ----------
    encoding : str or None
        The wide encoding that is being undone, if any.
    """

    def __init__(self, connection: Connection) -> None:
        self.encoding: str | None = None
        self._connection = connection
        self._read: Callable[[int], bytes] | None = None  # the top layer, if there is any
        self._ahead = b""
        self._started = False
        self._unpacker: compression.Unpacker | None = None

    def read_into(self, buffer: memoryview) -> int:
        """Fill some of `buffer`. Only the end gives 0. Raises UnitError if the stream fails."""
        try:
            if not self._started:
                self._start()
            if not self._ahead:
                if self._read is None:
                    return self._connection.read_into(buffer)
                self._ahead = self._read(min(len(buffer), _STEP))
        except (compression.DamageError, ImportError) as error:
            raise UnitError(f"Unpacking {self._connection} failed: {cause_of(error)}.") from error
        data, self._ahead = self._ahead[: len(buffer)], self._ahead[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)

    @property
    def is_packed(self) -> bool:
        return self._unpacker is not None

    def _start(self) -> None:
        self._started = True
        read = self._connection.read
        self._look_ahead(read)
        file = self._connection.file
        name = "" if file else self._connection.name or ""
        if codec := compression.codec_for_content(self._ahead, name):
            self._unpacker = compression.Unpacker(codec, read, self._ahead)
            self._read = read = self._unpacker.read
            self._look_ahead(read)
        self.encoding = self._connection.wide or _wide_encoding(self._ahead)
        if self.encoding:
            self._read, self._ahead = _transcoder(self._ahead, read, self.encoding), b""

    def _look_ahead(self, read: Callable[[int], bytes]) -> None:
        self._ahead = b""
        while (lacking := compression.MAGIC_LENGTH - len(self._ahead)) and (data := read(lacking)):
            self._ahead += data


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS.items():
        if head.startswith(mark):
            return encoding
    return _WIDE_PATTERNS.get(tuple(map(bool, head[:4])))  # type: ignore[arg-type]


def _transcoder(
    head: bytes, read_wide: Callable[[int], bytes], encoding: str
) -> Callable[[int], bytes]:
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")

    def read(size: int) -> bytes:
        nonlocal head
        while True:
            data, head = head or read_wide(size), b""
            text = decoder.decode(data, final=not data)
            if text or not data:
                return text.encode()

    return read
