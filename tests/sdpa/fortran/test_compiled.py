"""Fortran programs that call E04 and X04, run as they are."""

import functools
import io
import re
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import sdpa.fortran
from nagio import FileObjManager, NagValueError, default_manager
from nagio.fortran import StopError, build
from nagio.fortran.nag import catalogue
from nagio.testing import fresh_manager
from tests import data
from tests.nagio.fortran.nag.support import needs_runtime
from tests.sdpa.fortran.programs import classic, tour

PROGRAMS = Path(__file__).parent / "programs"
SOLVE = data.EXAMPLES / "solve_sdpa.f90"
pytestmark = needs_runtime


@pytest.fixture
def among_examples(tmp_path, monkeypatch):
    for name in ("two_variables.dat-s", "bakery.mps"):
        shutil.copy(data.EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)


def run(source, *arguments):
    """What the program writes on its output and on its error unit, and how it stops."""
    manager, output, errors = FileObjManager(), io.StringIO(), io.StringIO()
    manager.register(output, unit=6)
    manager.register_to_errunit(errors)
    try:
        stop = build(source, io_manager=manager).main(*map(str, arguments))
    except StopError as error:
        stop = error
    return output.getvalue(), errors.getvalue(), stop


mistake = functools.partial(run, PROGRAMS / "mistakes.f90")


@pytest.mark.parametrize(("source", "port"), [("tour.f90", tour), ("classic.f", classic)])
def test_a_program_prints_what_its_port_prints(source, port, among_examples, capsys):
    with fresh_manager():
        default_manager.implicit_files = True
        port.main()
    expected = capsys.readouterr()
    with fresh_manager():
        assert build(PROGRAMS / source).main() == 0
        assert (default_manager.advunit, default_manager.implicit_files) == (9, False)
    assert capsys.readouterr() == expected
    assert len(expected.out.splitlines()) > 50


def test_between_them_the_programs_call_every_routine():
    text = (PROGRAMS / "tour.f90").read_text() + (PROGRAMS / "classic.f").read_text().lower()
    ours = {name for name in catalogue.served_routines() if name[1:3] == "04"}
    assert set(re.findall(r"call (\w+)\(", text)) >= ours


def test_an_advisory_unit_that_python_chose_is_kept(among_examples, capsys):
    manager, advice = FileObjManager(), io.StringIO()
    manager.register_to_advunit(advice)
    build(SOLVE, io_manager=manager).main("two_variables.dat-s")
    assert capsys.readouterr().out == " IFAIL = 0, objective =  3.0000000E+01\n"
    assert advice.getvalue().startswith(" Block 3\n")


def test_a_program_may_choose_unit_9_for_advice(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printing = "call x04caf('G', ' ', 0, 0, a, 1, '{}', 0)\n".format
    text = f"{printing('six')}call x04abf(1, 9)\n{printing('nine')}{printing('still')}end\n"
    Path("advice.f90").write_text(text)
    assert run("advice.f90") == (" six\n", "", 0)
    assert Path("fort.9").read_text() == " nine\n still\n"


def test_data_on_unit_9_gets_no_advice(among_examples, capsys):
    manager, deck = FileObjManager(), io.StringIO()
    manager.register(deck, unit=9)
    build(SOLVE, io_manager=manager).main("two_variables.dat-s")
    assert (deck.getvalue(), "Block 3" in capsys.readouterr().out) == ("", True)


def test_threads_solve_and_print_side_by_side(tmp_path):
    (tmp_path / "threads.f90").write_text(
        """use nag_library; use iso_c_binding
        type(c_ptr) :: handle; real(8) :: x(1), rinfo(100), stats(100); integer :: iuser(1)
        !$omp parallel do private(handle, x, rinfo, stats, ifail) num_threads(3)
        do k = 1, 12
          ifail = 0
          call e04raf(handle, 1, ifail)
          call e04ref(handle, 1, [1d0], ifail)
          call e04rhf(handle, 1, [1d0 * k], [99d0], ifail)
          call e04zmf(handle, 'Print File = -1', ifail)
          call e04mtf(handle, 1, x, 0, x, rinfo, stats, e04mtu, iuser, x, handle, ifail)
          call dscal(1, 10d0, x, 1)
          call x04ebf('G', ' ', 1, 1, nint(x), 1, 'I4', '', 'N', [''], 'N', [''], 0, 0, ifail)
        end do
        end"""
    )
    manager, output = FileObjManager(), io.StringIO()
    manager.register(output, unit=6)
    build(tmp_path / "threads.f90", flags=["-fopenmp"], io_manager=manager).main()
    assert sorted(map(int, output.getvalue().split())) == list(range(10, 130, 10))
    assert (manager.advunit, manager.implicit_files) == (9, False)


def test_a_fake_file_is_solved(fs):
    fs.add_real_file(data.EXAMPLES / "two_variables.dat-s", target_path="/fake/problem")
    output, errors, stop = run(SOLVE, "/fake/problem")
    assert (errors, stop) == ("", 0)
    assert " ".join(output.split()[5:]) == "3.0000000E+01 Block 3 1 2 1 2.8571 2 -2.8571 2.8571"


def is_quick(row):
    """tests/benchmarks/nag_programs.py takes all of them."""
    return int(row["nvar"]) <= 21


def assert_published_result(row, output):
    ifail, objective = re.match(r" IFAIL = (\d+), objective = *(\S+)", output).groups()
    if row["optimum"] in ("infeasible", "unbounded"):
        assert ifail == {"infeasible": "53", "unbounded": "54"}[row["optimum"]]
        return
    assert ifail in ("0", "50")
    optimum, last_digit = float(row["optimum"]), Decimal(row["optimum"]).as_tuple().exponent
    allowed = 10.0**last_digit + 2e-6 * (1 + abs(optimum))
    if row["name"] == "hinf13":  # on which solvers differ by several percent
        allowed += 0.05 * abs(optimum)
    assert abs(float(objective) - optimum) <= allowed


@pytest.mark.parametrize("row", data.rows("sdplib", where=is_quick))
def test_sdplib(row):
    assert_published_result(row, run(SOLVE, row["path"])[0])


@pytest.mark.parametrize(
    ("name", "ifail", "said"),
    [
        ("null", 1, "handle is null"),
        ("freed", 1, "has been freed"),
        ("wild", 1, "not been initialized"),
        ("nvar", 4, "nvar = 2147483647"),
        ("count", 6, "nnzc = -1"),
        ("unallocated", -99, "On entry, cvec is too short"),
    ],
)
def test_a_mistake_ends_as_ifail_asks(name, ifail, said):
    assert mistake(name, 1) == (f"before\n{ifail}\n", "", 0)
    output, errors, stop = mistake(name, -1)
    assert (output, stop, errors.count(said)) == (f"before\n{ifail}\n", 0, 1)
    assert errors.endswith(f"IFAIL ={ifail:6}\n ** NAG soft failure - control returned\n")
    output, errors, stop = mistake(name, 0)
    assert (output, stop.status, stop.__cause__.errno) == ("before\n", 1, ifail)
    assert said in stop.detail
    assert errors.endswith("hard failure - execution terminated\n")


@pytest.mark.parametrize(
    ("mode", "goes_on", "says"), [(11, True, True), (101, True, False), (4, False, True)]
)
def test_other_values_of_ifail_are_read_by_their_digits(mode, goes_on, says):
    _, errors, stop = mistake("null", mode)
    assert (stop == 0, bool(errors)) == (goes_on, says)


@pytest.mark.parametrize(
    ("error", "ifail"), [(ZeroDivisionError("odd"), -99), (MemoryError(), -999)]
)
def test_a_python_exception_is_a_failure_like_another(error, ifail, monkeypatch):
    real = sdpa.fortran.e04zmf

    def failing(handle, optstr, *rest, **keywords):
        if "Task" in optstr:
            raise error
        return real(handle, optstr, *rest, **keywords)

    monkeypatch.setattr(sdpa.fortran, "e04zmf", failing)
    output, errors, _ = mistake("option", -1)
    assert output == f"before\n{ifail}\n"
    assert "e04zmf" in errors and "Traceback" not in errors
    assert mistake("option", 0)[2].status == 1


def test_ctrl_c_inside_a_routine_reaches_the_caller(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(sdpa.fortran, "e04zmf", interrupted)
    with pytest.raises(KeyboardInterrupt):
        mistake("option", 1)


def test_a_routine_with_no_ifail_fails_hard():
    output, errors, stop = mistake("unit", 1)
    assert (output, stop.status) == ("before\n", 1)
    assert "x04baf" in errors and isinstance(stop.__cause__.__cause__, NagValueError)


def test_a_stop_in_a_monitor_ends_the_program():
    output, errors, stop = mistake("monitor", -1)
    assert (output, errors, stop.status) == ("before\nmonitor\n", "", 7)
