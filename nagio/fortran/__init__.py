"""Fortran's I/O statements and NAG's X04 routines, for ports that go statement by statement."""

from nagio.support.imports import lasting_imports

with lasting_imports():
    import fortranformat  # noqa: F401
    import numpy  # noqa: F401

from nagio.fortran.errors import BadDataError, EndOfFileError
from nagio.fortran.items import Character, interleave
from nagio.fortran.statements.inquiry import Inquiry, inquire
from nagio.fortran.statements.opening import close_unit, open_unit
from nagio.fortran.statements.positioning import backspace, endfile, rewind
from nagio.fortran.statements.transfer import read, read_internal, write, write_internal
from nagio.fortran.x04.unit_routines import x04aaf, x04abf, x04acf, x04adf, x04baf, x04bbf

__all__ = [
    "BadDataError",
    "Character",
    "EndOfFileError",
    "Inquiry",
    "backspace",
    "close_unit",
    "endfile",
    "inquire",
    "interleave",
    "open_unit",
    "read",
    "read_internal",
    "rewind",
    "write",
    "write_internal",
    "x04aaf",
    "x04abf",
    "x04acf",
    "x04adf",
    "x04baf",
    "x04bbf",
]
