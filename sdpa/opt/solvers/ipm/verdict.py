"""Picks the engine, and checks what it claims on the user's own data."""

import math
from typing import NamedTuple, Protocol

from sdpa.opt.options.table import EPS
from sdpa.opt.options.values import Options
from sdpa.opt.solvers.ipm.engines.protocol import Answer, Settings, Watch
from sdpa.opt.solvers.ipm.program import Measures, Point, Program
from sdpa.opt.support.solver_names import Solver
from sdpa.solution import Status

PREFIXES = {Solver.lp_ipm: "LPIPM", Solver.socp_ipm: "SOCP"}
"""Of each solver's own options."""

MARGIN = 100
"""How many times the tolerance an optimum's errors may be, since the engines scale otherwise."""

USABLE = 1e-4
"""The errors of a point that is short of the tolerance, but of use."""


class Engine(Protocol):
    name: str

    def solve(self, watch: Watch) -> Answer: ...


class Verdict(NamedTuple):
    status: Status
    point: Point
    measures: Measures
    iterations: int


def settings_for(solver: Solver, options: Options) -> Settings:
    prefix = PREFIXES[solver]
    return Settings(
        tolerance=options.real(f"{prefix} Stop Tolerance"),
        infeasibility_tolerance=options.real(f"{prefix} Stop Tolerance 2"),
        max_iterations=options.integer(f"{prefix} Iteration Limit"),
        time_limit=options.real("Time Limit"),
        refinements=options.integer(f"{prefix} Max Iterative Refinement"),
        presolve=options["LP Presolve"] != "No",
        finish_by_simplex=f"{prefix} Iteration Limit" not in options.user,
    )


def engine_for(program: Program, settings: Settings, self_dual: bool) -> Engine:
    """Raises errno 2 for a program that the engine cannot take."""
    if self_dual:
        from sdpa.opt.solvers.ipm.engines import on_clarabel

        return on_clarabel.Engine(program, settings)
    from sdpa.opt.solvers.ipm.engines import on_highs

    return on_highs.Engine(program, settings)


def reach(engine: Engine, program: Program, settings: Settings, watch: Watch) -> Verdict:
    with watch:
        status, point, iterations = engine.solve(watch)
    if watch.must_stop and status not in (Status.optimal, Status.infeasible, Status.unbounded):
        status = Status.interrupted
    if status in (Status.infeasible, Status.unbounded):
        value = program.signed(math.inf if status is Status.infeasible else -math.inf)
        return Verdict(status, program.origin(), Measures(value, value), iterations)
    measures = program.measures(point)
    if status in (Status.optimal, Status.near_optimal):
        status = _graded(status, measures, settings.tolerance, bool(program.quadratics))
    return Verdict(status, point, measures, iterations)


def _graded(claim: Status, measures: Measures, tolerance: float, has_quadratics: bool) -> Status:
    """What a point deserves that the engine calls optimal, or nearly so."""
    primal, dual = measures.primal_infeasibility, max(measures.dual_infeasibility, measures.gap)
    if primal <= 10 * tolerance and dual <= 10 * tolerance:
        return Status.optimal
    # A quadratic constraint's multiplier stands for a whole cone's, whose direction is known only
    # to the square root of the gap.
    dual = dual * dual if has_quadratics else dual
    limit = MARGIN * max(tolerance, EPS**0.5)
    if primal <= limit and dual <= limit:
        return claim
    return Status.near_optimal if primal <= USABLE and dual <= USABLE else Status.stalled
