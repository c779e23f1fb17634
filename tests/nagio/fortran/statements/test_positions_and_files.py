"""OPEN, CLOSE, INQUIRE, REWIND and BACKSPACE, and the one position of a unit."""

import gzip
import io
import os
from pathlib import Path

import pytest

import nagio
from nagio.fortran import (
    BadDataError,
    EndOfFileError,
    Inquiry,
    backspace,
    close_unit,
    endfile,
    inquire,
    open_unit,
    read,
    rewind,
    write,
)
from nagio.testing import unit_from_string
from nagio.units import access
from tests.nagio import streams
from tests.systems import needs_devices


def rest_of(unit):
    with access.reading(unit, nagio.default_manager) as connection:
        return b"".join(iter(lambda: connection.read(5), b""))


@pytest.mark.parametrize(
    ("options", "before_write", "after_write"),
    [
        ({}, "old\nlines\n", "new\n"),
        ({"status": "OLD "}, "old\nlines\n", "new\n"),
        ({"action": "write"}, "old\nlines\n", "new\n"),
        ({"status": "replace"}, "", "new\n"),
        ({"position": "append"}, "old\nlines\n", "old\nlines\nnew\n"),
        ({"position": "append", "action": "write"}, "old\nlines\n", "old\nlines\nnew\n"),
    ],
)
def test_old_records_last_until_the_first_write(any_disk, options, before_write, after_write):
    path = Path("file")
    path.write_text("old\nlines\n")
    assert open_unit(7, "file   ", **options) == 7
    assert path.read_text() == before_write
    write(7, "(A)", "new")
    close_unit(7)
    assert path.read_text() == after_write


@pytest.mark.parametrize("action", [None, "read", "write", "readwrite"])
def test_old_must_exist_and_new_must_not(any_disk, action):
    with pytest.raises(FileNotFoundError, match="Cannot open 'file'"):
        open_unit(7, "file", status="old", action=action)
    close_unit(open_unit(7, "file", status="new", action=action))
    with pytest.raises(nagio.UnitError, match="exists"):
        open_unit(7, "file", status="new", action=action)


@pytest.mark.parametrize("status", ["unknown", "old", "new", "replace"])
@pytest.mark.parametrize("action", [None, "read", "write", "readwrite"])
def test_a_name_that_cannot_be_is_a_unit_error(in_scratch_folder, status, action):
    for name in ("no/such/folder", "nul\0", "", "."):
        with pytest.raises(nagio.UnitError, match="Cannot open"):
            open_unit(7, name, status=status, action=action)


def test_opening_the_same_file_again_sees_what_was_written(any_disk):
    open_unit(7)
    write(7, "*", 5)
    open_unit(7, "fort.7", action="read")
    assert read(7, "*", int) == 5
    with pytest.raises(nagio.UnitError, match="read-only"):
        write(7, "*", 6)


def test_a_compressed_file_is_opened_for_reading(any_disk):
    Path("data").write_bytes(gzip.compress(b"1\n2\n"))
    unit = open_unit(file="data")
    assert unit > 1000 and inquire(unit).action == "READ"
    assert read(unit, "*", int, int) == (1, 2)
    backspace(unit)
    assert read(unit, "*", int) == 2


def test_close_deletes_the_right_file_after_a_change_of_directory(any_disk):
    open_unit(7, "file")
    os.mkdir("other")
    os.chdir("other")
    Path("file").write_text("kept")
    close_unit(7, status="delete")
    assert os.listdir("..") == ["other"] and os.listdir(".") == ["file"]


def test_a_registered_file_is_neither_closed_nor_deleted(any_disk, manager):
    with open("file", "w") as file:
        close_unit(manager.register(file), status="delete")
        assert not file.closed and os.path.exists("file")


def test_a_scratch_file_outgrows_memory_and_leaves_nothing(any_disk, manager, monkeypatch):
    monkeypatch.setattr("nagio.units.files.spooling.IN_MEMORY", 100)
    unit = open_unit(status="scratch")
    write(unit, "(I5)", range(100))
    backspace(unit)
    assert read(unit, "*", int) == 99
    rewind(unit)
    assert read(unit, "*", int) == 0
    assert inquire(unit) == Inquiry(True, True, unit, False, None, "READWRITE")
    stream = manager.fileobj_from_unit(unit)
    close_unit(unit)
    assert stream.closed and os.listdir(".") == []


@pytest.mark.parametrize(
    "options",
    [{"file": "a", "status": "scratch"}, {}, {"unit": 2**30 + 1}, {"unit": 1, "status": "x"}],
)
def test_faulty_specifiers(options):
    with pytest.raises(nagio.NagValueError, match="open_unit"):
        open_unit(**options)


def test_inquire(any_disk):
    assert inquire(7) == Inquiry(exist=True)
    assert inquire(-7) == Inquiry(exist=False)
    assert inquire(file="file") == Inquiry(exist=False, named=True, name="file")
    open_unit(7, "file", action="write")
    assert inquire(7) == inquire(file="./file") == Inquiry(True, True, 7, True, "file", "WRITE")
    close_unit(7)
    assert inquire(file="file") == Inquiry(exist=True, named=True, name="file")


def test_endfile_cuts_the_file_and_counts_as_a_record():
    unit = unit_from_string("1\n2\n3\n")
    read(unit, "(/)")
    endfile(unit)
    backspace(unit)
    backspace(unit)
    assert rest_of(unit) == b"2\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_backspace_all_the_way(encoding):
    unit = unit_from_string("".join(f"{number}\r\n" for number in range(600)).encode(encoding))
    read(unit, "*", [int] * 600)
    for number in reversed(range(600)):
        backspace(unit)
        assert read(unit, "(I3)", int) == number
        backspace(unit)
    backspace(unit)
    assert read(unit, "(I3)", int) == 0


@pytest.mark.parametrize("last", ["", "\n"])
def test_the_last_record_by_append_and_backspace(any_disk, last):
    Path("log").write_text("1\n2\nx" + last)
    open_unit(7, "log", position="append")
    backspace(7)
    with pytest.raises(BadDataError, match=r"record 3 of unit 7 \('log'\)"):
        read(7, "*", int)


@pytest.mark.parametrize("kind", streams.SEEKABLE)
@pytest.mark.parametrize("skipped", [1, 2, 300])
def test_records_that_the_owner_read_are_counted(connect, kind, skipped):
    stream = streams.SEEKABLE[kind]("".join(f"{n} é€\r\n" for n in range(1, 400)).encode())
    for _ in range(skipped):
        stream.readline()
    unit = connect(stream)
    with pytest.raises(BadDataError) as caught:
        read(unit, "*", int, int)
    assert caught.value.record == caught.value.return_data[0] == skipped + 1
    backspace(unit)
    backspace(unit)
    assert read(unit, "*", int) == skipped


def test_counting_records_never_reads_past_the_position(manager):
    class Watched(io.BytesIO):
        furthest = 0

        def read(self, size):
            data = super().read(size)
            self.furthest = max(self.furthest, self.tell())
            return data

    stream = Watched(b"x\n" * 1000)
    stream.seek(20)
    with pytest.raises(BadDataError, match="record 11 "):
        read(manager.register(stream), "*", int)
    assert stream.furthest <= 22


@needs_devices
def test_an_endless_device_that_claims_to_seek(manager):
    with pytest.raises(BadDataError, match="longer than the limit"):
        read(manager.open("/dev/zero"), "*", int)


@pytest.mark.parametrize("statement", [rewind, backspace])
def test_a_pipe_cannot_go_back(connect, statement):
    unit = connect(streams.pipe(b"1\n2\n"))
    read(unit)
    with pytest.raises(nagio.UnitError, match="not seekable"):
        statement(unit)
    assert read(unit, "*", int) == 2


@pytest.mark.parametrize("kind", streams.ALL)
def test_nothing_is_lost_between_a_read_and_another_reader(connect, kind):
    unit = connect(streams.ALL[kind]("títle\nsecond\nthird\n".encode()))
    assert read(unit, "(A)", str) == "títle"
    assert rest_of(unit) == b"second\nthird\n"
    with pytest.raises(EndOfFileError) as caught:
        read(unit)
    assert caught.value.record == (4 if kind in streams.SEEKABLE else None)


@pytest.mark.parametrize("kind", ["binary file", "text file", "StringIO", "pipe", "text pipe"])
@pytest.mark.parametrize("title", ["", "a", "a longer title"])
def test_the_owner_of_the_stream_shares_the_position(connect, kind, title):
    stream = streams.ALL[kind](f"{title}\n2\n3\n4\n".encode())
    unit = connect(stream)
    read(unit)
    assert int(stream.readline()) == 2
    assert read(unit, "*", int) == 3


@pytest.mark.parametrize("content", [b"1\r2\rx\r", "1\n2\nx\n".encode("utf-16")])
def test_the_owner_may_seek(manager, content):
    stream = io.BytesIO(content)
    unit = manager.register(stream)
    assert read(unit, "*", int) == 1
    stream.seek(0)
    assert read(unit, "*", int, int) == (1, 2)
    with pytest.raises(BadDataError, match="record 3"):
        read(unit, "*", int)


@pytest.mark.parametrize("kind", ["BytesIO", "StringIO"])
def test_a_write_lands_after_the_record_read_whatever_was_read_ahead(connect, kind):
    stream = streams.ALL[kind]("é\rüü\rx\r".encode())
    unit = connect(stream)
    read(unit)
    write(unit, "(A)", "new")
    assert stream.getvalue() in ("é\rnew\n", "é\rnew\n".encode())


def test_encodings_are_never_mixed():
    unit = unit_from_string("1\n2\n".encode("utf-16"))
    read(unit)
    with pytest.raises(nagio.UnitError, match="utf-16"):
        write(unit, "*", 3)
    assert read(unit, "*", int) == 2


def test_a_log_that_the_shell_opened_for_appending_is_kept(in_scratch_folder, manager):
    Path("log").write_text("earlier\n")
    with open(os.open("log", os.O_WRONLY | os.O_APPEND), "w") as log:
        write(manager.register(log), "(A)", "later")
    assert Path("log").read_text() == "earlier\nlater\n"


def test_the_null_device(manager):
    unit = open_unit(file=os.devnull)
    write(unit, "*", 1)
    rewind(unit)
    write(unit, "*", 2)
    close_unit(unit)
    assert not inquire(unit).opened
