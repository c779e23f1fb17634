"""Data that is put together aside, and then takes the place of other data in a file."""

import io
from typing import Any

from nagio.units.adapters import probing
from nagio.units.adapters.binary import write_all
from nagio.units.adapters.probing import Stream

IN_MEMORY = 16 << 20

_STEP = 1 << 20


class Spool(io.RawIOBase):
    """A nameless file, which moves from memory to disk as it grows.

    Unlike tempfile's, it keeps its data if the disk has no room for it.
    """

    def __init__(self, most_in_memory: int | None = None) -> None:
        self._most_in_memory = most_in_memory or IN_MEMORY
        self._file: Stream = io.BytesIO()
        self._in_memory = True
        vars(self).update(tell=self._file.tell)  # see PackedFile

    @property
    def descriptor(self) -> int | None:
        """That of its file, once it is on the real disk."""
        return None if self._in_memory else probing.real_descriptor(self._file)

    def readable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return int(self._file.readinto(buffer))

    def write(self, data: Any) -> int:
        if self._in_memory and self._file.tell() + len(data) > self._most_in_memory:
            self._move_to_disk()
        write_all(self._file, data)
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._file.seek(offset, whence)
        return self.tell()

    def truncate(self, size: int | None = None) -> int:
        size = self.tell() if size is None else size
        self._file.truncate(size)
        return size

    def close(self) -> None:
        self._file.close()
        super().close()

    def _move_to_disk(self) -> None:
        import tempfile  # here, as it is slow to load and seldom needed

        disk = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        try:
            write_all(disk, self._file.getvalue())
            disk.seek(self.tell())
        except BaseException:
            disk.close()
            raise
        vars(self).update(_file=disk, _in_memory=False, tell=disk.tell)


def overwrite(file: Stream, start: int, source: Stream) -> None:
    """Make `source` the content of the raw `file` from `start` on.

    The file grows first, so that a full disk leaves the old content whole. Once some of that has
    gone the only way is forward, so an interrupted copy is done again.
    """
    length, old_end = size(source), size(file)
    shared = min(length, old_end - start)
    has_grown = False
    try:
        _copy(source, file, start, shared, length)
        has_grown = True
        _copy(source, file, start, 0, shared)
        file.truncate(start + length)
    except BaseException:
        if has_grown:
            _copy(source, file, start, 0, shared)
        file.truncate(start + length if has_grown else old_end)
        raise


def size(file: Stream) -> int:
    file.seek(0, io.SEEK_END)
    return int(file.tell())


def _copy(source: Stream, file: Stream, start: int, first: int, stop: int) -> None:
    source.seek(first)
    file.seek(start + first)
    for offset in range(first, stop, _STEP):
        write_all(file, source.read(min(_STEP, stop - offset)))
