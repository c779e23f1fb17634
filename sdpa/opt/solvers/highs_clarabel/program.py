"""The problem as the engines take it, and the measures of a point on the user's own data.

    minimise    c'x + x'Hx/2
    subject to  lower <= G x <= upper,  q_k(x) <= 0,  x[members] in each cone

G = [I; B] holds the bounds, if any were set, and the rows. At a solution

    c + H x = G'(u_lower - u_upper) - sum of u_k grad q_k(x) + uc, spread over the members.
"""

import copy
import math
from typing import NamedTuple, Self

import numpy as np

from nagio.support import memory
from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.parts import NO_INTEGERS, Bounds, Entries, Objective

SIGNS = {"Minimize": 1, "Maximize": -1, "Feasible Point": 0}
"""For each task, the engine minimises this multiple of the objective."""

_BYTES_A_VARIABLE = 200  # less than either engine takes


class ConicPoint(NamedTuple):
    """Variables and multipliers, in NAG's layout."""

    x: Reals
    u: Reals
    uc: Reals


class Measures(NamedTuple):
    """How good a point is. The objectives have the user's sign, and the norms are maximum norms."""

    objective: float
    dual_objective: float
    primal_infeasibility: float = 0.0
    dual_infeasibility: float = 0.0
    gap: float = 0.0
    """These three are relative, and the next three are the same in absolute terms."""
    primal_residual: float = 0.0
    dual_residual: float = 0.0
    absolute_gap: float = 0.0
    hidden_gap: float = 0.0
    """The dual residual times x, relative as the gap is. The gap may be short by so much."""

    @property
    def worst(self) -> float:
        """Of the relative errors."""
        return max(self.primal_infeasibility, self.dual_infeasibility, self.gap)

    def with_residuals_of(self, other: Self) -> Self:
        return self._replace(
            primal_residual=other.primal_residual,
            dual_residual=other.dual_residual,
            absolute_gap=other.absolute_gap,
        )


class ConicProgram:
    """A problem that has no matrix inequalities and nothing disabled, for one task."""

    def __init__(self, problem: Definition, task: str) -> None:
        memory.require(_BYTES_A_VARIABLE * problem.nvar, f"A solve with {problem.nvar} variables")
        self.nvar, self.sign = problem.nvar, SIGNS[task]
        self.objective = problem.objective if self.sign else Objective()
        """With the user's sign."""
        self.objective_unit = 1.0
        """What 1 is to the user, if the program has been scaled."""
        self.cost = np.zeros(self.nvar)
        self.cost[self.objective.variables] = self.sign * self.objective.cost
        self.bounds = problem.bounds
        _, self.row_bounds, self.rows = problem.rows()
        bounded = np.arange(len(self.bounds.lower))
        self.g = Entries(
            np.concatenate([bounded, self.rows.row + len(bounded)]),
            np.concatenate([bounded, self.rows.column]),
            np.concatenate([np.ones(len(bounded)), self.rows.value]),
        )
        self.lower, self.upper = map(np.concatenate, zip(self.bounds, self.row_bounds, strict=True))
        self.quadratics = problem.quadratics
        cones = [cone for cone in problem.cones if len(cone.members)]
        self.cone_sizes = [len(cone.members) for cone in cones]
        self.members = self.cone_starts = self.rotated_starts = NO_INTEGERS
        """The members of all cones in a row, and where in it each cone starts."""
        if cones:
            self.members = np.concatenate([cone.members for cone in cones])
            self.cone_starts = starts(np.array(self.cone_sizes))[:-1]
            self.rotated_starts = self.cone_starts[[cone.is_rotated for cone in cones]]

    @property
    def is_linear(self) -> bool:
        return not (self.quadratics or self.cone_sizes or self.objective.kind == "quadratic")

    def origin(self) -> ConicPoint:
        """What is returned where an engine has no point to give."""
        pairs = len(self.lower) + len(self.quadratics)
        return ConicPoint(np.zeros(self.nvar), np.zeros(2 * pairs), np.zeros(len(self.members)))

    def signed(self, objective: float) -> float:
        """The user's objective for the engine's."""
        return (0.0 - objective if self.sign < 0 else objective) * self.objective_unit

    def with_limits(self, limits: Bounds) -> Self:
        """A copy with other limits on G x."""
        other, count = copy.copy(self), len(self.bounds.lower)
        other.lower, other.upper = limits
        other.bounds = Bounds(limits.lower[:count], limits.upper[:count])
        other.row_bounds = Bounds(limits.lower[count:], limits.upper[count:])
        return other

    def without_objective(self) -> Self:
        other = copy.copy(self)
        other.objective, other.cost = Objective(), np.zeros(self.nvar)
        return other

    def directions(self) -> Self:
        """A copy whose finite limits are 0. A feasible LP is unbounded just if that one is."""
        lower, upper = (np.where(np.isinf(side), side, 0.0) for side in (self.lower, self.upper))
        return self.with_limits(Bounds(lower, upper))

    def line_values(self, x: Reals) -> Reals:
        """G x."""
        return _product(self.g.row, self.g.column, self.g.value, x, len(self.lower))

    def turned(self, z: Reals) -> Reals:
        """Values of the members, with each rotated cone mapped to a plain one, or back again."""
        if not len(heads := self.rotated_starts):
            return z
        z, first, second = z.copy(), z[heads], z[heads + 1]
        z[heads], z[heads + 1] = (first + second) / math.sqrt(2), (first - second) / math.sqrt(2)
        return z

    @np.errstate(all="ignore")  # the last iterate of a failed solve may be huge
    def measures(self, point: ConicPoint) -> Measures:
        x, u, uc = point
        on_lower, on_upper = u[: 2 * len(self.lower)].reshape(-1, 2).T
        gx = self.line_values(x)
        violation = float(np.maximum(self.lower - gx, gx - self.upper).max(initial=0))
        hx = self.sign * _curvature(self.objective, x)
        pull = _product(self.g.column, self.g.row, self.g.value, on_lower - on_upper, self.nvar)
        objective = float(x @ (self.cost + hx / 2))
        dual = _paid(self.lower, on_lower) - _paid(self.upper, on_upper) - x @ hx / 2
        primal_size, dual_size = _norm(x, gx), _norm(self.cost, hx, pull, u, uc)

        multipliers = u[2 * len(self.lower) + 1 :: 2]
        for (terms, constant), multiplier in zip(self.quadratics, multipliers, strict=True):
            qx = _curvature(terms, x)
            square, linear = float(x @ qx) / 2, float(terms.cost @ x[terms.variables])
            violation = max(violation, square + linear + constant)
            primal_size = max(primal_size, square, abs(linear))
            qx[terms.variables] += terms.cost
            pull -= multiplier * qx
            dual += multiplier * (constant - square)
        if self.cone_sizes:
            violation = max(violation, self._outside_cones(x[self.members]))
            pull += np.bincount(self.members, uc, self.nvar)

        residuals, size = self.cost + hx - pull, 1 + abs(objective) + abs(dual)
        residual, gap = _norm(residuals), float(abs(objective - dual))
        return Measures(
            self.signed(objective),
            self.signed(float(dual)),
            float(violation / (1 + primal_size)),
            residual / (1 + dual_size),
            float(gap / size),
            float(violation),
            residual,
            gap,
            float(abs(residuals @ x) / size),
        )

    def _outside_cones(self, z: Reals) -> float:
        z = self.turned(z)
        squares = z * z
        squares[self.cone_starts] = 0
        norms = np.sqrt(np.add.reduceat(squares, self.cone_starts))
        return float((norms - z[self.cone_starts]).max())


def _product(row: Integers, column: Integers, value: Reals, x: Reals, length: int) -> Reals:
    """A sparse matrix times x. Building a SciPy matrix would cost more than a small solve."""
    return np.bincount(row, value * x[column], length).astype(np.float64, copy=False)


def _curvature(function: Objective, x: Reals) -> Reals:
    """H x."""
    if len(function.factor.value):
        row, column, value = function.factor
        return _product(column, row, value, _product(row, column, value, x, 0), len(x))
    if not len(function.hessian.value):
        return np.zeros(len(x))
    row, column, value = function.hessian
    mirrored = value * (row != column)
    return _product(row, column, value, x, len(x)) + _product(column, row, mirrored, x, len(x))


def _paid(limits: Reals, multipliers: Reals) -> float:
    """One side's part of the dual objective. An infinite limit has the multiplier 0."""
    used = multipliers != 0
    return float(limits[used] @ multipliers[used])


def _norm(*vectors: Reals) -> float:
    return float(np.abs(np.concatenate(vectors)).max(initial=0))
