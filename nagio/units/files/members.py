"""Where the members of a compressed file begin, and so how many plain bytes it holds.

Only unpacking the whole file can tell. So the answer is kept for the next OPEN of that file, and
when others have added to it, only their part is unpacked.
"""

import bisect
import functools
import io
import os
import weakref
from collections.abc import Hashable
from typing import NamedTuple

from nagio.support import system
from nagio.units.adapters import probing
from nagio.units.adapters.probing import Stream
from nagio.units.compression import Codec, Unpacker
from nagio.units.files import spooling

_SEALED = 1 << 11  # bytes
_STEP = 1 << 18


class Boundary(NamedTuple):
    """A place between two members, as a plain and a packed offset."""

    plain: int
    packed: int
    seal: int | None = None
    """If the file once ended here: the hash of its last bytes."""


class Stamp(NamedTuple):
    """What tells one state of a file from another."""

    size: int
    modified: int
    seal: int


class MemberIndex:
    """The boundaries of one file, from its start to its end. Use it under the file's lock.

    Attributes
    ----------
    stamp : Stamp or None
        The state of the file that the boundaries describe. None while they are being changed.
    """

    def __init__(self) -> None:
        self.boundaries = [Boundary(0, 0)]
        self.stamp: Stamp | None = None

    @property
    def end(self) -> Boundary:
        return self.boundaries[-1]

    def update(self, disk: Stream, codec: Codec, stamp: Stamp) -> None:
        """Describe the file as it is now. Raises DamageError if it is not whole."""
        if stamp == self.stamp:
            return
        if self.stamp and self.stamp.size == stamp.size:  # it was not added to, but written over
            del self.boundaries[1:]
        self.stamp = None
        while self.end.packed and not _is_sealed(disk, self.end):
            self.boundaries.pop()
        unpacker = unpacker_from(self.end, disk, codec)
        while unpacker.read(_STEP):
            pass
        known = self.end.packed
        self.boundaries += (Boundary(*start) for start in unpacker.starts if start[1] > known)
        self.end_at(unpacker.offset, stamp)

    def before(self, offset: int) -> Boundary:
        """The last boundary that is not past this plain offset."""
        return self.boundaries[bisect.bisect(self.boundaries, (offset + 1,)) - 1]

    def drop_after(self, boundary: Boundary) -> None:
        """Call this before the file is changed from there on, and `end_at` afterwards."""
        self.stamp = None
        while self.end.packed > boundary.packed:
            self.boundaries.pop()

    def end_at(self, length: int, stamp: Stamp) -> None:
        if stamp.size > self.end.packed:
            self.boundaries.append(Boundary(length, stamp.size, stamp.seal))
        self.stamp = stamp


def index_of(disk: Stream) -> MemberIndex:
    identity = probing.identity_of(disk)
    return _remembered(identity) if identity else MemberIndex()


def stamp_of(disk: Stream) -> Stamp:
    try:
        status = os.fstat(disk.fileno())
        size, modified = status.st_size, status.st_mtime_ns
    except OSError:  # a real file, beside a fake file system
        size, modified = spooling.size(disk), 0
    return Stamp(size, modified, _seal(disk, size))


def unpacker_from(boundary: Boundary, disk: Stream, codec: Codec) -> Unpacker:
    unpacker = Unpacker(codec, lambda size: _read_at(disk, itself.taken, size), start=boundary[:2])
    itself: Unpacker = weakref.proxy(unpacker)  # so that its decoder's memory is freed at once
    return unpacker


@functools.lru_cache(maxsize=256)
def _remembered(identity: Hashable) -> MemberIndex:
    return MemberIndex()


def _is_sealed(disk: Stream, boundary: Boundary) -> bool:
    return boundary.seal is not None and boundary.seal == _seal(disk, boundary.packed)


def _seal(disk: Stream, end: int) -> int:
    start = max(0, end - _SEALED)
    return hash(_read_at(disk, start, end - start))


def _read_at(disk: Stream, offset: int, size: int) -> bytes:
    """Forked readers share the file's offset, and do not keep each other out."""
    if type(disk) is io.FileIO:
        return system.read_at(disk.fileno(), offset, size)
    disk.seek(offset)
    return bytes(disk.read(size))
