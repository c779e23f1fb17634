"""The printers of a packed triangle: its columns, one after another.

`uplo` is L for a lower triangle and U for an upper one. `diag` is N to show the stored diagonal, U
to show ones, and B to leave it blank.
"""

from numpy.typing import ArrayLike

from nagio.fortran.x04.printers.calls import Labels, call_printer
from nagio.manager import FileObjManager


def x04ccf(
    uplo: str,
    diag: str,
    n: int,
    a: ArrayLike | None,
    title: str,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Print a real packed triangle on the advisory unit, and return ``ifail``."""
    return call_printer("x04ccf", float, locals())


def x04cdf(
    uplo: str,
    diag: str,
    n: int,
    a: ArrayLike | None,
    form: str,
    title: str,
    labrow: str,
    rlabs: Labels,
    labcol: str,
    clabs: Labels,
    ncols: int,
    indent: int,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Like `x04ccf`, with a choice of format, labels, line length and indent."""
    return call_printer("x04cdf", float, locals())


def x04dcf(
    uplo: str,
    diag: str,
    n: int,
    a: ArrayLike | None,
    title: str,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Print a complex packed triangle on the advisory unit, and return ``ifail``."""
    return call_printer("x04dcf", complex, locals())


def x04ddf(
    uplo: str,
    diag: str,
    n: int,
    a: ArrayLike | None,
    usefrm: str,
    form: str,
    title: str,
    labrow: str,
    rlabs: Labels,
    labcol: str,
    clabs: Labels,
    ncols: int,
    indent: int,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Like `x04dcf`, with a choice of style, format, labels, line length and indent."""
    return call_printer("x04ddf", complex, locals())
