"""The E04 routines: the cores of `sdpa.opt`, behind counts, caller-owned arrays and IFAIL."""

from numpy.typing import ArrayLike

from nagio import FileObjManager
from nagio.errors import NagWarning
from nagio.fortran.x04.ifail import Call
from nagio.support.arguments import integer
from sdpa.fortran.arrays import INTEGER, REAL, Array, Outputs, leading_integers, leading_reals
from sdpa.nag_reader import read_within
from sdpa.opt import Handle
from sdpa.opt.model.handle import State, free, idle_state_of, state_of
from sdpa.opt.model.setters import basics, matrices, options
from sdpa.opt.reports import listings
from sdpa.opt.solvers.pennon import call as solving
from sdpa.opt.solvers.pennon.results import INFO_LENGTH
from sdpa.opt.support.array_checks import violation


def e04rdf(
    infile: int,
    maxnvar: int,
    maxnblk: int,
    maxnnz: int,
    filelst: int,
    cvec: Array | None,
    nnza: Array | None,
    irowa: Array | None,
    icola: Array | None,
    a: Array | None,
    blksizea: Array | None,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> tuple[int, int, int, int]:
    """Read a sparse SDPA file from a unit into the caller's arrays, as `sdp_read_sdpa` does.

    An array whose maximum is 0 may be None. The arrays change only if the call succeeds.

    Returns
    -------
    nvar, nblk, nnz, ifail : int
        With ``ifail`` 1, a maximum was too small and the sizes are those that are needed. With
        any other failure they are 0.
    """
    nvar = nblk = nnz = 0
    with Call("sdpa.fortran.e04rdf", ifail, io_manager) as call:
        maxnvar = integer(maxnvar, "maxnvar")
        maxnblk, maxnnz = integer(maxnblk, "maxnblk"), integer(maxnnz, "maxnnz")
        outputs = Outputs(
            cvec=(cvec, REAL, maxnvar),
            nnza=(nnza, INTEGER, maxnvar and maxnvar + 1),
            irowa=(irowa, INTEGER, maxnnz),
            icola=(icola, INTEGER, maxnnz),
            a=(a, REAL, maxnnz),
            blksizea=(blksizea, INTEGER, maxnblk),
        )
        data, warnings = read_within(infile, maxnvar, maxnblk, maxnnz, filelst, call)
        for warning in warnings:
            call.warn(warning)
        if call.ifail == 0:
            outputs.fill(data)
        nvar, nblk, nnz = data.nvar, data.nblk, data.nnz
    return nvar, nblk, nnz, call.ifail


def e04raf(
    nvar: int, ifail: int, *, io_manager: FileObjManager | None = None
) -> tuple[Handle, int]:
    """As `handle_init`. Returns ``handle, ifail``, with a null handle after a failure."""
    handle = Handle()
    with Call("sdpa.fortran.e04raf", ifail, io_manager) as call:
        handle = basics.init(nvar)
    return handle, call.ifail


def e04rzf(handle: Handle, ifail: int, *, io_manager: FileObjManager | None = None) -> int:
    """As `handle_free`. Returns ``ifail``."""
    with Call("sdpa.fortran.e04rzf", ifail, io_manager) as call:
        free(handle)
    return call.ifail


def e04ref(
    handle: Handle,
    nvar: int,
    cvec: ArrayLike,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """As `handle_set_linobj`, with the first `nvar` values of `cvec`. Returns ``ifail``."""
    with Call("sdpa.fortran.e04ref", ifail, io_manager) as call:
        nvar = _checked_nvar(nvar, idle_state_of(handle))
        basics.set_linear_objective(handle, leading_reals(cvec, "cvec", nvar))
    return call.ifail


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
    io_manager: FileObjManager | None = None,
) -> tuple[int, int]:
    """As `handle_set_linmatineq`. Returns ``idblk, ifail``.

    The arrays may be longer than their counts, and `blksizea` is ignored if `nblk` is 1.
    """
    with Call("sdpa.fortran.e04rnf", ifail, io_manager) as call:
        nvar = _checked_nvar(nvar, idle_state_of(handle))
        nnzasum, nblk = integer(nnzasum, "nnzasum"), integer(nblk, "nblk")
        counts = leading_integers(nnza, "nnza", nvar + 1)
        if nnzasum < (total := sum(counts.tolist())):
            raise violation(6, f"nnzasum = {nnzasum}", f"nnzasum >= sum(nnza), which is {total}")
        if nblk < 1:
            raise violation(6, f"nblk = {nblk}", "nblk >= 1")
        rows = leading_integers(irowa, "irowa", nnzasum)
        columns = leading_integers(icola, "icola", nnzasum)
        values = leading_reals(a, "a", nnzasum)
        sizes = leading_integers(blksizea, "blksizea", nblk) if nblk > 1 else None
        idblk = matrices.add_matrix_inequality(
            handle, dima, counts, rows, columns, values, sizes, idblk
        )
    return idblk, call.ifail


def e04zmf(
    handle: Handle, optstr: str, ifail: int, *, io_manager: FileObjManager | None = None
) -> int:
    """As `handle_opt_set`. Returns ``ifail``."""
    with Call("sdpa.fortran.e04zmf", ifail, io_manager) as call:
        options.set_option(handle, optstr, call)
    return call.ifail


def e04ryf(
    handle: Handle, nout: int, cmdstr: str, ifail: int, *, io_manager: FileObjManager | None = None
) -> int:
    """As `handle_print`. Returns ``ifail``."""
    with Call("sdpa.fortran.e04ryf", ifail, io_manager) as call:
        listings.print_handle(handle, nout, cmdstr, call)
    return call.ifail


def e04svf(
    handle: Handle,
    nvar: int,
    x: Array,
    nnzu: int,
    u: Array | None,
    nnzuc: int,
    uc: Array | None,
    nnzua: int,
    ua: Array | None,
    rinfo: Array,
    stats: Array,
    inform: int,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> tuple[int, int]:
    """As `handle_solve_pennon`, with the results in the caller's arrays.

    Multipliers whose count is 0 are not wanted, and their array may be None. `rinfo` and `stats`
    take 32 values each. The arrays are filled whenever the solver has run, whatever its outcome.

    Returns
    -------
    inform, ifail : int
        ``inform`` is 1 if the solve has paused to be monitored, and otherwise 0.
    """
    paused = 0
    with Call("sdpa.fortran.e04svf", ifail, io_manager) as call:
        state = state_of(handle)
        problem = state.definition
        outputs = Outputs(
            x=(x, REAL, _checked_nvar(nvar, state)),
            u=(u, REAL, _checked_count(nnzu, "nnzu", problem.u_length)),
            uc=(uc, REAL, _checked_count(nnzuc, "nnzuc", 0)),
            ua=(ua, REAL, _checked_count(nnzua, "nnzua", problem.ua_length)),
            rinfo=(rinfo, REAL, INFO_LENGTH),
            stats=(stats, REAL, INFO_LENGTH),
        )
        given = {name: outputs.parts.get(name, ()) for name in solving.Point._fields}
        result, report = solving.solve(handle, inform=inform, reporter=call, **given)
        outputs.fill(result)
        paused = result.inform
        if isinstance(report, NagWarning):
            call.warn(report)
        elif report:
            raise report
    return paused, call.ifail


def _checked_nvar(nvar: int, state: State) -> int:
    nvar, expected = integer(nvar, "nvar"), state.definition.nvar
    if nvar != expected:
        raise violation(4, f"nvar = {nvar}", f"nvar = {expected}, as given to e04raf")
    return nvar


def _checked_count(count: int, name: str, full: int) -> int:
    count = integer(count, name)
    if count not in (0, full):
        raise violation(5, f"{name} = {count}", f"{name} = 0" + (f" or {full}" if full else ""))
    return count
