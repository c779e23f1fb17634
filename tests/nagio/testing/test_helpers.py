import errno
import io
from pathlib import Path

import pytest

import nagio
from nagio import default_manager, fortran
from nagio.testing import FailingStream, capture_output, fresh_manager, unit_from_string
from nagio.units.messages.reporter import Reporter
from tests.nagio.subprocesses import pytest_on

PLUGIN_TESTS = """
import io
import pytest
from nagio import UnitError, default_manager, fortran

default_manager.register(io.StringIO(), unit=7)

@pytest.mark.parametrize("round", [1, 2])
def test_each_test_has_a_fresh_manager_without_asking(round):
    assert not default_manager.inquire(7).connected and default_manager.advunit == 9
    default_manager.register(io.StringIO(), unit=7)
    default_manager.advunit = -1

@pytest.mark.parametrize("round", [1, 2])
def test_a_fake_file_may_be_left_open(fs, nagio_manager, round):
    assert nagio_manager is default_manager and not fortran.inquire(42).opened
    fortran.x04acf(42, "/file.gz", 1, 0)

def test_the_fixtures(nagio_unit, nagio_output, nagio_failing_unit):
    assert fortran.x04bbf(nagio_unit(""), 1, -1) == (" ", 1)
    assert "soft failure" in nagio_output.errors
    unit = nagio_failing_unit("1\\n2\\n", after_lines=1)
    assert fortran.read(unit, "*", int) == 1
    with pytest.raises(UnitError):
        fortran.read(unit)
"""


def test_the_plugin(tmp_path):
    plugins = "nagio.testing.plugin", "pyfakefs.pytest_plugin"
    assert "5 passed" in pytest_on(PLUGIN_TESTS, tmp_path, *plugins)


def test_a_fresh_manager_is_the_same_object_and_puts_everything_back(any_disk):
    outer = unit_from_string("1\n2\n", 42)
    fortran.read(outer)
    default_manager.locus_in_output = False
    with pytest.raises(KeyError), fresh_manager() as manager:
        assert manager is default_manager is nagio.default_manager
        assert manager.locus_in_output and not manager.inquire(42).connected
        opened = manager.fileobj_from_unit(manager.open("file", "w", unit=42))
        raise KeyError
    assert opened.closed and not default_manager.locus_in_output
    assert fortran.read(outer, "*", int) == 2


def test_a_unit_from_a_string(any_disk):
    manager = nagio.FileObjManager()
    unit = unit_from_string("é\n", io_manager=manager)
    assert fortran.read(unit, "(A)", str, io_manager=manager) == "é"
    unit_from_string(b"7\n", 5)
    assert fortran.read("*", "*", int) == 7
    with pytest.raises(nagio.NagTypeError):
        unit_from_string(7)


def test_capturing_leaves_a_log_file_open_and_in_place(any_disk, manager):
    manager.advunit, manager.errunit = manager.open("log", "w", unit=8), -1
    with capture_output() as output:
        Reporter("a.b").write("caught")
        fortran.x04adf(-1, -1)
    Reporter("a.b").write("logged")
    assert output.advisory == "a.b: caught\n" and "x04adf" in output.errors
    assert Path("log").read_text() == "a.b: logged\n" and manager.errunit == -1


@pytest.mark.parametrize("unit", [-1, 0, 6, 9])
def test_capturing_keeps_the_two_apart_even_on_one_unit(manager, unit):
    manager.advunit = manager.errunit = unit
    with capture_output() as output:
        fortran.x04baf(manager.advunit, "advice")
        fortran.x04baf(manager.errunit, "error")
    assert (output.advisory, output.errors) == ("advice\n", "error\n")


@pytest.mark.parametrize(
    ("point", "allowed"),
    [({}, b"ab\ncd\n"), ({"after_bytes": 4}, b"ab\nc"), ({"after_lines": 1}, b"ab\n")],
)
def test_a_failing_stream_fails_at_its_point(point, allowed):
    stream = FailingStream("ab\ncd\n", **point)
    assert stream.read(100) == allowed
    with pytest.raises(OSError) as caught:
        stream.read(1)
    assert caught.value.errno == errno.EIO

    with pytest.raises(nagio.UnitError):
        fortran.write(nagio.default_manager.register(stream), "(A)", "ab", "cd", "ef")
    assert stream.written == allowed


def test_a_failing_stream_raises_the_error_of_your_choice(manager):
    error = TimeoutError("too slow")
    with pytest.raises(nagio.UnitError, match="too slow") as caught:
        fortran.read(manager.register(io.BufferedReader(FailingStream(error=error))))
    assert caught.value.__cause__ is error


@pytest.mark.parametrize("point", [{"after_bytes": -1}, {"after_bytes": 1, "after_lines": 1}])
def test_a_point_that_cannot_be(point):
    with pytest.raises(nagio.NagValueError):
        FailingStream(**point)


@pytest.mark.parametrize("own", ["nagio.py", "nagio/__init__.py", None])
def test_pytest_starts_beside_a_module_of_our_name(tmp_path, monkeypatch, own):
    monkeypatch.setenv("PYTHONPATH", str(Path(nagio.testing.__file__).parent))
    test = "def test_ours(nagio_manager): assert nagio_manager.advunit == 9"
    if own:
        (tmp_path / own).parent.mkdir(exist_ok=True)
        (tmp_path / own).write_text("MINE = 1")
        test = "import nagio\ndef test_mine(): assert nagio.MINE"
    assert "1 passed" in pytest_on(test, tmp_path, "pytest_nagio")
