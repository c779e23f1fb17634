"""The printers of a matrix in a two-dimensional array: entry (i, j) is ``a(i, j)``.

`matrix` is G for all of it, or L or U for its lower or upper trapezoid. For those, `diag` is N to
show the stored diagonal, U to show ones, and B to leave it blank.
"""

from numpy.typing import ArrayLike

from nagio.fortran.x04.printers.calls import Labels, call_printer
from nagio.manager import FileObjManager


def x04caf(
    matrix: str,
    diag: str,
    m: int,
    n: int,
    a: ArrayLike | None,
    lda: int,
    title: str,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Print a real matrix on the advisory unit, and return ``ifail``."""
    return call_printer("x04caf", float, locals())


def x04cbf(
    matrix: str,
    diag: str,
    m: int,
    n: int,
    a: ArrayLike | None,
    lda: int,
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
    """Like `x04caf`, with a choice of format, labels, line length and indent."""
    return call_printer("x04cbf", float, locals())


def x04daf(
    matrix: str,
    diag: str,
    m: int,
    n: int,
    a: ArrayLike | None,
    lda: int,
    title: str,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Print a complex matrix on the advisory unit, and return ``ifail``."""
    return call_printer("x04daf", complex, locals())


def x04dbf(
    matrix: str,
    diag: str,
    m: int,
    n: int,
    a: ArrayLike | None,
    lda: int,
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
    """Like `x04daf`, with a choice of style, format, labels, line length and indent."""
    return call_printer("x04dbf", complex, locals())


def x04eaf(
    matrix: str,
    diag: str,
    m: int,
    n: int,
    a: ArrayLike | None,
    lda: int,
    title: str,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Print an integer matrix on the advisory unit, and return ``ifail``."""
    return call_printer("x04eaf", int, locals())


def x04ebf(
    matrix: str,
    diag: str,
    m: int,
    n: int,
    a: ArrayLike | None,
    lda: int,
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
    """Like `x04eaf`, with a choice of format, labels, line length and indent."""
    return call_printer("x04ebf", int, locals())
