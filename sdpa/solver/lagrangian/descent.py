"""The method from one start: inner problems, with new multipliers and penalties between them."""

from typing import NamedTuple

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.lagrangian import conditions
from sdpa.solver.lagrangian.conditions import Conditions, block_violations, line_violation
from sdpa.solver.lagrangian.inner.function import Lagrangian, Multipliers, Penalties, Trial
from sdpa.solver.lagrangian.inner.newton import Ending, Minimum, Newton, reach
from sdpa.solver.lagrangian.model import Controls, PenaltyRule
from sdpa.solver.lagrangian.program import BilinearProgram
from sdpa.solver.verdicts.dimacs import largest

HORIZON = 1e10  # At so many times the size of the start, or of the data, x has run away.
PULL = 1e-2
FLOOR = 1e-2  # Added to each multiplier, so that an idle constraint is felt before it is hit.
FADING = 0.4  # What an iteration leaves of the pull, the inner tolerance and the floor's square.
GUARD = 2e-2  # Beyond this violation, a guarded descent keeps its linear blocks as they are.
LONGEST_STRIDE = 10.0
MOST_STIFFENINGS = 8
TIGHT = 1e-2  # A tight penalty, as a share of the first.


class Opening(NamedTuple):
    """What a descent starts with.

    `strength` is about the size of the penalty terms, which the pull must match. If that is more
    than 1, the descent is guarded: see `starts.guarded`. The `stride` is that of the first
    Newton steps, and `pull` multiplies the usual one.
    """

    x: Reals
    multipliers: Multipliers
    penalties: Penalties
    strength: float = 1.0
    stride: float = LONGEST_STRIDE
    pull: Reals | float = 1.0


class DescentIterate(NamedTuple):
    """A point in our units, with the estimates of its multipliers.

    In the user's units, `gap` is the distance from the objective to F, and `change` is how far the
    objective moved in the last iteration.
    """

    x: Reals
    multipliers: Multipliers
    conditions: Conditions
    gap: float = 0.0
    change: float = 0.0


class Descent:
    """Call `step` for each iteration.

    Attributes
    ----------
    iterate : Iterate
        The present point.
    penalties : Penalties
        Those of the last inner problem.
    horizon : float
        The size at which x has run away.
    """

    def __init__(
        self, program: BilinearProgram, controls: Controls, newton: Newton, opening: Opening
    ) -> None:
        self._program, self._controls, self._newton = program, controls, newton
        x, self._multipliers, self.penalties, strength, self._stride, pull = opening
        self._pull = PULL * pull
        measured = conditions.measure(program, x, self._multipliers, controls)
        self.iterate = DescentIterate(x, self._multipliers, measured)
        self._first_penalties = self.penalties
        self._is_guarded = strength > 1
        self._level, self._surplus = min(strength, 1.0), max(strength - 1, 0.0)
        self._tolerance = controls.inner_tolerance
        self.horizon = max(HORIZON * max(1.0, largest(x)), 1e3 * program.largest_constant)
        self._leash = 1 + 2 * line_violation(program, program.values(x))
        self._minimum: Minimum | None = None
        self._function: Lagrangian | None = None

    def step(self) -> Ending:
        """Update the multipliers and penalties, solve the inner problem, and tell how it ended."""
        program, x = self._program, self.iterate.x
        if self._minimum and self._minimum.ending is not Ending.limit:
            self._update(self._minimum)
        pull = self._pull * (self._level + self._surplus) / reach(x) ** 2
        for left in reversed(range(MOST_STIFFENINGS)):
            function = Lagrangian(program, self._floored(), self.penalties, x, pull)
            minimum = self._newton.minimise(function, x, self._tolerance, self._stride, self._watch)
            if minimum is None or not left or not self._is_too_soft(minimum):
                break
            self._stiffen()
        if minimum is None or minimum.ending is Ending.escaped:
            return Ending.stuck
        self._minimum, self._function, at = minimum, function, minimum.at
        measured = conditions.measure(program, at.x, minimum.estimates, self._controls)
        gap = abs(at.value + function.constant - at.s[0]) / program.position_scale[0]
        change = abs(measured.objective - self.iterate.conditions.objective)
        self.iterate = DescentIterate(at.x, minimum.estimates, measured, float(gap), change)
        return minimum.ending

    def is_at_minimum(self) -> bool:
        """Whether no direction that the constraints leave open curves down from this point."""
        minimum = self._minimum
        if minimum is None or minimum.hessian is None:
            return False
        return self._newton.is_convex_at(minimum.hessian, minimum.at)

    def lower_point(self) -> Reals | None:
        """A point below this one, along a feasible direction that `is_at_minimum` cannot see."""
        if self._minimum is None or self._function is None:
            return None
        program, at = self._program, self._minimum.at
        direction = self._newton.way_off_corner(self._function.expand(at))
        if direction is None:
            return None
        for length in 0.5 ** np.arange(8):
            s = program.values(x := at.x + length * direction)
            blocks = (float(v.max()) for v in block_violations(program, s))
            if s[0] < at.s[0] and max(line_violation(program, s), 0.0, *blocks) < TIGHT * length:
                return np.asarray(x)
        return None

    def _watch(self, at: Trial) -> Ending | None:
        size = largest(at.x)
        if line_violation(self._program, at.s) > self._leash + 1e-3 * size:
            return Ending.escaped
        return Ending.runaway if size > self.horizon else None

    def _is_too_soft(self, minimum: Minimum) -> bool:
        is_outside = line_violation(self._program, minimum.at.s) > self._leash
        return is_outside and minimum.ending in (Ending.escaped, Ending.runaway)

    def _stiffen(self) -> None:
        """A line's penalty is only quadratic, which a steep or concave objective can overcome."""
        least, first = self._controls.scalar.least, self._program.first_scalar
        self.penalties = self.penalties._replace(lines=np.maximum(self.penalties.lines / 4, least))
        lines = self._multipliers.lines.copy()
        lines[first:] = 4 * np.maximum(lines[first:], 1)
        self._multipliers = self._multipliers._replace(lines=lines)

    def _floored(self) -> Multipliers:
        lines, stacks = self._multipliers
        floor = FLOOR * self._level**0.5
        lines = lines + floor * (np.arange(len(lines)) >= self._program.first_scalar)
        return Multipliers(lines, [U + floor * np.eye(U.shape[1]) for U in stacks])

    def _update(self, minimum: Minimum) -> None:
        violations = block_violations(self._program, minimum.at.s)
        multipliers, penalties = self._moved(minimum.estimates), self._lowered(violations)
        if self._is_guarded:
            self._guard(multipliers.stacks, penalties.stacks, violations)
        self._multipliers, self.penalties = multipliers, penalties
        self._level, self._surplus = FADING * self._level, FADING**3 * self._surplus
        self._stride = min(2 * self._stride, LONGEST_STRIDE)
        # The inner problem need only keep ahead of the constraints and their multipliers.
        self._tolerance = min(FADING * self._tolerance, self.iterate.conditions.gradient_needed)

    def _guard(self, stacks: list[Reals], penalties: list[Reals], violations: list[Reals]) -> None:
        """Amend the blocks' next multipliers and penalties, so that x stays inside once it is.

        Until then the linear blocks are held as they are. A block that has been entered becomes
        tight, with its barrier p^2 U as strong as it was.
        """
        tight, is_outside = (
            TIGHT * self._controls.matrix.first,
            self.iterate.conditions.violation > GUARD,
        )
        for k, (group, U, P) in enumerate(
            zip(self._program.groups, stacks, penalties, strict=True)
        ):
            is_entered = (violations[k] < 0) & (tight < P)
            U *= np.where(is_entered, (P / tight) ** 2, 1.0)
            P[is_entered] = tight
            # Well inside, only p^2 U matters, and a tiny p would just magnify rounding later on.
            before = np.minimum(self.penalties.stacks[k], tight)
            is_inside = (violations[k] < -before) & (before < tight / 10)
            U *= np.where(is_inside, (P / before) ** 2, 1.0)
            P[is_inside] = before[is_inside]
            if is_outside:
                held = ~self._program.is_bilinear_row[group.rows[:, 0]]
                U[held], P[held] = self._multipliers.stacks[k][held], self.penalties.stacks[k][held]

    def _moved(self, estimates: Multipliers) -> Multipliers:
        """The multipliers, moved most of the way to their estimates."""
        first, keep = self._program.first_scalar, self._controls.scalar.restriction
        u, lines = self._floored().lines[first:], estimates.lines.copy()
        lines[first:] = np.clip(lines[first:], keep * self._multipliers.lines[first:], u / keep)
        keep = self._controls.matrix.restriction
        pairs = zip(self._multipliers.stacks, estimates.stacks, strict=True)
        return Multipliers(lines, [W + keep * (U - W) for U, W in pairs])

    def _lowered(self, violations: list[Reals]) -> Penalties:
        """The next penalties. A block's goes at most half way to its violation."""
        controls, firsts = self._controls, self._first_penalties

        def lowered(rule: PenaltyRule, first: Reals, present: Reals) -> Reals:
            rate = (rule.least / np.maximum(first, rule.first)) ** (0.5 / controls.penalty_speed)
            return np.asarray(np.minimum(present, np.maximum(rate * present, rule.least)))

        parts = zip(firsts.stacks, self.penalties.stacks, violations, strict=True)
        return Penalties(
            lowered(controls.scalar, firsts.lines, self.penalties.lines),
            [
                np.maximum(lowered(controls.matrix, first, P), np.minimum((P + v) / 2, 2 * v))
                for first, P, v in parts
            ],
        )
