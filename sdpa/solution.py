"""The outcome of a solve, as data.

The problem is: minimise c'x subject to S = x_1 A_1 + ... + x_n A_n - A_0 positive semidefinite.
Its dual is: maximise tr(A_0 Y) subject to tr(A_i Y) = c_i and Y positive semidefinite.
"""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray


class Status(StrEnum):
    """Why a solve ended. The words refer to the problem in x."""

    optimal = "optimal"
    near_optimal = "near_optimal"
    infeasible = "infeasible"
    unbounded = "unbounded"
    iteration_limit = "iteration_limit"
    time_limit = "time_limit"
    stalled = "stalled"
    interrupted = "interrupted"
    unknown = "unknown"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution:
    """A point of a problem and of its dual, and how good it is.

    Attributes
    ----------
    x : ndarray
        The variables. If the status is ``unbounded``, a ray with c'x = -1.
    status : Status
        Why the solve ended; ``unknown`` for a file that does not say.
    objective, dual_objective : float
        c'x and tr(A_0 Y), or NaN where unknown. Both are ``inf`` if the status is
        ``infeasible``, and ``-inf`` if it is ``unbounded``.
    slack, dual : tuple of ndarray, or None
        S and Y, one array for each block of the problem: square, or a vector for a diagonal
        block. If the status is ``infeasible``, `dual` is a ray with tr(A_0 Y) = 1.
    dimacs : tuple of six floats, or None
        The DIMACS errors, where they were measured.
    iterations : int
        The number of steps taken.
    seconds : float
        The time that the solve took.
    presolve : str
        One line on what presolve found, or empty if it found nothing.
    reason : str
        One line on why the solve fell short of a verdict, or empty. It says so if the range of
        the data is the likely cause.
    """

    x: NDArray[np.float64]
    status: Status = Status.unknown
    objective: float = math.nan
    dual_objective: float = math.nan
    slack: tuple[NDArray[np.float64], ...] | None = None
    dual: tuple[NDArray[np.float64], ...] | None = None
    dimacs: tuple[float, ...] | None = None
    iterations: int = 0
    seconds: float = 0.0
    presolve: str = ""
    reason: str = ""

    def __repr__(self) -> str:
        return (
            f"<Solution {self.status}: objective {self.objective:.8g}, "
            f"{len(self.x)} variables, {self.iterations} iterations>"
        )
