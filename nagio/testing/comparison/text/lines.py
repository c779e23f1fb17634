"""Brings a text to the one form that is compared: no byte order mark, and two kinds of line end.

A line feed ends a line that counts. `SOFT_END` is spacing, and yet keeps the numbers of the lines
right. It stands for a line that is ignored, and for every line end where those do not count.
"""

import codecs
import io
import itertools
from collections.abc import Iterator
from functools import partial

from nagio.testing.comparison.rules import Rules
from nagio.testing.comparison.sources import STEP

SOFT_END = b"\v"
LONGEST_MATCHED = 1 << 20
"""A pattern sees this many bytes of a line, and they decide for the rest of it."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class PlainText:
    """The text of a stream, less the lines that the rules ignore.

    Attributes
    ----------
    has_content : bool
        Whether any chunk so far was more than blank.
    ignored_by : str or None
        The pattern that has left out the most lines so far.
    """

    def __init__(self, stream: io.BufferedReader, rules: Rules) -> None:
        self._stream, self._rules = stream, rules
        self._matches = dict.fromkeys(rules.ignore, 0)
        self.has_content = False

    @property
    def ignored_by(self) -> str | None:
        most = max(self._matches, key=self._matches.__getitem__, default=None)
        return (most.pattern or "(?:)") if most and self._matches[most] else None

    def chunks(self) -> Iterator[bytes]:
        """No chunk is empty, and every line has an end, the last included."""
        chunks = _with_line_feeds(without_mark(iter(partial(self._stream.read, STEP), b"")))
        for chunk in filter(None, self._kept(chunks) if self._rules.ignore else chunks):
            self.has_content = self.has_content or not chunk.isspace()
            yield chunk.replace(b"\n", SOFT_END) if self._rules.by_values else chunk

    def _kept(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        unended = b""
        for chunk in chunks:
            if len(unended) >= LONGEST_MATCHED:
                is_kept = not self._ignored([unended[:LONGEST_MATCHED]])
                yield unended * is_kept
                while b"\n" not in chunk:
                    yield chunk * is_kept
                    chunk = next(chunks)
                rest, _, chunk = chunk.partition(b"\n")
                yield rest + b"\n" if is_kept else SOFT_END
                unended = b""
            text = unended + chunk
            *whole, unended = text.split(b"\n")
            if ignored := self._ignored(whole):
                yield b"".join(SOFT_END if line in ignored else line + b"\n" for line in whole)
            else:
                yield text[: len(text) - len(unended)]

    def _ignored(self, lines: list[bytes]) -> set[bytes]:
        joined = b"\n".join(lines)
        texts = joined.decode().split("\n") if joined.isascii() else list(map(decoded, lines))
        ignored: set[bytes] = set()
        for pattern in self._rules.ignore:
            found = list(itertools.compress(lines, map(pattern.search, texts)))
            self._matches[pattern] += sum(map(bool, map(bytes.strip, found)))
            ignored.update(found)
        return ignored


def decoded(data: bytes) -> str:
    """Old programs print Latin-1, where their ports print UTF-8."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def wide_encoding(start: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)


def without_mark(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A text that starts with a byte order mark as plain UTF-8, and any other as it is."""
    start = b""
    while len(start) < 4 and (chunk := next(chunks, None)) is not None:
        start += chunk
    if (encoding := wide_encoding(start)) is None:
        return itertools.chain([start.removeprefix(codecs.BOM_UTF8)], chunks)
    texts = codecs.iterdecode(itertools.chain([start], chunks), encoding, "backslashreplace")
    return (text.encode() for text in texts)


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    after_return = in_line = False
    for chunk in filter(None, chunks):
        text = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if text:
            in_line = not text.endswith(b"\n")
            yield text.replace(SOFT_END, b" ") if SOFT_END in text else text
    if in_line:
        yield b"\n"
