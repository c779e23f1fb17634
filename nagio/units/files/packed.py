"""A compressed file that reads, writes, seeks and truncates as a plain one does."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from nagio.units.adapters.binary import write_all
from nagio.units.adapters.probing import Stream
from nagio.units.compression import Codec, Unpacker
from nagio.units.files import locking, members, spooling
from nagio.units.files.members import Boundary, MemberIndex, Stamp

Result = TypeVar("Result")

_MEMBER = 1 << 19  # the plain bytes that are worth packing together
_STEP = 1 << 18


class PackedFile(io.RawIOBase):
    """The file on disk is whole after every write, whatever then becomes of the process.

    Each write adds a member. Small ones compress badly, so once there are enough of them, and at
    the close, they are packed again as one. Reading goes straight through the file until the first
    step back, and from then on keeps a plain copy.

    Each call holds the file's lock. If someone else has changed the file, or the last change
    was interrupted, it first forgets all that it holds in memory.
    """

    def __init__(self, disk: Stream, codec: Codec, mode: str) -> None:
        self.mode = mode
        self.disk, self._codec = disk, codec
        self._turn, self._index = locking.Turn(disk), members.index_of(disk)
        self._process = os.getpid()
        # A buffer discards what `tell` raises, so one in Python could swallow Ctrl-C.
        self._cursor = io.BytesIO()
        vars(self).update(tell=self._cursor.tell)
        self._written_to: int | None = None  # where our last write ended
        self._stamp: Stamp | None = None  # of the file that the next three are true of
        self._loose = bytearray()  # the plain bytes of our small members at the end
        self._unpacker: Unpacker | None = None
        self._copy: Stream = None
        if "a" in mode:
            self.seek(0, io.SEEK_END)

    def readable(self) -> bool:
        return "r" in self.mode or "+" in self.mode

    def writable(self) -> bool:
        return self.mode != "r"

    def seekable(self) -> bool:
        return True

    def fileno(self) -> int:
        return int(self.disk.fileno())

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            offset += self._in_turn(self._indexed).end.plain
        return self._cursor.seek(offset + (self.tell() if whence == io.SEEK_CUR else 0))

    def readinto(self, buffer: Any) -> int:
        data = self._in_turn(self._read, len(buffer))
        buffer[: len(data)] = data
        self.seek(len(data), io.SEEK_CUR)
        return len(data)

    def write(self, data: Any) -> int:
        self._in_turn(self._append, data, self._codec.pack(data))
        return len(data)

    def truncate(self, size: int | None = None) -> int:
        size = self.tell() if size is None else size
        self._in_turn(self._cut, size)
        return size

    def finish(self, check: bool = True) -> None:
        """Check the member that was being read, leave the file tightly packed, and close it."""
        try:
            if os.getpid() == self._process:
                self._in_turn(self._finish, check)
        finally:
            self._drop_copy()
            locking.close(self.disk)

    def _in_turn(self, work: Callable[..., Result], *arguments: Any) -> Result:
        def checked() -> Result:
            stamp = members.stamp_of(self.disk)
            if stamp != self._stamp or os.getpid() != self._process:
                self._drop_copy()
                self._loose, self._unpacker, self._process = bytearray(), None, os.getpid()
            self._stamp = stamp
            try:
                return work(*arguments)
            except BaseException:
                if work != self._read:  # which leaves all in order, wherever it stops
                    self._stamp = None
                raise

        return self._turn.call(checked)

    def _indexed(self) -> MemberIndex:
        assert self._stamp
        self._index.update(self.disk, self._codec, self._stamp)
        return self._index

    def _read(self, size: int) -> bytes:
        offset, unpacker = self.tell(), self._unpacker
        if self._has_checked_all() and offset >= self._index.end.plain:
            return b""
        if self._copy and offset < spooling.size(self._copy):
            self._copy.seek(offset)
            return bytes(self._copy.read(size))
        if unpacker is None or offset < unpacker.offset:
            if offset and not self._copy:
                self._copy = spooling.Spool()
            unpacker = members.unpacker_from(Boundary(0, 0), self.disk, self._codec)
            self._unpacker = unpacker
        while True:
            start = unpacker.offset
            data = unpacker.read(size if start == offset else min(_STEP, offset - start))
            self._extend_copy(start, data)
            if not data or start == offset:
                return data

    def _append(self, data: Any, packed: bytes) -> None:
        length = self._indexed().end.plain
        follows_others = self.tell() == self._written_to and self.tell() < length
        if self.tell() != length and "a" not in self.mode and not follows_others:
            raise io.UnsupportedOperation("a compressed file can be written only at its end")
        if len(self._loose) + len(data) > _MEMBER:
            self._tighten()
        end = self._index.end
        self._index.drop_after(end)
        self.disk.seek(end.packed)
        try:
            write_all(self.disk, packed)
        except BaseException:
            self.disk.truncate(end.packed)
            raise
        self._note_end(length + len(data))
        self._written_to = self.seek(length + len(data))
        if len(data) <= _MEMBER:
            self._loose += data
        self._extend_copy(length, data)

    def _cut(self, size: int) -> None:
        if size and size >= self._indexed().end.plain:
            return
        start = self._index.before(size) if size else Boundary(0, 0)
        del self._loose[max(0, len(self._loose) - (self._index.end.plain - size)) :]
        self._replace(start, self._plain_pieces(start, size), size)
        if self._copy and spooling.size(self._copy) > size:
            self._copy.truncate(size)

    def _finish(self, check: bool) -> None:
        if check and self._unpacker and not (self._unpacker.damage or self._has_checked_all()):
            self._unpacker.check_member()
        if self.writable() and not spooling.size(self.disk):
            self.seek(0)
            self._append(b"", self._codec.pack(b""))
        self._tighten()

    def _has_checked_all(self) -> bool:
        """One who only reads takes nothing on trust from an earlier OPEN."""
        return self.writable() and self._index.stamp == self._stamp

    def _tighten(self) -> None:
        if self._loose:
            length = self._indexed().end.plain
            start = self._index.before(length - len(self._loose))
            if start != self._index.boundaries[-2]:
                self._replace(start, [self._loose], length)
            self._loose = bytearray()

    def _plain_pieces(self, start: Boundary, stop: int) -> Iterator[bytes]:
        unpacker = members.unpacker_from(start, self.disk, self._codec)
        while lacking := stop - unpacker.offset:
            yield unpacker.read(min(_STEP, lacking))

    def _replace(self, start: Boundary, pieces: Iterable[bytes | bytearray], stop: int) -> None:
        """End the file with one member, which holds the plain bytes from `start` up to `stop`."""
        with spooling.Spool() as packed:
            if stop > start.plain:
                packer = self._codec.packer(stop - start.plain)
                packed.writelines(map(packer.compress, pieces))
                packed.write(packer.flush())
            self._unpacker = None
            self._index.drop_after(start)
            spooling.overwrite(self.disk, start.packed, packed)
        self._note_end(stop)

    def _note_end(self, length: int) -> None:
        self._stamp = members.stamp_of(self.disk)
        self._index.end_at(length, self._stamp)

    def _extend_copy(self, start: int, data: bytes) -> None:
        if self._copy and start <= (copied := spooling.size(self._copy)) < start + len(data):
            try:
                self._copy.write(data[copied - start :])
            except OSError:  # the copy only saves time
                self._drop_copy()

    def _drop_copy(self) -> None:
        copy, self._copy = self._copy, None
        if copy:
            copy.close()
