"""A solve that pauses after each iteration."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from sdpa.arrays import Reals
from sdpa.solution import Solution, Status
from sdpa.solver import hardware
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.model import Model, Settings, Start
from sdpa.solver.presolve import memory_needs
from sdpa.solver.progress import Progress
from sdpa.solver.search.attempts import Attempts
from sdpa.solver.search.outcome import Outcome, Tally
from sdpa.solver.search.plan import PLAN
from sdpa.solver.search.strategy import Strategy, first_face


class Run:
    """One solve. Call `step` until `status` is set, then `result`.

    While paused it holds nothing but memory.

    Attributes
    ----------
    presolve : str
        As in the solution.

    Raises
    ------
    NagMemoryError
        From the constructor, if the problem is too big.
    """

    def __init__(self, model: Model, settings: Settings, start: Start | None = None) -> None:
        self._tally = Tally(settings)
        self._seconds = 0.0
        self._outcome: Outcome | None = None
        self._is_interrupted = False
        with self._working():
            memory_needs.check_model(model)
            self._storage = Storage(model.block_sizes)
            self._strategy = Strategy(
                PLAN, Attempts(first_face(model), settings, self._tally, start)
            )
            self.presolve = self._strategy.presolve_line()
            self._steps = self._strategy.search()
            self._resume()

    @property
    def status(self) -> Status | None:
        """Why the solve ended, or None while it can go on."""
        if self._outcome:
            return self._outcome.status
        return Status.interrupted if self._is_interrupted else None

    @property
    def progress(self) -> Progress:
        """The state of the present iterate."""
        return self._tally.progress

    def step(self) -> Progress:
        """Take one iteration. Ctrl-C ends the solve, and is not passed on."""
        try:
            if self.status is None:
                with self._working():
                    self._resume()
        except KeyboardInterrupt:
            self.stop()
        return self.progress

    def stop(self) -> None:
        """End the solve as ``interrupted``, unless it has ended."""
        self._is_interrupted = True

    def result(self) -> tuple[Solution, Reals]:
        """The solution, certificate or best iterate so far, and the equalities' multipliers."""
        with self._working():
            outcome = self._outcome or self._strategy.cut_short(self.status or Status.unknown)
        point, quality, split = outcome.point, outcome.quality, self._storage.split
        endless = math.inf if outcome.status is Status.infeasible else -math.inf
        solution = Solution(
            x=point.x,
            status=outcome.status,
            objective=quality.objective if quality else endless,
            dual_objective=quality.dual_objective if quality else endless,
            slack=None if point.slack is None else split(point.slack),
            dual=None if point.dual is None else split(point.dual),
            dimacs=quality.errors if quality else None,
            iterations=self.progress.iteration,
            seconds=self._seconds,
            presolve=self.presolve,
            reason=outcome.reason,
        )
        return solution, point.multipliers

    def _resume(self) -> None:
        """Go on until the search is about to take a step, or has ended."""
        try:
            next(self._steps)
        except StopIteration as end:
            self._outcome = end.value
        else:
            if limit := self._tally.limit_reached():
                self._outcome = self._strategy.cut_short(limit)

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Runs the clock. Overflow is no error here: values are checked where it matters."""
        self._tally.clock_origin = time.perf_counter() - self._seconds
        try:
            with hardware.blas.held(), np.errstate(all="ignore"):
                yield
        finally:
            self._seconds = self._tally.seconds
