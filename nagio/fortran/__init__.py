"""Fortran's I/O statements and NAG's X04 routines, for ports that go statement by statement."""

from nagio.support.imports import lasting_imports

with lasting_imports():
    import numpy  # noqa: F401

from nagio.fortran import x04
from nagio.fortran.compiling import BuildError
from nagio.fortran.errors import (
    BadDataError,
    EndOfFileError,
    EndOfRecordError,
    OutOfBoundsError,
    ReadError,
    StopError,
)
from nagio.fortran.items import Character, elements, interleave
from nagio.fortran.items.remainders import rest
from nagio.fortran.items.stored import stored_as
from nagio.fortran.libraries import attach, build
from nagio.fortran.nag import MissingRoutineError
from nagio.fortran.nag.imports import explain_missing_routines
from nagio.fortran.namelists.group import Namelist, indexed_from
from nagio.fortran.programs import ProgramError, run_program
from nagio.fortran.programs.process import MissingProgramError
from nagio.fortran.statements.closing import close_unit
from nagio.fortran.statements.inquiry import Inquiry, inquire
from nagio.fortran.statements.opening import open_unit
from nagio.fortran.statements.positioning import backspace, endfile, flush, rewind
from nagio.fortran.statements.transfer import read, read_internal, write, write_internal
from nagio.fortran.undeclared.binary.reading import read_records
from nagio.fortran.undeclared.namelists.patching import patch_namelists
from nagio.fortran.undeclared.namelists.reading import read_namelists
from nagio.fortran.undeclared.tables.reading import read_table
from nagio.fortran.x04 import *  # noqa: F403

__all__ = [
    "BadDataError",
    "BuildError",
    "Character",
    "EndOfFileError",
    "EndOfRecordError",
    "Inquiry",
    "MissingProgramError",
    "MissingRoutineError",
    "Namelist",
    "OutOfBoundsError",
    "ProgramError",
    "ReadError",
    "StopError",
    "attach",
    "backspace",
    "build",
    "close_unit",
    "elements",
    "endfile",
    "flush",
    "indexed_from",
    "inquire",
    "interleave",
    "open_unit",
    "patch_namelists",
    "read",
    "read_internal",
    "read_namelists",
    "read_records",
    "read_table",
    "rest",
    "rewind",
    "run_program",
    "stored_as",
    "write",
    "write_internal",
]
__all__ += x04.__all__

explain_missing_routines(__name__)
