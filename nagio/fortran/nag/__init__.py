"""NAG's Fortran Library for compiled programs: the module ``nag_library``, and its externals.

The `catalogue` says which routines there are. `building` finds those that a program uses, and
writes a small Fortran stub for each. `serving` answers the stubs' calls in Python.
"""

from nagio.fortran.nag.building.supplier import compile_program
from nagio.fortran.nag.catalogue.lacking import MissingRoutineError
from nagio.fortran.nag.serving.server import connect

__all__ = ["MissingRoutineError", "compile_program", "connect"]
