"""The solver's log."""

import io
import re

import pytest

import nagio
from nagio.testing import FailingStream
from sdpa import opt
from tests.sdpa.opt.support import capturing, refused, solve, two_variables, with_options

STATUS = "Status: converged, an optimal solution found"


def logged(*options, locus=False):
    manager, stream = capturing(locus)
    result = solve(two_variables(*options), io_manager=manager)
    return stream.getvalue(), result


def iteration_rows(log):
    return [line.split() for line in log.splitlines() if re.match(r" *\d+ +-?\d\.\d{6}E", line)]


def test_the_parts_in_their_order():
    log, result = logged("Outer Iteration Limit = 50")
    parts = [
        "interior-point",
        "Outer Iteration Limit = 50 * U",
        "Stop Tolerance 1 = 1.00000E-06 * d",
        "Problem Statistics",
        "optimality",
        STATUS,
        "Final objective value",
    ]
    places = [log.index(part) for part in parts]
    assert places == sorted(places)
    assert [int(row[0]) for row in iteration_rows(log)] == list(range(int(result.stats[0]) + 1))
    assert re.search(r"Final objective value +3\.000000E\+01\n", log)
    errors = re.findall(r"DIMACS error (\d) +(\S+)", log)
    assert errors == [(str(k), f"{result.rinfo[16 + k]:.6E}") for k in range(1, 7)]


def test_levels():
    assert logged("Print Level = 0")[0] == logged("Print File = -1")[0] == ""
    assert (
        logged("Print Level = 1")[0].split()
        == f"{STATUS} Final objective value 3.000000E+01".split()
    )
    widths = [len(iteration_rows(logged(f"Print Level = {level}")[0])[0]) for level in range(2, 6)]
    assert widths == [5, 8, 8, 8]


@pytest.mark.parametrize(
    ("option", "text", "by_default"),
    [
        ("Print Options = No", "Begin of Options", True),
        ("DIMACS Measures = No", "DIMACS error", True),
        ("Stats Time = Yes", "Wall clock time", False),
        ("Stats Time = Wall Clock", "Wall clock time", False),
        ("Stats Time = CPU", "CPU time", False),
    ],
)
def test_parts_that_an_option_switches(option, text, by_default):
    assert (text in logged()[0], text in logged(option)[0]) == (by_default, not by_default)


def test_the_locus():
    lines = [f"sdpa.opt.handle_solve_pennon: {line}" for line in logged()[0].splitlines()]
    assert logged(locus=True)[0].splitlines() == lines


def test_the_default_manager_logs_to_standard_output(capsys):
    solve(two_variables())
    assert capsys.readouterr() == (logged(locus=True)[0], "")


def test_print_file_follows_the_advisory_unit():
    manager, stream = nagio.FileObjManager(), io.StringIO()
    manager.advunit = manager.register(stream, unit=33)
    solve(two_variables(), io_manager=manager)
    assert "Print File = 33 * d" in stream.getvalue()


def test_the_monitoring_file_has_its_own_level():
    (manager, advisory), monitoring = capturing(), io.BytesIO()
    handle = two_variables("Print Level = 1", f"Monitoring File = {manager.register(monitoring)}")
    solve(handle, io_manager=manager)
    assert advisory.getvalue() == logged("Print Level = 1")[0]
    assert iteration_rows(monitoring.getvalue().decode()) == iteration_rows(
        logged("Print Level = 4")[0]
    )


def test_one_unit_for_both_gets_one_log():
    log, _ = logged("Monitoring File = 9")
    assert (log.count(STATUS), log.count("dual objective")) == (1, 1)


def test_a_monitored_solve_has_one_log():
    (manager, stream), handle = capturing(), two_variables("Print Options = No", "Monitor Freq = 2")
    while solve(handle, inform=1, io_manager=manager).inform:
        assert STATUS not in stream.getvalue()
    assert stream.getvalue() == logged("Print Options = No")[0]


def test_maximize_logs_the_users_objective():
    (manager, stream), handle = capturing(), two_variables("Task = Maximize")
    opt.handle_set_linobj(handle, [-10, -20])
    solve(handle, io_manager=manager)
    assert float(iteration_rows(stream.getvalue())[-1][1]) == pytest.approx(-30)


def test_a_warning_follows_the_log_on_the_advisory_unit():
    manager, stream = capturing()
    with pytest.warns(nagio.NagAlgorithmicMajorWarning) as issued:
        solve(two_variables("Outer Iteration Limit = 1"), io_manager=manager)
    assert "Status: the outer iteration limit was reached" in stream.getvalue()
    assert stream.getvalue().endswith(issued[0].message.msg + "\n")


def test_an_error_goes_to_the_error_unit_and_the_log_has_no_measures():
    (manager, log), errors = capturing(), io.StringIO()
    manager.register_to_errunit(errors)
    with refused(54) as caught:
        solve(two_variables("Task = Maximize"), io_manager=manager)
    assert errors.getvalue() == caught.value.msg + "\n"
    assert "Status: the problem is unbounded" in log.getvalue()
    assert "DIMACS error" not in log.getvalue()


def test_a_unit_that_is_not_there_is_refused_before_the_solve():
    (manager, stream), handle = capturing(), two_variables("Monitoring File = 77")
    with refused(199, "Unit 77 is not connected", unchanged=handle):
        solve(handle, io_manager=manager)
    assert stream.getvalue() == ""


@pytest.mark.parametrize(
    ("failure", "raised"), [(OSError(), nagio.UnitError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_log_that_fails_midway_leaves_the_handle_usable(failure, raised):
    manager, handle = nagio.FileObjManager(), two_variables("Print Options = No")
    manager.register_to_advunit(FailingStream(after_lines=19, error=failure))
    with pytest.raises(raised):
        solve(handle, io_manager=manager)
    assert solve(with_options(handle, "Print Level = 0")).rinfo[0] == pytest.approx(30)


def test_a_log_that_fails_at_the_end_does_not_lose_the_result():
    manager = nagio.FileObjManager()
    manager.register_to_advunit(FailingStream(after_lines=1))
    with refused(199) as caught:
        solve(two_variables("Print Level = 1"), io_manager=manager)
    assert caught.value.return_data.rinfo[0] == pytest.approx(30)
