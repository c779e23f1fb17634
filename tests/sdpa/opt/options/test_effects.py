"""An option that a solver accepts is not ignored."""

import itertools
import re
import time

import numpy as np
import pytest

import nagio
from sdpa import opt
from sdpa.opt.options.table import LP_AND_SOCP, OPTIONS_OF
from sdpa.opt.options.values import Options
from sdpa.opt.support.solver_names import Solver
from tests.sdpa.opt.solvers.highs_clarabel.test_scaling import Model
from tests.sdpa.opt.solvers.highs_clarabel.test_solving import warned
from tests.sdpa.opt.solvers.pennon.cases import handle_of
from tests.sdpa.opt.support import capturing, printed, solve, two_variables, with_options
from tests.sdpa.solver.lagrangian import problems

MAJOR = nagio.NagAlgorithmicMajorWarning
PENNON_PROBLEMS = {
    "convex": two_variables,
    "bilinear": lambda *options: handle_of(problems.example_a(), *options, log=True),
}


def linear():
    handle = opt.handle_init(1)
    opt.handle_set_linobj(handle, [1])
    opt.handle_set_simplebounds(handle, [1], [2])
    return handle


@pytest.mark.parametrize("solver", Solver)
def test_a_solve_looks_at_every_option_that_has_an_effect(solver, monkeypatch):
    seen, look = set(), Options.__getitem__
    monkeypatch.setattr(Options, "__getitem__", lambda o, name: seen.add(name) or look(o, name))
    monkeypatch.setattr(Options, "listing", lambda *_: [])
    if solver is Solver.pennon:
        for build in PENNON_PROBLEMS.values():
            solve(build())
        warned(MAJOR, 24, lambda: solve(two_variables("Stop Tol 2 = 1e-17", "Stop Crit = Strict")))
    else:
        getattr(opt, f"handle_solve_{solver.name}")(linear())
    options = OPTIONS_OF[solver] | LP_AND_SOCP
    elsewhere = {"List", "Infinite Bound Size", "Print File"}  # Setters read them, or `print_file`.
    assert {name for name in options if options[name].effect} - seen - elsewhere == set()


@pytest.fixture
def ticking(monkeypatch):
    """A clock on which a second passes whenever it is read."""
    monkeypatch.setattr(time, "perf_counter", itertools.count(0.0).__next__)


@pytest.mark.parametrize("kind", PENNON_PROBLEMS)
def test_pennon_stops_at_the_time_limit_with_its_best_point(kind, ticking):
    build, (manager, log) = PENNON_PROBLEMS[kind], capturing()
    whole = solve(build("Print File = -1"))
    cut = warned(MAJOR, 23, lambda: solve(build("Time Limit = 12"), io_manager=manager))
    assert 0 < cut.stats[1] < whole.stats[1]
    assert np.isfinite(cut.x).all()
    assert "Status: the time limit was reached" in log.getvalue()
    assert re.search(r"Time Limit = 1\S+ \* U", log.getvalue())
    assert "Time Limit" not in printed(build(), "Options e04sv")


@pytest.mark.parametrize("kind", PENNON_PROBLEMS)
def test_the_pauses_of_a_monitored_solve_do_not_count(kind, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    handle = PENNON_PROBLEMS[kind]("Time Limit = 1", "Monitor Frequency = 1", "Print File = -1")
    while solve(handle, inform=1).inform:
        now[0] += 10
    assert now[0] > 20


@pytest.mark.parametrize("call", [opt.handle_solve_lp_ipm, opt.handle_solve_socp_ipm])
def test_the_runs_of_an_engine_share_the_time_limit(call, ticking):
    """The engines have clocks of their own, by which each run alone is quick enough."""
    handle = Model(484, is_linear=True).handle(idle=1e12)[0]
    warned(MAJOR, 23, lambda: call(with_options(handle, "Time Limit = 1.5", "LP Presolve = No")))


def test_pennon_prints_the_solution():
    def log_for(wanted):
        manager, log = capturing()
        solve(two_variables("Print Level = 1", f"Print Solution = {wanted}"), io_manager=manager)
        return log.getvalue()

    assert "Primal variables" not in log_for("No")
    assert "Primal variables" in log_for("X") and "dual variables" not in log_for("X")
    assert "Matrix inequalities dual variables" in (log := log_for("All")) and "2.85714E+00" in log
