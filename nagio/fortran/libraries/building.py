"""build: compiles sources, and attaches a fresh copy of the result."""

import _ctypes
import ctypes
import os
import threading
import weakref
from collections.abc import Iterable
from typing import Any

from nagio.fortran import nag
from nagio.fortran.compiling import BuildError, CompiledLibrary
from nagio.fortran.libraries.attached import AttachedLibrary, LoadedLibrary
from nagio.fortran.libraries.attaching import warn_of_traps
from nagio.fortran.libraries.extension import runtime
from nagio.fortran.libraries.host import Host
from nagio.manager import FileObjManager
from nagio.support.text import printable
from nagio.units.files import PathName, path_name
from nagio.units.messages.reporter import Reporter


def build(
    *sources: PathName, flags: Iterable[str] = (), io_manager: FileObjManager | None = None
) -> "BuiltLibrary":
    """Compile Fortran sources with gfortran, and attach the result to the manager's units.

    The result is cached by the sources' content. Each call of `build` has static data of its own.

    Parameters
    ----------
    *sources : paths
        Fortran sources in any order, objects and archives. They are on the real disk.
    flags : list of str, optional
        For gfortran, such as ``["-O2", "-fopenmp"]``. They pass through no shell.
    io_manager : FileObjManager, optional
        By default, whichever is the default manager at each call.

    Returns
    -------
    BuiltLibrary
        ``built.main()`` runs the main program, and ``built.step(...)`` calls a procedure.

    Raises
    ------
    BuildError
        If gfortran is missing or refuses the sources. Its message is in the error.
    """
    with Reporter("nagio.fortran.build", io_manager):
        runtime()
        compiled = nag.compile_program(sources, flags)
        built = BuiltLibrary(os.path.basename(path_name(sources[0])), compiled, io_manager)
        warn_of_traps(built._name, built._loaded.host, "nagio.fortran.build")
        return built


class BuiltLibrary(AttachedLibrary):
    """An attached library that `build` has compiled, so that its declarations are known.

    Each run of the main program after the first has fresh static data, as a new process would.
    A pickle carries the compiled code but none of its data, and uses the default manager.
    """

    def __init__(
        self, name: str, compiled: CompiledLibrary, manager: FileObjManager | None = None
    ) -> None:
        self._compiled, self._manager = compiled, manager
        self._has_run, self._lock = False, threading.Lock()
        super().__init__(name, _load(name, compiled, manager), declared=compiled.procedures)

    def __reduce__(self) -> tuple[Any, ...]:
        return BuiltLibrary, (self._name, self._compiled)

    def _for_main(self) -> LoadedLibrary:
        with self._lock:
            if self._has_run and self._loaded.host.is_attached:
                self._loaded = _load(self._name, self._compiled, self._manager)
            self._has_run = True
            return self._loaded


def _load(name: str, compiled: CompiledLibrary, manager: FileObjManager | None) -> LoadedLibrary:
    runtime()
    with compiled.fresh_copy() as path:
        try:
            cdll = ctypes.CDLL(path)
        except OSError as error:
            cause = printable(str(error).removeprefix(f"{path}: "))
            raise BuildError(
                f"Cannot load the library that was built from '{printable(name)}': {cause}."
            ) from error
    host = Host(name, cdll._handle, manager, is_known_fortran=True)
    loaded = LoadedLibrary(cdll, host)
    # The runtime holds the host for as long as a call is under way, or the library is attached.
    weakref.finalize(loaded, host.detach).atexit = False
    weakref.finalize(host, _unload, cdll._handle).atexit = False
    nag.connect(cdll, host)
    return loaded


def _unload(handle: int) -> None:
    getattr(_ctypes, "dlclose")(handle)  # noqa: B009
