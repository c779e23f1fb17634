"""A place in a text of any size, of which only a window is in memory."""

import codecs
import itertools
from collections.abc import Iterable, Iterator

WINDOW = 1 << 18
LOOKAHEAD = 1 << 14
"""More than two fields can take, so that none is read in part."""

_KEPT = 256  # bytes before the place, to show in a message
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Cursor:
    """The text from `data[at]` on. Every line of it, the last included, ends in a line feed."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self.data, self.at = b"", 0
        self._chunks = _with_line_feeds(without_mark(iter(chunks)))
        self._ended = False
        self._lines = self._columns = 0  # before `data`

    def fill(self, wanted: int = LOOKAHEAD) -> None:
        """Have that many bytes ahead, or all that are left."""
        if self._ended or len(self.data) - self.at >= wanted:
            return
        dropped = max(0, self.at - _KEPT)
        line, column = self.place(dropped)
        self._lines, self._columns = line - 1, column - 1
        self.at -= dropped
        pieces = [self.data[dropped:]]
        missing = self.at + max(wanted, WINDOW) - len(pieces[0])
        while missing > 0 and not self._ended:
            pieces.append(next(self._chunks, b""))
            missing -= len(pieces[-1])
            self._ended = not pieces[-1]
        self.data = b"".join(pieces)

    def ahead(self, size: int) -> bytes:
        self.fill(size)
        return self.data[self.at : self.at + size]

    def place(self, index: int) -> tuple[int, int]:
        """The line and the column of `data[index]`, from 1."""
        start = self.data.rfind(b"\n", 0, index) + 1
        before = len(decoded(self.data[start:index])) + (0 if start else self._columns)
        return 1 + self._lines + self.data.count(b"\n", 0, start), 1 + before

    def around(self, index: int, reach: int) -> tuple[str, str]:
        """The line's text before and from `data[index]`, each cut to `reach` characters."""
        before = decoded(self.data[max(0, index - _KEPT) : index].rpartition(b"\n")[2])
        after = decoded(self.data[index : index + _KEPT].partition(b"\n")[0]).rstrip()
        return (
            before if len(before) <= reach else f"...{before[-reach:]}",
            after if len(after) <= reach else f"{after[:reach]}...",
        )


def decoded(data: bytes) -> str:
    """Old programs print Latin-1, where their ports print UTF-8."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def without_mark(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A text that starts with a byte order mark as plain UTF-8, and any other as it is."""
    start = b""
    while len(start) < 4 and (chunk := next(chunks, None)) is not None:
        start += chunk
    encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    if encoding is None:
        return itertools.chain([start.removeprefix(codecs.BOM_UTF8)], chunks)
    texts = codecs.iterdecode(itertools.chain([start], chunks), encoding, "backslashreplace")
    return (text.encode() for text in texts)


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """No chunk is empty."""
    after_return = in_line = False
    for chunk in filter(None, chunks):
        text = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if text:
            in_line = not text.endswith(b"\n")
            yield text
    if in_line:
        yield b"\n"
