"""How far an iterate is from a solution, and how near to a certificate that there is none."""

import math

from sdpa.solver.presolve.program import Iterate, Program
from sdpa.solver.verdicts.dimacs import norm


class Residuals:
    """What keeps an iterate from being optimal.

    Attributes
    ----------
    slack, equalities, dual : ndarray
        sum x_i A_i - A_0 - S, then f - E x, then c + H x - E'w - (tr(A_i Y))_i.
    complementarity : float
        tr(S Y).
    primal_error, dual_error, gap : float
        DIMACS errors 3, 1, and the larger of 5 and 6.
    """

    def __init__(self, program: Program, iterate: Iterate) -> None:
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

        self.primal_error = math.hypot(
            norm(self.slack * program.slack_weights),
            norm(self.equalities * program.equality_weights),
        )
        self.dual_error = norm(self.dual * program.dual_weights)
        self.objective_size = 1 + abs(self.objective) + abs(self.dual_objective)
        # Error 6 must also hold for a user who works the slack out from x.
        recomputed = self.complementarity + float(self.slack @ self.sampled_dual)
        gaps = self.objective - self.dual_objective, self.complementarity, recomputed
        self.gap = max(map(abs, gaps)) / self.objective_size

    @property
    def are_finite(self) -> bool:
        return math.isfinite(self.primal_error + self.dual_error + self.gap + self.objective_size)
