"""The homogeneous self-dual embedding, with each step found from a QR factorisation.

It looks for z, S, Y, tau and kappa, with the last four in their cones, such that

    A(z) - tau A_0 = S,    A*(Y) = tau c + H z,    tr(A_0 Y) - c'z - z'Hz / tau = kappa.

Divided by tau, that is a solution, or else a ray. All residuals fall in step with the gap, so it
needs no interior. The Schur matrix is never formed: that would square its condition number.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from sdpa.arrays import Reals
from sdpa.solver.interior.embedding.dense_form import DenseForm
from sdpa.solver.interior.embedding.scaled_cone import ScaledCone
from sdpa.solver.interior.newton.system import Breakdown
from sdpa.solver.interior.predictor_corrector import Step
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.presolve.program import Iterate, Program


def operations(program: Program) -> float:
    """About how many floating-point operations a step takes."""
    layout, count = program.layout, float(len(program.cost))
    orders = layout.orders.astype(float)
    rows = layout.linear + (orders**2).sum() / 2 + count
    return float(2 * rows * count**2 + (4 * count + 60) * (orders**3).sum() + 200 * rows * count)


def memory(program: Program) -> float:
    """About how many bytes the method takes."""
    count = len(program.cost) + 2
    return 48.0 * count * (float(program.layout.full_starts[-1]) + count)


class _Direction(NamedTuple):
    """The changes to z, S and Y, the last two scaled, and the relative ones to tau and kappa."""

    z: Reals
    slack: Reals
    dual: Reals
    tau: float
    kappa: float


class _LeastSquares:
    """Solves u + M z = g and M'u = h. Large rows go first, which keeps small ones exact."""

    def __init__(self, columns: Reals) -> None:
        self._count = len(columns)
        if self._count:
            sizes = np.abs(columns)
            sizes /= sizes.max(axis=1, keepdims=True)
            self._order = np.argsort(-sizes.max(axis=0))
            matrix = np.take(columns, self._order, axis=1).T
            self._factor, self._turns, *_ = lapack.dgeqrf(
                matrix, lwork=64 * self._count, overwrite_a=True
            )
            self._triangle = np.asfortranarray(self._factor[: self._count])

    def solve(self, g: Reals, h: Reals) -> tuple[Reals, Reals]:
        """z and u, for each column of g and h."""
        if not self._count:
            return h, g
        count = self._count
        turned = lapack.dormqr("L", "T", self._factor, self._turns, g[self._order], 2)[0]
        known = blas.dtrsm(1.0, self._triangle, h, trans_a=True)
        z = blas.dtrsm(1.0, self._triangle, turned[:count] - known)
        turned[:count] = known
        u = np.empty_like(g)
        u[self._order] = lapack.dormqr("L", "N", self._factor, self._turns, turned, 2)[0]
        return z, u


class EmbeddingPath:
    """Predictor-corrector steps of the embedding. Raises Breakdown if the start is not inside."""

    def __init__(self, program: Program, start: Iterate) -> None:
        self._program = program
        self._form = form = DenseForm(program)
        try:
            self._cone = ScaledCone(program.layout, form.expand(start.slack), start.dual)
        except np.linalg.LinAlgError:
            raise Breakdown from None
        self._degree = len(program.layout.origin) + 1
        point = self._cone.point()
        self._z, self._tau = start.x[form.free], 1.0
        self._kappa = float(point @ point) / (self._degree - 1) if len(point) else 1.0
        # Residuals are carried along, not measured: rounding would soon swamp them.
        self._slack_residual = self._z @ form.patterns - form.constant - start.slack
        self._dual_residual = form.matrices @ start.dual - form.cost
        self._dual_residual -= form.factor @ self._z @ form.factor

    def iterate(self) -> Iterate:
        """The present point of the program."""
        form, tau = self._form, self._tau
        x = form.origin + form.basis @ self._z / tau
        program, dual = self._program, self._cone.dual() / tau
        slack = program.by_position @ x - program.constant - self._slack_residual / tau
        # What rounding has taken out of the cone must show as a residual.
        slack[program.layout.diagonal] *= self._cone.definite_factors(form.expand(slack))
        return Iterate(x, slack, dual, form.multipliers(x, dual))

    def step(self, iterate: Iterate, residuals: Residuals) -> Step:
        """The next step. Raises Breakdown if there is none."""
        try:
            length = self._advance()
            return Step(self.iterate(), length, length)
        except np.linalg.LinAlgError:
            raise Breakdown from None

    def _advance(self) -> float:
        form, cone = self._form, self._cone
        point, product = cone.point(), self._tau * self._kappa
        mean = (float(point @ point) + product) / self._degree
        misfit = cone.scale(form.expand(self._slack_residual[None]))[0]
        columns = np.hstack([cone.scale(form.matrices), form.factor.T])
        if len(columns) > columns.shape[1] or not np.isfinite(columns).all():
            raise Breakdown
        system = _LeastSquares(columns)

        predictor = self._direction(system, point, misfit, 1.0, -point, -product)
        reach = min(self._longest_step(predictor), 1.0)
        centring = max((1 - reach) ** 2, 1e-3)
        inverse = np.divide(cone.identity, point, out=np.zeros_like(point), where=point != 0)
        aim = centring * mean * inverse - point - cone.second_order(predictor.slack, predictor.dual)
        scalar_aim = centring * mean - product * (1 + predictor.tau * predictor.kappa)
        direction = self._direction(system, point, misfit, 1 - centring, aim, scalar_aim)

        length = min((0.9 + 0.09 * reach) * self._longest_step(direction), 1.0)
        if not length > 1e-8:
            raise Breakdown
        cone.move(length * direction.slack, length * direction.dual)
        self._z = self._z + length * direction.z
        self._tau *= 1 + length * direction.tau
        self._kappa *= 1 + length * direction.kappa
        self._slack_residual = self._slack_residual * (1 - length * (1 - centring))
        self._dual_residual = self._dual_residual * (1 - length * (1 - centring))
        return length

    def _direction(
        self,
        system: _LeastSquares,
        point: Reals,
        misfit: Reals,
        share: float,
        aim: Reals,
        scalar_aim: float,
    ) -> _Direction:
        """Removes a `share` of the residuals, with dS + dY = aim and d(tau kappa) = scalar_aim.

        The direction is t times the iterate plus a rest, with t = dtau / tau. In the equations for
        the rest, A_0 and c give way to L and the residuals, and nothing large has to cancel.
        """
        size, product = len(point), self._tau * self._kappa
        # The first column is the part that is free of t, and the second is the factor of t.
        shares = np.array([share, 1.0])
        sums = np.column_stack([aim, -2 * point])
        g = np.zeros((size + len(self._form.factor), 2))
        g[:size] = sums - np.outer(misfit, shares)
        z, dual = system.solve(g, -np.outer(self._dual_residual, shares))
        dual = dual[:size]
        gap = self._dual_residual @ z - misfit @ dual - point @ g[:size]
        gap -= np.array([scalar_aim, -2 * product]) + shares * ((misfit + point) @ point + product)
        t = float(-gap[0] / gap[1])
        change = dual @ [1, t] + t * point
        return _Direction(
            z @ [1, t] + t * self._z, aim - change, change, t, scalar_aim / product - t
        )

    def _longest_step(self, direction: _Direction) -> float:
        least = self._cone.least_ratio(direction.slack, direction.dual)
        return -1 / min(least, direction.tau, direction.kappa, -1e-3)
