"""From Fortran sources to a shared library, with gfortran as the only tool.

`library` takes a build from the `cache`, or has a `workshop` make it. There `sources` finds what
each file needs from its `statements`, `compiler` runs gfortran, and `procedures` reads its listing.
"""

from nagio.fortran.compiling.compiler import BuildError
from nagio.fortran.compiling.library import CompiledLibrary, compile_library, scan_sources
from nagio.fortran.compiling.procedures import Argument, Procedure

__all__ = [
    "Argument",
    "BuildError",
    "CompiledLibrary",
    "Procedure",
    "compile_library",
    "scan_sources",
]
