"""handle_solve_pennon and handle_set_get_real: results, options, outcomes and monitoring."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nagio
import sdpa
from sdpa import opt
from sdpa.opt.solvers.pennon import interior
from sdpa.solver import dimacs_errors
from tests import data
from tests.sdpa.opt.support import (
    TWO_VARIABLES_UA,
    printed,
    quiet,
    refused,
    solve,
    two_variables,
    value,
    with_options,
)

INF, NAN = np.inf, np.nan
SILENT = "Print File = -1"
TOLERANCES = ("Stop Tolerance 1", "Stop Tolerance 2", "Stop Tolerance Feasibility")


def tolerances(size):
    return [f"{name} = {size}" for name in TOLERANCES]


def warned(kind, errno, handle, **arguments):
    """The result of a solve that must warn, as a script gets it: from the raised warning."""
    with pytest.raises(nagio.NagWarning) as caught:
        solve(handle, **arguments)
    assert (type(caught.value), caught.value.errno) == (kind, errno)
    return caught.value.return_data


@pytest.fixture
def runs(monkeypatch):
    """The settings and the start that the solver was given, for each solve."""
    given = []

    class Watched(interior.Run):
        def __init__(self, model, settings, start):
            given.append((settings, start))
            super().__init__(model, settings, start)

    monkeypatch.setattr(interior, "Run", Watched)
    return given


def test_two_variables():
    result = solve(two_variables(SILENT))
    assert result._fields == ("x", "u", "uc", "ua", "rinfo", "stats", "inform")
    assert_allclose(result.x, [1, 1], atol=1e-5)
    assert_allclose(result.ua, TWO_VARIABLES_UA, atol=1e-5)
    assert result.rinfo[0] == pytest.approx(30, rel=1e-6)
    assert (len(result.u), len(result.uc), result.inform) == (0, 0, 0)
    assert_array_equal(pickle.loads(pickle.dumps(result)).ua, result.ua)


def test_rinfo_and_stats():
    x, _, _, ua, rinfo, stats, _ = solve(two_variables(SILENT, *tolerances(1e-3)))
    dual_objective = ua @ [1, 1.5, 3, 0, 4]
    gap = x @ [10, 20] - dual_objective
    assert rinfo.shape == stats.shape == (32,)
    assert rinfo[0] == pytest.approx(x @ [10, 20])
    assert rinfo[8] == pytest.approx(abs(gap))
    assert rinfo[21] == pytest.approx(gap / (1 + rinfo[0] + dual_objective))
    assert rinfo[6] == abs(rinfo[21])
    assert 0 < rinfo[5] < 0.1
    assert not rinfo[[4, 9, 10, *range(23, 32)]].any()
    assert stats.nonzero()[0].tolist() == [0, 1, 7]


def test_the_dimacs_errors_are_those_of_the_returned_point():
    problem = sdpa.read(data.CASES / "two_variables.dat-s")
    x, _, _, ua, rinfo, *_ = solve(two_variables(SILENT, *tolerances(1e-3)))
    dual = (ua[:2], ua[[[2, 3], [3, 4]]])
    errors = dimacs_errors(problem, sdpa.Solution(x=x, dual=dual))
    assert_allclose(rinfo[17:23], errors, atol=1e-7)  # the solver has a slack of its own
    assert not solve(two_variables(SILENT, "DIMACS Measures = No")).rinfo[17:23].any()


def test_multipliers_that_are_not_wanted_are_empty_and_inputs_stay():
    x, ua = np.array([3.0, 4.0]), np.ones(5)
    assert len(opt.handle_solve_pennon(two_variables(SILENT), x, 0, u=[], uc=[]).ua) == 0
    assert len(opt.handle_solve_pennon(two_variables(SILENT), x, 1, ua=ua).ua) == 5
    assert (x.tolist(), ua.tolist()) == ([3, 4], [1] * 5)


def test_a_linear_program():
    handle = quiet(2)
    opt.handle_set_linobj(handle, [-1, -2])
    opt.handle_set_simplebounds(handle, [0, 0], [INF, 3])
    opt.handle_set_linconstr(handle, -1e20, 4, [1, 1], [1, 2], [1, 1])
    result = solve(handle)
    assert_allclose(result.x, [1, 3], atol=1e-5)
    assert_allclose(result.u, [0, 0, 0, 1, 0, 1], atol=1e-5)
    assert len(result.ua) == 0


def test_a_quadratic_with_no_constraint_and_then_an_equality():
    handle = quiet(2)
    opt.handle_set_quadobj(handle, [1, 2], [-3, -3], [1, 1, 2], [1, 2, 2], [2, 1, 2])
    result = solve(handle)
    assert_allclose([*result.x, result.rinfo[0]], [1, 1, -3], atol=1e-6)
    opt.handle_set_linconstr(handle, 0, 0, 1, 1, 1)
    result = solve(handle)
    assert_allclose([*result.x, *result.u], [0, 1.5, 0, 1.5], atol=1e-6)


@pytest.mark.parametrize("nvar", [0, 2])
def test_a_problem_with_nothing_in_it(nvar):
    result = solve(quiet(nvar))
    assert (len(result.x), result.rinfo[0]) == (nvar, 0)


def test_maximize():
    handle = two_variables(SILENT, "Task = Maximize")
    opt.handle_set_linobj(handle, [-10, -20])
    result = solve(handle)
    assert result.rinfo[0] == pytest.approx(-30, rel=1e-6)
    assert_allclose(result.ua, TWO_VARIABLES_UA, atol=1e-5)


def test_feasible_point_ignores_the_objective():
    handle = two_variables(SILENT, "Task = Feasible Point")
    opt.handle_set_quadobj(handle, 1, -1, 1, 1, -1)  # unbounded, and not convex
    result = solve(handle)
    assert min(result.x) > 1 - 1e-6
    assert result.rinfo[0] == 0


def test_feasible_point_is_automatic_only_while_there_is_no_objective():
    handle = two_variables(SILENT)
    opt.handle_set_linobj(handle, [0, 0])
    assert min(solve(handle).x) > 1 - 1e-6
    assert "Task = Feasible Point * S" in printed(handle)
    opt.handle_set_linobj(handle, [10, 20])
    assert value(handle, "Task") == "Minimize"
    assert solve(handle).rinfo[0] == pytest.approx(30, rel=1e-6)


def test_an_automatic_start_ignores_x_and_zeros_do_as_well():
    automatic = solve(two_variables(SILENT, "Initial X = Automatic"), [NAN, INF], ua=[NAN] * 5)
    assert_array_equal(automatic.x, solve(two_variables(SILENT)).x)


@pytest.mark.parametrize("x", [[1, 1], [5, 7], [-1e3, 1e3], [1e300, -1e300]])
def test_a_start_is_only_a_hint(x, runs):
    assert_allclose(solve(two_variables(SILENT), x).x, [1, 1], atol=1e-5)
    assert runs[0][1].x.tolist() == x


@pytest.mark.parametrize("source", ["User", "Keep Previous"])
def test_multipliers_as_a_start(source, runs):
    handle = two_variables(SILENT, f"Initial U = {source}")
    opt.handle_set_simplebounds(handle, [2, -9], [2, INF])
    first = opt.handle_solve_pennon(handle, [0, 0], 0)
    assert "Initial U = Automatic * S" in printed(handle)
    u, ua = (opt.handle_set_get_real(handle, name).rarr for name in ("U", "UA"))
    given = {"u": u, "ua": ua} if source == "User" else {}
    assert_allclose(solve(handle, first.x, **given).x, [2, 1], atol=1e-5)
    assert value(handle, "Initial U") == source
    start = runs[1][1]
    assert_array_equal(
        np.hstack([part.ravel() for part in start.dual]), [*ua[[0, 1, 2, 3, 3, 4]], u[2]]
    )
    assert start.multipliers == pytest.approx([10], abs=1e-4)


def test_the_last_solve_shortens_the_next():
    handle = two_variables(SILENT, "Initial U = Keep Previous")
    cold = solve(handle)
    opt.handle_set_linobj(handle, [10, 20.001])
    warm = solve(handle, cold.x)
    assert warm.rinfo[0] == pytest.approx(30.001, rel=1e-6)
    assert warm.stats[0] < cold.stats[0]


def test_options_reach_the_solver(runs):
    options = ["Stop Tol 1 = 1e-2", "Stop Tol 2 = 1e-3", "Stop Tol Feas = 1e-4", "Presolve = No"]
    handle = two_variables(SILENT, *options, "Outer Iteration Limit = 55")
    checked, computed = solve(handle), solve(with_options(handle, "Dimacs = Compute"))
    assert [settings for settings, _ in runs] == [
        interior.Settings(gap, 1e-3, 1e-4, 55, detect_blocks=False) for gap in (1e-3, 1e-2)
    ]
    assert abs(checked.rinfo[17:23]).max() <= 1e-3
    assert computed.stats[0] <= checked.stats[0] < solve(two_variables(SILENT)).stats[0]


def test_options_of_the_other_method_have_no_effect():
    options = ["Inner Iteration Limit = 1", "Linesearch Mode = Armijo", "Init Value P = 100"]
    assert_array_equal(solve(two_variables(SILENT, *options)).x, solve(two_variables(SILENT)).x)


@pytest.mark.parametrize(
    ("options", "arguments", "errno", "message"),
    [
        ([], {"x": [0, 0, 0]}, 4, "x has length 3"),
        ([], {"u": [0, 0]}, 5, "u has length 2"),
        ([], {"uc": [0]}, 5, "uc has length 1"),
        ([], {"ua": [0] * 6}, 5, "0 or 5"),
        ([], {"x": [0, NAN]}, 21, "Initial X = Automatic"),
        (["Initial U = User"], {"ua": [INF] * 5}, 21, "Initial U = Automatic"),
    ],
)
def test_bad_arguments(options, arguments, errno, message):
    handle = two_variables(SILENT, *options)
    with refused(errno, message, unchanged=handle) as caught:
        solve(handle, **arguments)
    assert isinstance(caught.value.return_data, opt.HandleSolvePennonReturnData)
    assert solve(handle).rinfo[0] == pytest.approx(30, rel=1e-6)


def test_a_running_solve_keeps_other_calls_out():
    handle, manager, errnos = two_variables(), nagio.FileObjManager(), set()
    calls = [
        lambda: opt.handle_set_linobj(handle, [1, 1]),
        lambda: opt.handle_solve_pennon(handle, [0, 0], 0),
        lambda: opt.handle_set_get_real(handle, "X"),
    ]

    class Meddler:
        def write(self, text):
            if "Status" in text:
                with ThreadPoolExecutor(1) as pool:
                    errnos.add(tuple(pool.submit(call).exception().errno for call in calls))

    manager.register_to_advunit(Meddler())
    assert solve(handle, io_manager=manager).rinfo[0] == pytest.approx(30, rel=1e-6)
    assert errnos == {(2, 3, 4)}


def contradictory_equalities():
    handle = quiet(1)
    opt.handle_set_linconstr(handle, [1, 2], [1, 2], [1, 2], [1, 1], [1, 1])
    return handle


def free_variable_with_a_cost():
    handle = quiet(2)
    opt.handle_set_linobj(handle, [1, 1])
    opt.handle_set_simplebounds(handle, [0, -INF], [1, INF])
    return handle


def bounds_that_miss_the_cone():
    handle = two_variables(SILENT)
    opt.handle_set_simplebounds(handle, [0, 0], [9, 0.9])
    return handle


@pytest.mark.parametrize(
    ("build", "errno", "message", "objective"),
    [
        (contradictory_equalities, 51, "infeasible", INF),
        (free_variable_with_a_cost, 52, "unbounded", -INF),
        (bounds_that_miss_the_cone, 53, "infeasible", INF),
        (lambda: two_variables(SILENT, "Task = Maximize"), 54, "unbounded", INF),
    ],
)
def test_infeasible_and_unbounded(build, errno, message, objective):
    handle = build()
    with refused(errno, message, unchanged=handle) as caught:
        solve(handle)
    result = pickle.loads(pickle.dumps(caught.value)).return_data
    assert (result.rinfo[0], result.inform) == (objective, 0)
    assert (result.stats[0] == 0) == (errno < 53)
    with refused(6):
        opt.handle_set_get_real(handle, "X")


@pytest.mark.parametrize("limit", [0, 2])
def test_errno_22_at_the_iteration_limit(limit):
    handle = two_variables(SILENT, f"Outer Iteration Limit = {limit}")
    assert warned(nagio.NagAlgorithmicMajorWarning, 22, handle).stats[0] == limit


def test_a_warning_points_at_the_caller_and_the_result_is_returned():
    handle = two_variables(SILENT, "Outer Iteration Limit = 1")
    with pytest.warns(nagio.NagAlgorithmicMajorWarning) as issued:
        result = opt.handle_solve_pennon(handle, [0, 0], 0)
    assert issued[0].filename == __file__
    assert issued[0].message.return_data is result


def test_errno_24_for_tolerances_beyond_reach():
    handle = two_variables(SILENT, *tolerances(1e-200))
    result = warned(nagio.NagAlgorithmicMajorWarning, 24, handle)
    assert_allclose(result.x, [1, 1], atol=1e-6)


def test_errno_50_for_tolerances_just_beyond_reach_unless_strict():
    with pytest.raises(nagio.NagAlgorithmicWarning) as caught:
        for digits in range(8, 40):
            solve(handle := two_variables(SILENT, *tolerances(f"1e-{digits}")))
    assert caught.value.errno == 50
    assert caught.value.return_data.rinfo[0] == pytest.approx(30)
    warned(nagio.NagAlgorithmicMajorWarning, 24, with_options(handle, "Stop Criteria = Strict"))


@pytest.mark.parametrize("frequency", [1, 3, 1000])
def test_monitoring_pauses_and_changes_nothing(frequency):
    plain = solve(two_variables(SILENT))
    handle = two_variables(SILENT, f"Monitor Frequency = {frequency}")
    result, pauses = solve(handle), []
    while result.inform:
        pauses.append(result.stats[0])
        assert_array_equal(opt.handle_set_get_real(handle, "UA").rarr, result.ua)
        result.x[:] = NAN
        result = solve(handle, result.x, result.inform)
    assert pauses == list(range(0, int(plain.stats[0]), frequency))
    assert_array_equal(result.x, plain.x)


def test_errno_20_when_the_user_stops():
    handle = two_variables(SILENT, "Monitor Frequency = 2")
    solve(handle)
    paused = solve(handle, inform=1)
    with refused(4):
        solve(handle, [0], inform=0)
    stopped = warned(nagio.NagAlgorithmicMajorWarning, 20, handle, inform=0)
    assert (stopped.inform, stopped.stats[0]) == (0, 2)
    assert_array_equal(stopped.x, paused.x)
    assert solve(with_options(handle, "Monitor Frequency = 0")).rinfo[0] == pytest.approx(30)


def test_a_paused_handle_can_be_freed():
    handle = two_variables(SILENT, "Monitor Frequency = 1")
    solve(handle)
    opt.handle_free(handle)
    with refused(1):
        opt.handle_solve_pennon(handle, [0, 0], 1)


def test_a_problem_that_is_too_big_is_refused_at_once():
    handle = quiet(1)
    opt.handle_set_linmatineq(handle, 2 * 10**9, [0, 1], 1, 1, 1.0)
    with pytest.raises(nagio.NagMemoryError, match="handle_solve_pennon"):
        opt.handle_solve_pennon(handle, 0.0, 0)


def test_stored_arrays():
    handle = two_variables(SILENT)
    opt.handle_set_simplebounds(handle, [0, 0], [9, 9])
    with refused(6, "not available"):
        opt.handle_set_get_real(handle, "X")
    result = solve(handle)
    names = ["Primal Variables", "Dual Variables", "Dual Cone Variables", "Dual Matrix Variables"]
    for long, short, array in zip(names, result._fields, result, strict=False):
        expected = array.copy()
        array[:] = NAN
        for name in (long, short):
            lrarr, rarr = opt.handle_set_get_real(handle, name)
            assert (lrarr, rarr.tolist()) == (len(expected), expected.tolist())
            rarr[:] = NAN
    with refused(3, "not recognized"):
        opt.handle_set_get_real(handle, "Slack")
    with refused(5, "cannot be written"):
        opt.handle_set_get_real(handle, "X", [1, 2])


def test_threads_solve_their_own_handles():
    def objective(scale):
        handle = two_variables(SILENT)
        opt.handle_set_linobj(handle, [10 * scale, 20 * scale])
        return solve(handle).rinfo[0]

    with ThreadPoolExecutor(4) as pool:
        assert_allclose(list(pool.map(objective, range(1, 9))), 30 * np.arange(1, 9), rtol=1e-6)
