"""The HKM search direction: the optimality conditions, linearised, with S Y = target I as

dY = target S^-1 - Y - sym(S^-1 (dS Y + second-order term)).
"""

import math
from dataclasses import dataclass

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.interior.cone.product import ProductCone, Products, SlackChange
from sdpa.solver.interior.newton.system import NewtonSystem
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.presolve.program import Iterate, Program
from sdpa.solver.verdicts.dimacs import norm

ROUNDING = 1e-14
REFINEMENTS = 2
PRECISION = 0.01  # The error of a direction, beside the gap or the infeasibility that is left.
KEPT_INFEASIBILITY = 1e-3
MARGIN = 1e-12


@dataclass(frozen=True, eq=False)
class Direction:
    """A change to each part of an iterate."""

    x: Reals
    multipliers: Reals
    slack: SlackChange
    total_slack: Reals
    dual: Reals
    sampled_dual: Reals
    error: Reals  # The infeasibility of Y and of the equalities that a full step would leave.


class Directions:
    """Finds directions at one iterate, whose S and Y the cone has factorised.

    `is_held` says, for the residuals of x and of Y, whether they may be kept in step with the gap.
    """

    def __init__(
        self,
        program: Program,
        cone: ProductCone,
        system: NewtonSystem,
        iterate: Iterate,
        residuals: Residuals,
        is_held: tuple[bool, bool],
    ) -> None:
        self._is_held = is_held
        self._program, self._cone, self._system = program, cone, system
        self._iterate, self._residuals = iterate, residuals
        cone.invert_slack(iterate.slack)
        system.prepare(iterate.dual)
        self.mean = residuals.complementarity / max(len(program.layout.origin), 1)
        self._weights = np.concatenate(
            [
                self._error_weights(residuals.dual, residuals.dual_weights, iterate.x),
                self._error_weights(
                    residuals.equalities, residuals.equality_weights, iterate.multipliers
                ),
            ]
        )
        self._dual_residual = self._margin_forces = self._margin()
        # A slack residual that is only rounding is left alone, which spares a product.
        is_real = np.abs(residuals.slack) > ROUNDING * (
            np.abs(iterate.slack) + np.abs(program.constant)
        )
        self._misfit = residuals.slack * is_real if is_real.any() else None

    def find(self, centring: float, second_order: Products, laxity: float = 1.0) -> Direction:
        """The direction towards S Y = centring * mean * I, with `laxity` times the usual error."""
        program, cone, dual = self._program, self._cone, self._iterate.dual
        target, weights = centring * self.mean, self._weights / laxity
        primal_share, dual_share = self._shares_to_remove(centring)
        self._dual_residual = dual_share * self._residuals.dual + self._margin_forces
        misfit = None if self._misfit is None else self._misfit * primal_share
        known = second_order if misfit is None else [(cone.as_change(misfit), dual), *second_order]
        sampled = -self._residuals.sampled_dual
        if target:
            sampled += target * program.layout.sample(cone.inverse)
        if known:
            sampled -= cone.sample_products(known)
        forces = program.matrices @ sampled - self._dual_residual
        step = self._first_solve(np.concatenate([forces, self._residuals.equalities]), laxity)
        dx, dw = step[: len(forces)], step[len(forces) :]
        slack = cone.slack_change(dx, misfit)
        change = cone.dual_direction([(slack, dual), *second_order], target, -1.0, dual)
        return self._refined(self._direction(dx, dw, slack, change), weights)

    def is_noisy(self, direction: Direction) -> bool:
        """Whether rounding kept the direction from being as exact as it should be."""
        return not norm(direction.error * self._weights) <= 2

    def _margin(self) -> Reals:
        """A change to c, too small to matter, that lets Y + MARGIN diag(Y) be the dual matrix.

        Where no positive definite Y is feasible, Y's least eigenvalues would otherwise sink into
        the rounding error, while x grows without bound.
        """
        program, diagonal = self._program, self._program.layout.diagonal
        sampled = np.zeros_like(self._residuals.sampled_dual)
        sampled[diagonal] = MARGIN * self._residuals.sampled_dual[diagonal]
        margin: Reals = program.matrices @ sampled
        return margin / max(1.0, norm(margin * self._weights[: len(margin)]))

    def _shares_to_remove(self, centring: float) -> tuple[float, float]:
        """Of the slack's residual, and of Y's."""
        residuals, primal, dual = self._residuals, 1.0, 1.0
        if self._is_held[0]:
            effect = abs(residuals.slack @ residuals.sampled_dual)
            primal = self._share_to_remove(centring, residuals.slack_error, effect)
        if self._is_held[1]:
            error = norm(residuals.dual * residuals.dual_weights)
            dual = self._share_to_remove(centring, error, abs(residuals.dual @ self._iterate.x))
        return primal, dual

    def _share_to_remove(self, centring: float, error: float, effect: float) -> float:
        """Where one side has no interior, the other grows as the gap over the residual does.

        So a residual that is already negligible beside the gap falls only in step with it.
        `effect` is what it does to the objectives.
        """
        residuals = self._residuals
        gap = centring * residuals.complementarity
        by_size = KEPT_INFEASIBILITY * min(gap / residuals.objective_size, centring)
        kept = np.fmin(np.divide(by_size, error), np.divide(0.3 * gap, effect))
        return float(1 - np.fmin(kept, 1.0))

    def _first_solve(self, right_side: Reals, laxity: float) -> Reals:
        system = self._system
        if system.is_direct:
            return system.approximate(right_side)
        # An error must also be small in the cones' own metric, or it spoils the centring.
        allowed = min(0.01 * math.sqrt(abs(self.mean)), 1e-3 * norm(right_side * system.scale))
        natural = system.scale / max(allowed * min(laxity, 3), 1e-300)
        return system.solve(right_side, np.maximum(self._weights / laxity, natural))

    def _refined(self, direction: Direction, weights: Reals) -> Direction:
        """Correct a direction by what it really misses, the rounding in dY included."""
        for _ in range(REFINEMENTS):
            before = norm(direction.error * weights)
            if before <= 2:
                break
            dx, dw = np.split(self._system.solve(direction.error, weights), [len(direction.x)])
            slack = self._cone.slack_change(dx)
            refined = self._direction(
                direction.x + dx,
                direction.multipliers + dw,
                SlackChange(*map(np.add, direction.slack, slack)),
                self._cone.dual_direction([(slack, self._iterate.dual)], 0.0, 1.0, direction.dual),
            )
            after = norm(refined.error * weights)
            direction = refined if after < before else direction
            if not after < before / 2:
                break
        return direction

    def _direction(self, dx: Reals, dw: Reals, slack: SlackChange, dual: Reals) -> Direction:
        program, residuals = self._program, self._residuals
        sampled = program.layout.sample(dual)
        forces = program.matrices @ sampled + program.equality_forces(dw) - program.curvature(dx)
        errors = forces - self._dual_residual, residuals.equalities - program.equality_values(dx)
        return Direction(
            dx, dw, slack, self._cone.total(slack), dual, sampled, np.concatenate(errors)
        )

    def _error_weights(self, residual: Reals, error_weights: Reals, partner: Reals) -> Reals:
        """One over the error that each equation may have.

        It must be small beside the present residual, or else beside the gap: both in itself, and
        in what it does to the objectives, where it is multiplied by `partner`.
        """
        size = self._residuals.objective_size
        gap = max(self._residuals.complementarity, ROUNDING * size)
        weights = np.maximum(error_weights / min(gap / size, 1.0), np.abs(partner) / gap)
        return weights / (PRECISION * max(1.0, norm(residual * weights)))
