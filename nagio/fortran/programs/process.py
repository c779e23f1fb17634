"""Finds a program, starts it and watches it, and sees that nothing of it outlives the call."""

import errno
import math
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import Any, NamedTuple

from nagio.errors import NagException
from nagio.fortran.programs.folder import Folder, real_disk
from nagio.support import system
from nagio.support.imports import lasting_imports
from nagio.support.text import cause_of, printable

with lasting_imports():
    import os
    import shutil
    import subprocess

_LOOK_EVERY = 0.05  # seconds
_BUSY_FOR = 5.0  # seconds
_RESERVE = 64 << 20  # bytes of the disk that a program may not take, or a tenth of what was free
_LAST_LINES, _LAST_BYTES, _LONGEST_LINE = 20, 1 << 14, 200


class ProgramError(NagException):
    """A program could not be started, failed, ran out of time or filled the disk.

    Attributes
    ----------
    status : int or None
        Its exit status, or minus the signal that ended it. None if it did not end by itself.
    files : dict
        The bytes of each file that it had made or changed by then, ``fort.N`` included.
    """

    status: int | None = None

    def __init__(
        self,
        detail: str = "",
        *,
        errno: int | None = None,
        function: str | None = None,
        return_data: Any = None,
    ) -> None:
        super().__init__(detail, errno=errno, function=function, return_data=return_data)
        self.files: dict[str, bytes] = {}


class MissingProgramError(ProgramError, FileNotFoundError):
    """There is no such program."""


class Launch(NamedTuple):
    """What to start. `name` is as messages show it, and `env` adds to the environment."""

    name: str
    command: Sequence[str]
    env: Mapping[str, str]


def located(program: str) -> str:
    """The absolute path, since the program runs in another folder than its caller."""
    with real_disk():
        if found := shutil.which(program) or shutil.which(program + system.PROGRAM_SUFFIX):
            return os.path.abspath(found)
        is_bare, exists = not os.path.dirname(program), os.path.exists(program)
    start = f"Cannot run '{printable(program)}'"
    if exists and not is_bare:
        raise ProgramError(f"{start}: it is not an executable file.")
    cause = "it is not on the PATH" if is_bare else "there is no such file on the real disk"
    if exists:
        cause += f"; for the one in this folder, say './{printable(program)}'"
    elif " " in program:
        cause += "; there is no shell, so give a program and its arguments as a list"
    raise MissingProgramError(f"{start}: {cause}.")


def run(launch: Launch, folder: Folder, has_input: bool, timeout: float | None) -> int:
    """The exit status. Without input of its own, the program has this process's."""
    with real_disk(), ExitStack() as cleanup:
        try:
            reserve = min(_RESERVE, _free_space(folder) // 10)
            process = _start(launch, folder, has_input, cleanup)
        except OSError as error:
            raise ProgramError(
                f"Cannot run the program {launch.name}: {cause_of(error)}."
            ) from error
        cleanup.callback(_end, process, system.family_ender(process.pid))
        mishap = _watch(process, folder, reserve, math.inf if timeout is None else timeout)
    if mishap:
        raise _error(launch, mishap, folder)
    return process.returncode


def failure(launch: Launch, status: int, folder: Folder) -> ProgramError:
    """The error for a status other than 0."""
    error = _error(launch, system.outcome_of(status), folder)
    error.status = status
    return error


def _start(
    launch: Launch, folder: Folder, has_input: bool, cleanup: ExitStack
) -> "subprocess.Popen[bytes]":
    # Files, unlike pipes, cannot fill up and stall it, nor be held open by what it leaves running.
    stdin = None
    if has_input:
        stdin = cleanup.enter_context(open(folder.path(folder.INPUT), "rb"))  # noqa: SIM115
    stdout = cleanup.enter_context(open(folder.path(folder.OUTPUT), "xb"))  # noqa: SIM115
    stderr = cleanup.enter_context(open(folder.path(folder.ERRORS), "xb"))  # noqa: SIM115
    temporary = dict.fromkeys(("TMPDIR", "TMP", "TEMP"), folder.root)
    env = {**os.environ, "PWD": folder.work, **temporary, **launch.env}
    deadline = time.monotonic() + _BUSY_FOR
    while True:
        try:
            return subprocess.Popen(
                launch.command,
                stdin=stdin,
                stdout=stdout,
                stderr=stderr,
                cwd=folder.work,
                env=env,
                start_new_session=True,
            )
        except OSError as error:
            # A child that another thread is starting may still hold a file that was just written.
            if error.errno != errno.ETXTBSY or time.monotonic() > deadline:
                raise
            time.sleep(_LOOK_EVERY / 10)


def _watch(
    process: "subprocess.Popen[bytes]", folder: Folder, reserve: int, timeout: float
) -> str | None:
    """Wait for the end, or say why not."""
    deadline = time.monotonic() + timeout
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(0.0, min(_LOOK_EVERY, deadline - time.monotonic())))
        # Also once it has ended: gfortran's programs may not notice that their last writes failed.
        if _free_space(folder) <= reserve:
            return f"filled the disk that holds '{printable(os.path.dirname(folder.root))}'"
        if process.returncode is not None:
            return None
        if time.monotonic() >= deadline:
            return f"had not ended after {timeout:g} s, and was stopped"


def _free_space(folder: Folder) -> int:
    return shutil.disk_usage(folder.root).free


def _end(process: "subprocess.Popen[bytes]", end_family: Callable[[], None]) -> None:
    """End the program, and whatever it has started."""
    end_family()
    process.kill()
    process.wait()


def _error(launch: Launch, outcome: str, folder: Folder) -> ProgramError:
    lines = [f"The program {launch.name} {outcome}."]
    # Many old programs say on unit 6 what went wrong.
    for stream, name in (("error", folder.ERRORS), ("output", folder.OUTPUT)):
        text = b"".join(folder.chunks(name, _LAST_BYTES)).decode(errors="surrogateescape")
        if last := [line for line in text.splitlines() if line.strip()][-_LAST_LINES:]:
            lines.append(f"The last lines of its standard {stream}:")
            lines += (f"    {printable(line.expandtabs()[:_LONGEST_LINE])}" for line in last)
            break
    files, too_large = folder.salvage()
    if too_large:
        lines.append(f"These files were too large to keep: {printable(', '.join(too_large))}.")
    error = ProgramError("\n".join(lines))
    error.files = files
    return error
