"""Opens paths. This is the only place where a user's file is opened or looked up.

That matters under pyfakefs: a subpackage that is first imported in a test keeps that test's ``os``.
"""

import io
import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple, TypeAlias

from nagio.errors import MissingFileError, UnitError
from nagio.support.arguments import wrong_type
from nagio.support.text import cause_of, printable
from nagio.units import compression
from nagio.units.streams import Stream, can_seek

PathName: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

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

_SCRATCH_IN_MEMORY = 16 << 20


class OpenFile(NamedTuple):
    """A file that we opened, and so must close."""

    name: str
    stream: Stream
    """The file's plain bytes: any compression is beneath this stream."""
    on_disk: Stream
    layers: ExitStack
    location: str | None = None
    """The absolute path, which stays right when the working directory changes."""

    def close(self) -> None:
        try:
            self.layers.close()
        except OSError as error:
            raise _failure("finish writing", self.name, error) from error


def is_path(candidate: object) -> bool:
    # Some file objects are path-like too, and some paths have a `read` method; none is "closed".
    return isinstance(candidate, str | bytes | os.PathLike) and not hasattr(candidate, "closed")


def path_name(path: Any, argument: str = "path") -> str:
    if not is_path(path):
        raise wrong_type(argument, "a path", path)
    return os.fsdecode(path)


def open_file(name: str, mode: str) -> OpenFile:
    """Open a file in one of the modes of PURPOSES, with compression undone or applied."""
    return _open(name, mode, known_as=name)


def scratch_file() -> OpenFile:
    """A nameless file to write and read, which moves from memory to disk as it grows."""
    import tempfile  # here, as it is slow to load and seldom needed

    with ExitStack() as layers:
        stream = layers.enter_context(tempfile.SpooledTemporaryFile(_SCRATCH_IN_MEMORY))
        return OpenFile("", stream, stream, layers.pop_all())


def exists(name: str) -> bool:
    return os.path.exists(name)


def are_same(name: str, other: str) -> bool:
    try:
        return os.path.samefile(name, other)
    except (OSError, ValueError):
        return False


def possible_action(name: str) -> str:
    """The most that an existing file is good for: "readwrite", "read" or "write"."""
    if name in (os.devnull, "/dev/stdout", "/dev/stderr"):
        return "write"
    if is_special(name) or not os.access(name, os.W_OK):
        return "read"
    if not os.access(name, os.R_OK):
        return "write"
    with _closing(open_file(name, "r")) as file:
        return "readwrite" if file.stream is file.on_disk else "read"


def remove(name: str) -> None:
    try:
        os.remove(name)
    except OSError as error:
        raise _failure("delete", name, error) from error


@contextmanager
def replacing(name: str) -> Iterator[OpenFile]:
    """A file that takes the place of `name` only once the block has written all of it."""
    if is_special(name):
        with _closing(open_file(name, "w")) as file:
            yield file
        return
    target = os.path.realpath(name)  # a symbolic link stays a link
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise UnitError(f"Cannot open {_quoted(name)} for writing: the file is read-only.")
    draft = os.path.join(os.path.dirname(target), f".nagio-{os.urandom(8).hex()}.tmp")
    try:
        with _closing(_open(draft, "x", known_as=name)) as file:
            with suppress(OSError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield file
        try:
            os.replace(draft, target)
        except OSError as error:
            raise _failure("replace", name, error) from error
    except BaseException:
        with suppress(OSError):
            os.remove(draft)
        raise


def is_special(name: str) -> bool:
    """Whether `name` is a device, a pipe or no file name at all, so that it cannot be replaced."""
    if name.startswith(("/dev/std", "/dev/fd/")) or not os.path.basename(name):
        return True
    try:
        return not stat.S_ISREG(os.stat(name).st_mode)
    except OSError:
        return False
    except ValueError:
        return True


@contextmanager
def _closing(file: OpenFile) -> Iterator[OpenFile]:
    """Close `file`, but let no failure to do so hide the exception that came first."""
    try:
        yield file
    except BaseException:
        with suppress(UnitError):
            file.close()
        raise
    file.close()


def _open(name: str, mode: str, known_as: str) -> OpenFile:
    try:
        location = name if os.path.isabs(name) else os.path.join(os.getcwd(), name)
        with ExitStack() as layers:
            stream = on_disk = layers.enter_context(open(name, mode + "b"))
            if mode == "r":
                stream = _unpacked(on_disk, layers)
            elif "+" not in mode and (codec := compression.codec_for_name(known_as)):
                stream = layers.enter_context(codec.writer(on_disk))
            return OpenFile(known_as, stream, on_disk, layers.pop_all(), location)
    except (OSError, ValueError, ImportError) as error:
        raise _failure("open", known_as, error, f" for {PURPOSES[mode]}") from error


def _unpacked(file: Stream, layers: ExitStack) -> Stream:
    head = file.read(compression.MAGIC_LENGTH)
    if can_seek(file):
        file.seek(0)
    else:
        file = io.BufferedReader(compression.Replay(head, file.read1))
    codec = compression.codec_for_content(head)
    return layers.enter_context(codec.reader(file)) if codec else file


def _failure(action: str, name: str, error: Exception, purpose: str = "") -> UnitError:
    kind = MissingFileError if isinstance(error, FileNotFoundError) else UnitError
    return kind(f"Cannot {action} {_quoted(name)}{purpose}: {cause_of(error)}.")


def _quoted(name: str) -> str:
    return f"'{printable(name)}'"
