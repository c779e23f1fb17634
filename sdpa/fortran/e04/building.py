"""The routines that make a handle, give it an objective and linear constraints, and free it."""

from numpy.typing import ArrayLike

from sdpa.fortran.arrays import counted
from sdpa.fortran.convention import Manager, checked_nvar, routine
from sdpa.opt.model.handle import Handle, free, idle_state_of
from sdpa.opt.model.setters import basics


def e04raf(nvar: int, ifail: int, *, io_manager: Manager = None) -> tuple[Handle, int]:
    """As `handle_init`. Returns ``handle, ifail``, with a null handle after a failure."""
    handle = Handle()
    with routine("e04raf", ifail, io_manager) as call:
        handle = basics.init(nvar)
    return handle, call.ifail


def e04rzf(handle: Handle, ifail: int, *, io_manager: Manager = None) -> int:
    """As `handle_free`. Returns ``ifail``."""
    with routine("e04rzf", ifail, io_manager) as call:
        free(handle)
    return call.ifail


def e04ref(
    handle: Handle, nvar: int, cvec: ArrayLike, ifail: int, *, io_manager: Manager = None
) -> int:
    """As `handle_set_linobj`, with the first `nvar` values of `cvec`. Returns ``ifail``."""
    with routine("e04ref", ifail, io_manager) as call:
        nvar = checked_nvar(nvar, idle_state_of(handle))
        basics.set_linear_objective(handle, *counted("nvar", nvar, cvec=cvec))
    return call.ifail


def e04rff(
    handle: Handle,
    nnzc: int,
    idxc: ArrayLike | None,
    c: ArrayLike | None,
    nnzh: int,
    irowh: ArrayLike | None,
    icolh: ArrayLike | None,
    h: ArrayLike | None,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> int:
    """As `handle_set_quadobj`. Returns ``ifail``."""
    with routine("e04rff", ifail, io_manager) as call:
        linear = counted("nnzc", nnzc, idxc=idxc, c=c)
        hessian = counted("nnzh", nnzh, irowh=irowh, icolh=icolh, h=h)
        basics.set_quadratic_objective(handle, *linear, *hessian)
    return call.ifail


def e04rhf(
    handle: Handle,
    nvar: int,
    bl: ArrayLike | None,
    bu: ArrayLike | None,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> int:
    """As `handle_set_simplebounds`. Returns ``ifail``."""
    with routine("e04rhf", ifail, io_manager) as call:
        nvar = checked_nvar(nvar, idle_state_of(handle))
        basics.set_bounds(handle, *counted("nvar", nvar, bl=bl, bu=bu))
    return call.ifail


def e04rjf(
    handle: Handle,
    nclin: int,
    bl: ArrayLike | None,
    bu: ArrayLike | None,
    nnzb: int,
    irowb: ArrayLike | None,
    icolb: ArrayLike | None,
    b: ArrayLike | None,
    idlc: int,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> tuple[int, int]:
    """As `handle_set_linconstr`. Returns ``idlc, ifail``."""
    with routine("e04rjf", ifail, io_manager) as call:
        lower, upper = counted("nclin", nclin, bl=bl, bu=bu)
        rows, columns, values = counted("nnzb", nnzb, irowb=irowb, icolb=icolb, b=b)
        idlc = basics.set_rows(handle, lower, upper, rows, columns, values, idlc)
    return idlc, call.ifail
