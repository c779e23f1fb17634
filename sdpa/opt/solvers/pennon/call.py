"""One call of the solver: the checks, the start, the monitoring protocol and the outcome."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from nagio.errors import NagValueError, NagWarning, Report, UnitError
from nagio.support import arguments
from nagio.units.messages import Reporter
from sdpa.arrays import Reals, real_vector
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, State, state_of
from sdpa.opt.options.kinds import Value
from sdpa.opt.solvers.pennon.log import Log
from sdpa.opt.solvers.pennon.results import INFO_LENGTH, HandleSolvePennonReturnData
from sdpa.opt.solvers.pennon.session import Session
from sdpa.opt.solvers.pennon.translation import Translation
from sdpa.opt.support import array_checks
from sdpa.opt.support.array_checks import optional_reals, violation
from sdpa.solver.model import Start
from sdpa.solver.presolve.convexity import is_convex


class Point(NamedTuple):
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
    given = Point(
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


def _check_lengths(given: Point, problem: Definition) -> None:
    array_checks.one_for_each_variable(given.x, "x", problem.nvar)
    for name, full in {"u": problem.u_length, "uc": 0, "ua": problem.ua_length}.items():
        if (length := len(getattr(given, name))) not in (0, full):
            constraint = f"its length is 0 or {full}" if full else "it is empty for this problem"
            raise violation(5, f"{name} has length {length}", constraint)


def _advance(
    state: State, given: Point, inform: int, reporter: Reporter
) -> tuple[HandleSolvePennonReturnData, Report | None]:
    log = Log(state.options, reporter)
    # Whatever is raised from here on ends the solve, and leaves the handle free for another.
    session, state.paused = state.paused, None
    if session is None:
        session = _begin(state, given)
        log.opening(state.definition, session.options)
        log.iteration(session.progress)
    elif inform == 0:
        session.stop()
    for progress in session.iterate():
        log.iteration(progress)
    result, outcome = session.result()
    wanted = _wanted_part(result, given)
    if outcome is None:
        state.paused = session
        return wanted, None
    try:
        log.closing(outcome, result)
    except UnitError as failure:  # the work is done, and must not be lost over its summary
        failure.return_data = wanted
        return wanted, failure
    report = outcome.report(wanted)
    if report is None or isinstance(report, NagWarning):
        state.result, state.options = result, session.options
    return wanted, report


def _wanted_part(result: HandleSolvePennonReturnData, given: Point) -> HandleSolvePennonReturnData:
    """A copy for the caller to keep and change, with the multipliers that were asked for."""
    return copy.deepcopy(result._replace(u=result.u[: len(given.u)], ua=result.ua[: len(given.ua)]))


def _begin(state: State, given: Point) -> Session:
    problem, options = state.definition, state.options.with_choices({})
    multipliers = _hinted_multipliers(state, given, str(options["Initial U"]))
    choices: dict[str, Value] = {}
    if problem.objective.kind == "none" and options["Task"] != "Feasible Point":
        choices["Task"] = "Feasible Point"
    if multipliers is None and options["Initial U"] != "Automatic":
        choices["Initial U"] = "Automatic"
    options = options.with_choices(choices)
    translation = Translation(problem, str(options["Task"]))
    _require_convex(translation)
    x = given.x if options["Initial X"] == "User" else np.zeros(problem.nvar)
    _require_usable(x, "x", "Initial X")
    if multipliers is not None:
        return Session(translation, options, translation.start(x, *multipliers))
    return Session(translation, options, Start(x) if x.any() else None)


def _hinted_multipliers(state: State, given: Point, source: str) -> tuple[Reals, Reals] | None:
    """``u`` and ``ua`` to start from, if the `source` has all that this problem needs."""
    point = {"User": given, "Keep Previous": state.result}.get(source)
    problem = state.definition
    if point is None or (len(point.u), len(point.ua)) != (problem.u_length, problem.ua_length):
        return None
    _require_usable(point.u, "u", "Initial U")
    _require_usable(point.ua, "ua", "Initial U")
    return point.u, point.ua


def _require_usable(start: Reals, name: str, option: str) -> None:
    if (k := array_checks.first(~np.isfinite(start))) is not None:
        raise NagValueError(
            f"The starting point is unusable: {name}[{k}] is {start[k]}.\n"
            f"Give finite values, or set '{option} = Automatic'.",
            errno=21,
        )


def _require_convex(translation: Translation) -> None:
    hessian = translation.model.hessian
    if hessian is not None and not is_convex(hessian):
        needed = "positive" if translation.sign > 0 else "negative"
        raise NagValueError(
            "The solver does not support this model: it is not convex.\n"
            f"For this Task, the matrix H of the objective must be {needed} semidefinite.",
            errno=2,
        )
