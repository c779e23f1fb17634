"""A solve that pauses after each iteration."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from nagio import memory
from sdpa.arrays import Reals
from sdpa.solution import Solution, Status
from sdpa.solver import certificates, dimacs, machine
from sdpa.solver.cone import Cone
from sdpa.solver.dimacs import Point, Quality
from sdpa.solver.model import Model, Settings, Start
from sdpa.solver.newton import Breakdown, NewtonSystem
from sdpa.solver.presolve import Iterate, Presolved
from sdpa.solver.progress import Progress
from sdpa.solver.residuals import Residuals
from sdpa.solver.schur import PURPOSE
from sdpa.solver.starting import cold_start, P
from sdpa.solver.stepping import Stepper
from sdpa.solver.storage import stored_count

NEAR = 1000


class Run:
    def __init__(self, model: Model, settings: Settings, start: Start | None = None) -> None:
        self._settings = settings
        self._seconds = 0.0
        self._threads = 1
        self.status: Status | None = None
        self._outcome: tuple[Point, Quality | None] | None = None
        with self._working():
            stored = int(32 * stored_count(model.block_sizes))
            memory.require(stored + 300 * int(np.abs(model.block_sizes).sum()), PURPOSE)
            self._presolved = Presolved(model, settings)
            self._program = program = self._presolved.program
            size = max(len(program.cost) / 2, program.layout.orders.max(initial=0))
            self._threads = machine.threads.allowed() if size >= P("TH", 200) else 1
            other = stored + 100 * int(program.layout.full_starts[-1])
            memory.require(other, PURPOSE)
            self._cone = Cone(program, self._threads)
            self._system = NewtonSystem(program, self._cone, self._threads, other)
            self._stepper = Stepper(program, self._cone, self._system)
            x = np.zeros(len(program.cost)) if start is None else self._presolved.to_program(start.x)
            iterate = cold_start(program, x)
            self._cone.factorise_slack(iterate.slack)
            self._cone.factorise_dual(iterate.dual)
            self._best, self._least = iterate, math.inf
            self._records = np.full(4, math.inf)
            self._idle = 0
            self._arrive(iterate, 0, 0.0, 0.0)
            if self._presolved.verdict:
                self.status, self._outcome = self._presolved.verdict[0], (self._presolved.verdict[1], None)

    def step(self) -> Progress:
        if self.status is None:
            try:
                with self._working():
                    iterate, primal, dual = self._stepper.step(self._iterate, self._residuals)
                    self._arrive(iterate, self.progress.iteration + 1, primal, dual)
            except Breakdown:
                self.status = Status.near_optimal if self._least <= NEAR else Status.stalled
            except KeyboardInterrupt:
                self.stop()
        return self.progress

    def stop(self) -> None:
        self.status = self.status or Status.interrupted

    def result(self) -> tuple[Solution, Reals]:
        with self._working():
            point, quality = self._outcome or self._measure(self._best)
        split = self._presolved.storage.split
        endless = math.inf if self.status is Status.infeasible else -math.inf
        solution = Solution(
            x=point.x,
            status=self.status or Status.unknown,
            objective=quality.objective if quality else endless,
            dual_objective=quality.dual_objective if quality else endless,
            slack=None if point.slack is None else split(point.slack),
            dual=None if point.dual is None else split(point.dual),
            dimacs=quality.errors if quality else None,
            iterations=self.progress.iteration,
            seconds=self._seconds,
        )
        return solution, point.multipliers

    @contextmanager
    def _working(self) -> Iterator[None]:
        self._origin = time.perf_counter() - self._seconds
        try:
            with machine.threads.at_most(self._threads), np.errstate(all="ignore"):
                yield
        finally:
            self._seconds = time.perf_counter() - self._origin

    def _measure(self, iterate: Iterate) -> tuple[Point, Quality]:
        presolved = self._presolved
        point = presolved.to_user(iterate)
        return point, dimacs.measure(presolved.model, presolved.storage, point, definite=True)

    def _arrive(self, iterate: Iterate, iteration: int, primal: float, dual: float) -> None:
        self._iterate = iterate
        self._residuals = r = Residuals(self._program, iterate)
        seconds = time.perf_counter() - self._origin
        self.progress = Progress(iteration, r.objective, r.dual_objective, r.gap, r.primal_error, r.dual_error, primal, dual, seconds)
        s = self._settings
        excess = max(r.gap / s.gap_tolerance, r.primal_error / s.feasibility_tolerance, r.dual_error / s.optimality_tolerance)
        if excess < self._least:
            self._best, self._least = iterate, excess
        if excess <= 1:
            outcome = self._measure(iterate)
            if max(map(abs, outcome[1].errors)) <= max(s.gap_tolerance, s.feasibility_tolerance):
                self.status, self._outcome = Status.optimal, outcome
                return
        rays = {Status.infeasible: certificates.infeasibility_error(self._program, r), Status.unbounded: certificates.unboundedness_error(self._program, iterate, r)}
        for status, error in rays.items():
            if error <= certificates.TOLERANCE:
                point, error = certificates.certificate(self._presolved, status, iterate)
                if error <= certificates.TOLERANCE:
                    self.status, self._outcome = status, (point, None)
                    return
        measures = np.array([excess, r.complementarity if r.complementarity > 0.01 * r.gap * r.objective_size else math.inf, *rays.values()])
        better = measures < 0.9 * self._records
        self._records[better] = measures[better]
        self._idle = 0 if better.any() else self._idle + 1
        if self._idle >= P("IDLE", 8) or not r.are_finite:
            raise Breakdown
        if iteration >= s.max_iterations:
            self.status = Status.iteration_limit
        elif s.time_limit is not None and seconds >= s.time_limit:
            self.status = Status.time_limit
