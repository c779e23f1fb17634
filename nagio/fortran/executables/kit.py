"""NAG's modules and one object with all the externals, kept where a Makefile can name them.

There is one kit for each pair of a Python and a compiler. Its place never changes, since CMake
records it, and it is made afresh when what it was made from has changed.
"""

import os
import re
import sys
import sysconfig
import tempfile
from collections.abc import Iterable
from typing import NamedTuple

import nagio
from nagio.fortran.compiling import BuildError, cache
from nagio.fortran.compiling.compiler import Gfortran
from nagio.fortran.libraries.extension import runtime
from nagio.fortran.nag import catalogue
from nagio.fortran.nag.building import supplier, texts
from nagio.support import system
from nagio.support.text import cause_of, printable

_START = os.path.join(os.path.dirname(__file__), "start.f90")
_OBJECT = "nagio.o"
_CHAPTER_MODULES = [f"nag_{chapter}_ib" for chapter in ("e04", "f06", "f07", "f08", "f16", "x04")]
_MODULES = [texts.MAIN_MODULE, "nag_precisions", "nag_long_names", *_CHAPTER_MODULES]


class KitFlags(NamedTuple):
    compile: list[str]
    link: list[str]


def flags() -> KitFlags:
    """gfortran's flags for an executable that runs on this Python.

    Raises
    ------
    BuildError
        If gfortran is missing, Python has no shared library, or the kit cannot be written.
    """
    gfortran, python = Gfortran(), _python_library()
    runtime()  # without which the executable could not start
    name = cache.key_of(sys.executable, nagio.__file__, gfortran.path)[:12]
    folder = os.path.join(cache.folder(), f"flags-{name}")
    try:
        _refresh(gfortran, folder)
    except OSError as error:
        raise BuildError(
            f"Cannot write in '{printable(folder)}': {cause_of(error)}. "
            "Set NAGIO_CACHE_DIR to another folder."
        ) from error
    link = [os.path.join(folder, _OBJECT), python, f"-Wl,-rpath,{os.path.dirname(python)}"]
    # conda's gfortran links against an older C library than the one that Python may need.
    return KitFlags([f"-I{folder}"], [*link, "-Wl,--allow-shlib-undefined", "-Wl,--wrap=main"])


def _python_library() -> str:
    if not system.can_attach():
        raise BuildError("Executables that start Python can be linked only on 64-bit Linux.")
    name = f"libpython{sysconfig.get_config_var('LDVERSION')}.so.1.0"
    for folder in (sysconfig.get_config_var("LIBDIR"), os.path.join(sys.base_prefix, "lib")):
        if folder and os.path.exists(path := os.path.join(folder, name)):
            return path
    raise BuildError(
        f"An executable needs Python's shared library, {name}, which this Python does not have.\n"
        "On Debian and Ubuntu it comes with `apt install python3-dev`. `nagio run` does without it."
    )


def _refresh(gfortran: Gfortran, folder: str) -> None:
    origins = cache.Inputs()
    for path in (*supplier.origins(), __file__, _START):
        origins.read(path)
    command = _command()
    stamp = cache.key_of(gfortran.identity(), origins.digests, command)
    made = [_OBJECT, *(f"{module}.mod" for module in _MODULES), "stamp"]
    paths = [os.path.join(folder, name) for name in made]
    if all(map(os.path.exists, paths)) and origins.read(paths[-1]) == stamp.encode():
        return
    os.makedirs(cache.folder(), 0o700, exist_ok=True)
    os.makedirs(folder, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="draft-", dir=folder) as draft:
        _compile(gfortran, draft, command)
        _write(draft, "stamp", stamp)
        for name, path in zip(made, paths, strict=True):  # each is whole, for a parallel make
            os.replace(os.path.join(draft, name), path)


def _command() -> str:
    """The executable's Python heeds no environment variable, so it is told where we are."""
    home = os.path.dirname(os.path.dirname(os.path.abspath(nagio.__file__)))
    searched = sys.path if sys.flags.safe_path else sys.path[1:]
    places = [os.path.abspath(place) for place in searched]
    return (
        f"import sys; sys.path[:] = {list(dict.fromkeys([*places, home]))!a}; "
        "from nagio.fortran.executables.embedded import main; main()"
    )


def _compile(gfortran: Gfortran, folder: str, command: str) -> None:
    routines = catalogue.routines()
    firsts = {routine.names[0] for routine in routines.values()}
    read = cache.Inputs().required
    parts = [
        read(supplier.LINKAGE_SOURCE).decode(),
        _strings_module(python=os.fsencode(sys.executable), command=command.encode()),
        read(_START).decode(),
        texts.externals(firsts),
    ]
    _write(folder, "modules.f90", texts.modules(_MODULES, routines, {}))
    _write(folder, "nagio.f90", "".join(parts))
    purpose = "compile nagio's routines"
    gfortran.run(["-fsyntax-only", *texts.FLAGS, "modules.f90"], folder, purpose)
    gfortran.run(["-S", "-fPIC", *texts.FLAGS, "nagio.f90"], folder, purpose)
    assembly = read(os.path.join(folder, "nagio.s")).decode()
    _write(folder, "nagio.s", _weakened(assembly, firsts))
    gfortran.run(["-c", "nagio.s", "-o", _OBJECT], folder, purpose)


def _strings_module(**strings: bytes) -> str:
    lines = (
        f"character, target :: {name}({len(text) + 1}) = char({[*text, 0]})\n"
        for name, text in strings.items()
    )
    return f"module nagio_python\n{''.join(lines)}end module\n"


def _weakened(assembly: str, firsts: Iterable[str]) -> str:
    """Give each routine its other names, and let a program's own routine of any of them prevail.

    All are hidden as well, or a SciPy that uses the system's LAPACK could find ours in its place.
    """
    routines = catalogue.routines()
    lines = [
        re.sub(
            r"\t\.(?:globl|global)\t(\w+)_\n", lambda m: "" if m[1] in routines else m[0], assembly
        )
    ]
    for first in sorted(firsts):
        for name in routines[first].names:
            lines += [f".weak {name}_", f".hidden {name}_"]
            lines += [f".set {name}_, {first}_"] * (name != first)
    return "\n".join(lines) + "\n"


def _write(folder: str, name: str, text: str) -> None:
    with open(os.path.join(folder, name), "w", encoding="utf-8") as file:
        file.write(text)
