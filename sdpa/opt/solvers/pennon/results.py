"""What a solve returns, and what each way of ending means."""

from typing import NamedTuple

from nagio.errors import (
    NagAlgorithmicMajorWarning,
    NagAlgorithmicWarning,
    NagValueError,
    Report,
)
from sdpa.arrays import Reals
from sdpa.solution import Solution, Status

INFO_LENGTH = 32
"""Of ``rinfo`` and of ``stats``."""

MEASURES = {
    "Final objective value": 0,
    "Relative precision": 5,
    "Optimality": 1,
    "Feasibility": 2,
    "Complementarity": 3,
    "Relative duality gap": 6,
    "Duality gap": 8,
}
DIMACS_ERRORS = {f"DIMACS error {number}": 16 + number for number in range(1, 7)}
"""These two give the log's label for each element of ``rinfo`` that is in use."""

OUTER_ITERATIONS, INNER_ITERATIONS, SECONDS = 0, 1, 7
"""The elements of ``stats`` that are in use."""


class HandleSolvePennonReturnData(NamedTuple):
    """The result of `handle_solve_pennon`.

    Attributes
    ----------
    x : ndarray
        The variables.
    u : ndarray
        A (lower, upper) pair of multipliers for each variable, if bounds were set, and then for
        each linear constraint. Empty if it was not asked for.
    uc : ndarray
        Empty, since there are no cone constraints.
    ua : ndarray
        The multiplier of each block, its lower triangle packed by columns. Empty if it was not
        asked for.
    rinfo : ndarray
        [0] objective, [1] optimality, [2] feasibility, [3] complementarity, [5] relative
        precision, [6] relative gap, [8] gap, [17:23] the DIMACS errors.
    stats : ndarray
        [0] iterations, [1] Newton systems, of which there is one an iteration, [7] seconds.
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


class Outcome(NamedTuple):
    status: str
    """For the log."""
    kind: type[Report] | None = None
    errno: int | None = None
    detail: str = ""

    def report(self, result: HandleSolvePennonReturnData) -> Report | None:
        """The warning or error that goes with the result, if any."""
        if self.kind is None:
            return None
        return self.kind(self.detail, errno=self.errno, return_data=result)


_BEST_POINT = "The best point found is returned, and rinfo tells how good it is."

_OUTCOMES = {
    Status.optimal: Outcome("converged, an optimal solution found"),
    Status.near_optimal: Outcome(
        "converged, a suboptimal solution found",
        NagAlgorithmicWarning,
        50,
        f"The solution is usable, but is short of the requested tolerances.\n{_BEST_POINT}",
    ),
    Status.interrupted: Outcome(
        "stopped by the user",
        NagAlgorithmicMajorWarning,
        20,
        f"The solve was stopped by the user.\n{_BEST_POINT}",
    ),
    Status.iteration_limit: Outcome(
        "the outer iteration limit was reached",
        NagAlgorithmicMajorWarning,
        22,
        f"The Outer Iteration Limit was reached before the tolerances.\n{_BEST_POINT}",
    ),
    Status.stalled: Outcome(
        "no progress, the tolerances were not reached",
        NagAlgorithmicMajorWarning,
        24,
        f"The solver could make no progress towards the requested tolerances.\n{_BEST_POINT}",
    ),
    Status.infeasible: Outcome(
        "the problem is infeasible",
        NagValueError,
        53,
        "The problem is infeasible: no x satisfies all of its constraints.",
    ),
    Status.unbounded: Outcome(
        "the problem is unbounded",
        NagValueError,
        54,
        "The problem is unbounded: along the direction in return_data.x, the objective improves "
        "without end.",
    ),
}
_ERRNO_BEFORE_ITERATING = {Status.infeasible: 51, Status.unbounded: 52}


def outcome_of(solution: Solution, strict: bool) -> Outcome:
    """How a finished solve is reported. A `strict` one has no use for a nearly optimal point."""
    status = solution.status
    if strict and status is Status.near_optimal:
        status = Status.stalled
    if solution.iterations == 0 and status in _ERRNO_BEFORE_ITERATING:
        return _OUTCOMES[status]._replace(errno=_ERRNO_BEFORE_ITERATING[status])
    return _OUTCOMES[status]
