"""Proofs that a problem has no solution, read off iterates that run away."""

import math
from dataclasses import replace

import numpy as np

from sdpa.solution import Status
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.presolve.program import Iterate, Program
from sdpa.solver.presolve.reduction import Presolved
from sdpa.solver.verdicts import dimacs
from sdpa.solver.verdicts.dimacs import Point, largest, norm

# A problem whose solution is merely huge looks hopeless for a while. So a ray that is GOOD must
# stay so for some iterations, unless it is CERTAIN.
GOOD, CERTAIN = 1e-8, 1e-13
CONFIRMATIONS = 6


class RayWatch:
    """Follows the iterates, and keeps the best ray while there is a good one.

    Attributes
    ----------
    errors : dict
        For ``infeasible`` and ``unbounded``, the last iterate's error as a proof of that.
    """

    def __init__(self, presolved: Presolved) -> None:
        self._presolved = presolved
        self.errors: dict[Status, float] = {}
        self._best: tuple[float, Status, Iterate] | None = None
        self._streak = 0

    def observe(self, iterate: Iterate, residuals: Residuals) -> tuple[Status, Point] | None:
        """The verdict and its certificate, once there is no more doubt."""
        program = self._presolved.program
        self.errors = {
            Status.infeasible: _infeasibility_error(program, iterate, residuals),
            Status.unbounded: _unboundedness_error(program, residuals),
        }
        status = min(self.errors, key=self.errors.__getitem__)
        error = self.errors[status]
        if not error <= GOOD:
            self._best, self._streak = None, 0
            return None
        self._streak += 1
        if self._best is None or error < self._best[0]:
            self._best = error, status, iterate
        if self._streak >= CONFIRMATIONS:
            return self.last_word()
        if error <= CERTAIN:
            point, error_for_user = _certificate(self._presolved, status, iterate)
            return (status, point) if error_for_user <= GOOD else None
        return None

    def last_word(self) -> tuple[Status, Point] | None:
        """The verdict if the iteration can go no further."""
        if self._best is None:
            return None
        _, status, iterate = self._best
        return status, _certificate(self._presolved, status, iterate)[0]


def _infeasibility_error(program: Program, iterate: Iterate, residuals: Residuals) -> float:
    """The error of (Y, w) as a proof that no x is feasible.

    A feasible x has tr(A_0 Y) + f'w <= x'((tr(A_i Y))_i + E'w). So with an error e, it would be
    1/e times as large as the equilibrated A_0 and f. The present x must be far from that.
    """
    if not residuals.bound > max(2 * float(iterate.x @ residuals.forces), 0):
        return math.inf
    size = max(largest(program.constant), largest(program.targets))
    return norm(residuals.forces) * size / residuals.bound


def _unboundedness_error(program: Program, residuals: Residuals) -> float:
    """The error of x as a ray that lowers the cost and harms no constraint.

    sum x_i A_i differs from the positive definite S by A_0 and the slack's residual. The present
    Y must be far from showing a bound on the cost.
    """
    if not residuals.linear_cost < min(2 * residuals.bound, 0):
        return math.inf
    harm = norm(program.constant + residuals.slack) + norm(program.targets - residuals.equalities)
    if program.hessian is not None:
        harm += norm(residuals.curvature * program.curvature_weights)
    return harm * largest(program.cost) / -residuals.linear_cost


def _certificate(presolved: Presolved, status: Status, iterate: Iterate) -> tuple[Point, float]:
    """The iterate as a normalised ray, and the ray's error on the user's data."""
    model, storage, point = presolved.model, presolved.storage, presolved.to_user(iterate)
    equalities, targets = model.equality_parts
    if status is Status.unbounded:
        ray = point.x / -(model.cost @ point.x)
        change = dimacs.combination(model, storage, ray, constant=0.0)
        error = dimacs.violation(storage, change) + norm(equalities @ ray)
        return Point(ray, None, None, np.zeros(len(targets))), error
    assert point.dual is not None
    traces = dimacs.traces(model, storage, point.dual)
    size = traces[0] + targets @ point.multipliers
    error = norm(traces[1:] + equalities.T @ point.multipliers) / abs(size)
    dual, multipliers = point.dual / size, point.multipliers / size
    return replace(point, slack=None, dual=dual, multipliers=multipliers), error
