"""Fortran's I/O statements and NAG's X04 routines, for ports that go statement by statement."""

from nagio.imports import lasting_imports

with lasting_imports():
    import fortranformat  # noqa: F401
    import numpy  # noqa: F401

from nagio.fortran.errors import BadDataError, EndOfFileError
from nagio.fortran.items import Character, interleave
from nagio.fortran.transfer import read, read_internal, write, write_internal
from nagio.fortran.units import (
    Inquiry,
    backspace,
    close_unit,
    endfile,
    inquire,
    open_unit,
    rewind,
)
from nagio.fortran.x04 import x04aaf, x04abf, x04acf, x04adf, x04baf, x04bbf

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
