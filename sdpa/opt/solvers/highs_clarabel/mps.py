"""Solves an MPS model that has been read, with the engine that fits it, for the command."""

import time
from collections.abc import Callable
from typing import NamedTuple

from sdpa.arrays import Reals
from sdpa.formats.mps.model import MpsModel
from sdpa.opt.model.from_file import definition_of_mps
from sdpa.opt.options.values import Options
from sdpa.opt.solvers.highs_clarabel import verdict
from sdpa.opt.solvers.highs_clarabel.engines.protocol import EngineProgress, Watch
from sdpa.opt.solvers.highs_clarabel.program import ConicProgram, Measures
from sdpa.opt.support.solver_names import Solver
from sdpa.solution import Status


class MpsSolution(NamedTuple):
    status: Status
    x: Reals
    """In the order of the file's columns. Zeros if the model is infeasible or unbounded."""
    measures: Measures
    """The objectives leave out the model's constant, as NAG's do."""
    iterations: int
    seconds: float
    engine: str


def solve_mps(
    model: MpsModel,
    tol: float | None = None,
    max_iterations: int | None = None,
    time_limit: float | None = None,
    callback: Callable[[EngineProgress], None] | None = None,
) -> MpsSolution:
    """Solve the model's continuous relaxation. It prints nothing, and issues no warning.

    Raises
    ------
    NagValueError
        If the model is not convex.
    """
    start = time.perf_counter()
    program = ConicProgram(definition_of_mps(model), "Maximize" if model.maximize else "Minimize")
    solver = Solver.lp_ipm if program.is_linear else Solver.socp_ipm
    prefix = verdict.PREFIXES[solver]
    given = {
        f"{prefix} Stop Tolerance": tol,
        f"{prefix} Iteration Limit": max_iterations,
        "Time Limit": time_limit,
    }
    options = Options({name: value for name, value in given.items() if value is not None})
    settings = verdict.settings_for(solver, options)
    search = verdict.Search(program, settings, self_dual=not program.is_linear)
    status, point, measures, iterations = search.reach(Watch(callback))
    status = Status.stalled if status is Status.unknown else status
    seconds = time.perf_counter() - start
    return MpsSolution(status, point.x, measures, iterations, seconds, search.engine.name)
