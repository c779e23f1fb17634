"""The functions that solve a handle's problem."""

from collections.abc import Callable
from typing import Any, cast

from numpy.typing import ArrayLike

from nagio import FileObjManager
from nagio.support.arguments import wrong_type
from nagio.units.messages.reporter import Reporter
from sdpa.opt.model.handle import Handle
from sdpa.opt.solvers.highs_clarabel import call as ipm
from sdpa.opt.solvers.highs_clarabel.results import (
    HandleSolveLpIpmReturnData,
    HandleSolveSocpIpmReturnData,
)
from sdpa.opt.solvers.pennon import call
from sdpa.opt.solvers.pennon.results import HandleSolvePennonReturnData
from sdpa.opt.support.solver_names import Solver
from sdpa.opt.support.unit_output import deliver


def handle_solve_pennon(
    handle: Handle,
    x: ArrayLike,
    inform: int,
    u: ArrayLike | None = None,
    uc: ArrayLike | None = None,
    ua: ArrayLike | None = None,
    io_manager: FileObjManager | None = None,
) -> HandleSolvePennonReturnData:
    """Solve the handle's problem, by the interior-point method of `sdpa.solver` if it is convex.

    With bilinear terms or an objective that is not convex, an augmented Lagrangian method finds a
    local solution.

    Parameters
    ----------
    x : array_like
        nvar values: where to start, or anything with ``Initial X = Automatic``.
    inform : int
        Matters only after a return with ``inform`` 1: 0 stops the solve, and 1 goes on.
    u, uc, ua : array_like, optional
        None or empty for multipliers that are not wanted, and otherwise of full length.
    io_manager : FileObjManager, optional
        The manager of the units that the log goes to.

    Raises
    ------
    NagValueError
        With ``return_data``. errno 2 for cones or quadratic constraints, 3 if the problem is being
        solved, 4 and 5 for the lengths of `x` and of the multipliers, 21 for an unusable start, 51
        and 53 if it is infeasible, 52 and 54 if it is unbounded.

    Warns
    -----
    NagAlgorithmicWarning
        errno 50 if the solution is usable, but short of the tolerances.
    NagAlgorithmicMajorWarning
        errno 20 if the user stopped the solve, 22 at the iteration limit, 23 if the inner problem
        could not be solved, 24 without progress.
    """
    with Reporter("sdpa.opt.handle_solve_pennon", io_manager) as reporter:
        result, report = call.solve(handle, x, inform, u, uc, ua, reporter)
        deliver(report, reporter)
    return result


def handle_solve_lp_ipm(
    handle: Handle,
    x: ArrayLike | None = None,
    u: ArrayLike | None = None,
    monit: Callable[..., object] | None = None,
    data: Any = None,
    io_manager: FileObjManager | None = None,
) -> HandleSolveLpIpmReturnData:
    """Solve a linear program, with HiGHS, or if it is monitored or self-dual, with Clarabel.

    The arguments, errors and warnings are those of `handle_solve_socp_ipm`, and errno 53 is a
    problem that only seems infeasible or unbounded.
    """
    with Reporter("sdpa.opt.handle_solve_lp_ipm", io_manager) as reporter:
        monitor = _monitor(monit, handle, data)
        result, report = ipm.solve(Solver.lp_ipm, handle, x, u, None, monitor, reporter)
        deliver(report, reporter)
    return cast(HandleSolveLpIpmReturnData, result)


def handle_solve_socp_ipm(
    handle: Handle,
    x: ArrayLike | None = None,
    u: ArrayLike | None = None,
    uc: ArrayLike | None = None,
    monit: Callable[..., object] | None = None,
    data: Any = None,
    io_manager: FileObjManager | None = None,
) -> HandleSolveSocpIpmReturnData:
    """Solve a convex problem that may have cones and quadratic terms, with Clarabel.

    Parameters
    ----------
    x, u, uc : array_like, optional
        Only their lengths are checked. All three are returned in full in any case.
    monit : callable, optional
        ``monit(handle, rinfo, stats)``, with `data` as a fourth argument unless that is None. It
        is called as often as the solver's Monitor Frequency says. It may read the iterate with
        `handle_set_get_real`, and raise `UserCallbackTerminate`.
    io_manager : FileObjManager, optional
        The manager of the units that the log goes to.

    Raises
    ------
    NagValueError
        With ``return_data``. errno 2 if the solver does not take the problem or it is being
        solved, 4 and 5 for the lengths of `x` and of the multipliers, 51 if it is infeasible, 52
        if it is unbounded.

    Warns
    -----
    NagAlgorithmicWarning
        errno 50 if the solution is usable, but short of the tolerance. With no errno, if integer
        variables are taken as continuous.
    NagAlgorithmicMajorWarning
        errno 22 at the iteration limit, 23 at the time limit, 24 without progress.
    NagCallbackTerminateWarning
        errno 20 if `monit` stopped the solve.
    """
    with Reporter("sdpa.opt.handle_solve_socp_ipm", io_manager) as reporter:
        monitor = _monitor(monit, handle, data)
        result, report = ipm.solve(Solver.socp_ipm, handle, x, u, uc, monitor, reporter)
        deliver(report, reporter)
    return cast(HandleSolveSocpIpmReturnData, result)


def _monitor(monit: Callable[..., object] | None, handle: Handle, data: Any) -> ipm.Monitor | None:
    if monit is None:
        return None
    if not callable(monit):
        raise wrong_type("monit", "a function or None", monit)
    extra = () if data is None else (data,)
    return lambda rinfo, stats: monit(handle, rinfo, stats, *extra)
