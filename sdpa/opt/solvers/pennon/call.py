"""One call of the solver: the checks, the start, the monitoring protocol and the outcome."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from nagio.errors import NagValueError, NagWarning, Report, UnitError
from nagio.support import arguments
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Reals, real_vector
from sdpa.opt.model.active import ActivePart, Places
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, State, state_of
from sdpa.opt.options.kinds import Value
from sdpa.opt.solvers.pennon.interior import InteriorSession
from sdpa.opt.solvers.pennon.lagrangian import LagrangianSession
from sdpa.opt.solvers.pennon.log import PennonLog
from sdpa.opt.solvers.pennon.results import INFO_LENGTH, HandleSolvePennonReturnData
from sdpa.opt.solvers.pennon.session import Session
from sdpa.opt.solvers.pennon.translation import Translation
from sdpa.opt.support import array_checks
from sdpa.opt.support.array_checks import optional_reals, violation
from sdpa.solver.model import Start


class CallerArrays(NamedTuple):
    """The caller's arrays. Multipliers that are not wanted are empty."""

    x: Reals
    u: Reals
    uc: Reals
    ua: Reals


def solve(
    handle: Handle, x: Any, inform: int, u: Any, uc: Any, ua: Any, reporter: Reporter
) -> tuple[HandleSolvePennonReturnData, Report | None]:
    """Solve, or go on solving. Returns the result, and the warning or error that goes with it.

    An error that comes before there is a result is raised, with the caller's own point as data.
    """
    state = state_of(handle)
    inform = arguments.integer(inform, "inform")
    given = CallerArrays(
        real_vector(x, "x"),
        optional_reals(u, "u"),
        optional_reals(uc, "uc"),
        optional_reals(ua, "ua"),
    )
    try:
        with _running(state):
            _check_lengths(given, state.definition)
            return _advance(state, given, inform, reporter)
    except NagValueError as error:
        blanks = np.zeros(INFO_LENGTH), np.zeros(INFO_LENGTH)
        error.return_data = HandleSolvePennonReturnData(*given, *blanks, inform=0)
        raise


@contextmanager
def _running(state: State) -> Iterator[None]:
    if not state.running.acquire(blocking=False):
        raise NagValueError("The problem is already being solved by another call.", errno=3)
    try:
        yield
    finally:
        state.running.release()


def _check_lengths(given: CallerArrays, problem: Definition) -> None:
    array_checks.one_for_each_variable(given.x, "x", problem.nvar)
    lengths = {"u": problem.u_length, "uc": problem.uc_length, "ua": problem.ua_length}
    for name, full in lengths.items():
        if (length := len(getattr(given, name))) not in (0, full):
            constraint = f"its length is 0 or {full}" if full else "it is empty for this problem"
            raise violation(5, f"{name} has length {length}", constraint)


def _advance(
    state: State, given: CallerArrays, inform: int, reporter: Reporter
) -> tuple[HandleSolvePennonReturnData, Report | None]:
    if (session := state.paused) is None:
        session, log = _begin(state, given, reporter)
    else:
        log = PennonLog(state.options, reporter, session.layout)
        if inform == 0:
            session.stop()
    # Whatever is raised from here on ends the solve, and leaves the handle free for another.
    state.paused = None
    for row in session.iterate():
        log.iteration(row)
    result, outcome = session.result()
    wanted = _wanted_part(result, given)
    if outcome is None:
        state.paused = session
        return wanted, None
    report = outcome.report(wanted)
    has_point = report is None or isinstance(report, NagWarning)
    try:
        log.closing(outcome, result, session.options)
        if has_point:
            log.solution(state.definition, result, session.options)
    except UnitError as failure:  # the work is done, and must not be lost over its summary
        failure.return_data = wanted
        return wanted, failure
    if has_point:
        state.result, state.options = result, session.options
    return wanted, report


def _wanted_part(
    result: HandleSolvePennonReturnData, given: CallerArrays
) -> HandleSolvePennonReturnData:
    """A copy for the caller to keep and change, with the multipliers that were asked for."""
    u, uc, ua = result.u[: len(given.u)], result.uc[: len(given.uc)], result.ua[: len(given.ua)]
    return copy.deepcopy(result._replace(u=u, uc=uc, ua=ua))


def _begin(state: State, given: CallerArrays, reporter: Reporter) -> tuple[Session, PennonLog]:
    """Choose the method, set it at its start, and open the log."""
    active, options = ActivePart(state.definition), state.options.with_choices({})
    problem = active.problem
    _require_supported(problem)
    multipliers = _hinted_multipliers(state, given, active, str(options["Initial U"]))
    choices: dict[str, Value] = {}
    if problem.objective.kind == "none" and options["Task"] != "Feasible Point":
        choices["Task"] = "Feasible Point"
    if multipliers is None and options["Initial U"] != "Automatic":
        choices["Initial U"] = "Automatic"
    options = options.with_choices(choices)
    x = np.zeros(problem.nvar)
    if options["Initial X"] == "User":
        x = _usable(given.x, active.x, "x", "Initial X")
    translation = Translation(active, str(options["Task"]))
    start = Start(x) if multipliers is None else translation.start(x, *multipliers)
    is_convex = translation.is_convex
    log = PennonLog(options, reporter, (InteriorSession if is_convex else LagrangianSession).layout)
    if warning := active.relaxation_warning():
        reporter.warn(warning)
    session: Session
    if is_convex:
        session = InteriorSession(translation, options, start if multipliers or x.any() else None)
    else:
        session = LagrangianSession(translation, options, start, state.result)
    log.opening(problem, session.options, session.presolve)
    log.iteration(session.row())
    return session, log


def _require_supported(problem: Definition) -> None:
    if problem.quadratics or problem.uc_length:
        kind = "quadratic" if problem.quadratics else "cone"
        raise NagValueError(
            f"The solver does not support this model: it has {kind} constraints.\n"
            "Use handle_solve_socp_ipm, or disable them, or write them as matrix inequalities.",
            errno=2,
        )


def _hinted_multipliers(
    state: State, given: CallerArrays, active: ActivePart, source: str
) -> tuple[Reals, Reals] | None:
    """``u`` and ``ua`` to start from, if the `source` has all that this problem needs."""
    point = {"User": given, "Keep Previous": state.result}.get(source)
    problem = state.definition
    if point is None or (len(point.u), len(point.ua)) != (problem.u_length, problem.ua_length):
        return None
    u, ua = point.u, point.ua
    if source == "Keep Previous":  # a part that was disabled then has NaN
        u, ua = np.nan_to_num(u), np.nan_to_num(ua)
    return _usable(u, active.u, "u", "Initial U"), _usable(ua, active.ua, "ua", "Initial U")


def _usable(start: Reals, places: Places, name: str, option: str) -> Reals:
    """The active elements of a start, which must be finite."""
    is_bad = ~np.isfinite(start)
    if (
        k := array_checks.first(is_bad if places.mask is None else is_bad & places.mask)
    ) is not None:
        raise NagValueError(
            f"The starting point is unusable: {name}[{k}] is {start[k]}.\n"
            f"Give finite values, or set '{option} = Automatic'.",
            errno=21,
        )
    return places.take(start)
