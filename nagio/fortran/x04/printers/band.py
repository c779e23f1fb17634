"""The printers of a band matrix: entry (i, j) is ``a(ku + 1 + i - j, j)``.

The band has `kl` diagonals below the main one, and `ku` above it.
"""

from numpy.typing import ArrayLike

from nagio.fortran.x04.printers.calls import Labels, call_printer
from nagio.manager import FileObjManager


def x04cef(
    m: int,
    n: int,
    kl: int,
    ku: int,
    a: ArrayLike | None,
    lda: int,
    title: str,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Print a real band matrix on the advisory unit, and return ``ifail``."""
    return call_printer("x04cef", float, locals())


def x04cff(
    m: int,
    n: int,
    kl: int,
    ku: int,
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
    """Like `x04cef`, with a choice of format, labels, line length and indent."""
    return call_printer("x04cff", float, locals())


def x04def(
    m: int,
    n: int,
    kl: int,
    ku: int,
    a: ArrayLike | None,
    lda: int,
    title: str,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Print a complex band matrix on the advisory unit, and return ``ifail``."""
    return call_printer("x04def", complex, locals())


def x04dff(
    m: int,
    n: int,
    kl: int,
    ku: int,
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
    """Like `x04def`, with a choice of style, format, labels, line length and indent."""
    return call_printer("x04dff", complex, locals())
