"""A solve that pauses after each iteration."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Reals
from sdpa.solution import Solution, Status
from sdpa.solver import hardware
from sdpa.solver.interior import starting_point
from sdpa.solver.interior.best_iterate import NEAR, Record
from sdpa.solver.interior.cone.whole import Cone
from sdpa.solver.interior.newton.system import Breakdown, NewtonSystem
from sdpa.solver.interior.predictor_corrector import Step, Stepper
from sdpa.solver.interior.ray_watch import RayWatch
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.model import Model, Settings, Start
from sdpa.solver.presolve import memory_needs
from sdpa.solver.presolve.program import Iterate
from sdpa.solver.presolve.reduction import Presolved
from sdpa.solver.progress import Progress
from sdpa.solver.verdicts import dimacs
from sdpa.solver.verdicts.dimacs import Point, Quality

WARM_ITERATIONS = 20  # A hint that has not paid off by then is given up.
SECOND_START = 1e4  # How much larger the start is after a stall,
ROUGH_ERROR = 1e-4  # if that left a DIMACS error above this.
LARGEST_POLISHED = 10_000  # The entries of Y and of the Schur matrix, together.


class Outcome(NamedTuple):
    """How a solve ended. A certificate has no quality."""

    status: Status
    point: Point | None = None
    quality: Quality | None = None


class Run:
    """One solve. Call `step` until `status` is set, then `result`.

    While paused it holds nothing but memory.

    Attributes
    ----------
    progress : Progress
        The state of the present iterate.
    presolve : str
        As in the solution.

    Raises
    ------
    NagMemoryError
        From the constructor, if the problem is too big.
    """

    def __init__(self, model: Model, settings: Settings, start: Start | None = None) -> None:
        self._settings = settings
        self._seconds = self._clock_origin = 0.0
        self._outcome: Outcome | None = None
        self._boosts = [SECOND_START]
        self._is_warm = False
        self.presolve = ""
        with self._working():
            memory_needs.check_model(model)
            self._presolved = Presolved(model, settings)
            self._program = program = self._presolved.program
            threads, taken = hardware.blas.allowed(), memory_needs.check_program(model, program)
            self._cone = Cone(program, threads)
            self._system = NewtonSystem(program, self._cone, threads, taken)
            self._stepper = Stepper(program, self._cone, self._system)
            self._rays = RayWatch(self._presolved)
            self._move_to(Step(self._first_iterate(start)), 0)
            self._record = Record(settings, self._iterate)
            if self._presolved.verdict:
                self._outcome = Outcome(*self._presolved.verdict)
            self._outcome = self._outcome or self._judge(is_noisy=False) or self._limit_reached()

    @property
    def status(self) -> Status | None:
        """Why the solve ended, or None while it can go on."""
        return self._outcome.status if self._outcome else None

    def step(self) -> Progress:
        """Take one iteration. Ctrl-C ends the solve, and is not passed on."""
        try:
            with self._working():
                self._outcome = self._outcome or self._iterate_once() or self._limit_reached()
        except KeyboardInterrupt:
            self.stop()
        return self.progress

    def stop(self) -> None:
        """End the solve as ``interrupted``, unless it has ended."""
        self._outcome = self._outcome or Outcome(Status.interrupted)

    def result(self) -> tuple[Solution, Reals]:
        """The solution, certificate or best iterate so far, and the equalities' multipliers."""
        status, point, quality = self._outcome or Outcome(Status.unknown)
        if point is None:
            with self._working():
                point, quality = self._measure(self._record.best)
        split = self._presolved.storage.split
        endless = math.inf if status is Status.infeasible else -math.inf
        solution = Solution(
            x=point.x,
            status=status,
            objective=quality.objective if quality else endless,
            dual_objective=quality.dual_objective if quality else endless,
            slack=None if point.slack is None else split(point.slack),
            dual=None if point.dual is None else split(point.dual),
            dimacs=quality.errors if quality else None,
            iterations=self.progress.iteration,
            seconds=self._seconds,
        )
        return solution, point.multipliers

    def _iterate_once(self) -> Outcome | None:
        try:
            step = self._stepper.step(self._iterate, self._residuals)
            self._move_to(step, self.progress.iteration + 1)
        except Breakdown:
            return self._give_up()
        if outcome := self._judge(step.is_noisy):
            return outcome
        is_overdue = self._is_warm and self.progress.iteration >= WARM_ITERATIONS
        if self._record.is_stuck or (is_overdue and not self._record.is_near):
            return self._give_up()
        return None

    def _judge(self, is_noisy: bool) -> Outcome | None:
        """Whether the present iterate is a solution or a certificate."""
        iterate, residuals = self._iterate, self._residuals
        if not residuals.are_finite:
            return self._give_up()
        verdict = self._rays.observe(iterate, residuals)
        self._record.note(iterate, residuals, self._rays.errors.values(), is_noisy)
        if self._record.excess(residuals) <= 1:
            point, quality = self._measure(self._polished())
            if self._settings.excess(quality.errors) <= 1:
                return Outcome(Status.optimal, point, quality)
        return Outcome(*verdict) if verdict else None

    def _limit_reached(self) -> Outcome | None:
        if self.progress.iteration >= self._settings.max_iterations:
            return Outcome(Status.iteration_limit)
        limit = self._settings.time_limit
        is_late = limit is not None and time.perf_counter() - self._clock_origin >= limit
        return Outcome(Status.time_limit) if is_late else None

    def _give_up(self) -> Outcome | None:
        """End the solve, or start again if this start may have been at fault."""
        if verdict := self._rays.last_word():
            return Outcome(*verdict)
        point, quality = self._measure(self._record.best)
        is_near = self._settings.excess(quality.errors) <= NEAR
        is_rough = not (is_near or np.abs(quality.errors).max() <= ROUGH_ERROR)
        if not (self._is_warm or (is_rough and self._boosts)):
            return Outcome(Status.near_optimal if is_near else Status.stalled, point, quality)
        boost = 1.0 if self._is_warm else self._boosts.pop()
        self._is_warm = False
        self._record.begin_again()
        self._system.begin_again()
        self._move_to(Step(self._cold_iterate(None, boost)), self.progress.iteration)
        return None

    def _first_iterate(self, start: Start | None) -> Iterate:
        presolved = self._presolved
        if start is None:
            return self._cold_iterate(None, 1.0)
        if point := starting_point.hinted_point(presolved, start):
            quality = dimacs.measure(presolved.model, presolved.storage, point)
            if self._settings.excess(quality.errors) <= 1:
                self._outcome = Outcome(Status.optimal, point, quality)
                return presolved.to_iterate(point)
            error = float(np.abs(quality.errors).max())
            hint = presolved.to_iterate(point)
            if iterate := starting_point.warm_start(self._program, self._cone, hint, error):
                self._is_warm = True
                return iterate
        return self._cold_iterate(presolved.to_program(start.x), 1.0)

    def _cold_iterate(self, x: Reals | None, boost: float) -> Iterate:
        iterate = starting_point.cold_start(self._program, x, boost)
        if not (
            self._cone.factorise_slack(iterate.slack) and self._cone.factorise_dual(iterate.dual)
        ):
            self._outcome = Outcome(Status.stalled)  # The data are at the edge of overflow.
        return iterate

    def _move_to(self, step: Step, iteration: int) -> None:
        residuals = Residuals(self._program, step.iterate)
        self._iterate, self._residuals = step.iterate, residuals
        self.progress = Progress(
            iteration=iteration,
            objective=residuals.objective,
            dual_objective=residuals.dual_objective,
            gap=residuals.gap,
            primal_infeasibility=residuals.primal_error,
            dual_infeasibility=residuals.dual_error,
            primal_step=step.primal,
            dual_step=step.dual,
            seconds=time.perf_counter() - self._clock_origin,
        )

    def _polished(self) -> Iterate:
        """A small problem's solution, centred.

        Off the central path, x and Y can be wrong by the square root of the gap; on it, by the gap.
        """
        program, best = self._program, self._iterate
        if not len(program.layout.orders) or len(best.dual) + len(best.x) ** 2 > LARGEST_POLISHED:
            return best
        with suppress(Breakdown):
            for _ in range(3):
                step = self._stepper.centre(self._iterate, self._residuals)
                self._iterate, self._residuals = step.iterate, Residuals(program, step.iterate)
                if not self._record.excess(self._residuals) <= 1:
                    break
                best = self._iterate
        return best

    def _measure(self, iterate: Iterate) -> tuple[Point, Quality]:
        presolved = self._presolved
        point = presolved.to_user(iterate)
        return point, dimacs.measure(presolved.model, presolved.storage, point, definite=True)

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Runs the clock. Overflow is no error here: values are checked where it matters."""
        self._clock_origin = time.perf_counter() - self._seconds
        try:
            with hardware.blas.held(), np.errstate(all="ignore"):
                yield
        finally:
            self._seconds = time.perf_counter() - self._clock_origin
