"""The routines that give a handle matrix inequalities, cones and quadratic constraints."""

from numpy.typing import ArrayLike

from nagio.support.arguments import integer
from sdpa.fortran.arrays import counted, leading_integers
from sdpa.fortran.convention import Manager, checked_nvar, routine
from sdpa.opt.model.handle import Handle, idle_state_of
from sdpa.opt.model.setters import cones, matrices
from sdpa.opt.support.array_checks import violation


def e04rnf(
    handle: Handle,
    nvar: int,
    dima: int,
    nnza: ArrayLike,
    nnzasum: int,
    irowa: ArrayLike,
    icola: ArrayLike,
    a: ArrayLike,
    nblk: int,
    blksizea: ArrayLike | None,
    idblk: int,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> tuple[int, int]:
    """As `handle_set_linmatineq`. Returns ``idblk, ifail``.

    The arrays may be longer than their counts, and `blksizea` is ignored if `nblk` is 1.
    """
    with routine("e04rnf", ifail, io_manager) as call:
        nvar = checked_nvar(nvar, idle_state_of(handle))
        nnzasum, nblk = integer(nnzasum, "nnzasum"), integer(nblk, "nblk")
        counts = leading_integers(nnza, "nnza", nvar + 1)
        if nnzasum < (total := sum(counts.tolist())):
            raise violation(6, f"nnzasum = {nnzasum}", f"nnzasum >= sum(nnza), which is {total}")
        if nblk < 1:
            raise violation(6, f"nblk = {nblk}", "nblk >= 1")
        rows, columns, values = counted("nnzasum", nnzasum, irowa=irowa, icola=icola, a=a)
        sizes = leading_integers(blksizea, "blksizea", nblk) if nblk > 1 else None
        idblk = matrices.add_matrix_inequality(
            handle, dima, counts, rows, columns, values, sizes, idblk
        )
    return idblk, call.ifail


def e04rpf(
    handle: Handle,
    nq: int,
    qi: ArrayLike | None,
    qj: ArrayLike | None,
    dimq: int,
    nnzq: ArrayLike | None,
    nnzqsum: int,
    irowq: ArrayLike | None,
    icolq: ArrayLike | None,
    q: ArrayLike | None,
    idblk: int,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> tuple[int, int]:
    """As `handle_set_quadmatineq`. Returns ``idblk, ifail``."""
    with routine("e04rpf", ifail, io_manager) as call:
        one, other, counts = counted("nq", nq, qi=qi, qj=qj, nnzq=nnzq)
        rows, columns, values = counted("nnzqsum", nnzqsum, irowq=irowq, icolq=icolq, q=q)
        idblk = matrices.add_bilinear_terms(
            handle, one, other, dimq, counts, rows, columns, values, idblk
        )
    return idblk, call.ifail


def e04rbf(
    handle: Handle,
    gtype: str,
    lgroup: int,
    group: ArrayLike | None,
    idgroup: int,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> tuple[int, int]:
    """As `handle_set_group`. Returns ``idgroup, ifail``."""
    with routine("e04rbf", ifail, io_manager) as call:
        members = counted("lgroup", lgroup, group=group, errno=5)
        idgroup = cones.set_cone(handle, gtype, idgroup, *members)
    return idgroup, call.ifail


def e04rsf(
    handle: Handle,
    s: float,
    nnzr: int,
    idxr: ArrayLike | None,
    r: ArrayLike | None,
    nnzq: int,
    irowq: ArrayLike | None,
    icolq: ArrayLike | None,
    q: ArrayLike | None,
    idqc: int,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> tuple[int, int]:
    """As `handle_set_qconstr`. Returns ``idqc, ifail``."""
    with routine("e04rsf", ifail, io_manager) as call:
        linear = counted("nnzr", nnzr, idxr=idxr, r=r)
        matrix = counted("nnzq", nnzq, irowq=irowq, icolq=icolq, q=q)
        idqc = cones.set_quadratic(handle, s, idqc, *linear, *matrix)
    return idqc, call.ifail


def e04rtf(
    handle: Handle,
    s: float,
    nnzr: int,
    idxr: ArrayLike | None,
    r: ArrayLike | None,
    mf: int,
    nnzf: int,
    irowf: ArrayLike | None,
    icolf: ArrayLike | None,
    f: ArrayLike | None,
    idqc: int,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> tuple[int, int]:
    """As `handle_set_qconstr_fac`. Returns ``idqc, ifail``."""
    with routine("e04rtf", ifail, io_manager) as call:
        linear = counted("nnzr", nnzr, idxr=idxr, r=r)
        factor = counted("nnzf", nnzf, irowf=irowf, icolf=icolf, f=f)
        idqc = cones.set_factored_quadratic(handle, s, mf, idqc, *linear, *factor)
    return idqc, call.ifail
