"""NAG's X04 chapter, and the IFAIL convention of all its routines."""

from nagio.fortran.x04 import printers
from nagio.fortran.x04.printers import *  # noqa: F403
from nagio.fortran.x04.unit_routines import x04aaf, x04abf, x04acf, x04adf, x04baf, x04bbf

__all__ = ["x04aaf", "x04abf", "x04acf", "x04adf", "x04baf", "x04bbf"]
__all__ += printers.__all__
