"""The scratch folder in which a program runs. It is on the real disk, whatever pyfakefs fakes."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

from nagio.errors import UnitError
from nagio.support.imports import lasting_imports
from nagio.support.text import cause_of, printable

with lasting_imports():
    import os
    import tempfile

real_disk = lasting_imports
"""A block in which a fake file system is paused. Units must not be used in it."""

_CHUNK = 1 << 20
_MOST_SALVAGED = 256 << 20  # bytes; a program that ran wild may have filled the disk
_LONG_AGO = 10**9  # seconds, so 2001


class Folder:
    """`work` is the program's. Its standard streams and its TMPDIR lie beside that, in `root`.

    Names are relative to `work`, with slashes.
    """

    INPUT, OUTPUT, ERRORS = "../stdin", "../stdout", "../stderr"

    def __init__(self, root: str) -> None:
        self.root, self.work = root, os.path.join(root, "work")
        self._given: dict[str, tuple[int, ...]] = {}

    def path(self, name: str) -> str:
        return os.path.normpath(os.path.join(self.work, name))

    def put(self, name: str, chunks: Iterable[bytes]) -> None:
        with _failures(f"write '{printable(name)}' in"):
            with real_disk():
                os.makedirs(os.path.dirname(self.path(name)), exist_ok=True)
                file = open(self.path(name), "xb")  # noqa: SIM115
            with file:
                file.writelines(chunks)
            with real_disk():
                # Then any write shows in the time, however coarse the clock is.
                os.utime(self.path(name), (_LONG_AGO, _LONG_AGO))
                self._given[self.path(name)] = _identity(self.path(name))

    def chunks(self, name: str, last: int | None = None) -> Iterator[bytes]:
        """The file's content, or that many of its `last` bytes."""
        with _failures(f"read '{printable(name)}' in"):
            with real_disk():
                file: BinaryIO = open(self.path(name), "rb")  # noqa: SIM115
            with file:
                file.seek(0 if last is None else max(0, file.seek(0, os.SEEK_END) - last))
                yield from iter(lambda: file.read(_CHUNK), b"")

    def size(self, name: str) -> int:
        with _failures(f"read '{printable(name)}' in"), real_disk():
            return os.path.getsize(self.path(name))

    def written(self) -> dict[str, int]:
        """The size of each file that the program made or changed. Links out of `work` are not."""
        with _failures("list"), real_disk():
            paths = (
                os.path.join(top, name) for top, _, names in os.walk(self.work) for name in names
            )
            return {
                os.path.relpath(path, self.work).replace(os.sep, "/"): os.path.getsize(path)
                for path in sorted(paths)
                if os.path.realpath(path).startswith(self.work + os.sep)
                and os.path.isfile(path)
                and self._given.get(path) != _identity(path)
            }

    def salvage(self) -> tuple[dict[str, bytes], list[str]]:
        """The files that a failed program wrote, and the names of those that are too large."""
        sizes = self.written()
        names = sorted(sizes, key=sizes.__getitem__)
        totals = itertools.accumulate(sizes[name] for name in names)
        count = sum(total <= _MOST_SALVAGED for total in totals)
        return {name: b"".join(self.chunks(name)) for name in sorted(names[:count])}, names[count:]


def _identity(path: str) -> tuple[int, ...]:
    status = os.stat(path)
    return status.st_ino, status.st_mtime_ns, status.st_size


@contextmanager
def scratch_folder() -> Iterator[Folder]:
    with _failures("make"), real_disk():
        temporary = tempfile.TemporaryDirectory(prefix="nagio-")
        folder = Folder(os.path.realpath(temporary.name))
    try:
        with _failures("make"), real_disk():
            os.mkdir(folder.work)
        yield folder
    finally:
        with _failures("remove"), real_disk():
            temporary.cleanup()


@contextmanager
def _failures(action: str) -> Iterator[None]:
    try:
        yield
    except UnitError:
        raise
    except OSError as error:
        raise UnitError(f"Cannot {action} the scratch folder: {cause_of(error)}.") from error
