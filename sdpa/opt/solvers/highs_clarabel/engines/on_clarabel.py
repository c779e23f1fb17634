"""Solves a program with Clarabel, a self-dual interior-point method for cones."""

import time
from typing import Any

import numpy as np

from nagio.support.imports import lasting_imports
from sdpa.arrays import Reals
from sdpa.opt.solvers.highs_clarabel.engines.conic_form import ConicForm
from sdpa.opt.solvers.highs_clarabel.engines.protocol import (
    Answer,
    EngineProgress,
    EngineSettings,
    Watch,
)
from sdpa.opt.solvers.highs_clarabel.program import ConicPoint, ConicProgram
from sdpa.solution import Status

with lasting_imports():
    import clarabel

_MOST_ITERATIONS = 2**32 - 1
_STATUSES = {
    "Solved": Status.optimal,
    "AlmostSolved": Status.near_optimal,
    "PrimalInfeasible": Status.infeasible,
    "DualInfeasible": Status.unbounded,
    "AlmostPrimalInfeasible": Status.unknown,
    "AlmostDualInfeasible": Status.unknown,
    "MaxIterations": Status.iteration_limit,
    "MaxTime": Status.time_limit,
    "CallbackTerminated": Status.interrupted,
}
_DECIDED = Status.optimal, Status.infeasible, Status.unbounded
_UNDECIDED = Status.unknown, Status.stalled
_SECOND_TRIES: tuple[dict[str, object], ...] = (
    {"max_step_fraction": 0.8},
    {"max_step_fraction": 0.8, "equilibrate_enable": False},
)
"""A solve that rounding has cut short often gets through on another path."""


class ClarabelEngine:
    name = "Clarabel"

    def __init__(self, program: ConicProgram, settings: EngineSettings) -> None:
        self._program, self._settings = program, settings
        self._form = ConicForm(program)

    def solve(self, watch: Watch) -> Answer:
        start = time.perf_counter()

        def follow(info: Any) -> bool:
            if watch.on_progress:
                objectives = (
                    self._program.signed(info.cost_primal),
                    self._program.signed(info.cost_dual),
                )
                errors = info.res_primal, info.res_dual, info.gap_rel
                seconds = time.perf_counter() - start
                watch.progress(EngineProgress(info.iterations, *objectives, *errors, seconds))
            return watch.must_stop

        def listen(_: object) -> bool:
            return watch.must_stop

        def run(q: Reals, callback: Any, **changes: object) -> Answer:
            seconds = watch.seconds_left(self._settings.time_limit)
            limit = self._settings.max_iterations
            return self._run(q, limit, callback, time_limit=seconds, **changes)

        q = self._form.q
        answer = run(q, follow)
        for changes in _SECOND_TRIES if answer.status in _UNDECIDED else ():
            second = run(q, listen, **changes)
            if second.status in _DECIDED:
                answer = second._replace(iterations=answer.iterations + second.iterations)
                break
        # A ray shows that the problem is unbounded only if some point is feasible.
        if answer.status is Status.unbounded:
            status = run(0 * q, listen).status
            if status in (Status.infeasible, Status.time_limit):
                return answer._replace(status=status)
        return answer

    def iterate(self, number: int) -> ConicPoint:
        """Clarabel shows no iterate while it runs, but takes the same steps if it is run again."""
        return self._run(self._form.q, number, None).point

    def _run(self, q: Reals, max_iterations: int, callback: Any, **changes: object) -> Answer:
        form = self._form
        cones = [
            clarabel.ZeroConeT(form.equality_count),
            clarabel.NonnegativeConeT(form.side_count),
            *map(clarabel.SecondOrderConeT, form.cone_sizes),
        ]
        settings = _translated(self._settings, max_iterations)
        for name, value in changes.items():
            setattr(settings, name, value)
        solver = clarabel.DefaultSolver(
            form.p, q.tolist(), form.a, form.b.tolist(), cones, settings
        )
        if callback:
            solver.set_termination_callback(callback)
        solution = solver.solve()
        status = _STATUSES.get(str(solution.status), Status.stalled)
        point = form.point(np.array(solution.x), np.array(solution.z))
        return Answer(status, point, solution.iterations)


def _translated(ours: EngineSettings, max_iterations: int) -> Any:
    theirs = clarabel.DefaultSettings()
    theirs.verbose = False
    theirs.max_threads = 1  # its pool of threads would outlive the call
    theirs.max_iter = min(max_iterations, _MOST_ITERATIONS)
    theirs.presolve_enable = ours.presolve
    theirs.tol_gap_abs = theirs.tol_gap_rel = theirs.tol_feas = ours.tolerance
    theirs.tol_infeas_abs = theirs.tol_infeas_rel = ours.infeasibility_tolerance
    theirs.iterative_refinement_max_iter = min(ours.refinements, _MOST_ITERATIONS)
    return theirs
