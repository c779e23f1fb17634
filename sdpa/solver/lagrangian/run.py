"""A solve that pauses after each iteration, and starts again where a descent leads nowhere."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver import hardware
from sdpa.solver.lagrangian import conditions, duals, starts
from sdpa.solver.lagrangian.attempt import NEAR, Attempt, is_within_tolerances
from sdpa.solver.lagrangian.descent import Descent, DescentIterate, Opening
from sdpa.solver.lagrangian.inner.function import Multipliers
from sdpa.solver.lagrangian.inner.newton import Newton
from sdpa.solver.lagrangian.model import (
    BilinearModel,
    BilinearVerdict,
    Controls,
    Counts,
    Duals,
    OutOfTime,
)
from sdpa.solver.lagrangian.program import BilinearProgram

FAR = 30.0  # A start that violates a constraint by more, in our units, is not near any solution.
SHORTEST_DESCENT = 20  # No new start is made with fewer iterations left.
ENDLESS = 1e4  # By so many times its size the objective must fall, to be called unbounded.


class BilinearReport(NamedTuple):
    """A point in the user's units, with what `DescentIterate` tells of it."""

    x: Reals
    duals: Duals
    objective: float
    gap: float
    change: float


class _Result(NamedTuple):
    iterate: DescentIterate
    is_minimum: bool = False

    def rank(self) -> tuple[int, float]:
        """A minimum goes before a point that is only feasible, and that before one that is not."""
        measured = self.iterate.conditions
        if self.is_minimum or measured.feasibility_excess <= NEAR:
            return int(not self.is_minimum), measured.objective
        return 2, measured.violation


class BilinearRun:
    """One solve. Call `step` until `verdict` is set, then `report`.

    Attributes
    ----------
    iteration, restarts : int
        The iterations taken, and the new starts made.
    latest : Conditions
        Those of the last iteration's point, which need not be the best.
    counts : Counts
        The work done.

    Raises
    ------
    NagMemoryError
        From the constructor, if the problem is too big.
    """

    def __init__(
        self, model: BilinearModel, controls: Controls, x: Reals, given: Duals | None = None
    ) -> None:
        self._model, self._controls = model, controls
        self.iteration = self.restarts = 0
        self.counts = Counts()
        self._results: list[_Result] = []
        self._verdicts: list[BilinearVerdict] = []
        self._lower_point: Reals | None = None
        self._seconds_left = controls.time_limit
        with self._working():
            self._program = program = BilinearProgram(model, controls)
            self._newton = Newton(program, controls, self.counts)
            x = x / program.variable_scale
            opening = starts.plain(program, controls, x)
            self._penalties = opening.penalties
            multipliers = None if given is None else duals.from_user(program, given)
            self._start = self._iterate = self._measured(x, multipliers or opening.multipliers)
            self.latest = self._start.conditions
            self._given = multipliers
            self._attempt: Attempt | None = None
            self.verdict: BilinearVerdict | None = self._verdict_at_start() or self._limit_reached()

    @property
    def is_sparse(self) -> bool:
        """Whether the Hessian is."""
        return self._newton.assembler.is_sparse

    @property
    def least_penalties(self) -> tuple[float, float]:
        """Of the scalar constraints and of the matrix constraints, or 0 if there is none."""
        lines, stacks = self._penalties
        scalar = lines[1:].min() if len(lines) > 1 else 0.0
        return float(scalar), float(min((P.min() for P in stacks), default=0.0))

    def step(self) -> None:
        """Take one iteration. Ctrl-C ends the solve, and is not passed on."""
        try:
            with self._working():
                self.verdict = self.verdict or self._iterate_once() or self._limit_reached()
        except OutOfTime:
            self._settle_on_the_best()
            self.verdict = BilinearVerdict.time_limit
        except KeyboardInterrupt:
            self.stop()

    def stop(self) -> None:
        """End the solve as ``interrupted``, unless it has ended."""
        self.verdict = self.verdict or BilinearVerdict.interrupted

    def report(self) -> BilinearReport:
        """The latest point, or the best if the solve ran to its end. If it is ``plainly``
        infeasible or unbounded the objective is infinite, and in the latter case x is a ray."""
        x, multipliers, measured, gap, change = self._iterate
        endless = {
            BilinearVerdict.plainly_infeasible: math.inf,
            BilinearVerdict.plainly_unbounded: -math.inf,
        }
        objective = endless.get(self.verdict or BilinearVerdict.optimal, measured.objective)
        with np.errstate(all="ignore"):
            x, found = x * self._program.variable_scale, duals.to_user(self._program, multipliers)
        return BilinearReport(x, found, objective, gap, change)

    def _verdict_at_start(self) -> BilinearVerdict | None:
        if not math.isfinite(self.latest.objective):
            return BilinearVerdict.unusable_start
        if conditions.is_plainly_infeasible(self._program, self._controls):
            return BilinearVerdict.plainly_infeasible
        ray = conditions.free_ray(self._program)
        if ray is not None and self.latest.feasibility_excess <= 1:
            self._iterate = self._measured(ray)
            return BilinearVerdict.plainly_unbounded
        return self._feasible_enough()

    def _feasible_enough(self) -> BilinearVerdict | None:
        """With no objective, any feasible point is a solution, and its multipliers are 0."""
        if self._program.has_objective or self.latest.feasibility_excess > 1:
            return None
        self._iterate = self._measured(self._iterate.x)
        self.latest = self._iterate.conditions
        return BilinearVerdict.optimal

    def _iterate_once(self) -> BilinearVerdict | None:
        if (attempt := self._attempt or self._next_attempt()) is None:
            self._verdicts.append(BilinearVerdict.infeasible)
            return self._last_word()
        is_hasty = not (self.restarts or self._program.has_linear_constraints) and self._has_time()
        verdict = attempt.step(is_hasty)
        self._attempt, self.iteration = attempt, self.iteration + 1
        self._iterate, self._penalties = attempt.descent.iterate, attempt.descent.penalties
        self.latest = self._iterate.conditions
        if self._feasible_enough():
            return BilinearVerdict.optimal
        if verdict is None:
            return None
        result = _Result(attempt.minimum or self._iterate, attempt.minimum is not None)
        if verdict is BilinearVerdict.unbounded:
            verdict, far = self._judge_runaway(attempt.descent.horizon)
            if verdict is BilinearVerdict.unbounded:
                self._iterate = far
                return verdict
            result = _Result(far)
        self._attempt = None
        is_new = all(_is_below(result, earlier) for earlier in self._results if earlier.is_minimum)
        self._results.append(result)
        self._verdicts.append(verdict)
        if result.is_minimum and is_new and self._has_time():
            self._lower_point = attempt.descent.lower_point()
            if self._lower_point is not None:
                return None
        return None if self._is_worth_restarting(result, verdict) else self._last_word()

    def _is_worth_restarting(self, result: _Result, verdict: BilinearVerdict) -> bool:
        is_convex = self._program.has_linear_constraints
        if self.restarts >= (1 if is_convex else len(starts.RESTARTS)) or not self._has_time():
            return False
        start, end = self._start.conditions, result.iterate.conditions
        if result.is_minimum:  # One that is worse than a feasible start is not what was meant.
            margin = 1e-4 * (abs(start.objective) + 1 / self._program.position_scale[0])
            is_worse = start.feasibility_excess <= 1 and end.objective > start.objective + margin
            return bool(is_worse) and not self.restarts
        if self.restarts and end.feasibility_excess <= 1:  # The start was not at fault.
            return False
        return not (is_convex and verdict is BilinearVerdict.infeasible)

    def _has_time(self) -> bool:
        return self.iteration + SHORTEST_DESCENT <= self._controls.max_iterations

    def _first_opening(self) -> Opening:
        """From zero, or from far outside, the plain one. Any other start is taken to be meant."""
        program, controls, x = self._program, self._controls, self._start.x
        if not (self._given or (x.any() and self._start.conditions.violation <= FAR)):
            return starts.plain(program, controls, x)
        if not (self._given or starts.is_close(program, x)):
            part = starts.constraints_of(self._model, program, controls, linear_only=False)
            if (close := starts.projection(part, controls, self.counts, x)) is None:
                return starts.plain(program, controls, x)
            x = close
        return starts.nearby(program, controls, x, self._given)

    def _next_attempt(self) -> Attempt | None:
        """None if even the linear constraints cannot be met."""
        if not self._results:
            return self._attempted(self._first_opening())
        if self._lower_point is not None:
            x, self._lower_point = self._lower_point, None
            return self._attempted(starts.nearby(self._program, self._controls, x, None))
        restart = starts.RESTARTS[self.restarts]
        x = restart.scattered(self._start.x, self.restarts)
        if self.restarts or self._start.conditions.violation or not x.any():
            x, is_met = self._feasible_point(x, linear_only=True)
            if is_met is False:
                return None
        self.restarts += 1
        return self._attempted(starts.guarded(self._program, self._controls, x, restart))

    def _judge_runaway(self, horizon: float) -> tuple[BilinearVerdict, DescentIterate]:
        """Unbounded, if a point out there is truly feasible and its objective is still far down."""
        is_met: bool | None
        x, is_met = self._iterate.x, self.latest.feasibility_excess <= 1
        if not is_met:
            x, is_met = self._feasible_point(x, linear_only=False)
        start, end = (self._program.values(point)[0] for point in (self._start.x, x))
        if is_met and np.abs(x).max() > horizon / 100 and end < -ENDLESS * (1 + abs(start)):
            return BilinearVerdict.unbounded, self._measured(x)
        if not is_met:
            x, is_met = self._feasible_point(self._start.x, linear_only=False)
        return (
            BilinearVerdict.infeasible if is_met is False else BilinearVerdict.stalled,
            self._measured(x),
        )

    def _limit_reached(self) -> BilinearVerdict | None:
        if self.iteration < self._controls.max_iterations:
            return None
        self._settle_on_the_best()
        return BilinearVerdict.iteration_limit

    def _settle_on_the_best(self) -> None:
        if self._attempt:
            minimum = self._attempt.minimum
            self._results.append(_Result(minimum or self._iterate, minimum is not None))
        self._iterate = min(self._results or [_Result(self._start)], key=_Result.rank).iterate

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Runs the clock. Overflow is no error here: values are checked where it matters."""
        self.counts.deadline = time.perf_counter() + self._seconds_left
        try:
            with hardware.blas.held(), np.errstate(all="ignore"):
                yield
        finally:
            self._seconds_left = self.counts.deadline - time.perf_counter()

    def _last_word(self) -> BilinearVerdict:
        """Settle on the best result of all attempts."""
        best = min([*self._results, _Result(self._start)], key=_Result.rank)
        self._iterate = best.iterate
        if best.is_minimum:
            is_solution = is_within_tolerances(best.iterate, self._controls)
            return BilinearVerdict.optimal if is_solution else BilinearVerdict.near_optimal
        if (
            best.iterate.conditions.feasibility_excess > NEAR
            and BilinearVerdict.infeasible in self._verdicts
        ):
            return BilinearVerdict.infeasible
        return (
            BilinearVerdict.inner_failure
            if self._verdicts[-1] is BilinearVerdict.inner_failure
            else BilinearVerdict.stalled
        )

    def _attempted(self, opening: Opening) -> Attempt:
        return Attempt(
            Descent(self._program, self._controls, self._newton, opening), self._controls
        )

    def _feasible_point(self, x: Reals, *, linear_only: bool) -> tuple[Reals, bool | None]:
        part = starts.constraints_of(self._model, self._program, self._controls, linear_only)
        return starts.feasible_point(
            part, self._controls, self.counts, x, 1.0 if linear_only else 1e-4
        )

    def _measured(self, x: Reals, multipliers: Multipliers | None = None) -> DescentIterate:
        multipliers = multipliers or duals.uniform(self._program, 0.0)
        measured = conditions.measure(self._program, x, multipliers, self._controls)
        return DescentIterate(x, multipliers, measured)


def _is_below(result: _Result, other: _Result) -> bool:
    objective = other.iterate.conditions.objective
    return result.iterate.conditions.objective < objective - 1e-6 * (1 + abs(objective))
