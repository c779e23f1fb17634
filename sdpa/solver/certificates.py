"""Proofs that a problem has no solution, read off iterates that run away."""

import math
from dataclasses import replace

import numpy as np

from sdpa.solution import Status
from sdpa.solver import dimacs
from sdpa.solver.dimacs import Point, largest, norm
from sdpa.solver.presolve import Iterate, Presolved, Program
from sdpa.solver.residuals import Residuals

TOLERANCE = 1e-8


def infeasibility_error(program: Program, residuals: Residuals) -> float:
    """The error of (Y, w) as a proof that no x is feasible.

    A feasible x has tr(A_0 Y) + f'w <= x'((tr(A_i Y))_i + E'w). So with an error e, it would be
    1/e times as large as the equilibrated A_0 and f.
    """
    if residuals.bound <= 0:
        return math.inf
    size = max(largest(program.constant), largest(program.targets))
    return norm(residuals.forces) * size / residuals.bound


def unboundedness_error(program: Program, iterate: Iterate, residuals: Residuals) -> float:
    """The error of x as a ray that lowers the cost and harms no constraint.

    sum x_i A_i differs from the positive definite S by A_0 and the slack's residual.
    """
    if residuals.linear_cost >= 0:
        return math.inf
    harm = norm(program.constant + residuals.slack) + norm(program.targets - residuals.equalities)
    if program.hessian is not None:
        harm += norm(residuals.curvature) / largest(program.hessian.data)
    return harm * largest(program.cost) / -residuals.linear_cost


def certificate(presolved: Presolved, status: Status, iterate: Iterate) -> tuple[Point, float]:
    """The iterate as a normalised ray, and the ray's error on the user's data."""
    model, storage, point = presolved.model, presolved.storage, presolved.to_user(iterate)
    equalities, targets = model.equality_parts
    if status is Status.unbounded:
        ray = point.x / -(model.cost @ point.x)
        change = dimacs.combination(model, storage, ray, constant=0.0)
        error = dimacs.violation(storage, change) + norm(equalities @ ray)
        return Point(ray, change, None, np.zeros(len(targets))), error
    assert point.dual is not None
    traces = dimacs.traces(model, storage, point.dual)
    size = traces[0] + targets @ point.multipliers
    error = norm(traces[1:] + equalities.T @ point.multipliers) / abs(size)
    return replace(point, dual=point.dual / size, multipliers=point.multipliers / size), error
