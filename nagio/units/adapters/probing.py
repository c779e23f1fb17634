"""Finds out what an arbitrary file object can do, with as few assumptions as possible."""

import codecs
import functools
import io
import os
import stat
from typing import Any, TypeAlias

from nagio.support import system

Stream: TypeAlias = Any
"""Anything with a ``read`` or a ``write`` method."""

_ABSTRACT_BASES = (io.IOBase, io.RawIOBase, io.BufferedIOBase, io.TextIOBase)
_USUAL = (io.BufferedReader, io.BufferedWriter, io.BufferedRandom, io.BytesIO, io.StringIO)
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
    if packed := getattr(stream, "__dict__", {}).get("fileobj"):
        # gzip's files call themselves seekable even on a pipe, and when they are being written.
        return can_read(stream) and can_seek(packed)
    return _can(stream, "seekable", ("seek",)) and hasattr(stream, "tell")


def can_write(stream: Stream) -> bool:
    if is_memory_map(stream):
        with memoryview(stream) as view:
            return not view.readonly
    if type(stream).__module__.startswith("pyfakefs") and hasattr(stream, "open_modes"):
        return bool(stream.open_modes.can_write)
    if getattr(stream, "allow_update", True) is False:  # older fake files always say yes
        return False
    return _can(stream, "writable", ("write",))


def is_memory_map(stream: Stream) -> bool:
    return type(stream) not in _USUAL and any(
        kind.__module__ == "mmap" for kind in type(stream).__mro__
    )


def is_text(stream: Stream) -> bool:
    """Whether a stream of no known class is known to hold text. One that cannot seek may not."""
    if type(stream).__module__.startswith("pyfakefs") or not isinstance(stream, io.TextIOBase):
        return can_seek(stream) and can_read(stream) and isinstance(stream.read(0), str)
    return True


def descriptor_of(stream: Stream) -> int | None:
    if type(stream).__name__ == "SpooledTemporaryFile":  # asking would move it to the disk
        return None
    try:
        descriptor = stream.fileno()
    except Exception:
        return None
    return descriptor if isinstance(descriptor, int) else None


def real_descriptor(stream: Stream) -> int | None:
    """Like `descriptor_of`, but None for a fake file, whose number the system does not know."""
    return None if type(stream).__module__.startswith("pyfakefs") else descriptor_of(stream)


def identity_of(stream: Stream) -> tuple[int, int] | None:
    """The device and inode of the regular file behind `stream`, if there is one."""
    descriptor = descriptor_of(stream)
    try:
        status = None if descriptor is None else os.fstat(descriptor)
    except Exception:
        return None
    return system.identity(status) if status and stat.S_ISREG(status.st_mode) else None


def appends(stream: Stream) -> bool:
    """Whether all that is written goes to the end, wherever the stream stands."""
    mode = getattr(stream, "mode", None)
    if (isinstance(mode, str) and "a" in mode) or getattr(stream, "_append", False) is True:
        return True
    descriptor = descriptor_of(stream)
    return descriptor is not None and system.appends(descriptor)


def is_terminal(stream: Stream) -> bool:
    return _can(stream, "isatty", ())


def bytes_beneath(stream: Stream) -> Stream | None:
    """The binary stream under a text stream that does no more than to decode it."""
    if getattr(type(stream), "read", None) not in _PLAIN_READS:
        return None  # a subclass or proxy may do more in `read` than decode
    buffer = getattr(stream, "buffer", None)
    has_encoding = isinstance(getattr(stream, "encoding", None), str)
    return buffer if has_encoding and is_stream(buffer) else None


@functools.lru_cache
def extends_ascii(encoding: str) -> bool:
    """Whether ASCII stands for itself, so that lines and numbers can be found in the bytes."""
    try:
        has_shifts = codecs.lookup(encoding).name.startswith("iso2022")
        return not has_shifts and _ASCII.decode(encoding) == _ASCII.decode("ascii")
    except (LookupError, UnicodeError):
        return False


def code_page(encoding: str) -> str | None:
    """`encoding`, or None if reading it as UTF-8 gives the same text."""
    name = codecs.lookup(encoding).name
    return None if name in ("utf-8", "utf-8-sig", "ascii") else name


def implements(stream: Stream, method: str) -> bool:
    """Whether the method exists, and is more than the default of one of io's base classes."""
    bound = getattr(stream, method, None)
    if not callable(bound):
        return False
    if getattr(bound, "__self__", None) is not stream:
        return True  # handed on to another object, as fake files do whatever their class says
    own = getattr(type(stream), method, None)
    return own is None or own not in _defaults(method)


def _can(stream: Stream, question: str, methods: tuple[str, ...]) -> bool:
    """Ask the stream, or where it has no answer of its own, see whether it has the method."""
    try:
        if type(stream) not in _USUAL and not implements(stream, question):
            return any(implements(stream, method) for method in methods)
        return bool(getattr(stream, question)())
    except (ValueError, AttributeError):  # "unsupported" is a ValueError too
        return False


@functools.cache
def _defaults(method: str) -> tuple[object, ...]:
    return tuple(getattr(base, method, None) for base in _ABSTRACT_BASES)
