"""attach, for a library that has been built already."""

import ctypes
import importlib.machinery
import os
import sys
from types import ModuleType

from nagio.errors import NagValueError, NagWarning
from nagio.fortran.libraries import inspection
from nagio.fortran.libraries.attached import AttachedLibrary, LoadedLibrary
from nagio.fortran.libraries.calls import foreign
from nagio.fortran.libraries.extension import runtime
from nagio.fortran.libraries.host import Host
from nagio.manager import FileObjManager
from nagio.support.arguments import wrong_type
from nagio.support.text import printable
from nagio.units.files import PathName, is_path, path_name
from nagio.units.messages.reporter import Reporter, issue


def attach(
    library: PathName | ctypes.CDLL | ModuleType, *, io_manager: FileObjManager | None = None
) -> AttachedLibrary:
    """Have the I/O statements of a library that gfortran built work on the manager's units.

    That holds until `detach`, or the end of a ``with`` block, also for calls that other packages
    make. A STOP or a run-time error in a call becomes a `StopError`.

    Parameters
    ----------
    library : path, ctypes.CDLL or f2py module
    io_manager : FileObjManager, optional
        By default, whichever is the default manager at each call.

    Returns
    -------
    AttachedLibrary
        An object whose attributes are the library's callables.

    Raises
    ------
    NagValueError
        If the file is no library or is from another compiler, or this system cannot attach one.
    """
    with Reporter("nagio.fortran.attach", io_manager):
        module = library if isinstance(library, ModuleType) else None
        if not (module or isinstance(library, ctypes.CDLL) or is_path(library)):
            raise wrong_type("library", "a path, a ctypes.CDLL or an f2py module", library)
        runtime()
        if isinstance(library, ctypes.CDLL):
            cdll = library
        else:
            cdll = (
                inspection.OwnLibrary(_file_of(module))
                if module
                else inspection.load(path_name(library))
            )
        routine_type = _routine_type(module) if module else None
        name = os.fsdecode(cdll._name or sys.executable)
        host = Host(name, cdll._handle, io_manager, is_known_fortran=routine_type is not None)
        if routine_type:
            host.guard_f2py(routine_type)
        elif module:
            host.expect_callbacks()
        warn_of_traps(name, host, "nagio.fortran.attach")
        loaded = LoadedLibrary(cdll, host, foreign.loaded_by_others(cdll))
        return AttachedLibrary(name, loaded, module)


def attach_process() -> Host:
    """Attach a Fortran executable that has started Python inside itself. A STOP then ends it."""
    host = Host(sys.executable, ctypes.CDLL(None)._handle, None, is_known_fortran=True)
    host.take_over_process()
    return host


def warn_of_traps(name: str, host: Host, function: str) -> None:
    if "_gfortran_set_fpe" in host.imports:
        detail = (
            f"'{printable(name)}' was compiled with -ffpe-trap, but nagio does not serve "
            "_gfortran_set_fpe, since a trap would end Python. The program will run with no traps."
        )
        issue(NagWarning(detail, function=function))


def _file_of(module: ModuleType) -> str:
    file = getattr(module, "__file__", None)
    if isinstance(file, str) and file.endswith(tuple(importlib.machinery.EXTENSION_SUFFIXES)):
        return file
    inner = [
        name
        for name, each in list(sys.modules.items())
        if name.startswith(f"{module.__name__}.") and _routine_type(each)
    ]
    hint = f" Attach {' or '.join(inner)}." if inner else " Attach the extension module inside it."
    raise NagValueError(f"The module {module.__name__} is not a compiled one.{hint}")


def _routine_type(module: ModuleType) -> type | None:
    """The type that f2py gives to a module's routines."""
    types = map(type, list(getattr(module, "__dict__", {}).values()))
    return next((each for each in types if each.__name__ == "fortran"), None)
