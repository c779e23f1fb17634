"""Tells MPS from SDPA by the start of the text, and puts that back, so that a pipe will do."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import SimpleNamespace
from typing import Any

from nagio.errors import UnitError
from nagio.units import access
from nagio.units.connections.connection import Connection
from nagio.units.messages.reporter import Reporter
from sdpa.formats.errors import FormatError, StreamError
from sdpa.formats.mps.outline import SECTIONS
from sdpa.formats.policy import Policy
from sdpa.formats.problems.reader import connected
from sdpa.formats.text.tokenizer import TokenCursor
from sdpa.formats.text.tokens import ALL_MARKS, decode

_MOST_COMMENTS = 4 << 20  # bytes; a file with more before its first data is taken for SDPA
_LINES_JUDGED = 5
_NUMBER = re.compile(r"[({]*[+-]?\.?\d")


@contextmanager
def identified(source: access.FileSpec, reporter: Reporter) -> Iterator[tuple[Any, bool]]:
    """A source that either reader can read from the start, and whether it holds MPS."""
    with connected(source, reporter) as connection:
        is_mps = _look_ahead(connection, reporter)
        yield connection, is_mps


def _look_ahead(connection: Connection, reporter: Reporter) -> bool:
    taken: list[bytes] = []
    failures: list[UnitError] = []

    def read(size: int) -> bytes:
        try:
            taken.append(connection.read(size))
        except UnitError as failure:
            failures.append(failure)
            return b""
        return taken[-1]

    with access.reading(SimpleNamespace(read=read), reporter.manager) as copy:
        is_mps = _starts_like_mps(copy)
    if failures:  # the stream might not fail again, and its end would then pass for the file's
        error = StreamError(failures[0].detail, errno=20)
        error.source = connection.name
        raise error from failures[0].__cause__
    connection.unread(b"".join(taken))
    return is_mps


def _starts_like_mps(connection: Connection) -> bool:
    """SDPA's data starts with a number. Its title may be any words, such as NAME."""
    sizes: list[int] = []
    cursor = TokenCursor(connection, Policy(strict=False), sizes.append)
    keywords: list[str | None] = []
    with suppress(FormatError):  # the reader will meet it again
        while len(keywords) < _LINES_JUDGED and sum(sizes) < _MOST_COMMENTS and not cursor.at_end():
            cursor.skip_blank_lines()
            start = cursor.peek(1024).lstrip()
            if not keywords and b"\0" in start[:16]:  # binary data, which may have no line end
                return False
            words = [] if start.startswith(ALL_MARKS) else decode(start).upper().split()
            if words and _NUMBER.match(words[0]):
                return False
            if words:
                keywords.append(words[0] if words[0] in SECTIONS else None)
                if "ROWS" in keywords[:-1] and words[0] in ("N", "G", "L", "E"):
                    return True
            while len(cursor.peek(1 << 16)) == 1 << 16:  # an endless line must not be recorded
                cursor.position += 1 << 16
                if sum(sizes) > _MOST_COMMENTS:
                    return any(keywords)
            cursor.next_line()
    return any(keywords)
