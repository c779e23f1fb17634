"""The routines that solve a handle's problem."""

from collections.abc import Callable
from typing import Any

from nagio.support.arguments import wrong_type
from sdpa.arrays import Reals
from sdpa.fortran.convention import Manager, checked_count, checked_nvar, routine
from sdpa.nag_reader.outputs import REAL, Array, Outputs
from sdpa.opt.model.handle import Handle, state_of
from sdpa.opt.solvers.highs_clarabel import call as ipm
from sdpa.opt.solvers.highs_clarabel import results as ipm_results
from sdpa.opt.solvers.highs_clarabel.engines.protocol import UserCallbackTerminate
from sdpa.opt.solvers.pennon import call as pennon
from sdpa.opt.solvers.pennon.results import INFO_LENGTH
from sdpa.opt.support.solver_names import Solver
from sdpa.opt.support.unit_output import deliver


def e04svf(
    handle: Handle,
    nvar: int,
    x: Array,
    nnzu: int,
    u: Array | None,
    nnzuc: int,
    uc: Array | None,
    nnzua: int,
    ua: Array | None,
    rinfo: Array,
    stats: Array,
    inform: int,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> tuple[int, int]:
    """As `handle_solve_pennon`, with the results in the caller's arrays.

    Multipliers whose count is 0 are not wanted, and their array may be None. `rinfo` and `stats`
    take 32 values each. The arrays are filled whenever the solver has run, whatever its outcome.

    Returns
    -------
    inform, ifail : int
        ``inform`` is 1 if the solve has paused to be monitored, and otherwise 0.
    """
    paused = 0
    with routine("e04svf", ifail, io_manager) as call:
        state = state_of(handle)
        problem = state.definition
        outputs = Outputs(
            x=(x, REAL, checked_nvar(nvar, state)),
            u=(u, REAL, checked_count(nnzu, "nnzu", problem.u_length)),
            uc=(uc, REAL, checked_count(nnzuc, "nnzuc", problem.uc_length)),
            ua=(ua, REAL, checked_count(nnzua, "nnzua", problem.ua_length)),
            rinfo=(rinfo, REAL, INFO_LENGTH),
            stats=(stats, REAL, INFO_LENGTH),
        )
        given = {name: outputs.parts.get(name, ()) for name in pennon.CallerArrays._fields}
        result, report = pennon.solve(handle, inform=inform, reporter=call, **given)
        outputs.fill(result)
        paused = result.inform
        deliver(report, call)
    return paused, call.ifail


def e04mtf(
    handle: Handle,
    nvar: int,
    x: Array,
    nnzu: int,
    u: Array | None,
    rinfo: Array,
    stats: Array,
    monit: Callable[..., int | None] | None,
    iuser: Any,
    ruser: Any,
    cpuser: Any,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> int:
    """As `handle_solve_lp_ipm`, with the arguments of `e04ptf`. Returns ``ifail``."""
    with routine("e04mtf", ifail, io_manager) as call:
        monitor = _monitor(monit, handle, iuser, ruser, cpuser)
        outputs = _ipm_outputs(handle, nvar, x, nnzu, u, 0, None, rinfo, stats)
        result, report = ipm.solve(Solver.lp_ipm, handle, None, None, None, monitor, call)
        outputs.fill(result)
        deliver(report, call)
    return call.ifail


def e04ptf(
    handle: Handle,
    nvar: int,
    x: Array,
    nnzu: int,
    u: Array | None,
    nnzuc: int,
    uc: Array | None,
    rinfo: Array,
    stats: Array,
    monit: Callable[..., int | None] | None,
    iuser: Any,
    ruser: Any,
    cpuser: Any,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> int:
    """As `handle_solve_socp_ipm`, with the results in the caller's arrays. Returns ``ifail``.

    Multipliers whose count is 0 are not wanted, and their array may be None. `rinfo` and `stats`
    take 100 values each. `monit` is None, or is called as
    ``inform = monit(handle, rinfo, stats, iuser, ruser, cpuser, inform)``, where a negative
    ``inform`` stops the solve.
    """
    with routine("e04ptf", ifail, io_manager) as call:
        monitor = _monitor(monit, handle, iuser, ruser, cpuser)
        outputs = _ipm_outputs(handle, nvar, x, nnzu, u, nnzuc, uc, rinfo, stats)
        result, report = ipm.solve(Solver.socp_ipm, handle, None, None, None, monitor, call)
        outputs.fill(result)
        deliver(report, call)
    return call.ifail


def _ipm_outputs(
    handle: Handle,
    nvar: int,
    x: Array,
    nnzu: int,
    u: Array | None,
    nnzuc: int,
    uc: Array | None,
    rinfo: Array,
    stats: Array,
) -> Outputs:
    state = state_of(handle)
    return Outputs(
        x=(x, REAL, checked_nvar(nvar, state)),
        u=(u, REAL, checked_count(nnzu, "nnzu", state.definition.u_length)),
        uc=(uc, REAL, checked_count(nnzuc, "nnzuc", state.definition.uc_length)),
        rinfo=(rinfo, REAL, ipm_results.INFO_LENGTH),
        stats=(stats, REAL, ipm_results.INFO_LENGTH),
    )


def _monitor(
    monit: Callable[..., int | None] | None, handle: Handle, *user: Any
) -> ipm.Monitor | None:
    if monit is None:
        return None
    if not callable(monit):
        raise wrong_type("monit", "a function or None", monit)

    def monitor(rinfo: Reals, stats: Reals) -> None:
        if (monit(handle, rinfo, stats, *user, 0) or 0) < 0:
            raise UserCallbackTerminate

    return monitor
