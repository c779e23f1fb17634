"""a00aaf and xerbla."""

from contextlib import suppress

import nagio
from nagio.errors import NagValueError, UnitError
from nagio.manager import FileObjManager
from nagio.support.text import printable
from nagio.units.messages.delivery import deliver


def a00aaf(*, io_manager: FileObjManager) -> None:
    """Say on the advisory unit which library this is."""
    deliver(
        f" *** This is nagio {nagio.__version__}, standing in for a part of the NAG Library.\n"
        " *** It is independent of NAG. Reals have double precision, and integers 4 bytes.\n",
        io_manager.advunit,
        io_manager,
    )


def xerbla(srname: str, info: int, *, io_manager: FileObjManager) -> None:
    """End the program over an argument of BLAS or LAPACK, unless it has an xerbla of its own."""
    said = f"On entry to {printable(srname)} parameter number {info:2} had an illegal value"
    with suppress(UnitError):
        deliver(f" ** {said}\n", io_manager.errunit, io_manager)
    raise NagValueError(f"{said}.", errno=-info)
