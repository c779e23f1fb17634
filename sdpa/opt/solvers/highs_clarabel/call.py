"""One call of the LP or the SOCP solver: the checks, the monitoring, the log and the outcome."""

import functools
import time
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from nagio.errors import NagValueError, NagWarning, Report, UnitError
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Reals
from sdpa.opt.model.active import ActivePart
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, State, state_of
from sdpa.opt.model.stored_arrays import StoredPoint
from sdpa.opt.options.kinds import Value
from sdpa.opt.options.values import Options
from sdpa.opt.solvers.highs_clarabel import log, results, verdict
from sdpa.opt.solvers.highs_clarabel.engines.protocol import EngineProgress, Watch
from sdpa.opt.solvers.highs_clarabel.program import ConicPoint, ConicProgram
from sdpa.opt.solvers.highs_clarabel.results import Result
from sdpa.opt.support import array_checks
from sdpa.opt.support.array_checks import optional_reals, violation
from sdpa.opt.support.solver_names import Solver

Monitor: TypeAlias = Callable[[Reals, Reals], object]
"""Takes ``rinfo`` and ``stats``, and may raise `UserCallbackTerminate`."""


def solve(
    solver: Solver,
    handle: Handle,
    x: Any,
    u: Any,
    uc: Any,
    monitor: Monitor | None,
    reporter: Reporter,
) -> tuple[Result, Report | None]:
    """Returns the result, and the warning or error that goes with it.

    An error that comes before there is a result is raised, with the caller's own point as data.
    """
    state = state_of(handle)
    given = ConicPoint(optional_reals(x, "x"), optional_reals(u, "u"), optional_reals(uc, "uc"))
    is_ours = not state.paused and state.running.acquire(blocking=False)
    try:
        if not is_ours:
            raise NagValueError("The problem is already being solved by another call.", errno=2)
        _check_lengths(given, state.definition)
        return _Solve(solver, state, monitor, reporter).run()
    except NagValueError as error:
        if error.return_data is None:
            blanks = np.zeros((2, results.INFO_LENGTH))
            error.return_data = results.result_of(solver, given, *blanks)
        raise
    finally:
        if is_ours:
            state.running.release()


class _Solve:
    def __init__(
        self, solver: Solver, state: State, monitor: Monitor | None, reporter: Reporter
    ) -> None:
        self._solver, self._state, self._reporter = solver, state, reporter
        options = state.options.with_choices({})
        self._clock = time.process_time if options["Stats Time"] == "CPU" else time.perf_counter
        self._start = self._clock()
        self._active = ActivePart(state.definition)
        problem = self._active.problem
        _check_supported(problem, solver)
        self._frequency = options.integer(f"{verdict.PREFIXES[solver]} Monitor Frequency")
        self._monitor = monitor if self._frequency else None
        # HiGHS can show no iterate, so a solve that is monitored goes to Clarabel.
        is_self_dual = (
            solver is Solver.socp_ipm
            or self._monitor is not None
            or options["LPIPM Algorithm"] == "Self-Dual"
        )
        self._options = options.with_choices(_choices(solver, options, problem, is_self_dual))
        program = ConicProgram(problem, str(self._options["Task"]))
        self._search = verdict.Search(program, verdict.settings_for(solver, options), is_self_dual)
        self._log = log.EngineLog(solver, self._search.engine.name, self._options, reporter)

    def run(self) -> tuple[Result, Report | None]:
        if warning := self._active.relaxation_warning():
            self._reporter.warn(warning)
        self._log.opening(self._active.problem)
        watch = Watch(
            self._follow if self._monitor or self._log.level >= log.WHOLE_LOG else None,
            self._log.engine_line if self._log.level >= log.ENGINES_OWN else None,
        )
        found = self._search.reach(watch)
        if watch.had_ctrl_c:
            # As a warning it could not end a loop of solves, and CVXPY would report an optimum.
            raise KeyboardInterrupt
        seconds = self._clock() - self._start
        stored = self._stored(found.point)
        point = ConicPoint(stored.x.copy(), stored.u.copy(), stored.uc.copy())
        info = results.info_of(found.measures, found.iterations, seconds)
        result = results.result_of(self._solver, point, *info)
        outcome = results.outcome_of(found.status, self._solver)
        report = outcome.report(result)
        if has_point := report is None or isinstance(report, NagWarning):
            self._state.result, self._state.options = stored, self._options
        try:
            self._log.closing(outcome, found, seconds)
            if has_point:
                self._log.solution(self._state.definition, point)
        except UnitError as failure:  # the work is done, and must not be lost over its summary
            failure.return_data = result
            return result, failure
        return result, report

    def _follow(self, progress: EngineProgress) -> None:
        self._log.iteration(progress)
        number = progress.iteration
        if self._monitor is None or not number or number % self._frequency:
            return
        self._state.monitored = functools.cache(lambda: self._stored(self._search.iterate(number)))
        try:
            self._monitor(*results.info_of(progress, number, self._clock() - self._start))
        finally:
            self._state.monitored = None

    def _stored(self, point: ConicPoint) -> StoredPoint:
        """With the user's lengths. All matrix inequalities are disabled, if there are any."""
        active = self._active
        spread = active.x.spread(point.x), active.u.spread(point.u), active.uc.spread(point.uc)
        return StoredPoint(*spread, active.ua.spread(np.zeros(0)), self._solver)


def _check_lengths(given: ConicPoint, problem: Definition) -> None:
    if len(given.x):
        array_checks.one_for_each_variable(given.x, "x", problem.nvar)
    for name, full in {"u": problem.u_length, "uc": problem.uc_length}.items():
        if (length := len(getattr(given, name))) not in (0, full):
            constraint = f"its length is 0 or {full}" if full else "it is empty for this problem"
            raise violation(5, f"{name} has length {length}", constraint)


def _check_supported(problem: Definition, solver: Solver) -> None:
    if problem.block_count:
        raise _unsupported("matrix inequalities", Solver.pennon)
    if solver is Solver.lp_ipm:
        if problem.has_quadratic_objective:
            raise _unsupported("a quadratic objective", Solver.socp_ipm)
        if problem.quadratics or problem.uc_length:
            raise _unsupported("cone or quadratic constraints", Solver.socp_ipm)


def _unsupported(part: str, other: Solver) -> NagValueError:
    return NagValueError(
        f"The solver does not support this model: it has {part}.\n"
        f"Use handle_solve_{other.name} ({other.value}).",
        errno=2,
    )


def _choices(
    solver: Solver, options: Options, problem: Definition, is_self_dual: bool
) -> dict[str, Value]:
    """The options that the solve settles for itself, where they differ from the user's."""
    formulation = "Augmented System" if is_self_dual else "Normal Equations"
    choices: dict[str, Value] = {}
    if options[name := f"{verdict.PREFIXES[solver]} System Formulation"] == "Auto":
        choices[name] = formulation
    if solver is Solver.lp_ipm and is_self_dual:
        choices["LPIPM Algorithm"] = "Self-Dual"
    if problem.objective.kind == "none":
        choices["Task"] = "Feasible Point"
    return {name: value for name, value in choices.items() if options[name] != value}
