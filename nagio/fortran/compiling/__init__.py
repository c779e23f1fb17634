"""From Fortran sources to a shared library, with gfortran as the only tool.

`library` has the steps. `sources` finds what each file needs, `compiler` runs gfortran,
`procedures` reads its account of the procedures, and `cache` keeps the result.
"""

from nagio.fortran.compiling.compiler import BuildError
from nagio.fortran.compiling.library import CompiledLibrary, compile_library
from nagio.fortran.compiling.procedures import Argument, Procedure

__all__ = ["Argument", "BuildError", "CompiledLibrary", "Procedure", "compile_library"]
