"""NAG's X04 chapter, and the IFAIL convention of all its routines."""

from nagio.fortran.x04 import printers
from nagio.fortran.x04.printers import *  # noqa: F403
from nagio.fortran.x04.unit_routines import x04aaf, x04abf, x04acf, x04adf, x04baf, x04bbf

nagf_file_set_unit_error = x04aaf
nagf_file_set_unit_advisory = x04abf
nagf_file_open = x04acf
nagf_file_close = x04adf
nagf_file_line_write = x04baf
nagf_file_line_read = x04bbf

__all__ = [
    "nagf_file_close",
    "nagf_file_line_read",
    "nagf_file_line_write",
    "nagf_file_open",
    "nagf_file_set_unit_advisory",
    "nagf_file_set_unit_error",
    "x04aaf",
    "x04abf",
    "x04acf",
    "x04adf",
    "x04baf",
    "x04bbf",
]
__all__ += printers.__all__
