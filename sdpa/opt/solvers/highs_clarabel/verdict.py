"""Picks the engine and the units, and checks what the engine claims."""

import math
from typing import Any, NamedTuple, Protocol

from sdpa.opt.options.table import EPS
from sdpa.opt.options.values import Options
from sdpa.opt.solvers.highs_clarabel import scaling
from sdpa.opt.solvers.highs_clarabel.engines.protocol import Answer, EngineSettings, Watch
from sdpa.opt.solvers.highs_clarabel.program import ConicPoint, ConicProgram, Measures
from sdpa.opt.support.solver_names import Solver
from sdpa.solution import Status

PREFIXES = {Solver.lp_ipm: "LPIPM", Solver.socp_ipm: "SOCP"}
"""Of each solver's own options."""

MARGIN = 100
"""How many times the tolerance an optimum's errors may be, since the engines scale otherwise."""

USABLE = 1e-4
"""The errors of a point that is short of the tolerance, but of use."""

MOST_ROUNDS = 4
_WHATEVER_THE_LIMITS = Status.infeasible, Status.interrupted, Status.time_limit


class Engine(Protocol):
    name: str

    def solve(self, watch: Watch) -> Answer: ...


class EngineVerdict(NamedTuple):
    status: Status
    point: ConicPoint
    measures: Measures
    iterations: int


def settings_for(solver: Solver, options: Options) -> EngineSettings:
    prefix = PREFIXES[solver]
    return EngineSettings(
        tolerance=options.real(f"{prefix} Stop Tolerance"),
        infeasibility_tolerance=options.real(f"{prefix} Stop Tolerance 2"),
        max_iterations=options.integer(f"{prefix} Iteration Limit"),
        time_limit=options.real("Time Limit"),
        refinements=options.integer(f"{prefix} Max Iterative Refinement"),
        presolve=options["LP Presolve" if solver is Solver.lp_ipm else "SOCP Presolve"] != "No",
        may_pass_limit=f"{prefix} Iteration Limit" not in options.user,
    )


class Search:
    """Raises errno 2 for a program that the engine cannot take.

    The engine is not told of limits that seem idle. If its answer passes one, or if it fails, the
    units are widened to take one in. HiGHS first gets all limits in the same units, since its
    vertices keep small rows exact.
    """

    def __init__(self, program: ConicProgram, settings: EngineSettings, self_dual: bool) -> None:
        self._program, self._settings, self._self_dual = program, settings, self_dual
        self._fit = None if scaling.is_moderate(program) else scaling.Fit(program)
        self._prepare()

    def reach(self, watch: Watch) -> EngineVerdict:
        with watch:
            status, point, iterations = self._rounds(watch)
        if watch.must_stop and status not in (Status.optimal, Status.infeasible, Status.unbounded):
            status = Status.interrupted
        program = self._program
        if status in (Status.infeasible, Status.unbounded):
            value = program.signed(math.inf if status is Status.infeasible else -math.inf)
            return EngineVerdict(status, program.origin(), Measures(value, value), iterations)
        measures = self._scaled.measures(point)
        if status in (Status.optimal, Status.near_optimal):
            status = _graded(status, measures, self._settings.tolerance, bool(program.quadratics))
        if self._scales:
            point = self._scales.undone(program, point)
            measures = measures.with_residuals_of(program.measures(point))
        return EngineVerdict(status, point, measures, iterations)

    def iterate(self, number: int) -> ConicPoint:
        """One of Clarabel's, while it runs."""
        engine: Any = self.engine
        point: ConicPoint = engine.iterate(number)
        return self._scales.undone(self._program, point) if self._scales else point

    def _prepare(self, with_all_limits: bool = False) -> None:
        self._scales = scales = self._fit.scales() if self._fit else None
        self._scaled = scaled = scales.applied(self._program) if scales else self._program
        told = scaled if with_all_limits or not scales else scaling.without_idle_limits(scaled)
        self.engine = self._engine_for(told)

    def _engine_for(self, program: ConicProgram) -> Engine:
        if self._self_dual:
            from sdpa.opt.solvers.highs_clarabel.engines import on_clarabel

            return on_clarabel.ClarabelEngine(program, self._settings)
        from sdpa.opt.solvers.highs_clarabel.engines import on_highs

        return on_highs.HighsEngine(program, self._settings)

    def _rounds(self, watch: Watch) -> Answer:
        iterations, has_all_limits, first = 0, False, self._scaled
        for done in range(MOST_ROUNDS):
            status, point, taken = self.engine.solve(watch)
            iterations += taken
            if done and self._is_refuted(status, first, watch):
                status = Status.stalled
            limit = self._limit_to_take_in(status, point, has_all_limits)
            if limit is None or self._fit is None:
                return Answer(status, point, iterations)
            if watch.must_stop:
                break
            has_all_limits = not self._self_dual
            if self._self_dual or done:
                self._fit.widen(limit)
            self._prepare(has_all_limits)
        is_borne_out = status is Status.unbounded and has_all_limits and not watch.must_stop
        return Answer(status if is_borne_out else Status.stalled, self._scaled.origin(), iterations)

    def _is_refuted(self, claim: Status, first: ConicProgram, watch: Watch) -> bool:
        """Whether a claim of no optimum, made beside vast limits, fails a test that has none.

        `first` is the program in the units of the first round.
        """
        if claim is Status.infeasible:
            question = scaling.without_idle_limits(first).without_objective()
        elif claim is Status.unbounded and first.is_linear:
            question = first.directions()
        else:
            return False
        with watch.muted():
            status, point, _ = self._engine_for(question).solve(watch)
        if claim is Status.unbounded:
            return status is not Status.unbounded
        is_feasible = status is Status.optimal
        return is_feasible and scaling.idle_limit_passed(first, point.x, is_ray=False) is None

    def _limit_to_take_in(
        self, status: Status, point: ConicPoint, has_all_limits: bool
    ) -> float | None:
        is_users_limit = status is Status.iteration_limit and not self._settings.may_pass_limit
        if self._fit is None or status in _WHATEVER_THE_LIMITS or is_users_limit:
            return None
        is_ray = status is Status.unbounded and self._self_dual  # HiGHS gives none
        if not (is_ray or status in (Status.optimal, Status.near_optimal)):
            return scaling.least_idle_limit(self._scaled)
        if has_all_limits:
            return None
        return scaling.idle_limit_passed(self._scaled, point.x, is_ray)


def _graded(claim: Status, measures: Measures, tolerance: float, has_quadratics: bool) -> Status:
    """What a point deserves that the engine calls optimal, or nearly so."""
    primal, dual = measures.primal_infeasibility, max(measures.dual_infeasibility, measures.gap)
    limit = MARGIN * max(tolerance, EPS**0.5)
    if measures.hidden_gap > limit and not has_quadratics:  # as when the optimum is not attained
        return Status.near_optimal if primal <= USABLE and dual <= USABLE else Status.stalled
    if primal <= 10 * tolerance and dual <= 10 * tolerance:
        return Status.optimal
    # A quadratic constraint's multiplier stands for a whole cone's, whose direction is known only
    # to the square root of the gap.
    dual = dual * dual if has_quadratics else dual
    if primal <= limit and dual <= limit:
        return claim
    return Status.near_optimal if primal <= USABLE and dual <= USABLE else Status.stalled
