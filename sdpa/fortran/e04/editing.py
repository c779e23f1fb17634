"""The routines that make small changes to a problem."""

from numpy.typing import ArrayLike

from sdpa.fortran.arrays import counted
from sdpa.fortran.convention import Manager, routine
from sdpa.opt.model.handle import Handle
from sdpa.opt.model.setters import edits


def e04taf(handle: Handle, nadd: int, ifail: int, *, io_manager: Manager = None) -> tuple[int, int]:
    """As `handle_add_vars`. Returns ``nvar, ifail``."""
    nvar = 0
    with routine("e04taf", ifail, io_manager) as call:
        nvar = edits.add_variables(handle, nadd)
    return nvar, call.ifail


def e04tbf(
    handle: Handle,
    comp: str,
    lidx: int,
    idx: ArrayLike | None,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> int:
    """As `handle_enable`. Returns ``ifail``."""
    with routine("e04tbf", ifail, io_manager) as call:
        (indices,) = counted("lidx", lidx, idx=idx, errno=5)
        edits.set_enabled(handle, comp, indices, is_enabled=True)
    return call.ifail


def e04tcf(
    handle: Handle,
    comp: str,
    lidx: int,
    idx: ArrayLike | None,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> int:
    """As `handle_disable`. Returns ``ifail``."""
    with routine("e04tcf", ifail, io_manager) as call:
        (indices,) = counted("lidx", lidx, idx=idx, errno=5)
        edits.set_enabled(handle, comp, indices, is_enabled=False)
    return call.ifail


def e04tdf(
    handle: Handle,
    comp: str,
    idx: int,
    bli: float,
    bui: float,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> int:
    """As `handle_set_bound`. Returns ``ifail``."""
    with routine("e04tdf", ifail, io_manager) as call:
        edits.set_bound(handle, comp, idx, bli, bui)
    return call.ifail


def e04tef(handle: Handle, idxci: int, ci: float, ifail: int, *, io_manager: Manager = None) -> int:
    """As `handle_set_linobj_coeff`. Returns ``ifail``."""
    with routine("e04tef", ifail, io_manager) as call:
        edits.set_cost(handle, idxci, ci)
    return call.ifail


def e04tjf(
    handle: Handle, idlc: int, icolbj: int, bij: float, ifail: int, *, io_manager: Manager = None
) -> int:
    """As `handle_set_linconstr_coeff`. Returns ``ifail``."""
    with routine("e04tjf", ifail, io_manager) as call:
        edits.set_coefficient(handle, idlc, icolbj, bij)
    return call.ifail


def e04rcf(
    handle: Handle,
    ptype: str,
    lidx: int,
    idx: ArrayLike | None,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> int:
    """As `handle_set_property`. Returns ``ifail``."""
    with routine("e04rcf", ifail, io_manager) as call:
        edits.set_property(handle, ptype, *counted("lidx", lidx, idx=idx, errno=5))
    return call.ifail
