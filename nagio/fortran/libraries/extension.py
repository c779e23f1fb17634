"""Finds the native runtime, which has no Python twin."""

import functools
import threading
from types import ModuleType

from nagio import native
from nagio.errors import NagValueError
from nagio.support import system


@functools.cache
def runtime() -> ModuleType:
    """The extension, or a NagValueError that says why this system has none."""
    module = native.load("nagio.native._editor") and native.load("nagio.native._runtime")
    if module:
        return module
    if not system.can_attach():
        reason = "it works only on Linux, on 64-bit x86 and Arm"
    elif native.switched_off():
        reason = "NAGIO_PURE_PYTHON has switched the C++ extensions off"
    else:
        reason = "nagio was installed with no C++ compiler, so it lacks its extensions"
    raise NagValueError(
        f"Compiled Fortran cannot run inside this Python: {reason}.\n"
        "Compile the program yourself, and run_program will run the executable on the units."
    )


def redirected_imports(served: list[str]) -> frozenset[str]:
    """Tell the runtime which entry points Python serves. Returns all that it redirects."""
    return frozenset(runtime().prepare(served, threading.main_thread().ident))
