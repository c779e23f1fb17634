"""Lets a library from `build` stand for an executable, by running it in a process of its own."""

import functools
import pickle
import sys

import nagio
from nagio.fortran.compiling import BuildError, CompiledLibrary
from nagio.fortran.compiling.compiler import Gfortran
from nagio.fortran.programs.folder import Folder, real_disk, scratch_folder
from nagio.fortran.programs.process import ProgramError
from nagio.support.imports import lasting_imports

with lasting_imports():
    import os
    import shutil

NAME = "of the built library"

# A launcher finds the library by this very name, from its working directory.
_LIBRARY, _LAUNCHER = "../library.so", "../program"
_PICKLE = "../library.pickle"
_HOST = """import sys
sys.path[:] = {!a}
from nagio.fortran.programs.hosting import main
sys.exit(main(*sys.argv[1:]))"""


def compiled_of(candidate: object) -> CompiledLibrary | None:
    """What a built library was loaded from. None for anything else."""
    compiled = getattr(candidate, "_compiled", candidate)
    return compiled if isinstance(compiled, CompiledLibrary) else None


def command_for(library: CompiledLibrary, folder: Folder) -> list[str]:
    """Put the library beside the program's folder, and return what runs its main program.

    That is a tiny executable, which starts at once. But NAG's routines need a Python, and so does a
    machine that has no gfortran to link with.
    """
    with real_disk():
        can_link = shutil.which("gfortran") is not None
        places = [*map(os.path.abspath, sys.path), os.path.dirname(nagio.__path__[0])]
    if library.needs_python or not can_link:
        folder.put(_PICKLE, [pickle.dumps(library)])
        return [sys.executable, "-c", _HOST.format(places), folder.path(_PICKLE)]
    folder.put(_LIBRARY, [library.content])
    folder.put(_LAUNCHER, [_launcher(library.content)])
    with real_disk():
        os.chmod(folder.path(_LAUNCHER), 0o700)
    return [folder.path(_LAUNCHER)]


@functools.lru_cache(maxsize=8)
def _launcher(library: bytes) -> bytes:
    """An executable with no code of its own: its ``main`` is the library's."""
    with scratch_folder() as folder:
        folder.put(_LIBRARY, [library])
        with real_disk():
            try:
                Gfortran().run([_LIBRARY, "-o", _LAUNCHER], folder.work, "link the program")
            except BuildError as error:
                if "main'" in error.detail:
                    raise ProgramError("The built library has no main program to run.") from error
                raise
        return b"".join(folder.chunks(_LAUNCHER))
