"""One step of Mehrotra's predictor-corrector method, along the HKM direction.

The direction solves the optimality conditions, linearised, with S Y = target I in the form

    dY = target S^-1 - Y - sym(S^-1 (dS Y + second-order term)).
"""

import os
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.blocks import Products
from sdpa.solver.cone import Cone
from sdpa.solver.dimacs import largest, norm
from sdpa.solver.newton import Breakdown, NewtonSystem
from sdpa.solver.presolve import Iterate, Program
from sdpa.solver.residuals import Residuals

P = lambda name, value: float(os.environ.get(name, value))
ROUGH, FINE = P("ROUGH", 0.1), P("FINE", 0.01)  # The accuracy of the predictor's and the corrector's step lengths.


@dataclass(frozen=True, eq=False)
class Direction(Iterate):
    """A change to each part of an iterate, with `Layout.sample` of the change to Y."""

    sampled_dual: Reals


class Stepper:
    """Takes steps from the iterate whose S and Y the cone last factorised."""

    def __init__(self, program: Program, cone: Cone, system: NewtonSystem) -> None:
        self._program, self._cone, self._system = program, cone, system

    def step(self, iterate: Iterate, residuals: Residuals) -> tuple[Iterate, float, float]:
        """The next iterate, and the lengths of the primal and the dual step."""
        self._cone.invert_slack(iterate.slack)
        self._system.prepare(iterate.dual)
        weights = self._error_weights(iterate, residuals)

        predictor = self._direction(iterate, residuals, 0.0, [], weights * P("PW", 0.01))
        reach = self._longest_steps(iterate, predictor, 1.0, ROUGH)
        target = self._target(iterate, residuals, predictor, *reach)
        second_order = [(predictor.slack, predictor.dual)]
        corrector = self._direction(iterate, residuals, target, second_order, weights)

        # Go the nearer to the boundary, the better the predictor did.
        share = P("G0", 0.9) + P("G1", 0.09) * min(reach)
        primal, dual = self._longest_steps(iterate, corrector, 1 / share, FINE)
        return self._advance(iterate, corrector, share * primal, share * dual)

    def _direction(
        self, iterate: Iterate, residuals: Residuals, target: float, extra: Products, weights: Reals
    ) -> Direction:
        program, cone, system = self._program, self._cone, self._system
        # A slack residual that is only rounding is left alone, which spares a product.
        noise = 1e-15 * (largest(iterate.slack) + largest(program.constant))
        misfit = residuals.slack * (np.abs(residuals.slack) > P("NZ", 1e-15) * (np.abs(iterate.slack) + np.abs(program.constant)))
        known = [(misfit, iterate.dual), *extra] if misfit.any() else extra
        sampled = -residuals.sampled_dual
        if target:
            sampled += target * program.layout.sample(cone.inverse)
        if known:
            sampled -= cone.sample_products(known)
        right_side = np.concatenate([program.matrices @ sampled - residuals.dual, residuals.equalities])
        step = system.approximate(right_side) if system.is_direct else system.solve(right_side, weights)

        dx, dw = step[: len(iterate.x)], step[len(iterate.x) :]
        slack = program.by_position @ dx + misfit
        dual = cone.dual_direction([(slack, iterate.dual), *extra], target, -1.0, iterate.dual)
        return self._refine(iterate, residuals, Direction(dx, slack, dual, dw, program.layout.sample(dual)), weights)

    def _refine(
        self, iterate: Iterate, residuals: Residuals, direction: Direction, weights: Reals
    ) -> Direction:
        """Correct the direction by what it really misses, the rounding in dY included."""
        program, count = self._program, len(iterate.x)
        error = self._error(residuals, direction)
        for _ in range(int(P("RR", 2))):
            size = norm(error * weights)
            if size <= 2:
                break
            step = self._system.solve(error, weights)
            slack = program.by_position @ step[:count]
            dual = self._cone.dual_direction([(slack, iterate.dual)], 0.0, 1.0, direction.dual)
            refined = Direction(
                direction.x + step[:count],
                direction.slack + slack,
                dual,
                direction.multipliers + step[count:],
                program.layout.sample(dual),
            )
            error = self._error(residuals, refined)
            if norm(error * weights) < size:
                direction = refined
            if not norm(error * weights) < size / 2:
                break
        self.left = norm(self._error(residuals, direction) * weights)
        return direction

    def _error(self, residuals: Residuals, direction: Direction) -> Reals:
        """The infeasibility that a full step would leave."""
        program = self._program
        forces = program.matrices @ direction.sampled_dual - program.curvature(direction.x)
        forces += program.equality_forces(direction.multipliers)
        misfit = residuals.equalities - program.equality_values(direction.x)
        return np.concatenate([forces - residuals.dual, misfit])

    def _error_weights(self, iterate: Iterate, residuals: Residuals) -> Reals:
        """One over the error that each equation may have.

        It must be small beside the present infeasibility, or else beside the gap: both in itself,
        and in what it does to the objectives through x.
        """
        program = self._program
        gap = residuals.complementarity
        relative_gap = max(min(gap / residuals.objective_size, 1.0), 1e-16)

        def weights(residual: Reals, user_weights: Reals, partner: Reals) -> Reals:
            wanted = np.maximum(user_weights / relative_gap, np.abs(partner) / max(gap, 1e-300))
            return wanted / max(P("KG", 0.01), P("KR", 0.01) * norm(residual * wanted))

        return np.concatenate(
            [
                weights(residuals.dual, program.dual_weights, iterate.x),
                weights(residuals.equalities, program.equality_weights, iterate.multipliers),
            ]
        )

    def _longest_steps(
        self, iterate: Iterate, direction: Direction, limit: float, accuracy: float
    ) -> tuple[float, float]:
        primal = self._cone.slack_step(iterate.slack, direction.slack, limit, accuracy)
        dual = self._cone.dual_step(iterate.dual, direction.dual, limit, accuracy)
        # With H, the dual residual depends on x, and shrinks only if both move alike.
        return (primal, dual) if self._program.hessian is None else (min(primal, dual),) * 2

    def _target(
        self, iterate: Iterate, residuals: Residuals, predictor: Direction, primal: float, dual: float
    ) -> float:
        """The mean of S Y to aim for: the lower, the more the predictor would gain."""
        if residuals.complementarity <= 0:
            return 0.0
        slack = iterate.slack + primal * predictor.slack
        predicted = float(slack @ (residuals.sampled_dual + dual * predictor.sampled_dual))
        ratio = min(max(predicted / residuals.complementarity, 0.0), 1.0)
        exponent = max(P("E0", 1), P("E1", 3) * min(primal, dual) ** 2)
        self.sigma = sigma = max(ratio**exponent, P("SMIN", 0))
        return float(sigma * residuals.complementarity / len(self._program.layout.origin))

    def _advance(
        self, iterate: Iterate, direction: Direction, primal: float, dual: float
    ) -> tuple[Iterate, float, float]:
        cone = self._cone
        slack, primal = _backtrack(cone.factorise_slack, iterate.slack, direction.slack, primal)
        matrix, dual = _backtrack(cone.factorise_dual, iterate.dual, direction.dual, dual)
        x = iterate.x + primal * direction.x
        multipliers = iterate.multipliers + dual * direction.multipliers
        return Iterate(x, slack, matrix, multipliers), primal, dual


def _backtrack(
    factorise: Callable[[Reals], bool], values: Reals, change: Reals, step: float
) -> tuple[Reals, float]:
    """The step length was an estimate. A factorisation proves it, and serves the next step."""
    for cut in (1.0, 0.9, 0.8, 0.7, 0.5, 0.5, 0.2, 0.1, 0.0):
        step = min(step, 1.0) * cut
        moved = change * step
        moved += values
        if factorise(moved):
            return moved, step
    raise Breakdown
