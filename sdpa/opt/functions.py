"""The handle suite in NAG's Python convention: errors are raised, and warnings are issued.

Each function wraps a core that does neither of its own accord, and that `sdpa.fortran` shares.
"""

from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from nagio import FileObjManager
from nagio.errors import NagWarning
from nagio.files import PathName
from nagio.messages import Reporter
from sdpa.arrays import Integers, Reals
from sdpa.opt import configuring, listings, loading, setters, solving
from sdpa.opt.handle import Handle, free
from sdpa.opt.results import HandleSolvePennonReturnData


class HandleReadFileReturnData(NamedTuple):
    """The result of `handle_read_file`."""

    handle: Handle
    pinfo: Integers
    """100 integers: [0] nvar, and [10], [11], [12] the lengths of ``u``, ``uc`` and ``ua``."""


class HandleSetGetRealReturnData(NamedTuple):
    """The result of `handle_set_get_real`: an array's length, and the array."""

    lrarr: int
    rarr: Reals


def handle_init(nvar: int) -> Handle:
    """A handle for a problem with `nvar` variables, and as yet no objective or constraint.

    Raises
    ------
    NagValueError
        errno 6 if `nvar` is negative.
    """
    with Reporter("sdpa.opt.handle_init"):
        return setters.init(nvar)


def handle_free(handle: Handle) -> None:
    """Let go of the handle's problem, and make the handle null.

    Raises
    ------
    NagValueError
        errno 1 if it is null already.
    """
    with Reporter("sdpa.opt.handle_free"):
        free(handle)


def handle_set_linobj(handle: Handle, cvec: ArrayLike) -> None:
    """Replace the objective with c'x. All zeros makes a feasibility problem.

    Raises
    ------
    NagValueError
        errno 4 if `cvec` does not have nvar values.
    """
    with Reporter("sdpa.opt.handle_set_linobj"):
        setters.set_linear_objective(handle, cvec)


def handle_set_quadobj(
    handle: Handle,
    idxc: ArrayLike | None = None,
    c: ArrayLike | None = None,
    irowh: ArrayLike | None = None,
    icolh: ArrayLike | None = None,
    h: ArrayLike | None = None,
) -> None:
    """Replace the objective with c'x + x'Hx/2.

    Parameters
    ----------
    idxc, c : array_like, optional
        The entries of c, with one-based, ascending indices.
    irowh, icolh, h : array_like, optional
        The entries of H's upper triangle, one-based and in any order.

    Raises
    ------
    NagValueError
        errno 6 if lengths differ, 7 for a fault in `idxc`, 8 for one in H's indices.
    """
    with Reporter("sdpa.opt.handle_set_quadobj"):
        setters.set_quadratic_objective(handle, idxc, c, irowh, icolh, h)


def handle_set_simplebounds(handle: Handle, bl: ArrayLike, bu: ArrayLike) -> None:
    """Replace the bounds with bl <= x <= bu. They are infinite from ``Infinite Bound Size`` on.

    Raises
    ------
    NagValueError
        errno 4 for a length other than nvar, 10 for bounds that nothing could satisfy.
    """
    with Reporter("sdpa.opt.handle_set_simplebounds"):
        setters.set_bounds(handle, bl, bu)


def handle_set_linconstr(
    handle: Handle,
    bl: ArrayLike | None = None,
    bu: ArrayLike | None = None,
    irowb: ArrayLike | None = None,
    icolb: ArrayLike | None = None,
    b: ArrayLike | None = None,
    idlc: int = 0,
) -> int:
    """Add the linear constraints bl <= B x <= bu, and return the number of the last.

    Parameters
    ----------
    bl, bu : array_like, optional
        A pair for each new constraint. Equal bounds make an equality.
    irowb, icolb, b : array_like, optional
        The entries of B, one-based and in any order. Rows count from 1 in each call.
    idlc : int
        0 to add, or the number of a constraint to replace, which is then returned.

    Raises
    ------
    NagValueError
        errno 4 if there is no constraint `idlc`, 6 for lengths, 8 for indices, 10 for bounds.
    """
    with Reporter("sdpa.opt.handle_set_linconstr"):
        return setters.set_rows(handle, bl, bu, irowb, icolb, b, idlc)


def handle_set_linmatineq(
    handle: Handle,
    dima: int,
    nnza: ArrayLike,
    irowa: ArrayLike,
    icola: ArrayLike,
    a: ArrayLike,
    blksizea: ArrayLike | None = None,
    idblk: int = 0,
) -> int:
    """Require x_1 A_1 + ... + x_n A_n - A_0 to be positive semidefinite.

    The arrays are those of `sdp_read_sdpa`. Each call adds blocks, and returns the last one's
    number.

    Parameters
    ----------
    dima : int
        The order of the matrices, which is the sum of the block sizes.
    nnza : array_like
        The number of entries of A_0, A_1, ..., A_n.
    irowa, icola, a : array_like
        The entries of the upper triangles, one-based, matrix by matrix. They may be too long.
    blksizea : array_like, optional
        The sizes of the diagonal blocks, if there are several.
    idblk : int
        Must be 0.

    Raises
    ------
    NagValueError
        errno 4 for `idblk` or the length of `nnza`, 6 for `dima` or the counts, 7 for the block
        sizes, 8 for indices.
    """
    with Reporter("sdpa.opt.handle_set_linmatineq"):
        return setters.add_matrix_inequality(handle, dima, nnza, irowa, icola, a, blksizea, idblk)


def handle_opt_set(handle: Handle, optstr: str, io_manager: FileObjManager | None = None) -> None:
    """Set an option by ``Name = value``, reset it by ``Name = Default``, or all by ``Defaults``.

    Case and spacing are free, and names and words may be shortened while they are unambiguous.

    Raises
    ------
    NagValueError
        errno 11 for the name, 12 for a missing ``=``, 13 for a value that is not a number, and
        15, 16, 17 for an integer, a real or a word that is out of range.
    """
    with Reporter("sdpa.opt.handle_opt_set", io_manager) as reporter:
        configuring.set_option(handle, optstr, reporter)


def handle_opt_get(handle: Handle, optstr: str) -> dict[str, Any]:
    """The option named `optstr`, as ``{"value": int, float or str, "annotation": None}``.

    Raises
    ------
    NagValueError
        errno 11 for the name.
    """
    with Reporter("sdpa.opt.handle_opt_get") as reporter:
        return {"value": configuring.get_option(handle, optstr, reporter), "annotation": None}


def handle_opt_set_file(
    handle: Handle, infile: int, io_manager: FileObjManager | None = None
) -> None:
    """Set all the options, or none, from the lines between ``Begin`` and ``End`` on a unit.

    ``*`` starts a comment. A printed listing of options is such a file, and so is a log.

    Raises
    ------
    NagValueError
        errno 3 if `infile` is negative, 4 if Begin or End cannot be read, and those of
        `handle_opt_set` with the number of the line.
    """
    with Reporter("sdpa.opt.handle_opt_set_file", io_manager) as reporter:
        configuring.set_options_from_unit(handle, infile, reporter)


def handle_print(
    handle: Handle, nout: int, cmdstr: str, io_manager: FileObjManager | None = None
) -> None:
    """List parts of the handle on the unit `nout`.

    `cmdstr` holds keywords, split by commas or semicolons: Overview, Objective, Simple bounds,
    Linear constraints bounds, Linear constraints detailed, Matrix constraints, Matrix constraints
    detailed, Multipliers sizes, Options.

    Raises
    ------
    NagValueError
        errno 6 if `nout` is negative, 7 for a keyword, 199 if the unit cannot be written.
    """
    with Reporter("sdpa.opt.handle_print", io_manager) as reporter:
        listings.print_handle(handle, nout, cmdstr, reporter)


def handle_read_file(file: PathName, ftype: str) -> HandleReadFileReturnData:
    """A new handle with the problem of a sparse SDPA file. `ftype` is "SDPA" or "S".

    Raises
    ------
    NagValueError
        errno 1 for `ftype`; 2, 3, 5 if the file cannot be opened, closed or read; 4 if it is
        empty; and 48 more than `sdp_read_sdpa`'s 2 to 18 for a fault in it.
    """
    with Reporter("sdpa.opt.handle_read_file") as reporter:
        handle, pinfo, warnings = loading.load(file, ftype, reporter)
    result = HandleReadFileReturnData(handle, pinfo)
    for warning in warnings:
        warning.return_data = result
        reporter.warn(warning)
    return result


def handle_set_get_real(
    handle: Handle, cmdstr: str, rarr: ArrayLike | None = None
) -> HandleSetGetRealReturnData:
    """An array of the last solve: "X", "U", "UC" or "UA", even if the solve did not return it.

    Their long names are Primal Variables, Dual Variables, Dual Cone Variables and Dual Matrix
    Variables.

    Raises
    ------
    NagValueError
        errno 3 for the name, 4 while the solver runs, 5 if `rarr` is given, since none of these
        can be written, and 6 before a solve.
    """
    with Reporter("sdpa.opt.handle_set_get_real"):
        array = solving.stored_array(handle, cmdstr, rarr)
    return HandleSetGetRealReturnData(len(array), array)


def handle_solve_pennon(
    handle: Handle,
    x: ArrayLike,
    inform: int,
    u: ArrayLike | None = None,
    uc: ArrayLike | None = None,
    ua: ArrayLike | None = None,
    io_manager: FileObjManager | None = None,
) -> HandleSolvePennonReturnData:
    """Solve the handle's problem, by the interior-point method of `sdpa.solver`.

    Parameters
    ----------
    x : array_like
        nvar values: a hint of where to start, or anything with ``Initial X = Automatic``.
    inform : int
        Matters only after a return with ``inform`` 1: 0 stops the solve, and 1 goes on.
    u, uc, ua : array_like, optional
        None or empty for multipliers that are not wanted, and otherwise of full length.
    io_manager : FileObjManager, optional
        The manager of the units that the log goes to.

    Raises
    ------
    NagValueError
        With ``return_data``. errno 2 if the problem is not convex, 3 if it is being solved, 4 and
        5 for the lengths of `x` and of the multipliers, 21 for a start that is not finite, 51
        and 53 if it is infeasible, 52 and 54 if it is unbounded.

    Warns
    -----
    NagAlgorithmicWarning
        errno 50 if the solution is usable, but short of the tolerances.
    NagAlgorithmicMajorWarning
        errno 20 if the user stopped the solve, 22 at the iteration limit, 24 without progress.
    """
    with Reporter("sdpa.opt.handle_solve_pennon", io_manager) as reporter:
        result, report = solving.solve(handle, x, inform, u, uc, ua, reporter)
        if isinstance(report, NagWarning):
            reporter.warn(report)
        elif report:
            raise report
    return result
