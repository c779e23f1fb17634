"""The arrays that `handle_set_get_real` and `handle_set_get_integer` give, by name."""

from typing import Any, NamedTuple

import numpy as np

from nagio.errors import NagValueError
from sdpa.arrays import Integers, Reals
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, State, state_of
from sdpa.opt.support import keywords
from sdpa.opt.support.array_checks import optional_integers, optional_reals
from sdpa.opt.support.solver_names import Solver, split_off_solver

PINFO_LENGTH = 100

STORED_ARRAYS = {
    "Primal Variables": "x",
    "X": "x",
    "Dual Variables": "u",
    "U": "u",
    "Dual Cone Variables": "uc",
    "UC": "uc",
    "Dual Matrix Variables": "ua",
    "UA": "ua",
}


class StoredPoint(NamedTuple):
    """What the LP and SOCP solvers leave in the handle. Pennon leaves its whole result."""

    x: Reals
    u: Reals
    uc: Reals
    ua: Reals
    solver: Solver


def stored_array(handle: Handle, cmdstr: str, rarr: Any) -> Reals:
    """A copy of one array of the last solve, or of one that is being monitored."""
    state = state_of(handle)
    text, solver = split_off_solver(keywords.checked_text(cmdstr, "cmdstr", errno=3))
    name = keywords.lookup(text, STORED_ARRAYS, "array name", errno=3)
    if len(optional_reals(rarr, "rarr")):
        raise NagValueError(
            f"{name} cannot be written. Leave out rarr to read it, or give the solver a start.",
            errno=5,
        )
    point = _point(state, name)
    if point is None:
        raise NagValueError(f"{name} is not available, since no solve has given one.", errno=6)
    last = point.solver if isinstance(point, StoredPoint) else Solver.pennon
    if solver not in (None, last):
        raise NagValueError(
            f"{name} is available only from the last solve, which was by {last.value}.", errno=6
        )
    return np.array(getattr(point, STORED_ARRAYS[name]))


def stored_integers(handle: Handle, cmdstr: str, iarr: Any) -> Integers:
    state = state_of(handle)
    text, _ = split_off_solver(keywords.checked_text(cmdstr, "cmdstr", errno=3))
    keywords.meaning(text, "cmdstr", {"PINFO": None}, errno=3)
    if len(optional_integers(iarr, "iarr")):
        raise NagValueError("PINFO cannot be written. Leave out iarr to read it.", errno=5)
    return pinfo_of(state.definition)


def pinfo_of(problem: Definition) -> Integers:
    pinfo = np.zeros(PINFO_LENGTH, np.int64)
    pinfo[0], pinfo[10:13] = problem.nvar, (problem.u_length, problem.uc_length, problem.ua_length)
    return pinfo


def _point(state: State, name: str) -> Any:
    if state.monitored:
        return state.monitored()
    if state.running.locked():
        raise NagValueError(f"{name} cannot be read while the solver is running.", errno=4)
    return state.paused.result()[0] if state.paused else state.result
