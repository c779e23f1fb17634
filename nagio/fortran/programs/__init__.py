"""Runs a compiled program on a manager's units.

`running` has the call. `exchange` carries units to and from the `folder` in which `process` runs.
`standing_in` makes a program of a built library, with `hosting` where that needs Python.
"""

from nagio.fortran.programs.process import ProgramError
from nagio.fortran.programs.running import run_program

__all__ = ["ProgramError", "run_program"]
