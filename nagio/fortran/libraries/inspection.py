"""Loads a library, and finds out whether gfortran built it and what else must be attached."""

import ctypes
import functools
import os
import re
import struct
from collections.abc import Collection, Iterator
from typing import NamedTuple

from nagio.errors import MissingFileError, NagValueError
from nagio.fortran.libraries.extension import runtime
from nagio.support.imports import lasting_imports
from nagio.support.text import printable

_OTHER_COMPILERS = {
    "Intel's compiler": r"libifcore|for_(write|read)_(seq|dir|int)|for_(open|stop_core)$",
    "LLVM's flang": r"_FortranA|_Q[PM][a-z]|libflang_rt|libFortranRuntime",
    "NVIDIA's compiler or classic flang": r"(pg)?f90io_|pgf90_|lib(nvf|pgf90|flang)\.so",
    "NAG's compiler": r"__NAGf90_|libf\d+rts",
    "LFortran": r"_lfortran_|liblfortran",
    "f2c or g77": r"[se]_[rw]s[fl]e$|lib[fg]2c\.",
    "a gfortran older than version 8": r"libgfortran[-\w]*\.so\.[1-4]\b",
}
_LIBGFORTRAN = re.compile(r"libgfortran\b")
# No statement of the user's is in these. BLAS and LAPACK may be SciPy's as well.
_NOT_THE_USERS = re.compile(
    r"ld-|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+|quadmath|gomp|python[\d.]*)\b"
    r"|libmkl|lib\w*(blasp?|lapacke?)(?![a-z])"
)
_FORTRAN_NAME = re.compile(r"[a-z]\w*_$|__\w+_MOD_\w+$")
_STATEMENTS = ("_gfortran_st_", "_gfortran_transfer_")


class LibraryContents(NamedTuple):
    handle: int
    needed: list[str]
    imports: list[str]
    functions: list[str]


class OwnLibrary(ctypes.CDLL):
    """One that nagio has loaded for a single attachment."""


def load(path: str) -> ctypes.CDLL:
    """A bare name that is no file here is left to the loader's search, as ctypes leaves it."""
    with lasting_imports():  # the loader sees only the real disk
        if os.path.lexists(path) or os.sep in path or not path or "\0" in path:
            _check_file(path)
            path = os.path.abspath(path)
    try:
        return OwnLibrary(path)
    except OSError as error:
        cause = printable(str(error).removeprefix(f"{path}: "))
        hint = " run_program runs an executable." if "executable" in cause else ""
        kind = MissingFileError if os.sep not in path and "No such" in cause else NagValueError
        raise kind(f"Cannot load '{printable(path)}': {cause}.{hint}") from error


def _check_file(path: str) -> None:
    """The loader would wait for ever on a pipe, and crash on a file that is cut short."""
    if "\0" in path or not os.path.exists(path):
        raise MissingFileError(f"Cannot load '{printable(path)}': there is no such file.")
    header = b""
    if os.path.isfile(path):
        if not os.access(path, os.R_OK):
            return  # the loader says why
        with open(path, "rb") as file:
            header = file.read(64)
    if not header.startswith(b"\x7fELF"):
        raise NagValueError(
            f"'{printable(path)}' is not a shared library. Make one with 'gfortran -shared -fPIC', "
            "or give the sources to build()."
        )
    table, entry_size, entries = struct.unpack_from("<Q10xHH", header.ljust(64, b"\xff"), 40)
    if header[4:6] == b"\2\1" and table + entry_size * entries > os.path.getsize(path):
        raise NagValueError(f"Cannot load '{printable(path)}': the file is cut short.")


def contents_of(handle: int) -> LibraryContents:
    return LibraryContents(handle, *runtime().describe(handle))


def fortran_parts(library: LibraryContents) -> tuple[list[LibraryContents], list[int]]:
    """The library with the Fortran libraries that it needs, and their copies of libgfortran."""
    parts, runtimes = [library], []
    for name, needed in _all_needed(library, set()):
        if _LIBGFORTRAN.match(os.path.basename(name)):
            runtimes.append(needed.handle)
        elif _calls_libgfortran(needed) or _other_compiler(needed):
            parts.append(needed)
    return parts, runtimes


def _all_needed(library: LibraryContents, seen: set[str]) -> Iterator[tuple[str, LibraryContents]]:
    for name in library.needed:
        if name not in seen and (needed := _dependency(name)):
            seen.add(name)
            yield name, needed
            yield from _all_needed(needed, seen)


@functools.cache
def _dependency(name: str) -> LibraryContents | None:
    """It stays loaded from now on, which libgomp's threads and our hooks in libgfortran need."""
    try:
        handle = ctypes.CDLL(name, getattr(os, "RTLD_NOLOAD", 0))._handle
    except OSError:
        return None
    base = os.path.basename(name)
    if _LIBGFORTRAN.match(base):
        return LibraryContents(handle, [], [], [])
    return None if _NOT_THE_USERS.match(base) else contents_of(handle)._replace(functions=[])


def check_compiler(name: str, parts: list[LibraryContents], is_known_fortran: bool) -> None:
    """Refuse a library whose statements we could not see."""
    library = parts[0]
    if compiler := next(filter(None, map(_other_compiler, parts)), None):
        reason = f"it was built by {compiler}, and only gfortran 8 or later will do"
    elif any(map(_calls_libgfortran, parts)):
        return
    elif runtime().mentions(library.handle, b"Fortran runtime error"):
        reason = "it has libgfortran linked into it. Link it without -static-libgfortran"
    elif is_known_fortran or any(map(_FORTRAN_NAME.match, library.functions)):
        return
    else:
        reason = "it has no code from gfortran"
    raise NagValueError(f"Cannot attach '{printable(name)}': {reason}.")


def check_entry_points(name: str, parts: list[LibraryContents], served: Collection[str]) -> None:
    """Refuse a library that would reach libgfortran's own table of units."""
    imports = {symbol for part in parts for symbol in part.imports}
    if unknown := sorted(s for s in imports if s.startswith(_STATEMENTS) and s not in served):
        raise NagValueError(
            f"Cannot attach '{printable(name)}': it uses entry points of libgfortran that nagio "
            f"does not serve: {printable(', '.join(unknown))}."
        )


def _calls_libgfortran(library: LibraryContents) -> bool:
    return any(symbol.startswith("_gfortran_") for symbol in library.imports)


def _other_compiler(library: LibraryContents) -> str | None:
    names = "\n".join(library.needed + library.imports + library.functions)
    found = (by for by, signs in _OTHER_COMPILERS.items() if re.search(f"^({signs})", names, re.M))
    return next(found, None)
