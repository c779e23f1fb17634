"""The entry points of libgfortran that Python serves: all that are rare enough, or need a file.

Each module adds its own to the table in `request`. READ and WRITE are the native runtime's.
"""

from nagio.fortran.libraries.entries import (  # noqa: F401
    file_intrinsics,
    inquiry,
    opening,
    positioning,
    startup,
    stopping,
    unit_intrinsics,
)
from nagio.fortran.libraries.entries.request import SERVED, ProgramState, Request, serve

__all__ = ["SERVED", "ProgramState", "Request", "serve"]
