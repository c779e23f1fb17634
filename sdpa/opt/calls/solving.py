"""The functions that solve a handle's problem."""

from numpy.typing import ArrayLike

from nagio import FileObjManager
from nagio.errors import NagWarning
from nagio.units.messages import Reporter
from sdpa.opt.model.handle import Handle
from sdpa.opt.solvers.pennon import call
from sdpa.opt.solvers.pennon.results import HandleSolvePennonReturnData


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
        result, report = call.solve(handle, x, inform, u, uc, ua, reporter)
        if isinstance(report, NagWarning):
            reporter.warn(report)
        elif report:
            raise report
    return result
