"""A place in a text of any size, of which only a window is in memory."""

from collections.abc import Iterable

from nagio.testing.comparison.text.lines import SOFT_END, decoded

WINDOW = 1 << 18
LOOKAHEAD = 1 << 14
"""More than two fields can take, so that none is read in part."""
KEPT = 1 << 11
"""The bytes before the place that are kept, to show in a message."""


class Cursor:
    """The text from `data[at]` on, in the form that `lines` gives it."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self.data, self.at = b"", 0
        self._chunks = iter(chunks)
        self._ended = False
        self._dropped = 0
        self._counted, self._place = 0, (1, 1)  # an index, and the line and column there

    @property
    def offset(self) -> int:
        """The place, counted from the start of the text."""
        return self._dropped + self.at

    def fill(self, wanted: int = LOOKAHEAD) -> None:
        """Have that many bytes ahead, or all that are left."""
        if self._ended or len(self.data) - self.at >= wanted:
            return
        dropped = max(0, self.at - KEPT)
        self._count_up_to(dropped)
        self.at, self._counted = self.at - dropped, self._counted - dropped
        self._dropped += dropped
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

    def behind(self) -> bytes:
        return self.data[max(0, self.at - KEPT) : self.at]

    def place(self) -> tuple[int, int]:
        """The line and the column, from 1."""
        self._count_up_to(self.at)
        return self._place

    def pass_line(self) -> None:
        """Move to the start of the next line that counts, or to the end."""
        self.fill()
        while (end := self.data.find(b"\n", self.at)) < 0 and self.at < len(self.data):
            self.at = len(self.data)
            self.fill()
        self.at = max(self.at, end + 1)

    def return_to_line_start(self) -> None:
        """The start must lie within `behind`."""
        behind = self.behind()
        self.at -= len(behind) - _line_start(behind)
        if self._counted > self.at:
            self._counted, self._place = self.at, (self._place[0], 1)

    def _count_up_to(self, index: int) -> None:
        if index <= self._counted:
            return
        passed, (line, column) = self.data[self._counted : index], self._place
        line += passed.count(b"\n") + (passed.count(SOFT_END) if SOFT_END in passed else 0)
        start = _line_start(passed)
        column = (1 if start else column) + len(decoded(passed[start:]))
        self._counted, self._place = index, (line, column)


def _line_start(text: bytes) -> int:
    """Where the last line begins."""
    start = text.rfind(b"\n") + 1
    return text.rfind(SOFT_END, start) + 1 or start
