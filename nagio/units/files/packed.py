"""A compressed file that reads, writes, seeks and truncates as a plain one does."""

import bisect
import io
import os
from typing import Any

from nagio.units.adapters.binary import write_all
from nagio.units.adapters.probing import Stream
from nagio.units.compression import Codec, Unpacker
from nagio.units.files import spooling

_MEMBER = 1 << 19  # the plain bytes that are worth packing together
_STEP = 1 << 18


class PackedFile(io.RawIOBase):
    """The file on disk is whole after every write, whatever then becomes of the process.

    Each write adds a member. Small ones compress badly, so once there are enough of them, and at
    the close, they are packed again as one. Reading goes straight through the file until the first
    step back, and from then on keeps a plain copy.
    """

    _length: int | None
    _loose: bytearray

    def __init__(self, disk: Stream, codec: Codec, mode: str) -> None:
        self.mode = mode
        self._disk, self._codec = disk, codec
        self._position = 0
        self._process = os.getpid()
        self._copy: Stream = None
        self._forget()
        if "a" in mode:
            self.seek(0, io.SEEK_END)

    def readable(self) -> bool:
        return "r" in self.mode or "+" in self.mode

    def writable(self) -> bool:
        return self.mode != "r"

    def seekable(self) -> bool:
        return True

    def fileno(self) -> int:
        return int(self._disk.fileno())

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        start = self._size() if whence == io.SEEK_END else self._position if whence else 0
        self._position = start + offset
        return self._position

    def readinto(self, buffer: Any) -> int:
        self._notice_changes()
        data = self._read_at(self._position, len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)

    def write(self, data: Any) -> int:
        size = self._size()
        if self._position != size and "a" not in self.mode:
            raise io.UnsupportedOperation("a compressed file can be written only at its end")
        if len(self._loose) + len(data) > _MEMBER:
            self._tighten()
        packed = self._codec.pack(data)
        self._disk.seek(self._disk_size)
        try:
            write_all(self._disk, packed)
        except BaseException:
            self._disk.truncate(self._disk_size)
            raise
        self._starts.append((size, self._disk_size))
        self._disk_size += len(packed)
        self._position = self._length = size + len(data)
        self._process = os.getpid()
        if len(data) <= _MEMBER:
            self._loose += data
        self._extend_copy(size, data)
        return len(data)

    def truncate(self, size: int | None = None) -> int:
        size = self._position if size is None else size
        if size == 0:
            self._disk.truncate(0)
            self._forget()
        elif size < self._size():
            self._repack(self._starts[bisect.bisect(self._starts, (size + 1,)) - 1], size)
        return size

    def finish(self, check: bool = True) -> None:
        """Check the member that was being read, and leave the file tightly packed."""
        try:
            if os.getpid() != self._process:
                return
            self._notice_changes()
            if check and self._unpacker and not self._unpacker.damage:
                self._unpacker.check_member()
            if self.writable() and not self._disk_size:
                self._disk.seek(0)
                write_all(self._disk, self._codec.pack(b""))
            self._tighten()
        finally:
            self._drop_copy()

    def _forget(self) -> None:
        self._drop_copy()
        self._disk_size = spooling.size(self._disk)
        self._length = None if self._disk_size else 0
        self._starts: list[tuple[int, int]] = []  # complete once the length is known
        self._loose = bytearray()  # the plain bytes of the small members at the end
        self._unpacker: Unpacker | None = None

    def _notice_changes(self) -> None:
        if spooling.size(self._disk) != self._disk_size:  # someone else has written
            self._forget()

    def _size(self) -> int:
        self._notice_changes()
        while self._length is None:
            self._read_at(self._unpacker.offset if self._unpacker else 0, _STEP)
        return self._length

    def _read_at(self, offset: int, size: int) -> bytes:
        if self._length is not None and offset >= self._length:
            return b""
        if self._copy and offset < spooling.size(self._copy):
            self._copy.seek(offset)
            return bytes(self._copy.read(size))
        unpacker = self._unpacker
        if unpacker is None or offset < unpacker.offset:
            if offset and not self._copy:
                self._copy = spooling.Spool()
            unpacker = self._unpacker = Unpacker(self._codec, self._packed_reader())
        while True:
            start = unpacker.offset
            data = unpacker.read(size if start == offset else min(_STEP, offset - start))
            self._extend_copy(start, data)
            if not data:
                self._length, self._starts = start, unpacker.starts[:]
            if not data or start == offset:
                return data

    def _packed_reader(self) -> Any:
        offset = 0

        def read(size: int) -> bytes:
            nonlocal offset
            self._disk.seek(offset)
            data: bytes = self._disk.read(size)
            offset += len(data)
            return data

        return read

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

    def _tighten(self) -> None:
        if self._loose and self._length:
            first = bisect.bisect(self._starts, (self._length - len(self._loose),))
            if first < len(self._starts) - 1:
                self._repack(self._starts[first], self._length)
        self._loose.clear()

    def _repack(self, start: tuple[int, int], stop: int) -> None:
        """End the file with one member, from the start of an old one to the plain offset `stop`."""
        (offset, disk_offset), loose_start = start, (self._length or 0) - len(self._loose)
        with spooling.Spool() as packed:
            packer = self._codec.packer(stop - offset or 1)
            while offset < stop:
                if offset >= loose_start:
                    data = bytes(self._loose[offset - loose_start : stop - loose_start])
                else:
                    data = self._read_at(offset, min(_STEP, stop - offset))
                packed.write(packer.compress(data))
                offset += len(data)
            if stop > start[0]:
                packed.write(packer.flush())
            self._unpacker = None
            spooling.overwrite(self._disk, disk_offset, packed)
        del self._starts[bisect.bisect(self._starts, start) - (stop == start[0]) :]
        del self._loose[max(0, stop - loose_start) :]
        self._length, self._disk_size = stop, spooling.size(self._disk)
        if self._copy and spooling.size(self._copy) > stop:
            self._copy.truncate(stop)
