"""The advisory and error units."""

import io
import warnings

import pytest

import nagio
from nagio import FileObjManager
from nagio.testing import FailingStream
from nagio.units.messages.reporter import Reporter

ECHO = "a.b: (nagio function a.b, code 1)\na.b: ** Odd.\n"


def warn(manager):
    with pytest.warns(nagio.NagWarning, match="Odd"):
        Reporter("a.b", manager).warn(nagio.NagWarning("Odd.", errno=1))


def fail(manager):
    with pytest.raises(nagio.NagValueError, match=r"a\.b"), Reporter("a.b", manager):
        raise nagio.NagValueError("Wrong.", errno=2)


@pytest.mark.parametrize(("locus", "text"), [(True, "a.b: 1\na.b: 2\n"), (False, "1\n2\n")])
def test_the_advisory_unit_is_9_on_standard_output(capsys, locus, text):
    manager = FileObjManager(locus_in_output=locus)
    Reporter("a.b", manager).write("1\n2")
    assert manager.advunit == 9 and capsys.readouterr() == (text, "")


def test_a_warning_is_written_before_it_is_issued(capsys):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(nagio.NagWarning):
            Reporter("a.b", FileObjManager()).warn(nagio.NagWarning("Odd.", errno=1))
    assert capsys.readouterr().out == ECHO


def test_the_echo_can_be_turned_off(capsys):
    warn(FileObjManager(echo_warnings=False))
    assert capsys.readouterr() == ("", "")


def test_the_default_manager_echoes_to_a_file_object_but_not_to_the_console(manager, capsys):
    warn(None)
    log = io.StringIO()
    assert manager.register_to_advunit(log) == 9
    warn(None)
    assert log.getvalue() == ECHO and capsys.readouterr() == ("", "")


def test_rebinding_keeps_the_number_of_the_advisory_unit(manager):
    manager.advunit = 77
    assert manager.register_to_advunit(io.StringIO()) == manager.advunit == 77


def test_a_negative_advisory_unit_discards(manager, capsys):
    manager.advunit = -1
    Reporter("a.b").write("dropped")
    assert capsys.readouterr() == ("", "")


def test_errors_are_copied_only_to_an_attached_file_object(manager, capsys):
    fail(None)
    log = io.BytesIO()
    assert manager.register_to_errunit(log) == manager.errunit == 0
    fail(None)
    assert log.getvalue() == b"(nagio function a.b, code 2)\n** Wrong.\n"
    assert capsys.readouterr() == ("", "")


def test_broken_message_units_hide_nothing(manager):
    manager.register_to_advunit(FailingStream())
    manager.register_to_errunit(FailingStream())
    warn(None)
    fail(None)


def test_a_message_unit_must_be_writable(any_disk, manager):
    open("file", "w").close()
    with open("file") as file, pytest.raises(nagio.UnitError, match="read-only"):
        manager.register_to_advunit(file)
    with pytest.raises(nagio.UnitError, match="closed"):
        manager.register_to_errunit(file)


def test_a_memory_error_becomes_ours():
    with pytest.raises(nagio.NagMemoryError, match=r"a\.b"), Reporter("a.b"):
        raise MemoryError


def test_io_manager_must_be_a_manager():
    with pytest.raises(nagio.NagTypeError, match=r"a\.b, argument io_manager"):
        Reporter("a.b", "manager")
