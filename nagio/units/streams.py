"""Finds out what an arbitrary file object can do, with as few assumptions as possible."""

import errno
import functools
import io
import os
from typing import Any, TypeAlias

Stream: TypeAlias = Any
"""Anything with a ``read`` or a ``write`` method."""

_ABSTRACT_BASES = (io.IOBase, io.RawIOBase, io.BufferedIOBase, io.TextIOBase)
_PLAIN_READS = (io.TextIOWrapper.read, io.TextIOBase.read, None)  # the last two: fake files
_ASCII = bytes(range(32, 127)) + b"\t\r\n"


def is_stream(candidate: object) -> bool:
    """Whether `candidate` is a file object. A class that has the methods is not."""
    try:
        has_method = callable(getattr(candidate, "read", None) or getattr(candidate, "write", None))
    except Exception:  # a fake file that is closed refuses even to show its methods
        return is_closed(candidate)
    return has_method and not isinstance(candidate, type)


def is_closed(stream: Stream) -> bool:
    try:
        return getattr(stream, "closed", False) is True
    except Exception:  # a text wrapper that was detached, or a fake file whose file system is gone
        return True


def name_of(stream: Stream) -> str | None:
    """The name of the file behind `stream`, if it has one."""
    try:
        return os.fsdecode(stream.name) or None
    except Exception:
        return None


def can_read(stream: Stream) -> bool:
    return _can(stream, "readable", ("read", "readinto"))


def can_seek(stream: Stream) -> bool:
    return _can(stream, "seekable", ("seek",))


def can_write(stream: Stream) -> bool:
    if not _can(stream, "writable", ("write",)):
        return False
    try:
        # Some fake files claim to be writable until they are asked to write.
        takes_text(stream)
    except io.UnsupportedOperation:
        return False
    return True


def offset_of(stream: Stream) -> int | None:
    try:
        offset = stream.tell()
    except (AttributeError, OSError, ValueError):  # for one, tell() is refused after next()
        return None
    return offset if isinstance(offset, int) and offset >= 0 else None  # a device may say -1


def truncate(stream: Stream, back: int) -> None:
    """Step `back` from the stream's position and end it there, if it is of a kind that can."""
    offset = offset_of(stream)
    if offset is None or not implements(stream, "truncate"):
        return
    stream.seek(offset - back)  # even by 0, as this makes a text stream give up its read-ahead
    try:
        stream.truncate()
    except OSError as error:
        if not isinstance(error, io.UnsupportedOperation) and error.errno != errno.EINVAL:
            raise


def takes_text(stream: Stream) -> bool:
    """Whether ``stream.write`` wants str rather than bytes."""
    if isinstance(stream, io.TextIOWrapper | io.StringIO):
        return True
    if isinstance(stream, io.RawIOBase | io.BufferedIOBase):
        return False
    try:
        stream.write("")
    except TypeError:
        return False
    return True


def bytes_beneath(stream: Stream) -> Stream | None:
    """The binary stream under a plain, seekable text stream whose encoding extends ASCII."""
    if getattr(type(stream), "read", None) not in _PLAIN_READS:
        return None  # a subclass or proxy may do more in `read` than decode
    buffer = getattr(stream, "buffer", None)
    if not is_stream(buffer) or not can_seek(stream):
        return None
    encoding = getattr(stream, "encoding", None)
    return buffer if isinstance(encoding, str) and _extends_ascii(encoding) else None


def fills_buffers(stream: Stream) -> bool:
    """Whether ``stream.readinto`` is known to give what ``stream.read`` would."""
    return type(stream) in (io.BufferedReader, io.BufferedRandom, io.BytesIO, io.FileIO)


@functools.lru_cache
def _extends_ascii(encoding: str) -> bool:
    try:
        return _ASCII.decode(encoding) == _ASCII.decode("ascii")
    except (LookupError, UnicodeError):
        return False


def _can(stream: Stream, question: str, methods: tuple[str, ...]) -> bool:
    """Ask the stream, or where it has no answer of its own, see whether it has the method."""
    try:
        if not implements(stream, question):
            return any(implements(stream, method) for method in methods)
        return bool(getattr(stream, question)())
    except Exception:
        return False


def implements(stream: Stream, method: str) -> bool:
    """Whether the method exists, and is more than the default of one of io's base classes."""
    bound = getattr(stream, method, None)
    if not callable(bound):
        return False
    if getattr(bound, "__self__", None) is not stream:
        return True  # handed on to another object, as fake files do whatever their class says
    own = getattr(type(stream), method, None)
    return own is None or own not in _defaults(method)


@functools.cache
def _defaults(method: str) -> tuple[object, ...]:
    return tuple(getattr(base, method, None) for base in _ABSTRACT_BASES)
