"""gzip, bzip2 and xz: told by content when reading, and by suffix when writing."""

import importlib
import io
from collections.abc import Callable
from typing import Any, NamedTuple

from nagio.units.streams import Stream

MAGIC_LENGTH = 10


class Codec(NamedTuple):
    """One compression format. Its module is imported on first use, as a Python may lack it."""

    module: str
    suffix: str
    magics: tuple[bytes, ...]
    write_options: dict[str, Any]

    def reader(self, stream: Stream) -> Stream:
        return importlib.import_module(self.module).open(stream, "rb")

    def writer(self, stream: Stream) -> Stream:
        module = importlib.import_module(self.module)
        if self.module == "gzip":
            # No name and no time in the header: equal data gives equal files.
            return module.GzipFile("", "wb", compresslevel=6, fileobj=stream, mtime=0)
        return module.open(stream, "wb", **self.write_options)


# "BZh" alone could start a title, so the level and the first block's mark are matched too.
_BZIP2_MAGICS = tuple(
    b"BZh%d%s" % (level, mark) for level in range(1, 10) for mark in (b"1AY&SY", b"\x17rE8P\x90")
)
_CODECS = (
    Codec("gzip", ".gz", (b"\x1f\x8b",), {}),
    Codec("bz2", ".bz2", _BZIP2_MAGICS, {}),
    Codec("lzma", ".xz", (b"\xfd7zXZ\x00",), {"preset": 3}),
)


def codec_for_content(head: bytes) -> Codec | None:
    """The codec whose files start like `head`, which has MAGIC_LENGTH bytes if the file does."""
    return next((codec for codec in _CODECS if head.startswith(codec.magics)), None)


def codec_for_name(name: str) -> Codec | None:
    return next((codec for codec in _CODECS if name.lower().endswith(codec.suffix)), None)


def without_suffix(name: str) -> str:
    """`name` less its compression suffix, if any."""
    codec = codec_for_name(name)
    return name[: -len(codec.suffix)] if codec else name


class Replay(io.RawIOBase):
    """A stream of `head`, which was read to look at it, and then of what `read` gives."""

    def __init__(self, head: bytes, read: Callable[[int], bytes]) -> None:
        self._head = head
        self._read = read

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._head:
            data, self._head = self._head[: len(buffer)], self._head[len(buffer) :]
        else:
            data = self._read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
