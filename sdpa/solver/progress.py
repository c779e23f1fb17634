"""What the solver reports after each iteration."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """The state after one iteration. "Primal" is the problem in x.

    Attributes
    ----------
    iteration : int
        The number of steps taken so far.
    objective, dual_objective : float
        c'x and tr(A_0 Y).
    gap : float
        The larger of DIMACS errors 5 (in size) and 6.
    primal_infeasibility, dual_infeasibility : float
        DIMACS errors 3 and 1.
    primal_step, dual_step : float
        The lengths of the last step in (x, S) and in Y, between 0 and 1.
    seconds : float
        The time spent so far.
    """

    iteration: int
    objective: float
    dual_objective: float
    gap: float
    primal_infeasibility: float
    dual_infeasibility: float
    primal_step: float
    dual_step: float
    seconds: float
