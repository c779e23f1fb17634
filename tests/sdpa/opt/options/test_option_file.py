"""Option files."""

import io
import itertools

import pytest

import nagio
from nagio.testing import FailingStream
from sdpa import opt
from tests.sdpa.opt.support import (
    capturing,
    printed,
    refused,
    solve,
    two_variables,
    value,
    with_options,
)
from tests.systems import needs_devices

TEXT = """\
A title, in Größe
* Begin is still to come
  BEGIN of my options

  Print Level = 4   * a comment
* Task = Minimize, č
  task=maximize
end
"""


def read_options(stream, handle=None):
    handle, manager = handle or opt.handle_init(1), nagio.FileObjManager()
    opt.handle_opt_set_file(handle, manager.unit_from_fileobj(stream), manager)
    return handle


class Endless:
    def __init__(self, piece):
        self._bytes = itertools.cycle([piece * 4096])

    def read(self, size):
        return next(self._bytes)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1250"])
def test_a_file_as_people_save_it(encoding, newline):
    handle = read_options(io.BytesIO(TEXT.replace("\n", newline).encode(encoding)))
    expected = with_options(opt.handle_init(1), "Print Level = 4", "Task = Maximize")
    assert printed(handle) == printed(expected)


def test_begin_may_follow_a_byte_order_mark():
    assert value(read_options(io.StringIO("\ufeffBegin\nPrint Level = 1\nEnd")), "Print Level") == 1


def test_the_unit_is_left_after_end():
    stream = io.StringIO(TEXT + "Begin\nPrint Level = 1\nEnd\nthe rest")
    assert value(read_options(stream), "Print Level") == 4
    assert value(read_options(stream), "Print Level") == 1
    assert stream.read() == "the rest"


@pytest.mark.parametrize("locus", [False, True])
def test_a_listing_reads_back_exactly(locus):
    options = ["Stop Tolerance 1 = 0.12345678901234567", "Stats Time = Wall", "Print File = -1"]
    original = with_options(opt.handle_init(1), *options)
    copy = read_options(io.StringIO(printed(original, "Options", locus)))
    assert printed(copy).replace("* U", "* d") == printed(original).replace("* U", "* d")
    assert value(copy, "Stop Tolerance 1") == 0.12345678901234567
    assert value(copy, "P Min") == value(original, "P Min")


def test_a_whole_log_is_an_option_file():
    manager, log = capturing(locus=True)
    solve(two_variables("Outer Iteration Limit = 77"), io_manager=manager)
    assert value(read_options(io.StringIO(log.getvalue())), "Outer Iteration Limit") == 77


@pytest.mark.parametrize(
    ("text", "errno", "message"),
    [
        ("", 4, "'Begin'"),
        ("Print Level = 1\nEnd\n", 4, "'Begin'"),
        ("Begin\nPrint Level = 1\n", 4, "'End'"),
        ("Begin\nPrint Level = 1\nColour = 1\nEnd", 11, "line 3"),
        ("Begin\nPrint Level = 1\n\nTask\nEnd", 12, "line 4"),
        ("*\nBegin\nPrint Level = x\nEnd", 13, "line 3"),
        ("Begin\nPrint Level = 1\nPrint Level = 9\nEnd", 15, "line 3"),
        ("Begin\nPrint Level = 1\nP Min = 9\nEnd", 16, "line 3"),
        ("Begin\nDefaults\nTask = 9\nEnd", 17, "line 3"),
    ],
)
def test_a_bad_file_gets_its_errno_and_sets_nothing(text, errno, message):
    handle = with_options(opt.handle_init(1), "Print Level = 3")
    with refused(errno, message, unchanged=handle):
        read_options(io.StringIO(text), handle)


@pytest.mark.parametrize(
    ("piece", "message"),
    [(b"\0", "line 1 is too long"), (b"\n", "10000 lines"), (b"Begin\n", "no '='")],
)
def test_an_endless_stream_is_refused(piece, message):
    with pytest.raises(nagio.NagValueError, match=message):
        read_options(Endless(piece))


@needs_devices
def test_an_endless_device_that_can_seek_is_refused():
    with nagio.FileObjManager() as manager, refused(4, "too long"):
        opt.handle_opt_set_file(opt.handle_init(1), manager.open("/dev/zero"), manager)


def test_lines_are_counted_from_the_top_of_the_file():
    stream = io.StringIO("Begin\nEnd\nBegin\nColour = Red\nEnd\n")
    read_options(stream)
    with refused(11, "line 4"):
        read_options(stream)


def test_a_negative_unit():
    with refused(3, "infile = -1"):
        opt.handle_opt_set_file(opt.handle_init(1), -1)


def test_a_unit_that_cannot_be_read():
    with refused(4, "not connected"):
        opt.handle_opt_set_file(opt.handle_init(1), 77, nagio.FileObjManager())
    with refused(4, "failed") as caught:
        read_options(FailingStream(TEXT, after_lines=4))
    assert isinstance(caught.value.__cause__, OSError)
