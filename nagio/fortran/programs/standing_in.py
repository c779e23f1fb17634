"""Lets a library from `build` stand for an executable, by running it in a process of its own."""

import functools

from nagio.fortran.compiling import BuildError, CompiledLibrary
from nagio.fortran.compiling.compiler import Gfortran
from nagio.fortran.programs.folder import Folder, real_disk, scratch_folder
from nagio.fortran.programs.process import ProgramError
from nagio.support.imports import lasting_imports

with lasting_imports():
    import os

NAME = "of the built library"

# A launcher finds the library by this very name, from its working directory.
_LIBRARY, _LAUNCHER = "../library.so", "../program"


def compiled_of(candidate: object) -> CompiledLibrary | None:
    """What a built library was loaded from. None for anything else."""
    compiled = getattr(candidate, "_compiled", candidate)
    return compiled if isinstance(compiled, CompiledLibrary) else None


def command_for(library: CompiledLibrary, folder: Folder) -> list[str]:
    """Put the library beside the program's folder, and return what runs its main program."""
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
