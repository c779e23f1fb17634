"""Compiled Fortran on a manager's units.

`attaching` and `building` are the ways in, and `attached` is what they return. `inspection` decides
whether a library can be attached, and `host` ties it to the native runtime. `calls/` goes from
Python into the library, and `entries/` serves what the library asks of Python.
"""

from nagio.fortran.libraries.attached import AttachedLibrary
from nagio.fortran.libraries.attaching import attach, attach_process
from nagio.fortran.libraries.building import BuiltLibrary, build

__all__ = ["AttachedLibrary", "BuiltLibrary", "attach", "attach_process", "build"]
