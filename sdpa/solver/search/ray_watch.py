"""Proofs that a problem has no solution, read off iterates that run away."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sdpa.arrays import Reals
from sdpa.solution import Status
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.model import Mask
from sdpa.solver.presolve.program import Iterate, Program
from sdpa.solver.presolve.reduction import Presolved
from sdpa.solver.verdicts import certificates
from sdpa.solver.verdicts.certificates import Strength
from sdpa.solver.verdicts.dimacs import Point, largest, norm

SUSPICIOUS = 1e-6  # From this error in the norm on, an iterate is checked entry by entry.
CUTS = (1e-12, 1e-9, 1e-6, 1e-3)


class RayWatch:
    """Follows the iterates, and keeps the best ray.

    Attributes
    ----------
    errors : dict
        For ``infeasible`` and ``unbounded``, the last iterate's rough error as a proof of that.
    suspicion : Status or None
        The verdict that the iterates have pointed to, proved or not.
    """

    def __init__(self, presolved: Presolved) -> None:
        self._presolved = presolved
        self.errors: dict[Status, float] = {}
        self.suspicion: Status | None = None
        self._best: Point | None = None
        self._strength = Strength()

    @property
    def is_running(self) -> bool:
        """Whether the last iterate looks like a ray."""
        return min(self.errors.values()) <= SUSPICIOUS

    def observe(self, iterate: Iterate, residuals: Residuals) -> None:
        program = self._presolved.program
        self.errors = {
            Status.infeasible: _infeasibility_error(program, iterate, residuals),
            Status.unbounded: _unboundedness_error(program, residuals),
        }
        for status, error in self.errors.items():
            if error <= SUSPICIOUS:
                self.suspicion = status
                for ray in self._rays(status, iterate):
                    self.offer(ray)

    def offer(self, ray: Point) -> None:
        """Keep the ray if it is the best so far."""
        found = certificates.strength(self._presolved.model, self._presolved.storage, ray)
        if found.holds(self._strength.error):
            self._best, self._strength = ray, found

    def proof(self, tolerance: float) -> Point | None:
        """The best ray, if its error is within the tolerance."""
        return self._best if self._strength.holds(tolerance) else None

    def _rays(self, status: Status, iterate: Iterate) -> Iterator[Point]:
        """The iterate, less the parts that stay behind as it runs away: they never cancel."""
        presolved, layout = self._presolved, self._presolved.program.layout
        if status is Status.unbounded:
            for kept in _leading(np.abs(iterate.x)):
                x = presolved.to_variables(iterate.x * kept)
                yield Point(x, None, None, np.zeros_like(presolved.model.equality_parts[1]))
            return
        diagonal = iterate.dual[layout.full_index[layout.diagonal]]
        rows, columns = layout.full_ends()
        for kept in _leading(np.concatenate([diagonal, np.abs(iterate.multipliers)])):
            dual = iterate.dual * (kept[rows] & kept[columns])
            part = replace(
                iterate, dual=dual, multipliers=iterate.multipliers * kept[len(diagonal) :]
            )
            yield replace(presolved.to_user(part), slack=None)


def _leading(sizes: Reals) -> Iterator[Mask]:
    """All of the values, and then ever fewer of the largest."""
    count = len(sizes) + 1
    for cut in (0.0, *CUTS):
        kept = sizes >= cut * largest(sizes)
        if np.count_nonzero(kept) < count:
            count = int(np.count_nonzero(kept))
            yield kept


def _infeasibility_error(program: Program, iterate: Iterate, residuals: Residuals) -> float:
    """The error of (Y, w) as a proof that no x is feasible.

    A feasible x has tr(A_0 Y) + f'w <= x'((tr(A_i Y))_i + E'w). So with an error e, it would be
    1/e times as large as the equilibrated A_0 and f. The present x must be far from that.
    """
    if not residuals.bound > max(2 * float(iterate.x @ residuals.forces), 0):
        return math.inf
    return norm(residuals.forces) * program.constant_range.usual / residuals.bound


def _unboundedness_error(program: Program, residuals: Residuals) -> float:
    """The error of x as a ray that lowers the cost and harms no constraint.

    sum x_i A_i differs from the positive definite S by A_0 and the slack's residual. The present
    Y must be far from showing a bound on the cost.
    """
    if not residuals.linear_cost < min(2 * residuals.bound, 0):
        return math.inf
    harm = norm((program.constant + residuals.slack)[~program.is_idle])
    harm += norm(program.targets - residuals.equalities)
    if program.hessian is not None:
        harm += norm(residuals.curvature * program.curvature_weights)
    return harm * program.cost_range.usual / -residuals.linear_cost
