"""What a solve returns, and what each way of ending means."""

from typing import NamedTuple

from nagio.errors import (
    NagAlgorithmicMajorWarning,
    NagAlgorithmicWarning,
    NagValueError,
)
from sdpa.arrays import Reals
from sdpa.opt.options.values import Options
from sdpa.opt.solvers.outcome import CallEnding

INFO_LENGTH = 32
"""Of ``rinfo`` and of ``stats``."""

_KINDS = "equalities", "inequalities", "matrix inequalities"
DIMACS_ERRORS = tuple(f"DIMACS error {number}" for number in range(1, 7))
_RINFO = (
    "Final objective value",
    "Optimality",
    "Feasibility",
    "Complementarity",
    "Least penalty",
    "Relative precision",
    "Relative duality gap",
    "Precision",
    "Duality gap",
    "Least scalar penalty",
    "Least matrix penalty",
    *(f"{measure} of {kind}" for measure in ("Feasibility", "Complementarity") for kind in _KINDS),
    *DIMACS_ERRORS,
)
_STATS = (
    "Outer iterations",
    "Inner iterations",
    "Linesearch steps",
    "Augm. Lagr. values",
    "Augm. Lagr. gradient",
    "Augm. Lagr. hessian",
)
RINFO, STATS = ({label: k for k, label in enumerate(labels)} for labels in (_RINFO, _STATS))
"""The place of each element that is in use, by its label."""

SECONDS = 7
"""In ``stats``."""

MAIN_MEASURES = _RINFO[0], "Relative precision", *_RINFO[1:4]
"""Those that every log ends with."""


class HandleSolvePennonReturnData(NamedTuple):
    """The result of `handle_solve_pennon`.

    Attributes
    ----------
    x : ndarray
        The variables. Here and in the multipliers, the places of disabled parts are NaN.
    u : ndarray
        A (lower, upper) pair of multipliers for each variable, if bounds were set, and then for
        each linear constraint. Empty if it was not asked for.
    uc : ndarray
        Empty, or NaN for the members of disabled cones.
    ua : ndarray
        The multiplier of each block, its lower triangle packed by columns. Empty if it was not
        asked for.
    rinfo : ndarray
        [0] objective, [1] optimality, [2] feasibility, [3] complementarity, [4] least penalty,
        [5] relative precision, [6] relative gap, [7] precision, [8] gap, [9:11] the least scalar
        and matrix penalty, [11:14] the feasibility of equalities, inequalities and matrix
        inequalities, [14:17] their complementarity, [17:23] the DIMACS errors.
    stats : ndarray
        [0] iterations, [1] Newton steps, [2] line-search steps, [3:6] evaluations of the augmented
        Lagrangian, its gradient and its Hessian, [7] seconds.
    inform : int
        1 if the solve has only paused to be monitored, and otherwise 0.
    """

    x: Reals
    u: Reals
    uc: Reals
    ua: Reals
    rinfo: Reals
    stats: Reals
    inform: int


_BEST_POINT = "The best point found is returned, and rinfo tells how good it is."
_ERRNO_BEFORE_ITERATING: dict[int | None, int] = {53: 51, 54: 52}

OPTIMAL = CallEnding("converged, an optimal solution found")
SUBOPTIMAL = CallEnding(
    "converged, a suboptimal solution found",
    NagAlgorithmicWarning,
    50,
    f"The solution is usable, but is short of the requested tolerances.\n{_BEST_POINT}",
)
STOPPED = CallEnding(
    "stopped by the user",
    NagAlgorithmicMajorWarning,
    20,
    f"The solve was stopped by the user.\n{_BEST_POINT}",
)
STOPPED_HERE = (
    "The solve was stopped by the user.\n"
    "The latest point is returned, and rinfo tells how good it is."
)
OUTER_LIMIT = CallEnding(
    "the outer iteration limit was reached",
    NagAlgorithmicMajorWarning,
    22,
    f"The Outer Iteration Limit was reached before the tolerances.\n{_BEST_POINT}",
)
TIME_LIMIT = CallEnding(
    "the time limit was reached",
    NagAlgorithmicMajorWarning,
    23,
    f"The Time Limit was reached before the tolerances.\n{_BEST_POINT}",
)
INNER_FAILURE = CallEnding(
    "the inner problem could not be solved",
    NagAlgorithmicMajorWarning,
    23,
    "The inner problem repeatedly reached the Inner Iteration Limit, or its line search failed.\n"
    f"A higher limit, or bounds on the variables, may help.\n{_BEST_POINT}",
)
NO_PROGRESS = CallEnding(
    "no progress, the tolerances were not reached",
    NagAlgorithmicMajorWarning,
    24,
    f"The solver could make no progress towards the requested tolerances.\n{_BEST_POINT}",
)
INFEASIBLE = CallEnding(
    "the problem is infeasible",
    NagValueError,
    53,
    "The problem is infeasible: no x satisfies all of its constraints.",
)
UNBOUNDED = CallEnding(
    "the problem is unbounded",
    NagValueError,
    54,
    "The problem is unbounded: along the direction in return_data.x, the objective improves "
    "without end.",
)
SEEMS_INFEASIBLE = CallEnding(
    "the problem seems to be infeasible",
    NagValueError,
    53,
    "The problem seems to be infeasible: no x that satisfies all of its constraints was found.\n"
    "With bilinear constraints that is no proof, and another start may lead to a feasible point.\n"
    "return_data.x is the point that came nearest.",
)
SEEMS_UNBOUNDED = CallEnding(
    "the problem seems to be unbounded",
    NagValueError,
    54,
    "The problem seems to be unbounded: the objective kept improving as x grew.\n"
    "return_data.x is a feasible point far along that path.",
)


def settled(outcome: CallEnding, options: Options, iterations: int) -> CallEnding:
    """How an outcome is reported after so many iterations. Strict has no use for a near miss."""
    if outcome is SUBOPTIMAL and options["Stop Criteria"] == "Strict":
        return NO_PROGRESS
    if iterations == 0 and outcome.errno in _ERRNO_BEFORE_ITERATING:
        return outcome._replace(errno=_ERRNO_BEFORE_ITERATING[outcome.errno])
    return outcome


def explained(outcome: CallEnding, reason: str) -> CallEnding:
    """The outcome with the method's reason for it, if any, in the log and in the warning."""
    if not reason:
        return outcome
    status, detail = (f"{text}\nReason: {reason}" for text in (outcome.status, outcome.detail))
    return outcome._replace(status=status, detail=f"{detail}.")
