"""One solve, which may pause between calls: the solver's run, seen in the handle's terms."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from sdpa.arrays import Reals
from sdpa.opt.options.values import Options
from sdpa.opt.solvers.pennon import results
from sdpa.opt.solvers.pennon.results import HandleSolvePennonReturnData, Outcome
from sdpa.opt.solvers.pennon.translation import Translation
from sdpa.solution import Solution
from sdpa.solver.model import Settings, Start
from sdpa.solver.progress import Progress
from sdpa.solver.run import Run


class Session:
    """A solve from its presolve to its end. Its options include the solver's own choices."""

    def __init__(self, translation: Translation, options: Options, start: Start | None) -> None:
        self.options = options
        self._translation = translation
        self._clock = time.process_time if options["Stats Time"] == "CPU" else time.perf_counter
        self._seconds = 0.0
        with self._timed():
            self._run = Run(translation.model, _settings(options), start)
        self._previous_objective = self._run.progress.objective

    @property
    def is_over(self) -> bool:
        return self._run.status is not None

    @property
    def progress(self) -> Progress:
        """The current iterate, with the user's objective in place of the solver's."""
        progress = self._run.progress
        return replace(
            progress,
            objective=self._signed(progress.objective),
            dual_objective=self._signed(progress.dual_objective),
        )

    def iterate(self) -> Iterator[Progress]:
        """Take steps until the solve is over, or is due to be monitored."""
        frequency = self.options.integer("Monitor Frequency")
        while not self.is_over:
            before = self._run.progress
            with self._timed():
                iteration = self._run.step().iteration
            if iteration > before.iteration:  # a run may end without having moved
                self._previous_objective = before.objective
                yield self.progress
                if frequency and iteration % frequency == 0:
                    return

    def stop(self) -> None:
        self._run.stop()

    def result(self) -> tuple[HandleSolvePennonReturnData, Outcome | None]:
        """The best iterate with all of its multipliers, and the outcome once there is one."""
        with self._timed():
            solution, multipliers = self._run.result()
        u, ua = self._translation.multipliers(solution.dual, multipliers)
        stats = np.zeros(results.INFO_LENGTH)
        stats[[results.OUTER_ITERATIONS, results.INNER_ITERATIONS]] = self._run.progress.iteration
        stats[results.SECONDS] = self._seconds
        data = HandleSolvePennonReturnData(
            x=solution.x,
            u=u,
            uc=np.zeros(0),
            ua=ua,
            rinfo=self._rinfo(solution),
            stats=stats,
            inform=0 if self.is_over else 1,
        )
        strict = self.options["Stop Criteria"] == "Strict"
        return data, results.outcome_of(solution, strict) if self.is_over else None

    def _rinfo(self, solution: Solution) -> Reals:
        rinfo = np.zeros(results.INFO_LENGTH)
        measures = {"Final objective value": self._signed(solution.objective)}
        if errors := solution.dimacs:
            objective = self._run.progress.objective
            measures |= {
                "Optimality": max(errors[0:2]),
                "Feasibility": max(errors[2:4]),
                "Complementarity": abs(errors[5]),
                "Relative precision": abs(objective - self._previous_objective)
                / (1 + abs(objective)),
                "Relative duality gap": abs(errors[4]),
                "Duality gap": abs(solution.objective - solution.dual_objective),
            }
            if self.options["DIMACS Measures"] != "No":
                rinfo[list(results.DIMACS_ERRORS.values())] = errors
        for label, value in measures.items():
            rinfo[results.MEASURES[label]] = value
        return rinfo

    def _signed(self, objective: float) -> float:
        return 0.0 - objective if self._translation.sign < 0 else objective

    @contextmanager
    def _timed(self) -> Iterator[None]:
        start = self._clock()
        yield
        self._seconds += self._clock() - start


def _settings(options: Options) -> Settings:
    optimality = options.real("Stop Tolerance 2")
    dimacs = optimality if options["DIMACS Measures"] == "Check" else math.inf
    return Settings(
        gap_tolerance=min(options.real("Stop Tolerance 1"), dimacs),
        optimality_tolerance=optimality,
        feasibility_tolerance=min(options.real("Stop Tolerance Feasibility"), dimacs),
        max_iterations=options.integer("Outer Iteration Limit"),
        detect_blocks=options["Presolve Block Detect"] == "Yes",
    )
