"""The rest of a unit as text, and text as numbered lines."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager

from nagio.fortran.errors import BadDataError
from nagio.fortran.records import line_ends
from nagio.fortran.records.sources import RecordSource, title_of
from nagio.manager import FileObjManager
from nagio.units import access
from nagio.units.connections.connection import Connection

LINE_END = re.compile(r"\r{0,2}\n|\r")

_PIECE = 1 << 19
_LINE_ENDS = ("\n", "\r", "\r\n", "\r\r\n")
_BOM = "\ufeff"


@contextmanager
def reading(source: access.FileSpec, manager: FileObjManager) -> Iterator[Connection]:
    """A job that takes text in pieces, after which the unit's count of records is unknown."""
    with access.connected(source, manager) as connection, connection.lock, connection.job("read"):
        if connection.specifiers.form == "unformatted" or connection.specifiers.frames_records:
            raise connection.refusal("was not opened for lines of text")
        if connection.wide is None:
            line_ends.detect_encoding(connection)
        try:
            yield connection
        finally:
            connection.renew_bookmark()


def encoding_of(connection: Connection) -> str:
    return connection.wide or connection.encoding or "utf-8"


def pieces_of(connection: Connection) -> Iterator[str]:
    """All that is left, with its line ends and any byte-order mark as they are."""
    encoding = encoding_of(connection)
    errors = "replace" if connection.wide else "surrogateescape"
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    while data := connection.read(_PIECE):
        yield decoder.decode(data)
    yield decoder.decode(b"", final=True)


def whole_lines(connection: Connection, longest: int) -> Iterator[str]:
    """Pieces in which every line ends in a line feed. Byte-order marks and a final Ctrl-Z go."""
    held = ""
    for piece in pieces_of(connection):
        held += piece
        # The last CRs may yet get their LF.
        cut = max(held.rfind("\n"), held.rfind("\r", 0, len(held.rstrip("\r")))) + 1
        if len(held) - cut > longest:
            raise BadDataError(
                f"A line of {title_of(connection)} is longer than the limit of {longest} bytes.",
                unit=connection.unit,
            )
        if cut:
            yield _tidied(held[:cut])
        held = held[cut:]
    if held := held.removesuffix("\x1a"):
        yield _tidied(held + "\n")


def _tidied(lines: str) -> str:
    if "\r" in lines:
        lines = lines.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return lines.removeprefix(_BOM).replace(f"\n{_BOM}", "\n")  # files get joined


class TextLines(RecordSource):
    """The lines of a piece of a file's text, which knows where each of them lies.

    Attributes
    ----------
    start, stop : int
        The span of the line that was read last, without its end.
    """

    def __init__(self, text: str, connection: Connection, lines_before: int = 0) -> None:
        self.text, self.unit = text, connection.unit
        self.start = self.stop = self._next = 0
        self._connection, self._first_number = connection, lines_before + 1
        self._counted = 0, self._first_number  # an offset, and the number of its line

    @property
    def number(self) -> int:
        return self.number_at(self.start)

    def number_at(self, offset: int) -> int:
        start, number = self._counted if self._counted[0] <= offset else (0, self._first_number)
        lf, cr, crlf, twice = (self.text.count(end, start, offset) for end in _LINE_ENDS)
        self._counted = offset, number + lf + cr - crlf - twice
        return self._counted[1]

    def read(self) -> str:
        if self._next > len(self.text) or 0 < self._next == len(self.text):
            raise self.end_of_file()
        end = LINE_END.search(self.text, self._next)
        self.start = self._next
        self.stop, self._next = end.span() if end else (len(self.text), len(self.text) + 1)
        return self.text[self.start : self.stop]

    def preview(self) -> bytes:
        place = self.start, self.stop, self._next
        line = self.read()
        self.start, self.stop, self._next = place
        return line.encode("utf-8", "replace")

    def go_to_line(self, start: int) -> None:
        self._next = start

    def read_at(self, offset: int) -> str:
        """The line that holds this offset. `read` goes on from there."""
        floor = self.start if offset >= self.start else 0
        after_feed = max(floor, self.text.rfind("\n", floor, offset) + 1)
        self._next = max(after_feed, self.text.rfind("\r", after_feed, offset) + 1)
        return self.read()

    def bad_data(self, complaint: str, where: str = "", fault: str = "") -> BadDataError:
        line = self._blamed or self.number
        detail = f"Bad data in line {line} of {self}{where}.\n{complaint}."
        return BadDataError(detail, unit=self.unit, record=line)

    def __str__(self) -> str:
        return title_of(self._connection)
