"""Opens a path as a stream of its plain bytes."""

import io
import itertools
import os
import stat
import struct
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field

from nagio.support import system
from nagio.units import compression
from nagio.units.adapters import probing
from nagio.units.adapters.probing import Stream
from nagio.units.files import locking, names, pipes, spooling
from nagio.units.files.packed import PackedFile

PURPOSES = {
    "r": "reading",
    "w": "writing",
    "x": "writing",
    "a": "appending",
    "r+": "reading and writing",
    "w+": "reading and writing",
    "x+": "reading and writing",
    "a+": "reading and appending",
}


@dataclass
class OpenFile:
    """A file that we opened, and so must close."""

    name: str
    """Empty for a scratch file."""
    stream: Stream
    """The file's plain bytes: any compression is beneath this stream."""
    layers: ExitStack = field(default_factory=ExitStack)
    mode: str = "w+"
    location: str | None = None
    """The absolute path, which stays right when the working directory changes."""
    packed: PackedFile | None = None

    def close(self, check: bool = True) -> None:
        """With `check`, a compressed file that was read in part must match its checksum."""
        try:
            try:
                if self.packed and not self.packed.closed:
                    if self.packed.writable():
                        self.stream.flush()
                    self.packed.finish(check)
            finally:
                locking.close(self.stream, self.layers.close)
        except (OSError, compression.DamageError) as error:
            is_damage = isinstance(error, compression.DamageError)
            action = "trust what was read from" if is_damage else "finish writing"
            raise names.failure(action, self.name, error) from error


def open_file(name: str, mode: str, *, by_suffix: bool = False, two_way: bool = False) -> OpenFile:
    """Open a file in one of the modes of PURPOSES, with compression undone or applied.

    With `by_suffix`, only a file that is named so counts as compressed, since binary data may
    start with any bytes. With `two_way`, a named pipe goes whichever way it is first used.
    """
    try:
        path = names.for_system(name)
        location = path if os.path.isabs(path) else os.path.join(os.getcwd(), path)
        with ExitStack() as layers:
            file = OpenFile(name, None, mode=mode, location=location)
            if two_way and names.is_named_pipe(name):
                file.stream = layers.enter_context(pipes.NamedPipe(path))
            elif mode != "r" and (descriptor := _shared_descriptor(name)) is not None:
                raw = layers.enter_context(open(os.dup(descriptor), "wb", buffering=0))
                file.stream = layers.enter_context(io.BufferedWriter(pipes.SharedDescriptor(raw)))
            else:
                _open_on_disk(file, mode, by_suffix, layers.enter_context)
            file.layers = layers.pop_all()
            return file
    except (OSError, ValueError, ImportError, compression.DamageError) as error:
        raise names.failure("open", name, error, f" for {PURPOSES[mode]}") from error


def scratch_file() -> OpenFile:
    file = OpenFile("", io.BufferedRandom(spooling.Spool()))
    file.layers.enter_context(file.stream)
    return file


def possible_action(name: str) -> str:
    """The most that an existing file is good for: "readwrite", "read" or "write"."""
    name = names.for_system(name)
    descriptor = names.descriptor_named(name)
    if descriptor is not None and (descriptor <= 2 or not os.path.isfile(name)):
        return "write" if descriptor and _is_for_writing(descriptor) else "read"
    if os.path.isdir(name) or not os.access(name, os.W_OK):
        return "read"
    if not os.access(name, os.R_OK):
        return "write"
    if names.is_special(name):
        return "readwrite" if system.is_null_device(name) or names.is_named_pipe(name) else "read"
    is_misnamed = _codec_of(name) not in (None, compression.codec_for_name(name))
    return "read" if is_misnamed else "readwrite"


def _open_on_disk(
    file: OpenFile, mode: str, by_suffix: bool, closed_later: Callable[[Stream], Stream]
) -> None:
    name, named = names.for_system(file.name), compression.codec_for_name(file.name)
    status = names.status_of(name)
    if "+" not in mode and status and not stat.S_ISREG(status.st_mode):
        raw = closed_later(open(name, mode + "b", buffering=0))  # noqa: SIM115
        if mode == "r":
            flow = raw if by_suffix and not named else pipes.Inflow(raw)
            file.stream = closed_later(io.BufferedReader(raw if probing.can_seek(raw) else flow))
        else:
            file.stream = closed_later(
                io.BufferedWriter(pipes.Outflow(raw, named) if named else raw)
            )
        return
    codec = named if mode != "r" else None
    if mode[0] in "ra" and status and status.st_size and (named or not by_suffix):
        codec = _codec_of(name) if mode == "r" or os.access(name, os.R_OK) else named
    if codec is None:
        file.stream = closed_later(open(name, mode + "b"))  # noqa: SIM115
        return
    if mode[0] == "a":
        locking.close(open(name, "ab"))  # noqa: SIM115
    disk_mode = "r" if mode == "r" else mode[0].replace("a", "r") + "+"
    disk = closed_later(open(name, disk_mode + "b", buffering=0))  # noqa: SIM115
    file.packed = packed = PackedFile(disk, codec, mode)
    one_way = io.BufferedReader if mode == "r" else io.BufferedWriter
    file.stream = closed_later((io.BufferedRandom if "+" in mode else one_way)(packed))


def _codec_of(name: str) -> compression.Codec | None:
    file = open(name, "rb")  # noqa: SIM115
    try:
        head = file.read(compression.MAGIC_LENGTH)
        codec = compression.codec_for_content(head, name)
        if codec is None or codec is compression.codec_for_name(name):
            return codec
        return None if _starts_with_record(file, head) and not _unpacks(file, codec) else codec
    finally:
        locking.close(file)


def _starts_with_record(file: Stream, head: bytes) -> bool:
    """An unformatted record's marker may look like gzip's mark, as that of 560,000 bytes does."""
    for size, order in itertools.product((4, 8), "<>"):
        if (
            len(head) > size
            and (length := struct.unpack_from(order + "iq"[size // 8], head)[0]) > 0
        ):
            file.seek(min(size + length, spooling.size(file)))
            if file.read(size) == head[:size]:
                return True
    return False


def _unpacks(file: Stream, codec: compression.Codec) -> bool:
    """A later member may begin just where a record's second marker would stand."""
    file.seek(0)
    try:
        compression.Unpacker(codec, file.read).read(1)
    except compression.DamageError:
        return False
    return True


def _shared_descriptor(name: str) -> int | None:
    """The descriptor to write through, where opening its name anew would empty a shell's log."""
    descriptor = names.descriptor_named(name)
    if descriptor is None or descriptor <= 2 or not os.path.isfile(name):
        return descriptor
    return descriptor if system.appends(descriptor) else None


def _is_for_writing(descriptor: int) -> bool:
    try:
        return os.write(descriptor, b"") == 0
    except OSError:
        return False
