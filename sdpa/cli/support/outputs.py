"""Results on their way to a file or a standard stream, and keeping the report out of them."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout

from nagio.support import system
from nagio.units import files

STANDARD_OUTPUT, STANDARD_ERROR = 1, 2


def require_writable(name: str | None) -> None:
    """Fail now, and not after the work, if a result could not be saved."""
    if name is not None and name != "-":
        files.require_writable(name)


def same_file(first: str, second: str) -> bool:
    return "-" not in (first, second) and files.are_same(first, second)


def shares(name: str | None, descriptor: int) -> bool:
    """Whether data that is sent to `name` lands in the file or pipe that is on this descriptor.

    That goes by what the name leads to, so a link counts, and so does ``2>&1``. A terminal and
    the null device keep nothing that a report could spoil.
    """
    if name is None or (name == "-" and descriptor == STANDARD_OUTPUT):
        return name is not None
    try:
        target = os.fstat(STANDARD_OUTPUT) if name == "-" else os.stat(name)
        is_same = system.identity(target) == system.identity(os.fstat(descriptor)) is not None
        return is_same and not stat.S_ISCHR(target.st_mode)
    except (OSError, ValueError):
        return False


@contextmanager
def printing_apart_from(name: str | None) -> Iterator[None]:
    """Send what the block prints to the standard stream that `name` is not, or else nowhere."""
    streams = {STANDARD_OUTPUT: sys.stdout, STANDARD_ERROR: sys.stderr}
    free = {number: stream for number, stream in streams.items() if not shares(name, number)}
    other = next(iter(free.values()), None) or io.StringIO()
    with (
        redirect_stdout(free.get(STANDARD_OUTPUT, other)),
        redirect_stderr(free.get(STANDARD_ERROR, other)),
    ):
        yield
