"""The best iterate so far, and whether the iteration is still getting anywhere."""

import math
from collections.abc import Iterable

import numpy as np

from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.model import Settings
from sdpa.solver.presolve.program import Iterate

NEAR = 1000  # A point within this many times the tolerances is near optimal.
PATIENCE = 9  # So many iterations may pass with no gain.


class Record:
    """Ranks iterates by their `excess`: the worst ratio of a DIMACS error to its tolerance."""

    def __init__(self, settings: Settings, first: Iterate) -> None:
        self._settings = settings
        self.best, self.least_excess = first, math.inf
        self.begin_again()

    def begin_again(self) -> None:
        """Judge progress afresh, as after a new start. The best iterate stays."""
        self._lows = np.full(4, math.inf)
        self._idle = 0

    @property
    def is_near(self) -> bool:
        return self.least_excess <= NEAR

    @property
    def is_stuck(self) -> bool:
        return self._idle >= PATIENCE

    def excess(self, residuals: Residuals) -> float:
        """At most 1 if the iterate meets the tolerances."""
        return max(
            residuals.gap / self._settings.gap_tolerance,
            residuals.primal_error / self._settings.feasibility_tolerance,
            residuals.dual_error / self._settings.optimality_tolerance,
        )

    def note(
        self, iterate: Iterate, residuals: Residuals, ray_errors: Iterable[float], is_noisy: bool
    ) -> None:
        """Take in an iterate. `is_noisy` says that rounding spoilt the step that led to it."""
        excess = self.excess(residuals)
        if excess < self.least_excess:
            self.best, self.least_excess = iterate, excess
        # A falling tr(S Y) is a gain only while it is a real part of what is wrong.
        worst = max(residuals.gap, residuals.primal_error, residuals.dual_error)
        matters = residuals.complementarity > 0.3 * min(worst, 1e-3) * residuals.objective_size
        measures = np.array(
            [excess, residuals.complementarity if matters else math.inf, *ray_errors]
        )
        is_lower = measures < 0.9 * self._lows
        self._lows[is_lower] = measures[is_lower]
        self._idle = 0 if is_lower.any() else self._idle + (3 if is_noisy and self.is_near else 1)
