"""What becomes of a unit's file when the process forks, so that no process disturbs another.

A child shares its parent's descriptors, and with them their offsets. So it opens each file again,
and every process then has a position of its own. A WRITE that would add to the file goes to its
present end, wherever the others have brought that.
"""

import os
import stat
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from nagio.support import system
from nagio.units.adapters import Stream, probing
from nagio.units.adapters.binary import UnfitError
from nagio.units.files import OpenFile, locking

_LAST_STANDARD = 2


class ForkedFile:
    """One process's view of a unit's file, from the first fork on.

    Attributes
    ----------
    may_change : bool
        Whether other processes can write to it.
    shares_offset : bool
        Whether it is a log of the user's: a file object that stood at its end at a fork. The user's
        own writes rely on its one offset, so a child keeps that for as long as it only appends.
    is_appending : bool
        Whether the last job added to the file's end.
    """

    def __init__(self, stream: Stream, file: OpenFile | None, descriptor: int | None) -> None:
        self._stream, self._file, self._descriptor = stream, file, descriptor
        self._binary: Stream = getattr(stream, "buffer", stream)
        self.turn = turn_on(stream, file)
        self._is_scratch = file is not None and not file.name
        self.may_change = probing.can_write(stream) and not self._is_scratch
        self.shares_offset = self.is_appending = False
        self._is_inherited = self._has_moved = self._is_placed = False
        self._offset = 0
        self._complaint = ""
        self._seen = self._stamp()

    @property
    def forbids_writing(self) -> bool:
        return self._is_inherited and self._is_scratch

    def prepare(self, is_direct: bool) -> None:
        """Just before each fork."""
        self._has_moved = self._is_placed = False
        if self._is_scratch:
            self._descriptor = self._stream.raw.descriptor
        if self._descriptor is None:
            return
        self._offset = os.lseek(self._descriptor, 0, os.SEEK_CUR)
        if self.may_change and self._file is None and not is_direct:
            with suppress(Exception):
                position = self._binary.tell()
                self.shares_offset = position >= min(self._seen[0], self._stamp()[0])

    def inherit(self) -> None:
        """In the child, just after the fork."""
        self._is_inherited = True
        if not (self.shares_offset or (self._file and self._file.packed)):
            self._part(self._offset)

    def begin(self, job: str, can_seek: bool) -> None:
        """Raises an UnfitError if this process cannot do the job safely."""
        if self._is_inherited and self.shares_offset:
            assert self._descriptor is not None
            offset, size = os.lseek(self._descriptor, 0, os.SEEK_CUR), self._stamp()[0]
            if job != "write" or offset != size:
                self._part(size if job == "write" else offset)
        if self._complaint:
            raise UnfitError(self._complaint)
        if job == "write" and self._is_inherited:
            if self.forbids_writing:
                raise UnfitError("is the parent process's scratch file: open one in this process")
            if not can_seek:  # as with gzip.open, whose state is in memory
                raise UnfitError(
                    "compresses the parent process's data: open the path as a unit instead"
                )
        if job in ("read", "move"):
            self.note_move()

    def note_move(self) -> None:
        """The program has chosen a position in the file as it is now."""
        self._has_moved, self._is_placed, self.is_appending = True, False, False
        self._seen = self._stamp()

    def note_placing(self) -> None:
        """After ``POS=``, the WRITEs that follow stay where they are put."""
        if self._is_inherited and self.shares_offset:
            self._part(self._stamp()[0])
        self._has_moved, self._is_placed, self.is_appending = True, True, False

    def note_written(self) -> None:
        self._seen = self._stamp()

    def goes_to_end(self, mark: int, surplus: int, overwrites: bool, is_past_end: bool) -> bool:
        """Whether a WRITE belongs at the end of the file, which lies `surplus` beyond `mark`."""
        if self._is_placed and overwrites:
            return False
        if not surplus or self._stamp() == self._seen:  # no other process is in the way
            self.is_appending = not (self._is_placed or (surplus and overwrites))
            return False
        is_packed = bool(self._file and self._file.packed)
        was_at_end = self.is_appending or is_past_end or (not is_packed and mark >= self._seen[0])
        if overwrites and not (was_at_end or is_packed):
            if self._has_moved:
                return False
        elif was_at_end or not self._has_moved:
            self.is_appending = not self._is_placed
            if self.is_appending:
                return True
        raise UnfitError("has been written by another process since its last use; rewind it first")

    def appending(self, write: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """`write`, made to wait its turn and to go to the file's end."""
        raw: Stream = getattr(self._binary, "raw", self._binary)

        def append(data: Any) -> Any:
            raw.seek(0, os.SEEK_END)
            return write(data)

        return lambda data: self.turn.call(append, data)

    def _part(self, offset: int) -> None:
        self.shares_offset = False
        if self._descriptor is not None:
            path = self._file.location if self._file else probing.name_of(self._stream)
            if not system.give_own_offset(self._descriptor, path, offset):
                self._complaint = "was opened by the parent process: open the file in this one"
            self.turn.renew()

    def _stamp(self) -> tuple[int, int]:
        if self._descriptor is None:
            return 0, 0
        status = os.fstat(self._descriptor)
        return status.st_size, status.st_mtime_ns


def turn_on(stream: Stream, file: OpenFile | None) -> locking.Turn:
    return locking.Turn(_on_disk(stream, file))


def _on_disk(stream: Stream, file: OpenFile | None) -> Stream:
    return file.packed.disk if file and file.packed else stream


def forked(stream: Stream, file: OpenFile | None) -> ForkedFile | None:
    """None where a fork changes nothing: for a stream in memory, a pipe or a standard stream."""
    if file and not file.name:
        return ForkedFile(stream, file, None)
    descriptor = probing.real_descriptor(_on_disk(stream, file))
    if descriptor is None or descriptor <= _LAST_STANDARD:
        return None
    is_regular = stat.S_ISREG(os.fstat(descriptor).st_mode)
    is_borrowed = file is not None and not probing.can_seek(stream)  # such as /dev/stdout
    return ForkedFile(stream, file, descriptor) if is_regular and not is_borrowed else None
