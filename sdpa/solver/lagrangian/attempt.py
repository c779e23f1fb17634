"""Follows one descent, and tells when it has arrived or leads nowhere."""

import math

from sdpa.solver.lagrangian.descent import GUARD, Descent, DescentIterate
from sdpa.solver.lagrangian.inner.newton import Ending
from sdpa.solver.lagrangian.model import BilinearVerdict, Controls
from sdpa.solver.lagrangian.starts import DOUBTFUL, HOPELESS

NEAR = 100.0  # A minimum that misses the relative tolerances by no more than this is usable.
PATIENCE, HASTY_PATIENCE = 12, 5  # The iterations that may pass without progress.
MOST_INNER_FAILURES = 8  # In a row.


class Attempt:
    """Call `step` until it gives a verdict. ``unbounded`` means only that x has run away.

    Attributes
    ----------
    minimum : Iterate or None
        The best point so far that is a minimum to within `NEAR`.
    """

    def __init__(self, descent: Descent, controls: Controls) -> None:
        self.descent, self._controls = descent, controls
        self.minimum: DescentIterate | None = None
        self._least_excess = math.inf
        self._idle = self._failures = self._outside = 0

    def step(self, is_hasty: bool) -> BilinearVerdict | None:
        """Take one iteration. A hasty attempt gives up early, since a safer one is to follow."""
        ending = self.descent.step()
        iterate = self.descent.iterate
        now, is_solution = iterate.conditions, is_within_tolerances(iterate, self._controls)
        is_better = is_solution or not self.minimum or now.excess < self.minimum.conditions.excess
        if now.relative_excess <= NEAR and is_better and self.descent.is_at_minimum():
            self.minimum = iterate
            if is_solution:
                return BilinearVerdict.optimal
        self._failures = 0 if ending in (Ending.solved, Ending.crawling) else self._failures + 1
        self._outside = self._outside + 1 if now.violation > GUARD / 10 else 0
        self._idle += 1
        if now.excess < 0.7 * self._least_excess:
            self._least_excess, self._idle = now.excess, 0
        verdict = self._failure(ending, now.resistance, is_hasty)
        return BilinearVerdict.near_optimal if verdict and self.minimum else verdict

    def _failure(self, ending: Ending, resistance: float, is_hasty: bool) -> BilinearVerdict | None:
        if ending is Ending.runaway:
            return BilinearVerdict.unbounded
        if resistance > (DOUBTFUL if is_hasty else HOPELESS):
            return BilinearVerdict.infeasible
        if self._failures >= MOST_INNER_FAILURES:
            return BilinearVerdict.inner_failure
        is_dragging = is_hasty and min(self._outside, self._idle) >= HASTY_PATIENCE
        is_slow = ending is Ending.limit or (ending is Ending.crawling and self._idle > 0)
        is_dragging |= is_hasty and is_slow and self._outside > 0
        if self._idle >= PATIENCE or is_dragging:
            return BilinearVerdict.infeasible if resistance > DOUBTFUL else BilinearVerdict.stalled
        return None


def is_within_tolerances(iterate: DescentIterate, controls: Controls) -> bool:
    limit = controls.precision_tolerance * (1 + abs(iterate.conditions.objective))
    return iterate.conditions.excess <= 1 and max(iterate.gap, iterate.change) <= limit
