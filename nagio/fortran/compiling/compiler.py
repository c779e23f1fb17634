"""Finds gfortran and runs it, with no shell."""

import re
from collections.abc import Iterator, Sequence

from nagio.errors import NagException
from nagio.support import system
from nagio.support.caching import cached_property
from nagio.support.imports import lasting_imports
from nagio.support.text import cause_of, printable

with lasting_imports():
    import os
    import shutil
    import subprocess

_OLDEST = 8  # the first whose run-time library is libgfortran.so.5
_TAKE_A_PATH = ("-I", "-L", "-isystem", "-iquote", "-include", "-fintrinsic-modules-path")
_SEARCH_PATHS = ("CPATH", "LIBRARY_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX")


class BuildError(NagException):
    """Fortran sources could not be built. If the compiler refused them, its words are included."""


class Gfortran:
    """The gfortran that is first on the PATH."""

    def __init__(self) -> None:
        found = shutil.which("gfortran")
        if found is None:
            ways = system.how_to_install_gfortran()
            raise BuildError(
                "Compiling Fortran needs gfortran, which is not on the PATH.\n"
                f"Install it with {ways}, or `conda install -c conda-forge gfortran`."
            )
        self.path = os.path.abspath(found)

    def identity(self) -> list[object]:
        """What changes when the compiler does. Finding it out starts no process."""
        status = os.stat(self.path)
        settings = [os.environ.get(name) for name in _SEARCH_PATHS]
        return [os.path.realpath(self.path), status.st_size, status.st_mtime_ns, settings]

    @cached_property
    def version(self) -> int:
        said = self.run(["-dumpversion"], None, "ask gfortran for its version")
        number = re.match(r"\d+", said)
        if not number or int(number[0]) < _OLDEST:
            raise BuildError(
                f"'{printable(self.path)}' is version {printable(said.strip())}, "
                f"and nagio needs gfortran {_OLDEST} or later."
            )
        return int(number[0])

    def run(self, words: Sequence[str], folder: str | None, purpose: str) -> str:
        """Run the compiler in `folder`, and return its standard output."""
        try:
            done = subprocess.run(
                [self.path, *words],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env={**os.environ, "LANGUAGE": "en"},  # we read what the linker says
            )
        except OSError as error:
            raise BuildError(f"Cannot run '{printable(self.path)}': {cause_of(error)}.") from error
        if done.returncode:
            said = done.stderr.decode(errors="surrogateescape").expandtabs().splitlines()
            said = said or [f"It ended with status {done.returncode}, and said nothing."]
            raise BuildError(
                "\n".join([f"Cannot {purpose}. gfortran says:", *map(printable, said)])
            )
        return done.stdout.decode(errors="surrogateescape")


def anchored(flags: Sequence[str]) -> list[str]:
    """The flags with their paths made absolute, since the compiler runs in a folder of its own."""
    return list(_anchored(iter(flags)))


def _anchored(flags: Iterator[str]) -> Iterator[str]:
    for flag in flags:
        if flag.startswith(("-I", "-L", "-J")):
            # A build keeps its own modules to itself, so the folder of -J is only searched.
            yield flag[:2].replace("J", "I") + os.path.abspath(flag[2:] or next(flags, "."))
        elif flag in _TAKE_A_PATH:
            yield from (flag, os.path.abspath(next(flags, ".")))
        elif flag in ("-l", "-D", "-U"):
            yield flag + next(flags, "")
        elif not flag.startswith("-") and os.path.isfile(flag):
            yield os.path.abspath(flag)
        else:
            yield flag


def values_of(option: str, flags: Sequence[str]) -> list[str]:
    """What follows each ``-I``, say, in flags that are `anchored`."""
    return [flag.removeprefix(option) for flag in flags if flag.startswith(option)]
