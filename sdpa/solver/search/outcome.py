"""How a search ends, and the count of its steps."""

import time
from collections.abc import Generator
from math import nan
from typing import NamedTuple, TypeAlias

from sdpa.solution import Status
from sdpa.solver.interior.predictor_corrector import Step
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.model import Settings
from sdpa.solver.progress import Progress
from sdpa.solver.verdicts.dimacs import Point, Quality

SOLVED = Status.optimal, Status.near_optimal


class Outcome(NamedTuple):
    """A status with its point. A certificate has no quality."""

    status: Status
    point: Point
    quality: Quality | None = None
    reason: str = ""
    is_fragile: bool = False  # The rows that were put back are too large to be checked plainly.


# A search pauses before each step.
Steps: TypeAlias = Generator[None, None, Outcome]
Tries: TypeAlias = Generator[None, None, Outcome | None]


class Tally:
    """The iterations and the time of a solve, over all of its attempts."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.progress = Progress(0, nan, nan, nan, nan, nan, 0.0, 0.0, 0.0)
        self.clock_origin = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.clock_origin

    def limit_reached(self) -> Status | None:
        if self.progress.iteration >= self._settings.max_iterations:
            return Status.iteration_limit
        limit = self._settings.time_limit
        return Status.time_limit if limit is not None and self.seconds >= limit else None

    def note(self, step: Step, residuals: Residuals, objective_scale: float, count: int) -> None:
        """Take in an iterate that `count` more steps have led to."""
        self.progress = Progress(
            iteration=self.progress.iteration + count,
            objective=residuals.objective / objective_scale,
            dual_objective=residuals.dual_objective / objective_scale,
            gap=residuals.dimacs.gap,
            primal_infeasibility=residuals.dimacs.primal,
            dual_infeasibility=residuals.dimacs.dual,
            primal_step=step.primal,
            dual_step=step.dual,
            seconds=self.seconds,
        )
