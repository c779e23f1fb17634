"""The outcomes, the monitoring and the log of the LP and SOCP solvers."""

import io
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nagio
from nagio.testing import FailingStream
from sdpa import opt
from sdpa.opt.solvers.highs_clarabel.engines import on_clarabel
from tests.sdpa.compat.support import python
from tests.sdpa.opt.solvers.highs_clarabel.twin import triplets
from tests.sdpa.opt.support import (
    capturing,
    printed,
    quiet,
    refused,
    two_variables,
    value,
    with_options,
)

LP, SOCP = opt.handle_solve_lp_ipm, opt.handle_solve_socp_ipm
PREFIX = {LP: "LPIPM", SOCP: "SOCP"}
each_solver = pytest.mark.parametrize("solve", [LP, SOCP])


def dense_lp(*options):
    """Presolve can do nothing with it."""
    random = np.random.default_rng(3)
    handle = quiet(30, *options)
    opt.handle_set_linobj(handle, -random.random(30))
    opt.handle_set_simplebounds(handle, np.zeros(30), np.full(30, np.inf))
    opt.handle_set_linconstr(
        handle, np.full(20, -np.inf), np.ones(20), *triplets(random.random((20, 30)))
    )
    return handle


def logged(solve, handle, *options):
    manager, stream = capturing()
    result = solve(with_options(handle, "Print File = Default", *options), io_manager=manager)
    return result, stream.getvalue()


def warned(kind, errno, call):
    with pytest.warns(kind) as caught:
        result = call()
    (warning,) = (record.message for record in caught)
    assert (warning.errno, warning.return_data is result) == (errno, True)
    return result


@each_solver
def test_the_result(solve):
    result = solve(handle := dense_lp(), x=np.full(30, np.nan), u=np.full(100, np.nan))
    assert result._fields == ("x", "u", *["uc"] * (solve is SOCP), "rinfo", "stats")
    assert len(result.rinfo) == len(result.stats) == 100
    assert result.rinfo[1] == pytest.approx(result.rinfo[0]) == LP(dense_lp()).rinfo[0]
    assert 0 <= result.rinfo[[4, 5, 6, 14, 15, 16]].max() == result.rinfo[17] < 1e-7
    assert result.stats[0] > 3 and result.stats[5] > 0
    x, result.x[:] = result.x.copy(), 0
    assert_array_equal(opt.handle_set_get_real(handle, f"X {solve.__name__}").rarr, x)
    with refused(6, "last solve"):
        opt.handle_set_get_real(handle, "X e04sv")


@each_solver
@pytest.mark.parametrize(("name", "length", "errno"), [("x", 29, 4), ("u", 40, 5)])
def test_lengths(solve, name, length, errno):
    with refused(errno, f"{name} has length {length}") as caught:
        solve(dense_lp(), **{name: np.ones(length)})
    assert len(getattr(caught.value.return_data, name)) == length


def test_each_solver_names_the_one_for_what_it_does_not_take():
    handle = two_variables("Print File = -1")
    opt.handle_set_simplebounds(handle, [1, 1], [2, 2])
    opt.handle_set_group(handle, "Q", 0, [1, 2])
    with refused(2, "handle_solve_pennon"):
        SOCP(handle)
    opt.handle_disable(handle, "MI", [1, 2, 3])
    with refused(2, "handle_solve_socp_ipm"):
        LP(handle)
    opt.handle_disable(handle, "CN", 1)
    assert LP(handle).rinfo[0] == 30
    assert np.isnan(opt.handle_set_get_real(handle, "UA").rarr).tolist() == [True] * 5
    opt.handle_set_quadobj(handle, None, None, 1, 1, 1)
    with refused(2, "quadratic objective"):
        LP(handle)


@each_solver
@pytest.mark.parametrize("presolve", ["Full", "No"])
@pytest.mark.parametrize(("is_infeasible", "has_ray"), [(True, False), (False, True), (True, True)])
def test_infeasible_and_unbounded(solve, presolve, is_infeasible, has_ray):
    handle = dense_lp(f"LP Presolve = {presolve}")
    if is_infeasible:
        opt.handle_set_linconstr(
            handle, 2.5, np.inf, np.ones(30, int), np.arange(1, 31), np.ones(30)
        )
    if has_ray:
        opt.handle_set_linobj_coeff(handle, opt.handle_add_vars(handle, 1), 1e3)
    with refused(51 if is_infeasible else 52) as caught:
        solve(handle)
    assert caught.value.return_data.rinfo[0] == (np.inf if is_infeasible else -np.inf)


@each_solver
@pytest.mark.parametrize("nvar", [0, 2])
def test_models_with_next_to_nothing(solve, nvar):
    handle = quiet(nvar)
    assert solve(handle).x.tolist() == [0] * nvar
    assert value(handle, "Task") == "Feasible Point"
    opt.handle_set_linconstr(handle, -1, 1)
    assert_allclose(solve(handle).u, [0, 0], atol=1e-7)
    opt.handle_set_linconstr(handle, 1, 2)
    with refused(51):
        solve(handle)


@each_solver
def test_a_feasible_point_ignores_the_objective(solve):
    result = solve(dense_lp("Task = Feasible Point"))
    assert (result.rinfo[0], result.rinfo[5]) == (0, pytest.approx(0, abs=1e-8))


@each_solver
def test_integers_are_relaxed_with_a_warning(solve):
    handle = quiet(1)
    opt.handle_set_linobj(handle, -1)
    opt.handle_set_linconstr(handle, -5, 1, 1, 1, 2)
    opt.handle_set_property(handle, "bin", 1)
    with pytest.warns(nagio.NagAlgorithmicWarning, match="1 integer variable. "):
        assert solve(handle).x == pytest.approx([0.5])
    opt.handle_set_property(handle, "Continuous", 1)
    assert solve(with_options(handle, "Task = Max")).x == pytest.approx([0], abs=1e-7)


@each_solver
def test_the_limits(solve):
    major = nagio.NagAlgorithmicMajorWarning
    handle = dense_lp(f"{PREFIX[solve]} Iteration Limit = 2")
    result = warned(major, 22, lambda: solve(handle))
    assert result.stats[0] == 2 and result.rinfo[17] > 1e-4
    warned(major, 23, lambda: solve(dense_lp("Time Limit = 1e-12")))


@pytest.mark.parametrize(
    ("error", "kind", "errno"),
    [(1e-4, nagio.NagAlgorithmicWarning, 50), (0.1, nagio.NagAlgorithmicMajorWarning, 24)],
)
def test_an_engines_claim_is_checked(monkeypatch, error, kind, errno):
    honest = on_clarabel.ClarabelEngine.solve

    def careless(engine, watch):
        answer = honest(engine, watch)
        answer.point.x[:] *= 1 + error
        return answer

    monkeypatch.setattr(on_clarabel.ClarabelEngine, "solve", careless)
    warned(kind, errno, lambda: SOCP(dense_lp()))


@each_solver
def test_monit_sees_every_kth_iterate(solve):
    def monit(handle, rinfo, stats, seen):
        with refused(2):
            opt.handle_add_vars(handle, 1)
        with refused(2, "already being solved"):
            solve(handle)
        seen[stats[0]] = rinfo[0], opt.handle_set_get_real(handle, "X").rarr

    handle = dense_lp(f"{PREFIX[solve]} Monitor Frequency = 2")
    result = solve(handle, monit=monit, data=(seen := {}))
    assert list(seen) == list(range(2, int(result.stats[0]) + 1, 2)) != []
    cost = -np.random.default_rng(3).random(30)
    for objective, x in seen.values():
        assert objective == pytest.approx(cost @ x, rel=1e-9)
    assert ("Algorithm = Self-Dual * S" in printed(handle)) == (solve is LP)


@each_solver
def test_monit_can_stop_or_fail(solve, capfd):
    def raising(error):
        def monit(handle, rinfo, stats):
            raise error

        return solve(handle, monit=monit)

    handle = dense_lp(f"{PREFIX[solve]} Monitor Frequency = 3")
    result = warned(
        nagio.NagCallbackTerminateWarning, 20, lambda: raising(opt.UserCallbackTerminate)
    )
    assert result.stats[0] == 3
    with pytest.raises(ZeroDivisionError):
        raising(ZeroDivisionError)
    with pytest.raises(nagio.NagTypeError, match="argument monit"):
        solve(handle, monit=5)
    assert solve(handle).rinfo[17] < 1e-7
    assert capfd.readouterr() == ("", "")


@each_solver
def test_ctrl_c_stops_the_solve(solve):
    class Impatient(io.StringIO):
        def write(self, text):
            if text.startswith("   2 "):
                signal.raise_signal(signal.SIGINT)
            return super().write(text)

    manager = nagio.FileObjManager(locus_in_output=False)
    manager.register_to_advunit(log := Impatient())
    handle = dense_lp("Print File = Default")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(handle, io_manager=manager)
    finally:
        assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert log.getvalue().splitlines()[-1].startswith("   2 ")
    assert solve(with_options(handle, "Print File = -1")).rinfo[17] < 1e-7


@each_solver
def test_a_problem_that_no_memory_can_hold(solve):
    handle = dense_lp()
    opt.handle_add_vars(handle, 2**62)
    for call in solve, printed:
        with pytest.raises(nagio.NagMemoryError):
            call(handle)


@each_solver
def test_solves_on_several_threads(solve):
    with ThreadPoolExecutor(3) as pool:
        objectives = set(pool.map(lambda _: solve(dense_lp()).rinfo[0], range(6)))
    assert objectives == {solve(dense_lp()).rinfo[0]}


@each_solver
def test_the_log_goes_to_its_unit_only(solve, capfd):
    result, log = logged(
        solve, dense_lp("Task = Max", "Task = Min", "Print Level = 3", "Stats Time = CPU")
    )
    rows = [line.split() for line in log.splitlines() if line[:4].strip().isdigit()]
    assert [int(row[0]) for row in rows] == list(range(int(result.stats[0]) + 1))
    assert float(rows[-1][1]) == pytest.approx(result.rinfo[0], rel=1e-5)
    assert f"Final primal objective value {result.rinfo[0]:.6E}" in " ".join(log.split())
    for text in (
        "Status: converged, an optimal",
        "Task = Minimize * U",
        "CPU time",
        "Relative dual inf",
    ):
        assert text in log
    assert ("\nHiGHS: " in log, "P Min" in log) == (solve is LP, False)
    assert capfd.readouterr() == ("", "")


@each_solver
def test_level_1_and_the_solution(solve):
    handle = quiet(2, "Print Level = 1", "Task = Max")
    opt.handle_set_linobj(handle, [1, 2])
    opt.handle_set_linconstr(handle, [0, 1], [3, 4], [1, 2], [1, 2], [1, 1])
    brief = logged(solve, handle)[1]
    assert "1.100000E+01" in brief and "Iterations" not in brief and "Begin" not in brief
    primal = logged(solve, handle, "Print Solution = X")[1].removeprefix(brief)
    assert primal.split()[-8:] == [
        "1",
        "-inf",
        "3.00000E+00",
        "inf",
        "2",
        "-inf",
        "4.00000E+00",
        "inf",
    ]
    dual = logged(solve, handle, "Print Solution = Yes")[1].removeprefix(brief + primal)
    assert "Linear constraints dual variables:" in dual
    assert_allclose(np.array(dual.split()[-5:], float), [2, 1, 0, 4, 2], atol=1e-6)


@each_solver
def test_a_log_that_fails(solve):
    with refused(199, "not connected"):
        solve(dense_lp("Monitoring File = 77"))
    log = logged(solve, dense_lp())[1]
    for place, has_result in ("\n   3 ", False), ("Final primal", True):
        manager = nagio.FileObjManager(locus_in_output=False)
        manager.register_to_advunit(FailingStream(after_bytes=log.index(place)))
        with refused(199) as caught:
            solve(dense_lp("Print File = Default"), io_manager=manager)
        assert (caught.value.return_data.rinfo[0] < 0) == has_result


def test_the_engines_load_when_used_even_under_a_fake_file_system(tmp_path):
    code = """if True:
        import sys
        from pyfakefs.fake_filesystem_unittest import Patcher
        from sdpa import opt
        for solve in [opt.handle_solve_lp_ipm, opt.handle_solve_socp_ipm] * 2:
            print(*(int(name in sys.modules) for name in ("highspy", "clarabel")), end=" ")
            with Patcher():
                handle = opt.handle_init(1)
                opt.handle_opt_set(handle, "Print File = -1")
                opt.handle_set_linobj(handle, 1)
                opt.handle_set_bound(handle, "X", 1, 7, 8)
                print(round(solve(handle).x[0]))
    """
    assert python("-c", code, cwd=tmp_path) == (0, "0 0 7\n1 0 7\n1 1 7\n1 1 7\n", "")


def test_highs_can_still_be_used_with_other_threads():
    import highspy

    for threads in 2, 3:
        LP(dense_lp())
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", threads)
        highs.addVar(0, 1)
        assert highs.run() == highspy.HighsStatus.kOk
    LP(dense_lp())
