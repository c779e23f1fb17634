"""Each way of ending becomes an exception, with nothing lost, and the library goes on working."""

import ctypes
import io
import os
import pickle
import sys
import threading

import numpy as np
import pytest

from nagio import NagException, UnitError
from nagio.fortran import BadDataError, EndOfFileError, StopError, open_unit
from nagio.fortran.libraries.extension import runtime
from nagio.testing import FailingStream
from tests.nagio.fortran.libraries.conftest import run_python

# The ways of `finish` in sources/model.f90.
ENDINGS = {
    1: (0, "STOP"),
    2: (3, "STOP 3"),
    3: (0, "STOP no luck"),
    4: (1, "ERROR STOP"),
    5: (7, "ERROR STOP 7"),
    6: (1, "ERROR STOP diverged"),
    7: (5, "EXIT with the status 5"),
    8: (134, "aborted"),
    9: (2, r"model.f90\n.*runtime error: Bad integer for item 1"),
    10: (2, r"model.f90 \(unit = 44\)\n.*Cannot open file '/no/such/file': No such file"),
    11: (2, r"model.f90 \(unit = 45, file = 'fort.45'\)\n.*runtime error: End of file"),
    12: (2, r"model.f90\n.*Index '4' of dimension 1 of array 'x' above upper bound of 3"),
    13: (9, "STOP 9"),
    14: (9, "STOP 9"),
    15: (2, "runtime error: Array size of PUT is too small"),
    16: (2, "runtime error: End of record"),
    17: (2, "runtime error: EXECUTE_COMMAND_LINE: Invalid command line"),
    18: (2, "runtime error: .*MATMUL"),
    19: (9, "STOP 9"),
}

Callback = ctypes.CFUNCTYPE(None)


@pytest.mark.parametrize("way", ENDINGS)
def test_an_ending_is_an_exception(model, way, in_scratch_folder, manager, report, capfd):
    status, message = ENDINGS[way]
    for _ in range(3):
        manager.close(45)
        with pytest.raises(StopError, match=message) as caught:
            model.finish(10, way, np.zeros(3))
        assert caught.value.status == status
    model.say(10, "again")
    assert report.getvalue().count("so far\n") == 3
    assert report.getvalue().endswith("again\n")
    assert capfd.readouterr() == ("", "")


def test_a_run_time_error_has_its_place_and_our_error(model):
    open_unit(10, io.StringIO("2 1 x\n"))
    with pytest.raises(StopError, match="Bad real number in item") as caught:
        model.add_up(10, 0.0)
    error = caught.value
    assert (os.path.basename(error.file), error.line) == ("model.f90", 12)
    assert isinstance(error, NagException) and isinstance(error.__cause__, BadDataError)
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.status, copy.line) == (str(error), 2, 12)
    open_unit(10, io.StringIO())
    with pytest.raises(StopError) as caught:
        model.add_up(10, 0.0)
    assert isinstance(caught.value.__cause__, EndOfFileError)


def test_a_streams_exception_becomes_iostat_or_the_cause(model, manager):
    failure = OSError(28, "No space left on device")
    manager.register(stream := FailingStream(after_lines=2, error=failure), 10)
    model.write_lines(10, 5, status := np.zeros((), np.int32))
    assert (status, stream.written) == (28, b"1\n2\n")
    with pytest.raises(StopError, match="No space left") as caught:
        model.say(10, "more")
    assert isinstance(caught.value.__cause__, UnitError)
    assert caught.value.__cause__.__cause__ is failure


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_never_silent(model, manager):
    manager.open("/dev/full", "w", 10)
    with pytest.raises(StopError, match="No space left"):
        model.finish(10, 1, np.zeros(3))


def test_ctrl_c_takes_effect_at_the_next_statement(model, report):
    with pytest.raises(KeyboardInterrupt):
        model.interrupt_self(10)
    model.say(10, "again")
    assert report.getvalue() == "before\nagain\n"


def test_no_iostat_catches_ctrl_c_in_a_stream(model, manager):
    manager.register(FailingStream(after_lines=1, error=KeyboardInterrupt()), 10)
    with pytest.raises(KeyboardInterrupt):
        model.write_lines(10, 3, 0)


@pytest.mark.parametrize("in_thread", [False, True])
@pytest.mark.parametrize("kind", ["memory", "file"])
def test_a_callback_finds_the_output_and_may_stop(model, manager, tmp_path, kind, in_thread):
    stream, path, seen = io.BytesIO(), tmp_path / "out", []
    manager.register(stream, 10) if kind == "memory" else manager.open(path, "w", 10)
    content = stream.getvalue if kind == "memory" else path.read_bytes

    @Callback
    def callback():
        seen.append(content())
        try:
            model.finish(10, 2, np.zeros(3))
        except StopError as error:
            seen.append(error.status)

    def work():
        for _ in range(2):
            model.between_lines(10, callback)

    thread = threading.Thread(target=work)
    (thread.start(), thread.join()) if in_thread else work()
    once = b"before\nso far\nafter\n"
    assert seen == [b"before\n", 3, once + b"before\n", 3]
    assert content() == 2 * once


def test_openmp_threads_write_whole_records(model, report):
    model.in_parallel(10, 2000, 0)
    assert sorted(report.getvalue().splitlines()) == sorted(f"{k} {-k}" for k in range(1, 2001))


@pytest.mark.parametrize(
    ("call", "line"),
    [
        ("model.in_parallel(10, 40, 6)", "6 -6"),
        ("model.in_parallel(10, 40, 1)", "1 -1"),
        ("model.say(10, 'kept'); unguarded()", "kept"),
        ("model.between_lines(10, ctypes.CFUNCTYPE(None)(lambda: unguarded()))", "before"),
    ],
)
def test_a_stop_that_cannot_be_raised_is_not_silent(model_path, tmp_path, call, line):
    code = f"""
        import ctypes, sys
        from nagio.fortran import attach, open_unit
        model, unguarded = attach(sys.argv[1]), ctypes.CDLL(sys.argv[1]).stopping_
        open_unit(10, "out")
        {call}
    """
    done = run_python(code, tmp_path, model_path)
    assert done.returncode == (9 if "unguarded" in call else 1)
    assert "STOP" in done.stderr and "Python must end" in done.stderr
    assert line in (tmp_path / "out").read_text().splitlines()


def test_a_stop_lets_go_of_the_arguments(model, report):
    if not runtime().GATE:
        pytest.skip("on this machine a STOP jumps over ctypes")
    values = np.zeros(3)
    pointer, unit, way = values.ctypes.data_as(ctypes.c_void_p), ctypes.c_int(10), ctypes.c_int(2)
    before = sys.getrefcount(pointer), sys.getrefcount(values)
    for _ in range(20):
        with pytest.raises(StopError):
            model.finish_(ctypes.byref(unit), ctypes.byref(way), pointer)
    assert (sys.getrefcount(pointer), sys.getrefcount(values)) == before
