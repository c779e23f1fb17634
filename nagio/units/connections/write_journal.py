"""Keeps account of what a job writes, so that it arrives whole or is taken back."""

import io
from contextlib import suppress

from nagio.units.adapters import Adapter
from nagio.units.adapters.binary import UnfitError

_BYTE_PART = 2**64  # a text stream keeps its decoder's state in the upper bits of its mark
_GROWTH = 8  # how many bytes a text stream may make of one of ours


class WriteJournal:
    """Between `start` and `commit`, each `write` is part of one job.

    Attributes
    ----------
    end : int or None
        The mark after our last write, if that was then the end of the file.
    restored : int or None
        The mark at which the last failed job found the end of the file.
    """

    def __init__(self, adapter: Adapter) -> None:
        self.adapter = adapter
        self.end: int | None = None
        self.restored: int | None = None
        self._start: int | None = None  # the end of the file before the job, until it commits
        self._length = 0

    @property
    def is_pending(self) -> bool:
        return self._start is not None

    def surplus(self, mark: int) -> int:
        """How much of the file follows `mark`, where the stream stands. It may be negative."""
        try:
            end = self.go_to_end()
            self.adapter.stream.seek(mark)
        except BaseException:
            self.adapter.stream.seek(mark)  # or the unit would be left at the end
            raise
        return end - mark % _BYTE_PART

    def use(self, adapter: Adapter) -> None:
        """Choose the side of the stream through which a job writes."""
        self.adapter = adapter

    def note_end(self, mark: int | None) -> None:
        self.end = mark

    def start(self, old_end: int) -> None:
        self._start, self._length = old_end, 0

    def write(self, data: bytes | memoryview) -> None:
        self._length += len(data)
        self.adapter.write(data)

    def overwrite(self, distance: int, data: bytes) -> None:
        """Put `data` in place of what this job wrote so far back, and go on where it was."""
        here = self.adapter.tell()
        self.adapter.seek(here - distance)
        self.adapter.write(data)
        self.adapter.seek(here)

    def commit(self) -> int | None:
        """Returns the mark after the job, if the stream has marks."""
        self.adapter.flush()
        self.end = self.adapter.mark() if self.adapter.seekable else None
        self._start = None
        return self.end

    def take_back(self) -> None:
        """Remove what a failed job added. If that fails too, the next job tries again."""
        self.end, self.restored = None, self._start
        if self._start is None:
            return
        with suppress(UnfitError):
            added = self.go_to_end() - self._start % _BYTE_PART
            if 0 < added <= self._length * (_GROWTH if self.adapter.holds_text else 1):
                self.adapter.cut(self._start)  # any more would be someone else's
        self._start = None

    def go_to_end(self) -> int:
        self.adapter.stream.seek(0, io.SEEK_END)
        return int(self.adapter.stream.tell()) % _BYTE_PART
