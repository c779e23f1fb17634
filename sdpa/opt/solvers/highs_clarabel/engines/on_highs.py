"""Solves a linear program with HiGHS: its interior-point method, then crossover to a vertex."""

import re
import time
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse import csc_array

from nagio.errors import NagMemoryError, NagValueError
from nagio.support.imports import lasting_imports
from sdpa.opt.solvers.highs_clarabel.engines.protocol import (
    Answer,
    EngineProgress,
    EngineSettings,
    Watch,
)
from sdpa.opt.solvers.highs_clarabel.program import ConicPoint, ConicProgram
from sdpa.solution import Status

with lasting_imports():
    import highspy

LARGEST_COUNT = 2**31 - 1
"""Of variables, rows, entries and iterations, since HiGHS counts in 32 bits."""

_STATUSES = {
    "kOptimal": Status.optimal,
    "kInfeasible": Status.infeasible,
    "kUnbounded": Status.unbounded,
    "kUnboundedOrInfeasible": Status.unknown,
    "kIterationLimit": Status.iteration_limit,
    "kTimeLimit": Status.time_limit,
    "kInterrupt": Status.interrupted,
}
_FINAL = Status.time_limit, Status.interrupted
_PLAINLY_WRONG = 1e-6

# HiGHS tells of its iterates only in its log: the number, two objectives and three errors.
_HEADING = re.compile(r"\s*Iter\s+primal obj\s+dual obj\s+pinf\s+dinf\s+gap\s")
_ROW = re.compile(r"\s*(\d+)\*?" + 5 * r"\s+(\S+)" + r"\s")


class HighsEngine:
    name = "HiGHS"

    def __init__(self, program: ConicProgram, settings: EngineSettings) -> None:
        self._program, self._settings = program, settings
        if max(program.nvar, len(program.lower), len(program.rows.value)) > LARGEST_COUNT:
            raise NagValueError(
                f"HiGHS takes at most {LARGEST_COUNT} variables, rows and entries.", errno=2
            )

    def solve(self, watch: Watch) -> Answer:
        # HiGHS keeps a pool of threads for each caller, and refuses to change the pool's size.
        highspy.Highs.resetGlobalScheduler(True)
        try:
            return self._solve(self._loaded(watch), watch)
        finally:
            highspy.Highs.resetGlobalScheduler(True)

    def _solve(self, highs: Any, watch: Watch) -> Answer:
        status = _run(highs, "ipm")
        iterations = max(highs.getInfo().ipm_iteration_count, 0)
        point = self._point(highs.getSolution())
        if status is Status.iteration_limit:
            is_settled = not self._settings.may_pass_limit
        elif status is Status.optimal:  # with no presolve, 1.14 can give wrong multipliers
            measures = self._program.measures(point)
            is_settled = measures.worst <= max(_PLAINLY_WRONG, 100 * self._settings.tolerance)
        else:  # presolve's verdicts are exact, but the interior-point method's are estimates
            by_presolve = status in (Status.infeasible, Status.unbounded) and not iterations
            is_settled = status in _FINAL or by_presolve
        for presolve in self._settings.presolve, not self._settings.presolve:
            if is_settled or watch.must_stop:
                break
            highs.clearSolver()
            highs.setOptionValue("presolve", "on" if presolve else "off")
            second = _run(highs, "simplex")
            point = self._point(highs.getSolution())
            if is_settled := second is not Status.stalled:
                status = second
        return Answer(status, point, iterations)

    def _loaded(self, watch: Watch) -> Any:
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        has_log = bool(watch.on_progress or watch.on_text)
        for name, value in _options(self._settings, has_log).items():
            highs.setOptionValue(name, value)
        highs.setOptionValue("time_limit", watch.seconds_left(self._settings.time_limit))
        highs.setCallback(_Listener(watch, self._program), None)
        kinds = highspy.cb.HighsCallbackType
        for kind in kinds.kCallbackIpmInterrupt, kinds.kCallbackSimplexInterrupt:
            highs.startCallback(kind)
        if has_log:
            highs.startCallback(kinds.kCallbackLogging)
        if highs.passModel(*_model(self._program)) == highspy.HighsStatus.kError:
            raise NagValueError("HiGHS refused the model: its numbers are too large.", errno=2)
        return highs

    def _point(self, solution: Any) -> ConicPoint:
        program = self._program
        x, u, uc = program.origin()
        if solution.value_valid:
            x = np.array(solution.col_value[: program.nvar])
        if solution.dual_valid:
            duals = np.array(solution.col_dual[: len(program.bounds.lower)] + solution.row_dual)
            pairs = np.maximum(np.column_stack([duals, -duals]), 0)
            pairs[np.isinf(np.column_stack([program.lower, program.upper]))] = 0  # mere rounding
            u = pairs.ravel()
        return ConicPoint(x, u, uc)


class _Listener:
    """The one callback: it passes on a wish to stop, and turns HiGHS's log into lines and rows."""

    def __init__(self, watch: Watch, program: ConicProgram) -> None:
        self._watch, self._program = watch, program
        self._start = time.perf_counter()
        self._unfinished = ""
        self._is_known_table = False

    def __call__(self, kind: int, message: str, output: Any, request: Any, _: None) -> None:
        if kind == _LOGGING:
            *lines, self._unfinished = (self._unfinished + message).split("\n")
            for line in lines:
                self._take(line)
        elif self._watch.must_stop:
            request.user_interrupt = True

    def _take(self, line: str) -> None:
        self._is_known_table |= bool(_HEADING.match(line))
        if self._is_known_table and (row := _ROW.match(line)):
            with suppress(ValueError):  # some other line that starts with a number
                primal, dual, *errors = map(float, row.groups()[1:])
                objectives = self._program.signed(primal), self._program.signed(dual)
                seconds = time.perf_counter() - self._start
                self._watch.progress(
                    EngineProgress._make([int(row[1]), *objectives, *errors, seconds])
                )
                return
        self._watch.text(line)


_LOGGING = int(highspy.cb.HighsCallbackType.kCallbackLogging)


def _run(highs: Any, method: str) -> Status:
    highs.setOptionValue("solver", method)
    highs.run()
    if (status := highs.getModelStatus().name) == "kMemoryLimit":
        raise NagMemoryError("HiGHS ran out of memory.")
    return _STATUSES.get(status, Status.stalled)


def _options(settings: EngineSettings, has_log: bool) -> dict[str, object]:
    feasibility = min(max(10 * settings.tolerance, 1e-10), 1e-7)
    return {
        "log_to_console": False,
        "output_flag": has_log,
        "threads": 1,
        "presolve": "on" if settings.presolve else "off",
        "ipm_iteration_limit": min(settings.max_iterations, LARGEST_COUNT),
        "ipm_optimality_tolerance": max(settings.tolerance, 1e-12),
        "primal_feasibility_tolerance": feasibility,
        "dual_feasibility_tolerance": feasibility,
        # The handle has settled what is infinite, and as few entries as HiGHS allows are zero.
        "infinite_bound": np.inf,
        "infinite_cost": np.inf,
        "large_matrix_value": np.inf,
        "small_matrix_value": 1e-12,
    }


def _model(program: ConicProgram) -> tuple[Any, ...]:
    """The arguments of ``passModel``. HiGHS needs a variable, if only an idle one."""
    height, width = len(program.row_bounds.lower), max(program.nvar, 1)
    row, column, value = program.rows
    matrix = csc_array((value, (row, column)), (height, width))
    free = np.full(width, -np.inf), np.full(width, np.inf)
    return (
        *(width, height, matrix.nnz, int(highspy.MatrixFormat.kColwise)),
        *(int(highspy.ObjSense.kMinimize), 0.0, program.cost if program.nvar else np.zeros(1)),
        *(program.bounds if len(program.bounds.lower) else free),
        *program.row_bounds,
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        np.zeros(width, np.int32),  # all variables are continuous
    )
