"""What the LP and SOCP solvers return, and what each way of ending means."""

from typing import NamedTuple

import numpy as np

from nagio.errors import (
    NagAlgorithmicMajorWarning,
    NagAlgorithmicWarning,
    NagCallbackTerminateWarning,
    NagValueError,
)
from sdpa.arrays import Reals
from sdpa.opt.solvers.highs_clarabel.engines.protocol import EngineProgress
from sdpa.opt.solvers.highs_clarabel.program import ConicPoint, Measures
from sdpa.opt.solvers.outcome import CallEnding
from sdpa.opt.support.solver_names import Solver
from sdpa.solution import Status

INFO_LENGTH = 100
"""Of ``rinfo`` and of ``stats``."""

ITERATIONS, SECONDS = 0, 5
"""The elements of ``stats`` that are in use."""


class HandleSolveLpIpmReturnData(NamedTuple):
    """The result of `handle_solve_lp_ipm`. The fields are as in `HandleSolveSocpIpmReturnData`."""

    x: Reals
    u: Reals
    rinfo: Reals
    stats: Reals


class HandleSolveSocpIpmReturnData(NamedTuple):
    """The result of `handle_solve_socp_ipm`. Disabled parts have NaN.

    Attributes
    ----------
    x : ndarray
        The variables.
    u : ndarray
        A (lower, upper) pair of multipliers for each variable, if bounds were set, then for each
        linear constraint, and then for each quadratic one.
    uc : ndarray
        A multiplier for each member of each cone.
    rinfo : ndarray
        [0] objective, [1] dual objective. Relative errors: [4] dual infeasibility, [5] primal
        infeasibility, [6] gap, and again [14] primal, [15] dual, [16] gap, [17] the largest.
    stats : ndarray
        [0] iterations, [5] seconds.
    """

    x: Reals
    u: Reals
    uc: Reals
    rinfo: Reals
    stats: Reals


Result = HandleSolveLpIpmReturnData | HandleSolveSocpIpmReturnData


def result_of(solver: Solver, point: ConicPoint, rinfo: Reals, stats: Reals) -> Result:
    if solver is Solver.lp_ipm:
        return HandleSolveLpIpmReturnData(point.x, point.u, rinfo, stats)
    return HandleSolveSocpIpmReturnData(*point, rinfo, stats)


def info_of(
    measures: Measures | EngineProgress, iterations: int, seconds: float
) -> tuple[Reals, Reals]:
    """``rinfo`` and ``stats``. NAG's two methods keep their errors apart, and we fill in both."""
    rinfo, stats = np.zeros(INFO_LENGTH), np.zeros(INFO_LENGTH)
    primal, dual, gap = measures.primal_infeasibility, measures.dual_infeasibility, measures.gap
    rinfo[:2] = measures.objective, measures.dual_objective
    rinfo[4:7] = dual, primal, gap
    rinfo[14:18] = primal, dual, gap, max(primal, dual, gap)
    stats[ITERATIONS], stats[SECONDS] = iterations, seconds
    return rinfo, stats


_SEE_RINFO = "rinfo tells how good the returned point is."

_OUTCOMES = {
    Status.optimal: CallEnding("converged, an optimal solution found"),
    Status.near_optimal: CallEnding(
        "converged, a suboptimal solution found",
        NagAlgorithmicWarning,
        50,
        f"The solution is usable, but is short of the requested tolerance.\n{_SEE_RINFO}",
    ),
    Status.interrupted: CallEnding(
        "stopped by the user",
        NagCallbackTerminateWarning,
        20,
        f"The solve was stopped by the user.\n{_SEE_RINFO}",
    ),
    Status.iteration_limit: CallEnding(
        "the iteration limit was reached",
        NagAlgorithmicMajorWarning,
        22,
        f"The iteration limit was reached before the tolerance.\n{_SEE_RINFO}",
    ),
    Status.time_limit: CallEnding(
        "the time limit was reached",
        NagAlgorithmicMajorWarning,
        23,
        f"The Time Limit was reached before the tolerance.\n{_SEE_RINFO}",
    ),
    Status.stalled: CallEnding(
        "no progress, the tolerance was not reached",
        NagAlgorithmicMajorWarning,
        24,
        f"The solver could make no progress towards the requested tolerance.\n{_SEE_RINFO}",
    ),
    Status.infeasible: CallEnding(
        "the problem is primal infeasible",
        NagValueError,
        51,
        "The problem is primal infeasible: no x satisfies all of its constraints.",
    ),
    Status.unbounded: CallEnding(
        "the problem is dual infeasible",
        NagValueError,
        52,
        "The problem is dual infeasible: its objective is unbounded.",
    ),
    Status.unknown: CallEnding(
        "the problem seems to be primal or dual infeasible",
        NagValueError,
        53,
        "The problem seems to be primal or dual infeasible, but the solver could not prove it.",
    ),
}


def outcome_of(status: Status, solver: Solver) -> CallEnding:
    if status is Status.unknown and solver is Solver.socp_ipm:  # which has no errno 53
        return _OUTCOMES[status]._replace(kind=NagAlgorithmicMajorWarning, errno=24)
    return _OUTCOMES[status]
