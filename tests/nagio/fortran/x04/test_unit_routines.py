import io
from pathlib import Path

import pytest

import nagio
from nagio.fortran import read, x04aaf, x04abf, x04acf, x04adf, x04baf, x04bbf
from nagio.testing import capture_output, unit_from_string


def test_the_error_and_advisory_units(manager):
    assert (x04aaf(0), x04abf(0, 77)) == (0, 9)
    assert (x04aaf(1, 6), x04abf(1, -1)) == (6, -1)
    assert (manager.errunit, manager.advunit) == (6, -1)
    assert x04abf(0, io_manager=nagio.FileObjManager()) == 9
    with pytest.raises(nagio.NagValueError, match="iflag = 2"):
        x04aaf(2, 0)


def test_write_append_and_read(any_disk):
    Path("file").write_text("replaced\n" * 9)
    assert x04acf(42, "file  ", 1, 0) == 0
    x04baf(42, " first   ")
    x04baf(42, "    ")
    assert x04acf(42, Path("file"), 2, 0) == 0
    x04baf(42, "a third record")
    assert x04adf(42, 0) == 0
    assert Path("file").read_text() == " first\n \na third record\n"

    x04acf(42, "file", 0, 0)
    records = [x04bbf(42, 7, 1) for _ in range(5)]
    assert records == [(" first ", 0), (" " * 7, 0), ("a third", 0), (" " * 7, 1), (" " * 7, 1)]


@pytest.mark.parametrize(("mode", "errno"), [(-1, 1), (3, 1), (0, 2), (1, 3), (2, 4)])
def test_x04acf_failures(any_disk, manager, mode, errno):
    assert x04acf(42, "no/such/file", mode, 1) == errno
    assert not manager.inquire(42).connected
    with capture_output() as output, pytest.raises(nagio.NagValueError) as caught:
        x04acf(42, "no/such/file", mode, 0)
    assert caught.value.errno == errno
    assert f"routine x04acf: IFAIL =     {errno}\n" in output.errors


def test_x04acf_leaves_the_file_alone_if_the_unit_is_out_of_range(any_disk):
    Path("file").write_text("kept")
    assert x04acf(-1, "file", 1, 1) == 3
    assert Path("file").read_text() == "kept"


def test_x04adf(fs, manager):
    assert (x04adf(42, 1), x04adf(-1, 1)) == (0, 1)
    fs.set_disk_usage(10)
    x04acf(42, "/full.gz", 1, 0)
    assert x04adf(42, 1) == 1
    assert not manager.inquire(42).connected


def test_negative_units_do_nothing(capsys):
    x04baf(-1, "dropped")
    assert x04bbf(-1, 3, 0) == ("   ", 0)
    assert capsys.readouterr() == ("", "")


def test_x04bbf_and_read_share_the_position():
    unit = unit_from_string("title\n7\n")
    assert x04bbf(unit, 5, 0) == ("title", 0)
    assert read(unit, "*", int) == 7


def test_records_never_have_the_locus():
    stream = io.StringIO()
    manager = nagio.FileObjManager(locus_in_output=True)
    x04baf(manager.register_to_advunit(stream), "text", io_manager=manager)
    assert stream.getvalue() == "text\n"


@pytest.mark.parametrize(
    ("call", "kind"),
    [
        (lambda: x04acf(1.0, "file", 0, 1), nagio.NagTypeError),
        (lambda: x04acf(1, None, 0, 1), nagio.NagTypeError),
        (lambda: x04baf(6, 1), nagio.NagTypeError),
        (lambda: x04bbf(5, -1, 1), nagio.NagValueError),
        (lambda: x04bbf(42, 80, 1), nagio.UnitError),
    ],
)
def test_faults_of_the_program_are_raised_whatever_ifail_is(call, kind):
    with pytest.raises(kind, match=r"nagio\.fortran\.x04"):
        call()
