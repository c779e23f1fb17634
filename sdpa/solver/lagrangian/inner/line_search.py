"""How far to go along a path x + t d + t^2 e."""

import math
from typing import NamedTuple

from sdpa.arrays import Reals
from sdpa.solver.lagrangian.inner.function import Lagrangian, Trial
from sdpa.solver.lagrangian.model import Counts

# A step must gain at least the first share of what the slope promises. Goldstein's rule also
# lengthens one that gains more than the second.
LEAST_GAIN, MOST_GAIN = 0.05, 0.6
MOST_CUTS, MOST_DOUBLINGS = 60, 6


class Path(NamedTuple):
    """F along it is taken to change by slope t + curvature t^2."""

    direction: Reals
    correction: Reals | float
    slope: float
    curvature: float = 0.0


def search(
    function: Lagrangian, start: Trial, path: Path, mode: str, longest: float, counts: Counts
) -> tuple[Trial, float] | None:
    """The point that the rule `mode` takes, with its t <= `longest`, or None if no step will do."""

    def attempt(t: float) -> tuple[Trial | None, float]:
        """The point, and the share of the promised gain that it has."""
        counts.values += 1
        counts.line_search_steps += 1
        trial = function.trial(start.x + t * (path.direction + t * path.correction))
        promised = t * (path.slope + t * path.curvature)
        return trial, (trial.value - start.value) / promised if trial and promised else -math.inf

    t = min(1.0, longest)
    for _ in range(MOST_CUTS):
        trial, gain = attempt(t)
        if trial and (gain >= LEAST_GAIN or mode == "Fullstep"):
            break
        # The least of the parabola through what is known, kept within reason.
        t *= max(0.2, 0.5 / (1 - gain)) if trial else 0.4
    else:
        return None
    if mode == "Goldstein" and t == 1:
        for _ in range(MOST_DOUBLINGS):
            if gain <= MOST_GAIN or 2 * t > longest:
                break
            further, gain = attempt(2 * t)
            if further is None or further.value >= trial.value:
                break
            trial, t = further, 2 * t
    return trial, t
