"""The best iterate so far, and whether the iteration is still getting anywhere."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sdpa.solver.interior.predictor_corrector import Step
from sdpa.solver.interior.residuals import Errors, Residuals
from sdpa.solver.model import Settings
from sdpa.solver.presolve.program import Iterate, Program
from sdpa.solver.verdicts.dimacs import largest

NEAR, OWN_NEAR = 1000, 100  # Within so many times the tolerances, a point is near optimal.
PATIENCE = 9  # So many iterations may pass with no gain.
DISTORTED = 1e4  # A DIMACS error that the user's units inflate so much may be beyond reach.
FEASIBLE = 1e-7  # With such an own error, an objective is a bound on the optimum.
FINEST = 1e-14  # An own error that rounding leaves.


class OptimalValue(NamedTuple):
    """An estimate of the user's optimum, and how far off it may be."""

    objective: float
    doubt: float


class Standard:
    """Says by what factor, its *excess*, a point misses the tolerances."""

    def __init__(self, program: Program, settings: Settings, is_tiny: bool) -> None:
        self._tolerances = Errors(
            settings.optimality_tolerance, settings.feasibility_tolerance, settings.gap_tolerance
        )
        dual, primal, gap = self._tolerances
        # A problem that is within the tolerance of having no solution can have any value. Far
        # smaller residuals show that up, and cost little but for Y's in all but a tiny problem.
        self._aims = Errors(_tighter(dual, gap) if is_tiny else dual, _tighter(primal, gap), gap)
        costs, constants = program.cost_range.usual, program.constant_range.usual
        inflation = Errors(
            largest(program.dual_weights) * costs,
            max(largest(program.slack_weights), largest(program.equality_weights)) * constants,
            costs * constants / program.objective_scale,
        )
        self._is_excused = [factor >= DISTORTED for factor in inflation]

    def excess(self, errors: Iterable[float]) -> float:
        """Of three errors, in the order of `Errors`."""
        ratios = [error / bound for error, bound in zip(errors, self._tolerances, strict=True)]
        return math.inf if math.isnan(sum(ratios)) else max(ratios)

    def fair_excess(self, errors: Sequence[float]) -> float:
        """Of three or six DIMACS errors, less those that the units may have put out of reach."""
        counts = [not excused for excused in self._is_excused]
        firsts = range(len(errors) // 3)
        each = (zip(errors[first :: len(firsts)], counts, strict=True) for first in firsts)
        return max(self.excess(abs(error) * count for error, count in part) for part in each)

    def distance(self, residuals: Residuals) -> float:
        """At most 1 if there is no need to go on."""
        own, user = residuals.strict, residuals.dimacs
        finest = own.dual, own.primal, residuals.gap_in_terms
        is_open = (
            not (excused and e <= FINEST)
            for e, excused in zip(finest, self._is_excused, strict=True)
        )
        unmet = self.excess(error * counts for error, counts in zip(user, is_open, strict=True))
        return max(unmet, *(error / aim for error, aim in zip(own, self._aims, strict=True)))

    def rank(self, residuals: Residuals, distance: float) -> float:
        """At most 1 if the iterate will do when no better is to be had. The lower, the better."""
        worst = max(self.excess(residuals.lenient()), self.fair_excess(residuals.dimacs))
        if not worst <= 1:
            return worst
        return (self.excess(residuals.dimacs) > 1) / 2 + distance / (1 + distance) / 2


def _tighter(tolerance: float, gap_tolerance: float) -> float:
    return min(tolerance, max(1e-3 * tolerance, 1e-3 * gap_tolerance, 1e-12))


class _Bounds:
    """The iterates that bound the optimum best from below and from above.

    Where Y or x is huge, a point with tiny errors can be far off. Weak duality then shows it.
    """

    def __init__(self) -> None:
        self._lower: tuple[float, Residuals] | None = None
        self._upper: tuple[float, Residuals] | None = None

    def note(self, iterate: Iterate, residuals: Residuals) -> None:
        if residuals.strict.dual <= FEASIBLE:
            lower = _lower_bound(residuals, iterate)
            if self._lower is None or lower > self._lower[0]:
                self._lower = lower, residuals
        if residuals.strict.primal <= FEASIBLE:
            upper = _upper_bound(residuals, iterate, residuals)
            if self._upper is None or upper < self._upper[0]:
                self._upper = upper, residuals

    def doubt(self, iterate: Iterate, residuals: Residuals) -> float:
        """A tenth of the relative amount by which an iterate's objective is out of bounds."""
        slips = [0.0]
        if self._lower:
            slips.append(_lower_bound(self._lower[1], iterate) - residuals.objective)
        if self._upper:
            slips.append(residuals.objective - _upper_bound(self._upper[1], iterate, residuals))
        return max(slips) / (10 * residuals.own_objective_size)


def _lower_bound(witness: Residuals, guess: Iterate) -> float:
    """The witness's dual objective, less what its residual may be worth at a `guess` of x."""
    worth = abs(float(witness.dual @ guess.x))
    return witness.dual_objective - 10 * worth - FINEST * witness.activity


def _upper_bound(witness: Residuals, guess: Iterate, at_guess: Residuals) -> float:
    worth = abs(witness.slack @ at_guess.sampled_dual) + abs(witness.equalities @ guess.multipliers)
    return witness.objective + 10 * float(worth) + FINEST * witness.activity


class BestIterate:
    """Keeps the iterate of the lowest rank.

    Attributes
    ----------
    doubt : float
        The relative error that other iterates have shown its objective to have.
    """

    def __init__(self, standard: Standard, first: Iterate, residuals: Residuals) -> None:
        self._standard = standard
        self.best, self.residuals, self.rank = first, residuals, math.inf
        self.doubt, self._bounds = 0.0, _Bounds()
        self.begin_again()

    def begin_again(self) -> None:
        """Judge progress afresh, as after a new start. The best iterate stays."""
        self._lows = np.full(5, math.inf)
        self._idle = 0

    @property
    def is_near(self) -> bool:
        return self.rank <= NEAR

    @property
    def is_stuck(self) -> bool:
        return self._idle >= PATIENCE

    def doubt_of(self, iterate: Iterate, residuals: Residuals) -> float:
        """The relative error in an objective, as shown by the iterates of all attempts."""
        return self._bounds.doubt(iterate, residuals)

    def note(
        self, step: Step, residuals: Residuals, distance: float, ray_errors: Iterable[float]
    ) -> None:
        """Take in an iterate, with its `Standard.distance`."""
        standard = self._standard
        self._bounds.note(step.iterate, residuals)
        if self.is_near:
            self.doubt = self._bounds.doubt(self.best, self.residuals)
            if (excess := standard.excess((0, 0, self.doubt))) > max(self.rank, 1):
                self.rank = excess
                self.begin_again()
        rank = standard.rank(residuals, distance)
        doubt = self._bounds.doubt(step.iterate, residuals) if rank <= NEAR else 0.0
        if (excess := standard.excess((0, 0, doubt))) > 1:
            rank = max(rank, excess)
        if rank < self.rank:
            self.best, self.residuals, self.rank, self.doubt = step.iterate, residuals, rank, doubt
        # A falling tr(S Y) is a gain only while it is a real part of what is wrong.
        worst = min(max(residuals.strict), 1e-3)
        matters = residuals.complementarity > 0.3 * worst * residuals.objective_size
        gap = residuals.complementarity if matters else math.inf
        measures = np.array([rank, distance, gap, *ray_errors])
        is_lower = measures < 0.9 * self._lows
        self._lows[is_lower] = measures[is_lower]
        is_spent = self.rank <= 1 or (step.is_noisy and self.is_near)
        self._idle = 0 if is_lower.any() else self._idle + (3 if is_spent else 1)
