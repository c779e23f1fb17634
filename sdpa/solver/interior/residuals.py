"""How far an iterate is from a solution: by the DIMACS errors, and in the problem's own scale.

The DIMACS errors are absolute for small data, and blind to all but the largest of mixed data. The
own errors set each residual against the terms that it is the sum of, and the gap against the
objective, so they are the same in any units. Terms that vanish need a floor, which is a share of
the usual entry of the scaled data. Terms beyond the largest entry count only for their rounding.
"""

import math
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.presolve.program import Iterate, Program, Range
from sdpa.solver.verdicts.dimacs import largest, norm

ROUNDING = 1e-16
LARGE_TERMS = 1e-7  # The share of them that counts.
STRICTEST_USER = 1e6  # How much more than the own errors the directions heed the DIMACS errors.


class Errors(NamedTuple):
    """Relative errors of Y's equations, of x's constraints, and of the objective."""

    dual: float
    primal: float
    gap: float


class Floors(NamedTuple):
    """For an equation with a constant, one without, the objective, and the terms of that."""

    with_constant: float
    without: float
    objective: float
    vanishing: float


AIM = Floors(1e-6, 1e-2, 1e-4, 1e-6)  # The iteration goes on until these hold,
ENOUGH = Floors(1e-1, 1e-1, 1e-1, 1.0)  # but if it cannot, these will do.


class Residuals:
    """What keeps an iterate from being optimal.

    Attributes
    ----------
    slack, equalities, dual : ndarray
        sum x_i A_i - A_0 - S, then f - E x, then c + H x - E'w - (tr(A_i Y))_i.
    complementarity : float
        tr(S Y).
    dimacs : Errors
        DIMACS errors 1, 3, and the larger of 5 and 6.
    strict : Errors
        The own errors, with the floors `AIM`.
    activity : float
        The terms of the Lagrangian. A relative change in the data moves the optimum by so much.
    dual_weights, equality_weights, slack_error, objective_size
        For the stricter of those two kinds.
    """

    def __init__(self, program: Program, iterate: Iterate) -> None:
        self._program = program
        x, multipliers = iterate.x, iterate.multipliers
        self.sampled_dual = program.layout.sample(iterate.dual)
        self.curvature = program.curvature(x)
        self.forces = program.matrices @ self.sampled_dual + program.equality_forces(multipliers)
        self.slack = program.by_position @ x - program.constant - iterate.slack
        self.equalities = program.targets - program.equality_values(x)
        self.dual = program.cost + self.curvature - self.forces

        self.linear_cost = float(program.cost @ x)
        self.bound = float(program.constant @ self.sampled_dual + program.targets @ multipliers)
        quadratic = float(x @ self.curvature) / 2
        self.objective = self.linear_cost + quadratic
        self.dual_objective = self.bound - quadratic
        self.complementarity = float(iterate.slack @ self.sampled_dual)
        # Error 6 must also hold for a user who works the slack out from x.
        recomputed = self.complementarity + float(self.slack @ self.sampled_dual)
        gaps = self.objective - self.dual_objective, self.complementarity, recomputed
        self._gap = max(map(abs, gaps))
        self._values = abs(self.objective) + abs(self.dual_objective)
        self.dimacs = Errors(
            norm(self.dual * program.dual_weights),
            math.hypot(
                norm(self.slack * program.slack_weights),
                norm(self.equalities * program.equality_weights),
            ),
            self._gap / (program.objective_scale + self._values),
        )

        self._find_terms(iterate)
        self.strict, dual_sizes, equality_sizes = self._own(AIM)
        self.dual_weights = _stricter(program.dual_weights, dual_sizes)
        self.equality_weights = _stricter(program.equality_weights, equality_sizes)
        own = self.strict.primal
        self.slack_error = min(max(self.dimacs.primal, own), STRICTEST_USER * own)
        self.own_objective_size = self._objective_size(AIM)
        self.objective_size = min(self._values + program.objective_scale, self.own_objective_size)

    @property
    def are_finite(self) -> bool:
        return math.isfinite(sum(self.strict) + self.objective_size)

    @property
    def gap_in_terms(self) -> float:
        """The gap over the terms that cancel in it."""
        return self._gap / self.activity if self.activity else 0.0

    @property
    def largest_term(self) -> float:
        """The size of x, by its terms in the constraints."""
        return max(largest(self._row_terms), largest(self._equality_terms))

    def lenient(self) -> Errors:
        """The own errors, with the floors `ENOUGH`. Those that cannot matter may be the strict."""
        gap = self._relative_gap(ENOUGH)
        if gap > 0.1 or max(self.strict.dual, self.strict.primal) < 0.01 * gap:
            return Errors(self.strict.dual, self.strict.primal, gap)
        return self._own(ENOUGH)[0]

    @property
    def lenient_size(self) -> float:
        """What the gap is relative to in `lenient`."""
        return self._objective_size(ENOUGH)

    @property
    def is_vast(self) -> bool:
        """Whether x is so large that rounding could hide a violation."""
        return not self.largest_term <= self._program.constant_range.largest / LARGE_TERMS

    def is_feasible(self, tolerance: float) -> bool:
        """Whether x is feasible, beyond doubt."""
        return self.strict.primal <= tolerance and not self.is_vast

    def _find_terms(self, iterate: Iterate) -> None:
        """Y_jk counts as the root of Y_jj Y_kk, which is what its rounding goes by."""
        program, layout = self._program, self._program.layout
        sizes, x, w = program.sizes, np.abs(iterate.x), np.abs(iterate.multipliers)
        diagonal = np.abs(self.sampled_dual[layout.diagonal])
        bounds = layout.outer(np.sqrt(diagonal))
        bounds *= layout.multiplicity
        self._dual_terms = sizes.matrices @ bounds
        if len(w) or program.hessian is not None:
            self._dual_terms += sizes.equality_forces(w) + sizes.curvature(x)
        self._row_terms = program.on_diagonal @ x
        self._equality_terms = sizes.equality_values(x)
        self.activity = float(x @ self._dual_terms + sizes.constant @ bounds + sizes.targets @ w)

    def _relative_gap(self, floors: Floors) -> float:
        return max(self._gap, ROUNDING * self.activity) / self._objective_size(floors)

    def _objective_size(self, floors: Floors) -> float:
        costs, constants = self._program.cost_range, self._program.constant_range
        floors = ENOUGH if self._program.has_zero_optimum else floors
        terms = self.activity + floors.vanishing * costs.least * constants.least
        return self._values + floors.objective * min(terms, costs.usual * constants.usual)

    def _own(self, floors: Floors) -> tuple[Errors, Reals, Reals]:
        """The errors, and what the residuals of Y's equations and of the equalities go by."""
        program, layout = self._program, self._program.layout
        sizes, constants = program.sizes, program.constant_range
        dual = _size(sizes.cost, self._dual_terms, program.cost_range, floors)
        rows = _size(sizes.constant[layout.diagonal], self._row_terms, constants, floors)
        primal, equalities = largest(self.slack * layout.outer(rows**-0.5)), sizes.targets
        if len(equalities):
            equalities = _size(sizes.targets, self._equality_terms, constants, floors)
            primal = max(primal, largest(self.equalities / equalities))
        gap = self._relative_gap(floors)
        return Errors(largest(self.dual / dual), primal, gap), dual, equalities


def _size(constants: Reals, terms: Reals, data: Range, floors: Floors) -> Reals:
    floor = np.where(constants > 0, floors.with_constant * data.usual, floors.without * data.usual)
    return constants + floor + np.minimum(terms, data.largest + LARGE_TERMS * terms)


def _stricter(user_weights: Reals, sizes: Reals) -> Reals:
    return np.minimum(np.maximum(user_weights * sizes, 1.0), STRICTEST_USER) / sizes
