"""Looks for a way down from a point where inequalities hold with next to no multiplier.

The penalty of such an inequality curves up both ways, and so hides a feasible direction that curves
down. To rule one out is NP-hard. This search frees them all, and holds again those that the
steepest direction violates most, until that direction is feasible or none is left.
"""

from collections.abc import Callable

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.lagrangian.inner.function import Expansion
from sdpa.solver.lagrangian.program import BilinearProgram
from sdpa.solver.model import Mask

WEAK = 1e-2  # In our units, for both the slack and the multiplier.
HELD_SHARE = 0.5  # Of the worst violation.
MOST_PASSES, MOST_ROUNDS = 8, 16


def feasible_way_down(
    program: BilinearProgram, here: Expansion, way_down: Callable[[Expansion], Reals | None]
) -> Reals | None:
    """`way_down` gives a direction of negative curvature for an expansion, if it has one."""
    slack = here.at.s[: program.lines]
    is_weak = (slack < WEAK) & (here.estimates.lines < WEAK)
    is_weak[: program.first_scalar] = False
    if not is_weak.any():
        return None

    def freed(is_free: Mask) -> tuple[Reals, Reals] | None:
        """The direction, and the slopes of the free inequalities along it."""
        stiffness = np.where(is_weak, np.where(is_free, 0.0, WEAK**-4), here.stiffness)
        if (direction := way_down(here._replace(stiffness=stiffness))) is None:
            return None
        return direction, program.slope(here.jacobian, direction)[: program.lines] * is_free

    if (first := freed(is_weak)) is None:
        return None
    # Each pass leaves one inequality for certain, which settles the direction's sign.
    for left in np.argsort(-np.abs(first[1]))[: min(MOST_PASSES, np.count_nonzero(is_weak))]:
        is_free, found = is_weak.copy(), first
        for _ in range(MOST_ROUNDS):
            direction, slopes = (part * (np.sign(found[1][left]) or 1) for part in found)
            if slopes.min() >= -1e-6 * np.abs(direction).max():
                return direction
            is_free &= slopes > slopes.min() * HELD_SHARE
            if (again := freed(is_free)) is None:
                break
            found = again
    return None
