"""gzip, bzip2 and xz: told by content when reading, and by suffix when writing.

The standard library's file classes take a damaged later member for the end of the data, so the
members are stepped through here, and only the codecs are the library's.
"""

import importlib
import io
import os
import re
from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

from nagio.support.interrupts import keep_result, pass_result

MAGIC_LENGTH = 10
MOST_PADDING = 64 << 20

_PACKED_STEP = 1 << 16
_PLAIN_STEP = 1 << 18


class DamageError(Exception):
    """Compressed data is cut off, or does not decode."""


class Codec(NamedTuple):
    """One compression format. Its module is imported on first use, as a Python may lack it."""

    module: str
    suffix: str
    magics: tuple[bytes, ...]

    def packer(self, size: int | None = None) -> Any:
        """A compressor for one member. For a small `size`, one that is quick to set up."""
        library, is_small = importlib.import_module(self.module), (size or 1 << 20) < 1 << 16
        if self.module == "zlib":  # no name and no time in the header: equal data, equal files
            return library.compressobj(6, wbits=31)
        if self.module == "bz2":
            return library.BZ2Compressor(1 if is_small else 9)
        small = {"preset": 0, "dict_size": 1 << 16} if is_small else {"preset": 3}
        return library.LZMACompressor(filters=[{"id": library.FILTER_LZMA2, **small}])

    def pack(self, data: bytes | bytearray) -> bytes:
        packer = self.packer(len(data) or 1)
        return bytes(packer.compress(data) + packer.flush())

    def decoder(self) -> Any:
        library = importlib.import_module(self.module)
        if self.module == "zlib":
            return library.decompressobj(wbits=31)
        if self.module == "bz2":
            return library.BZ2Decompressor()
        return library.LZMADecompressor(library.FORMAT_XZ)


# "BZh" alone could start a title, so the level and the first block's mark are matched too.
_BZIP2_MAGICS = tuple(
    b"BZh%d%s" % (level, mark) for level in range(1, 10) for mark in (b"1AY&SY", b"\x17rE8P\x90")
)
_CODECS = (
    Codec("zlib", ".gz", (b"\x1f\x8b\x08",)),
    Codec("bz2", ".bz2", _BZIP2_MAGICS),
    Codec("lzma", ".xz", (b"\xfd7zXZ\x00",)),
)
_LIKE_A_MAGIC = re.compile(rb"\x1f|.\x8b|B.h|BZ|.Zh|\xfd|.7z", re.DOTALL)
_REST_OF_GZIP_HEADER = re.compile(rb"...[\0-\x1f]....[\0\2\4][\0-\x0d\xff]", re.DOTALL)


def codec_for_content(head: bytes, name: str = "") -> Codec | None:
    """The codec of a file that starts with `head`: MAGIC_LENGTH bytes, unless it ends first.

    A mark that is cut short or has one wrong byte counts too. Such a file is damaged, and must
    not pass for plain text.
    """
    if head == b"B" or _LIKE_A_MAGIC.match(head):
        for codec in _CODECS:
            if any(
                _resembles(head, magic, codec is codec_for_name(name)) for magic in codec.magics
            ):
                return codec
    return None


def _resembles(head: bytes, magic: bytes, is_named_so: bool) -> bool:
    if len(head) < len(magic):
        return magic.startswith(head) and (is_named_so or len(head) > 3 or not head.isalpha())
    wrong = sum(found != due for found, due in zip(head, magic, strict=False))
    return wrong == 0 or (wrong == 1 and (len(magic) > 3 or bool(_REST_OF_GZIP_HEADER.match(head))))


def read_head(read: Callable[[int], bytes], head: bytearray) -> None:
    """Add to `head` until its codec can be told. It never waits for more than a line of text."""
    while len(head) < MAGIC_LENGTH and not (head.isascii() and head.endswith((b"\n", b"\r"))):
        if len(head) > 2 and not _LIKE_A_MAGIC.match(head):
            return
        before = len(head)
        head.extend(chain.from_iterable(filter(None, map(read, [1]))))  # as `keep_result` does
        if len(head) == before:
            return


def codec_for_name(name: str) -> Codec | None:
    suffix = os.path.splitext(f"name{name}")[1].lower()
    return next((codec for codec in _CODECS if suffix == codec.suffix), None)


def without_suffix(name: str) -> str:
    """`name` less its compression suffix, if any."""
    codec = codec_for_name(name)
    return name[: -len(codec.suffix)] if codec else name


class Unpacker:
    """The plain bytes of all members in turn. Zeros may pad them; anything else is damage.

    The end of a member is handed out only once its checksum has been checked. Ctrl-C loses
    nothing: what `read` and the decoder give is kept at once, and then counted in one assignment.

    Parameters
    ----------
    head : bytes
        What has already been taken from `read`.
    start : (int, int)
        The plain and the packed offset at which to begin, which must be between two members.

    Attributes
    ----------
    taken : int
        The packed offset up to which it has read.
    starts : list of (int, int)
        The plain and the packed offset of each member so far.
    """

    def __init__(
        self,
        codec: Codec,
        read: Callable[[int], bytes],
        head: bytes = b"",
        start: tuple[int, int] = (0, 0),
    ) -> None:
        self.starts: list[tuple[int, int]] = []
        self.damage: DamageError | None = None
        self._codec, self._read = codec, read
        self._packed, self.taken = head, start[1] + len(head)
        self._decoder: Any = None
        self._ready, self._unchecked = io.BytesIO(), b""
        self._ready_end = start[0]
        self._member_end = start[1]
        self._fetched: list[bytes] = []
        self._decoded: list[bytes] = []

    @property
    def offset(self) -> int:
        """The plain offset of the next byte to be handed out."""
        return self._ready_end - len(self._ready.getvalue()) + self._ready.tell()

    def read(self, size: int) -> bytes:
        """At most `size` bytes, and none only at the end. Raises DamageError from there on."""
        return self._filled().read(size)

    def readinto(self, buffer: Any) -> int:
        return pass_result(self._filled().readinto, buffer)

    def check_member(self) -> None:
        """Read to the end of the present member, whose checksum covers what was handed out."""
        while self._decoder and self.read(_PLAIN_STEP):
            pass

    def _filled(self) -> io.BytesIO:
        while self.offset == self._ready_end:
            if self.damage:
                raise self.damage
            if self._decoded:
                self._take_decoded()
            elif not self._packed and getattr(self._decoder, "needs_input", True):
                if not (self._fetch() or self.damage):
                    break
            elif self._decoder:
                self._decode()
            else:
                self._start_member()
        return self._ready

    def _fetch(self) -> bool:
        if not self._fetched:
            keep_result(self._fetched, self._read, _PACKED_STEP)
        (packed,) = self._fetched
        self._packed, self.taken, self._fetched = packed, self.taken + len(packed), []
        if not packed and self._decoder:
            ready, end = io.BytesIO(self._unchecked), self._ready_end + len(self._unchecked)
            damage = DamageError("the compressed data is cut off")
            self._ready, self._ready_end, self.damage = ready, end, damage
        return bool(packed)

    def _start_member(self) -> None:
        if self._member_end:
            self._packed = self._packed.lstrip(b"\0")
        start = self.taken - len(self._packed)
        if start - self._member_end > MOST_PADDING:
            self.damage = DamageError(f"over {MOST_PADDING >> 20} MiB of zeros follow the data")
        elif self._packed:
            if self.starts[-1:] != [(self.offset, start)]:
                self.starts.append((self.offset, start))
            self._decoder = self._codec.decoder()

    def _decode(self) -> None:
        try:
            keep_result(self._decoded, self._decoder.decompress, self._packed, _PLAIN_STEP)
        except MemoryError:
            raise
        except Exception as error:  # each library has errors of its own
            self.damage = DamageError(f"the compressed data is damaged ({error})")
            self.damage.__cause__ = error

    def _take_decoded(self) -> None:
        decoder, (plain,) = self._decoder, self._decoded
        packed, checked = getattr(decoder, "unconsumed_tail", b""), b""
        if decoder.eof:
            packed, checked, plain = decoder.unused_data, self._unchecked + plain, b""
            decoder, self._member_end = None, self.taken - len(packed)
        elif plain:
            checked = self._unchecked
        else:
            plain = self._unchecked
        ready, end = io.BytesIO(checked), self._ready_end + len(checked)
        state = {"_ready": ready, "_ready_end": end, "_unchecked": plain, "_packed": packed}
        vars(self).update(state, _decoder=decoder, _decoded=[])
